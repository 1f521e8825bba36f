"""Where an engine's cylinders stand on the crank, and when they fire."""

import math

from tribocore.components.declaration import chosen
from tribocore.components.faults import Faults
from tribocore.physics.kernel import Record, inlined, record
from tribocore.schema.engine import Engine

PLACE = record(firing_angle=float, bank_cosine=float, bank_sine=float, front_main=int)

_FOUR_STROKE = chosen(Engine, "cycle", "four-stroke")

CYLINDER_FAULTS = Faults()
BAD_FIRING_ORDER = CYLINDER_FAULTS.declare("engine.firing_order must name each cylinder from 1 to {} once.")
BAD_FIRING_INTERVALS = CYLINDER_FAULTS.declare(
    "engine.firing_intervals add up to {} degrees, which is not one cycle of this engine."
)
OTHER_LAYOUT = CYLINDER_FAULTS.declare(
    "engine.bank_angle would change this FMU between in-line and V, and with that the number of its "
    "main bearings. Change it in the model file, and build again."
)


@inlined
def cycle_period(engine: Record) -> float:
    """The crank angle of one working cycle."""
    return (4 if engine.cycle == _FOUR_STROKE else 2) * math.pi


@inlined
def place_cylinders(cylinders: Record, count: int, mains: int, engine: Record, status: Record) -> int:
    """Fill in each `place`. Cylinders count from the front; a V's alternate between the banks, two to a throw."""
    per_throw = 2 if engine.bank_angle > 0 else 1
    if mains != (count + per_throw - 1) // per_throw + 1:
        return OTHER_LAYOUT
    period = cycle_period(engine)
    angle, named = 0.0, 0
    for turn in range(count):
        index = engine.firing_order[turn] - 1
        named |= 1 << index
        if index < count:
            place, bank = cylinders[index].place, engine.bank_angle * (index % per_throw)
            place.firing_angle, place.front_main = angle, index // per_throw
            place.bank_cosine, place.bank_sine = math.cos(bank), math.sin(bank)
        uneven = engine.firing_intervals_count
        angle += engine.firing_intervals[turn % uneven] if uneven else period / count
    if named != (1 << count) - 1:
        status.culprit = count
        return BAD_FIRING_ORDER
    if abs(angle - period) > 1e-3:
        status.culprit = math.degrees(angle)
        return BAD_FIRING_INTERVALS
    for index in range(count - 1, -1, -1):
        cylinders[index].place.firing_angle -= cylinders[0].place.firing_angle
    return 0

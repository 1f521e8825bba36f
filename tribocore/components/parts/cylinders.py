"""Where an engine's cylinders stand on the crank, and when they fire."""

import math

from tribocore.components.declaration import chosen, parameters
from tribocore.components.faults import Faults
from tribocore.physics.crank.banks import bank_lean, firing_angle
from tribocore.physics.kernel import Record, inlined, record
from tribocore.schema.engine import Engine

# The harness alone reads the compression ratio; the fuel and the count only shape other values.
ENGINE_PARAMETERS = parameters(Engine, *Engine.model_fields.keys() - {"compression_ratio", "fuel", "cylinders"})
PLACE = record(firing_angle=float, bank_cosine=float, bank_sine=float, front_main=int)

_FOUR_STROKE = chosen(Engine, "cycle", "four-stroke")
_IN_LINE, _V = chosen(Engine, "layout", "in-line"), chosen(Engine, "layout", "V")

CYLINDER_FAULTS = Faults()
BAD_FIRING_ORDER = CYLINDER_FAULTS.declare("engine.firing_order must name each cylinder from 1 to {} once.")
BAD_FIRING_INTERVALS = CYLINDER_FAULTS.declare(
    "engine.firing_intervals add up to {} degrees, which is not one cycle of this engine."
)
OTHER_LAYOUT = CYLINDER_FAULTS.declare(
    "engine.layout or engine.bank_angle would change the layout for which this FMU was built, and may change the "
    "number of its main bearings. Change it in the model file, and build again."
)


@inlined
def cycle_period(engine: Record) -> float:
    """The crank angle of one working cycle."""
    return (4 if engine.cycle == _FOUR_STROKE else 2) * math.pi


@inlined
def place_cylinders(cylinders: Record, count: int, mains: int, engine: Record, status: Record) -> int:
    """Fill in each `place`. Cylinders count from the front, and alternate between the banks if there are two."""
    per_throw = 2 if engine.layout == _V else 1
    if mains != (count + per_throw - 1) // per_throw + 1 or (engine.layout == _IN_LINE) != (engine.bank_angle == 0):
        return OTHER_LAYOUT
    period, named = cycle_period(engine), 0
    for turn in range(count):
        named |= 1 << (engine.firing_order[turn] - 1)
    if named != (1 << count) - 1:
        status.culprit = count
        return BAD_FIRING_ORDER
    all_intervals = firing_angle(engine, period, count + 1)
    if abs(all_intervals - period) > 1e-3:
        status.culprit = math.degrees(all_intervals)
        return BAD_FIRING_INTERVALS
    lean = bank_lean(engine, period)[0]
    for index in range(count):
        place, bank = cylinders[index].place, lean * (index % 2)
        place.firing_angle = firing_angle(engine, period, index + 1) - firing_angle(engine, period, 1)
        place.front_main = index // per_throw
        place.bank_cosine, place.bank_sine = math.cos(bank), math.sin(bank)
    return 0

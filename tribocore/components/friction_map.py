"""FrictionMap: cycle means from a sweep, for models whose steps are longer than a cycle."""

import math

from tribocore.components.declaration import Component, Node, Scalar, Slip, output, parameters, real_input
from tribocore.components.drive import MAX_SPEED, temperature_input
from tribocore.physics.interpolation import STENCIL, place_stencil
from tribocore.physics.kernel import Floats, Record, kernel, record
from tribocore.physics.status import IMEP_IN_BAR, OUTSIDE_MAP
from tribocore.schema.engine import Engine
from tribocore.schema.friction_map import MAX_ALONG, MAX_POINTS, FrictionMap
from tribocore.schema.table import Range

_FOUR_STROKE = 1
_STANDSTILL = 1.0  # rad/s, below which the torque fades to 0
_EDGE = 1e-9  # of rounding, by which an input may lie beyond the map

NO_MAP, NOT_RISING = 90, 91
FAULTS = {
    NO_MAP: "The model has no friction map. `tribocore build --fmu FrictionMap` makes one, as does "
    "`with_friction_map` in Python.",
    NOT_RISING: "friction_map.speeds, friction_map.imeps and friction_map.temperatures must each rise.",
}

LAYOUT: dict[str, Node] = {
    "crank_speed": real_input(
        "Of the crankshaft", Range("rpm", -MAX_SPEED, MAX_SPEED), 100 * math.pi, Slip(-25000, 25000, "rpm")
    ),
    "imep": real_input("Net indicated mean effective pressure", Range.shown_as("bar", -50, 100), 5e5),
    "temperature": temperature_input("Of the liner at mid-stroke, and of the oil supply"),
    "friction_torque": output("Cycle mean at the crankshaft, positive when it resists forward rotation", "N.m"),
    "power_loss": output("friction_torque times crank speed", "W"),
    "friction_energy": output("Integral of power_loss", "J"),
    "fmep": output("Friction mean effective pressure", "bar"),
    "film_thickness": output("The least gap between mean planes during a cycle", "um"),
    "outside_map": Scalar("output", "boolean", "Whether an input is beyond the map, so that its edge is used"),
    "engine": parameters(Engine, "cycle"),
    "friction_map": parameters(FrictionMap),
    # Friction and film are close to powers of speed and exponentials of 1 / T, so they are interpolated as such.
    "table": record(
        log_speeds=(float, MAX_ALONG),
        coldness=(float, MAX_ALONG),
        log_fmeps=(float, MAX_POINTS),
        log_films=(float, MAX_POINTS),
        by_speed=STENCIL,
        by_imep=STENCIL,
        by_temperature=STENCIL,
    ),
}


@kernel
def initialise(unit: Record) -> int:
    given, table = unit.friction_map, unit.table
    if given.fmeps_count == 0 or given.swept_volume == 0:
        return NO_MAP
    if not (
        _rises(given.speeds, given.speeds_count)
        and _rises(given.imeps, given.imeps_count)
        and _rises(given.temperatures, given.temperatures_count)
    ):
        return NOT_RISING
    for index in range(given.speeds_count):
        table.log_speeds[index] = math.log(given.speeds[index])
    for index in range(given.temperatures_count):
        table.coldness[index] = -1 / given.temperatures[index]
    for index in range(given.fmeps_count):
        table.log_fmeps[index], table.log_films[index] = math.log(given.fmeps[index]), math.log(given.films[index])
    unit.friction_torque = unit.power_loss = unit.friction_energy = unit.fmep = 0.0
    unit.film_thickness = given.films[0]
    unit.outside_map = unit.status.warnings = 0
    return 0


@kernel
def step(unit: Record, duration: float) -> int:
    given, table, speed = unit.friction_map, unit.table, abs(unit.crank_speed)
    place_stencil(table.by_speed, table.log_speeds, given.speeds_count, math.log(max(speed, given.speeds[0])))
    place_stencil(table.by_imep, given.imeps, given.imeps_count, unit.imep)
    place_stencil(table.by_temperature, table.coldness, given.temperatures_count, -1 / unit.temperature)
    unit.outside_map = (
        _beyond(given.speeds, given.speeds_count, unit.crank_speed)
        or _beyond(given.imeps, given.imeps_count, unit.imep)
        or _beyond(given.temperatures, given.temperatures_count, unit.temperature)
    )
    if unit.outside_map:
        unit.status.warnings |= OUTSIDE_MAP
    if 0 < unit.imep < 100:
        unit.status.warnings |= IMEP_IN_BAR

    turning = math.tanh(unit.crank_speed / min(_STANDSTILL, given.speeds[0] / 10))
    period = (4 if unit.engine.cycle == _FOUR_STROKE else 2) * math.pi
    unit.fmep = abs(turning) * _look_up(unit, table.log_fmeps)
    unit.film_thickness = _look_up(unit, table.log_films)
    unit.friction_torque = math.copysign(unit.fmep * given.swept_volume / period, turning)
    unit.power_loss = unit.friction_torque * unit.crank_speed
    unit.friction_energy += unit.power_loss * duration
    return 0


@kernel
def _look_up(unit: Record, logarithms: Floats) -> float:
    given, speed, imep, temperature = (
        unit.friction_map,
        unit.table.by_speed,
        unit.table.by_imep,
        unit.table.by_temperature,
    )
    total = 0.0
    for k in range(temperature.count):
        for j in range(imep.count):
            row = ((temperature.first + k) * given.imeps_count + imep.first + j) * given.speeds_count + speed.first
            for i in range(speed.count):
                total += temperature.weights[k] * imep.weights[j] * speed.weights[i] * logarithms[row + i]
    return math.exp(total)


@kernel
def _rises(values: Floats, count: int) -> bool:
    rising = True
    for index in range(1, count):
        rising &= values[index] > values[index - 1]
    return rising


@kernel
def _beyond(values: Floats, count: int, value: float) -> bool:
    return not values[0] * (1 - _EDGE) <= value <= values[count - 1] * (1 + _EDGE)


COMPONENT = Component(
    name="FrictionMap",
    description="Cycle-mean engine friction over speed, load and temperature",
    layout=LAYOUT,
    initialise=initialise,
    step=step,
    faults=FAULTS,
    step_size=0.01,
)

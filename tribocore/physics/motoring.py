"""The air in one cylinder of a motored four-stroke: one zone, with its valves, its walls and the rings' gaps.

Each step changes the volume along an isentrope, then lets heat and gas pass at that volume. The flows are implicit
in the pressure, so a step may be long. The ports stand at steady pressures: there are no waves in the pipes.
"""

import math

from tribocore.physics.crank.motion import piston_motion
from tribocore.physics.kernel import Floats, Record, inlined, kernel, record
from tribocore.physics.rings.face import MAX_RINGS
from tribocore.physics.rings.gas_flow import GAS_CONSTANT, gap_conductance, leak_gas

HEAT_RATIO = 1.4
_HEAT_CAPACITY = GAS_CONSTANT / (HEAT_RATIO - 1)
_STIRRING_SHUT, _STIRRING_OPEN = 2.28, 6.18  # Woschni's gas speed over the mean piston speed
_PASSES = 4  # over the flows of a step, which depend on the pressure that they leave
_SETTLED, _MOST_CYCLES = 1e-6, 60

PORT = record(
    pressure=float,
    temperature=float,  # of gas that comes from it
    opens=float,  # crank angle after firing TDC
    duration=float,
    curtain_area=float,  # effective, of all its valves at full lift
    throat_area=float,  # effective; no lift gives more
)
CYLINDER = record(
    bore=float,
    stroke=float,
    rod_length=float,
    compression_ratio=float,
    speed=float,
    wall_temperature=float,
    heat_scale=float,  # 0 makes the walls adiabatic
    intake=PORT,
    exhaust=PORT,
    rings=int,  # 0 seals the piston
    gap_areas=(float, MAX_RINGS),
    land_volumes=(float, MAX_RINGS),
    land_pressures=(float, MAX_RINGS + 1),  # from the cylinder's down to the crankcase's
    scratch=(float, MAX_RINGS + 1),
    pressure=float,
    temperature=float,
)


@inlined
def wall_coefficient(bore: float, pressure: float, temperature: float, gas_speed: float) -> float:
    """Heat transfer from the gas to the walls [W/(m2 K)]. Woschni (1967), in docs/references.md.

        h = 3.26 B^-0.2 p^0.8 T^-0.55 w^0.8,   B in m, p in kPa, T in K, w in m/s; averaged over the chamber

    >>> round(wall_coefficient(0.1, 1e6, 600.0, 20.0))
    423
    """
    return 3.26 * bore**-0.2 * (1e-3 * pressure * gas_speed) ** 0.8 * temperature**-0.55


@inlined
def port_area(port: Record, angle: float) -> float:
    """Effective flow area [m2] of valves whose lift is a squared sine."""
    share = (angle - port.opens) % (4 * math.pi) / port.duration
    return min(port.curtain_area * math.sin(math.pi * share) ** 2, port.throat_area) if share < 1 else 0.0


@kernel
def motor(cylinder: Record, pressures: Floats) -> float:
    """Fill in the periodic pressures, at even angles from -2 pi, and return the gas's work [J], or else NaN."""
    cylinder.pressure, cylinder.temperature = cylinder.exhaust.pressure, cylinder.wall_temperature
    step, earlier = 4 * math.pi / len(pressures), math.inf
    for _ in range(_MOST_CYCLES):
        work, volume = 0.0, _volume(cylinder, 0.0)
        for index in range(len(pressures)):
            angle = (index + 1) * step - 2 * math.pi
            before, pressures[index] = volume, cylinder.pressure
            volume = _volume(cylinder, angle)
            _advance(cylinder, angle, volume, before / volume, step / cylinder.speed)
            work += (pressures[index] + cylinder.pressure) / 2 * (volume - before)
        if abs(work - earlier) <= _SETTLED * cylinder.exhaust.pressure * _volume(cylinder, math.pi):
            return work
        earlier = work
    return math.nan


@inlined
def _volume(cylinder: Record, angle: float) -> float:
    travel = piston_motion(cylinder.stroke / 2, cylinder.rod_length, angle)[0]
    return math.pi / 4 * cylinder.bore**2 * (travel + cylinder.stroke / (cylinder.compression_ratio - 1))


@inlined
def _advance(cylinder: Record, angle: float, volume: float, squeeze: float, duration: float) -> None:
    intake, exhaust, wall = cylinder.intake, cylinder.exhaust, cylinder.wall_temperature
    intake_area, exhaust_area = port_area(intake, angle), port_area(exhaust, angle)
    mass = cylinder.pressure * volume * squeeze / (GAS_CONSTANT * cylinder.temperature)
    temperature = cylinder.temperature * squeeze ** (HEAT_RATIO - 1)

    stirring = _STIRRING_OPEN if intake_area + exhaust_area > 0 else _STIRRING_SHUT
    gas_speed = stirring * cylinder.stroke * cylinder.speed / math.pi
    surface = math.pi / 2 * cylinder.bore**2 + 4 * volume / cylinder.bore
    conductance = (
        cylinder.heat_scale * surface * wall_coefficient(cylinder.bore, cylinder.pressure, temperature, gas_speed)
    )
    temperature = wall + (temperature - wall) * math.exp(-conductance * duration / (mass * _HEAT_CAPACITY))

    lands, leak = cylinder.land_pressures, 0.0
    if cylinder.rings > 0:
        lands[0] = cylinder.pressure
        leak_gas(lands, cylinder.gap_areas, cylinder.land_volumes, cylinder.scratch, cylinder.rings, wall, duration)
        leak = duration * gap_conductance(cylinder.gap_areas[0], math.sqrt(GAS_CONSTANT * wall), lands[0], lands[1])

    # Each path brings `passed` kilograms a pascal, and with them enthalpy: V dp = gamma R sum(T dm).
    shut, rise = mass * GAS_CONSTANT * temperature / volume, HEAT_RATIO * GAS_CONSTANT / volume
    pressure, leaving, gained = cylinder.pressure, temperature, 0.0
    for _ in range(_PASSES):
        paths = (
            _path(intake_area, intake, pressure, leaving, duration),
            _path(exhaust_area, exhaust, pressure, leaving, duration),
            (leak, lands[1], wall if lands[1] > pressure else leaving),
        )
        pushed, held = shut, 1.0
        for passed, beyond, carried in paths:
            pushed, held = pushed + rise * passed * carried * beyond, held + rise * passed * carried
        pressure = pushed / held
        gained, mixed_mass, mixed_heat = 0.0, mass, mass * temperature
        for passed, beyond, carried in paths:
            flow = passed * (beyond - pressure)
            gained += flow
            mixed_mass, mixed_heat = mixed_mass + max(flow, 0.0), mixed_heat + max(flow, 0.0) * carried
        leaving = mixed_heat / mixed_mass
    cylinder.pressure, cylinder.temperature = pressure, pressure * volume / (GAS_CONSTANT * (mass + gained))


@inlined
def _path(
    area: float, port: Record, pressure: float, temperature: float, duration: float
) -> tuple[float, float, float]:
    """The mass that a pascal drives through in a step, the pressure beyond, and the temperature upstream."""
    upstream = port.temperature if port.pressure > pressure else temperature
    conductance = gap_conductance(area, math.sqrt(GAS_CONSTANT * upstream), pressure, port.pressure)
    return conductance * duration, port.pressure, upstream

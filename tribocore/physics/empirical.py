"""Sandoval and Heywood's correlation for the friction that tribocore does not solve.

The formulas keep the correlation's units: lengths in mm, speed in rpm, mean piston speed in m/s and mean
effective pressures in kPa. They were fitted to four-stroke petrol car engines.
"""

import math

from tribocore.physics.kernel import Record, inlined, record

_SLOWEST = 200.0  # rpm, below which the terms in 500 / N are held

CORRELATION = record(
    bore=float,
    stroke=float,
    cylinders=float,
    main_diameter=float,
    camshaft_bearings=float,
    valves=float,
    valve_lift=float,
    follower_constant=float,
    oscillating_hydrodynamic=float,
    oscillating_mixed=float,
)


@inlined
def empirical_pressures(engine: Record, speed: float, viscosity_ratio: float) -> tuple[float, float, float, float]:
    """Mean effective pressures [Pa] of skirts, seals, valve train and auxiliaries. `engine` is in SI."""
    rpm, v = abs(speed) * 30 / math.pi, math.sqrt(viscosity_ratio)
    bore, stroke, lift = 1e3 * engine.bore, 1e3 * engine.stroke, 1e3 * engine.valve_lift
    size, valves = bore * bore * stroke * engine.cylinders, engine.valves / (stroke * engine.cylinders)
    skirt = 294 * v * (engine.stroke * rpm / 30) / bore
    seals = 1.22e5 * 1e3 * engine.main_diameter / size
    valve_train = (
        4.12
        + 244 * v * rpm * engine.camshaft_bearings / size
        + (engine.follower_constant + engine.oscillating_mixed * lift) * (1 + 500 / max(rpm, _SLOWEST)) * valves
        + engine.oscillating_hydrodynamic * v * lift * math.sqrt(lift * rpm) * valves / bore
    )
    auxiliaries = 6.23 + 5.22e-3 * rpm - 1.79e-7 * rpm * rpm
    return 1e3 * skirt, 1e3 * seals, 1e3 * valve_train, 1e3 * auxiliaries

"""The friction that tribocore does not solve: Sandoval and Heywood's correlation, and the piston pins.

The correlation's formulas keep its units: lengths in mm, speed in rpm, mean piston speed in m/s and mean
effective pressures in kPa. They were fitted to four-stroke petrol car engines.
"""

import math

from tribocore.physics.kernel import Record, inlined, record
from tribocore.physics.surfaces.contact import slip_direction

_SLOWEST = 200.0  # rpm, below which the terms in 500 / N are held

CORRELATION = record(
    bore=float,
    stroke=float,
    cylinders=float,
    main_diameter=float,
    camshaft_bearings=float,
    valves=float,
    valve_lift=float,
    follower_constant=float,  # 0 for rollers
    roller_constant=float,  # 0 for flat followers
    oscillating_hydrodynamic=float,
    oscillating_mixed=float,
)


@inlined
def empirical_pressures(
    engine: Record, speed: float, viscosity_ratio: float, liner_viscosity_ratio: float
) -> tuple[float, float, float, float]:
    """Mean effective pressures [Pa] of skirts, seals, valve train and auxiliaries. Sandoval and Heywood (2003).

        skirts        294 v Sp / B
        seals         1.22e5 D / Q
        valve train   4.12 + 244 v N n / Q
                      + (Crf N + (Cff + Com L) (1 + 500 / N) + Coh v L^1.5 N^0.5 / B) valves / (S nc)
        auxiliaries   6.23 + 5.22e-3 N - 1.79e-7 N^2

    for nc cylinders of bore B and stroke S, Q = B^2 S nc, mains of diameter D, n camshaft bearings and a lift L.
    v is the root of the viscosity over the reference oil's: on the liner for skirts, and as supplied otherwise.
    `engine` and `speed` are in SI. The fit was to warm engines from about 1000 to 6000 rpm.

    >>> from tribocore.physics.kernel import blank
    >>> engine = blank(CORRELATION)
    >>> engine.bore, engine.stroke, engine.cylinders = 0.084, 0.084, 4
    >>> round(empirical_pressures(engine, 100 * math.pi, 1.0, 1.0)[0])
    29400
    """
    rpm, v = abs(speed) * 30 / math.pi, math.sqrt(viscosity_ratio)
    bore, stroke, lift = 1e3 * engine.bore, 1e3 * engine.stroke, 1e3 * engine.valve_lift
    size, valves = bore * bore * stroke * engine.cylinders, engine.valves / (stroke * engine.cylinders)
    skirt = 294 * math.sqrt(liner_viscosity_ratio) * (engine.stroke * rpm / 30) / bore
    seals = 1.22e5 * 1e3 * engine.main_diameter / size
    valve_train = (
        4.12
        + 244 * v * rpm * engine.camshaft_bearings / size
        + engine.roller_constant * rpm * valves
        + (engine.follower_constant + engine.oscillating_mixed * lift) * (1 + 500 / max(rpm, _SLOWEST)) * valves
        + engine.oscillating_hydrodynamic * v * lift * math.sqrt(lift * rpm) * valves / bore
    )
    auxiliaries = 6.23 + 5.22e-3 * rpm - 1.79e-7 * rpm * rpm
    return 1e3 * skirt, 1e3 * seals, 1e3 * valve_train, 1e3 * auxiliaries


@inlined
def drag_pressure(drag: float, speed: float) -> float:
    """Mean effective pressure [Pa] of a loss like that of pumps and windage, from its value at 1000 rpm.

        p = drag (N / 1000 rpm)^2,   where `drag` is no constant of nature: it is 0 unless given or fitted

    >>> round(drag_pressure(2e3, 100 * math.pi))
    18000
    """
    return drag * (speed * 30 / math.pi / 1000) ** 2


@inlined
def pin_torque(coefficient: float, radius: float, thrust: float, swing: float, speed: float) -> float:
    """The crank's torque [N m] for Coulomb's friction on a piston pin of radius R [m], under the rod's thrust [N].

        T = f |thrust| R swing slip_direction(swing w R),   where the rod swings at `swing` times the crank's speed w

    Suhara et al. (1997) found no full film there, so f is an input; 0.01 to 0.06 is usual, from memory.

    >>> round(pin_torque(0.05, 0.01, -1e4, -0.3, 300.0), 3)
    1.5
    """
    return coefficient * abs(thrust) * radius * swing * slip_direction(swing * speed * radius)

"""The loads that one crank throw puts on its bearings, at a steady speed and with a rod of two point masses.

In the cylinder's frame x points from the crankshaft to the head, and forward rotation turns x toward y.
"""

import math

from tribocore.physics.crank.motion import piston_motion
from tribocore.physics.kernel import Record, inlined, kernel, record

THROW = record(
    radius=float,
    rod_length=float,
    piston_area=float,
    reciprocating_mass=float,
    rod_rotating_mass=float,
    own_mass=float,
    unbalanced_mass=float,  # the throw's own less its counterweights', at the crank radius
    main_load_x=float,  # constant, on each main journal; not part of `throw_loads`
    main_load_y=float,
)


@kernel
def throw_loads(throw: Record, angle: float, speed: float, pressure: float) -> tuple[float, float, float, float, float]:
    """Loads [N] at a crank angle a after top dead centre and a speed w [rad/s], with p [Pa] above the crankcase's.

        thrust along the rod = (p A - m s'' w^2) / cos(phi),   sin(phi) = r sin(a) / l,   s from `piston_motion`
        each rotating mass pulls outward with its r w^2;   the pin turns at w (1 + r cos(a) / (l cos(phi)))

    This is rigid statics (Heywood, 1988), with no friction, and no inertia from a change of speed.
    Returns the load on the crank pin in the rod's frame (x toward the small end), the pin's speed in that
    frame over the crank's, and the throw's whole load on its main journals in the cylinder's frame.
    At top dead centre, 1 kg takes r w^2 (1 + r / l) = 500 N off a gas force of 5000 N:

    >>> from tribocore.physics.kernel import blank
    >>> throw = blank(THROW)
    >>> throw.radius, throw.rod_length = 0.04, 0.16
    >>> throw.piston_area, throw.reciprocating_mass = 0.005, 1.0
    >>> pin_x, _, ratio, main_x, _ = throw_loads(throw, 0.0, 100.0, 1e6)
    >>> round(pin_x), round(ratio, 6), round(main_x)
    (4500, 1.25, -4500)
    """
    sine, cosine = math.sin(angle), math.cos(angle)
    rod_sine = throw.radius / throw.rod_length * sine
    rod_cosine = math.sqrt(1 - rod_sine * rod_sine)
    thrust, swing = small_end_load(throw, angle, speed, pressure)
    whirl = throw.radius * speed * speed
    rod, rotating = throw.rod_rotating_mass * whirl, (throw.rod_rotating_mass + throw.unbalanced_mass) * whirl
    # The pin's load is that which its film must carry: the reverse of the rod's push on it.
    return (
        thrust - rod * (cosine * rod_cosine - sine * rod_sine),
        -rod * (sine * rod_cosine + cosine * rod_sine),
        1 + swing,
        rotating * cosine - thrust * rod_cosine,
        rotating * sine + thrust * rod_sine,
    )


@inlined
def small_end_load(throw: Record, angle: float, speed: float, pressure: float) -> tuple[float, float]:
    """The thrust along the rod [N], and the speed of the rod's swing over the crank's, as in `throw_loads`."""
    rod_sine = throw.radius / throw.rod_length * math.sin(angle)
    rod_cosine = math.sqrt(1 - rod_sine * rod_sine)
    acceleration = piston_motion(throw.radius, throw.rod_length, angle)[2] * speed * speed
    thrust = (pressure * throw.piston_area - throw.reciprocating_mass * acceleration) / rod_cosine
    return thrust, throw.radius / throw.rod_length * math.cos(angle) / rod_cosine


@inlined
def rotated(x: float, y: float, cosine: float, sine: float) -> tuple[float, float]:
    """A force in the block's frame, from that of a cylinder whose axis is turned forward by this angle."""
    return x * cosine - y * sine, x * sine + y * cosine

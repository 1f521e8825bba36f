"""Static friction for a crank that another model integrates: how much of the boundary friction acts, from -1 to 1.

That model sees the torque only once a step, so the stiffest hold that is stable follows from its inertia and step.
"""

import math

from tribocore.physics.kernel import Record, inlined, record
from tribocore.physics.surfaces.contact import slip_direction

SLIDING_SPEED = 1.0  # rad/s; below it, each contact is given the direction that it would have at this speed

_FREQUENCY = 0.15  # of the held crank, in radians a step
_DAMPING = 0.25  # the share of a held crank's speed that one step takes away
_LEARNING = 0.125  # the share of its error that the estimate of a held crank's load loses in a step

SLIDER = record(spring=float, duration=float)
BRAKE = record(load=float, speed=float, torque=float, share=float, duration=float)


@inlined
def slider_share(slider: Record, limit: float, inertia: float, advance: float, speed: float, duration: float) -> float:
    """An elastic slider that slips at the torque `limit` [N m], after the crank has turned by `advance` [rad].

        k = J (0.15 / dt)^2,   c = 0.25 J / dt,   k z = clip(k z + k advance, limit),   share = (k z + c speed) / limit

    It is Jenkins' spring and slider, with constants chosen for stability: for a true inertia of J / 3 to 5 J [kg m2],
    and steps of 0.1 to 10 ms. `advance` belongs to the step before, so dt [s] is the longer of the two.
    With J = 0.16 and dt = 1 ms, k is 3600 N m, so a give of 1 mrad holds 3.6 of 10 N m:

    >>> from tribocore.physics.kernel import blank
    >>> round(slider_share(blank(SLIDER), 10.0, 0.16, 1e-3, 0.0, 1e-3), 6)
    0.36
    """
    step = max(duration, slider.duration)
    slider.spring = _within(slider.spring + inertia * (_FREQUENCY / step) ** 2 * advance, limit)
    slider.duration = duration
    return _share(slider.spring + _DAMPING * inertia / step * speed, limit)


@inlined
def brake_share(brake: Record, limit: float, inertia: float, speed: float, duration: float) -> float:
    """For long steps, in which a spring would wind up by many turns: carry the load, and damp what speed is left.

    The load is what the last step's friction and change of speed imply.
    """
    if brake.duration == 0:
        brake.load = math.copysign(limit, speed) if inertia * abs(speed) > limit * duration else 0.0
    else:
        implied = brake.torque + inertia * (speed - brake.speed) / brake.duration
        if abs(brake.share) < 1:
            brake.load += _LEARNING * (implied - brake.load)
        else:  # while it slips there is no loop to upset, and friction must not come to drive the crank
            brake.load = brake.share * max(brake.share * implied, 0.0)
    brake.load = _within(brake.load, limit)
    brake.share = _share(brake.load + _DAMPING * inertia / duration * speed, limit)
    brake.speed, brake.torque, brake.duration = speed, brake.share * limit, duration
    return brake.share


@inlined
def forward_slip(lever: float, speed: float) -> float:
    """`slip_direction` of a contact that slides `lever` [m] a radian, were the crank turning forward."""
    return slip_direction(lever * max(abs(speed), SLIDING_SPEED))


@inlined
def _share(torque: float, limit: float) -> float:
    if torque == 0:
        return 0.0
    return torque / limit if abs(torque) < limit else math.copysign(1.0, torque)


@inlined
def _within(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)

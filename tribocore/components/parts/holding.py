"""Static friction in the parts of a crank, applied after each has taken its internal step.

Each function gives its part `share` of the boundary friction that it would have if the crank turned forward, and
returns the size of that whole friction.
"""

import math

from tribocore.components.parts.bearing import publish_friction
from tribocore.physics.crank.standstill import SLIDER, SLIDING_SPEED, forward_slip
from tribocore.physics.kernel import Record, inlined, record
from tribocore.physics.skirt.stroke import set_slip

HOLD = record(
    share=float,  # for the present step
    solved_limit=float,  # the torque that the crank-resolved parts could hold in the last internal step
    slider=SLIDER,
)


@inlined
def hold_rings(pack: Record, design: Record, lever: float, speed: float, share: float) -> float:
    """The size is that of a torque at the crank."""
    slip = forward_slip(lever, speed)
    for index in range(design.count):
        ring = pack.rings[index]
        held = share * slip * ring.boundary_limit
        pack.friction_force += design.circumference * (held - ring.boundary_friction)
        ring.boundary_friction = held
    return pack.boundary_limit * slip * lever


@inlined
def hold_skirt(skirt: Record, lever: float, speed: float, share: float) -> float:
    """The size is that of a torque at the crank."""
    slip = forward_slip(lever, speed)
    set_slip(skirt, share * slip)
    return skirt.piston.rub.force * slip * lever


@inlined
def hold_bearing(outputs: Record, state: Record, design: Record, ratio: float, speed: float, share: float) -> float:
    """The journal turns `ratio` times as fast as the crank. The size is that of a torque at the crank."""
    sliding = state.boundary_limit * forward_slip(ratio * design.support.shell.radius, speed)
    state.boundary_torque = share * sliding
    if abs(speed) < SLIDING_SPEED:
        # While the journal sinks through its film, the pressure flow's torque flips with the least speed, and chatters.
        shear = math.copysign(state.journal.film.shear_torque, speed)
        state.viscous_torque = shear + (state.viscous_torque - shear) * abs(speed) / SLIDING_SPEED
    publish_friction(outputs, state, ratio * speed)
    return ratio * sliding

"""When each cylinder fires, and which way the second bank leans. Cylinders 2, 4, ... form that bank."""

import math

from tribocore.physics.kernel import Record, inlined, kernel


@kernel
def firing_angle(engine: Record, period: float, cylinder: int) -> float:
    """How long after the first in the order a cylinder fires [rad]. For one that is not in it, the whole cycle."""
    count, uneven, angle = engine.firing_order_count, engine.firing_intervals_count, 0.0
    for turn in range(count):
        if engine.firing_order[turn] == cylinder:
            break
        angle += engine.firing_intervals[turn % uneven] if uneven else period / count
    return angle


@kernel
def bank_lean(engine: Record, period: float) -> tuple[float, float]:
    """How far the even bank leans forward of the odd one, and the greatest split of a pair's crank pins [rad].

    The cylinders' numbers do not say which bank leads, so the lean is that of +-bank_angle which splits the pins less.
    """
    forward = backward = 0.0
    for even in range(2, engine.firing_order_count + 1, 2):
        offset = firing_angle(engine, period, even) - firing_angle(engine, period, even - 1)
        forward = max(forward, pin_split(offset, engine.bank_angle))
        backward = max(backward, pin_split(offset, -engine.bank_angle))
    return (-engine.bank_angle, backward) if backward < forward - 1e-9 else (engine.bank_angle, forward)


@inlined
def pin_split(offset: float, lean: float) -> float:
    """The angle between two crank pins [rad], if one cylinder fires `offset` after the other and leans `lean` forward.

        split = |offset - lean|,   within half a turn

    A V6 of 90 degrees that fires every 120:

    >>> round(math.degrees(pin_split(math.radians(120), math.radians(90))))
    30
    """
    return abs((offset - lean + math.pi) % (2 * math.pi) - math.pi)

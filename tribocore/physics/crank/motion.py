"""Exact motion of a piston on a slider-crank with no pin offset."""

import math

from tribocore.physics.kernel import inlined


@inlined
def piston_motion(radius: float, rod_length: float, angle: float) -> tuple[float, float, float]:
    """Distance below top dead centre [m], and its first two derivatives by crank angle [rad].

        s = r (1 - cos a) + l - sqrt(l^2 - r^2 sin(a)^2);   exact for a rod l longer than the radius r (Heywood, 1988)

    The first derivative is the lever that turns a force on the piston into a torque on the crank.
    With r = 3 and l = 5, at a right angle, s = 4, the lever is r, and the second derivative is -r^2 / 4:

    >>> [round(value, 6) for value in piston_motion(3.0, 5.0, math.pi / 2)]
    [4.0, 3.0, -2.25]
    """
    sine, cosine = math.sin(angle), math.cos(angle)
    aside = radius * sine
    along = math.sqrt(rod_length * rod_length - aside * aside)
    slope = radius * cosine / along
    position = radius * (1 - cosine) + rod_length - along
    curvature = radius * cosine * (1 + slope) + aside * aside * (slope * slope - 1) / along
    return position, aside * (1 + slope), curvature

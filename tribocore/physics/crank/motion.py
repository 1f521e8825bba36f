"""Exact motion of a piston on a slider-crank with no pin offset."""

import math

from tribocore.physics.kernel import inlined


@inlined
def piston_motion(radius: float, rod_length: float, angle: float) -> tuple[float, float, float]:
    """Distance below top dead centre [m], and its first two derivatives by crank angle.

    The first is the lever that turns a force on the piston into a torque on the crank.
    """
    sine, cosine = math.sin(angle), math.cos(angle)
    aside = radius * sine
    along = math.sqrt(rod_length * rod_length - aside * aside)
    slope = radius * cosine / along
    position = radius * (1 - cosine) + rod_length - along
    curvature = radius * cosine * (1 + slope) + aside * aside * (slope * slope - 1) / along
    return position, aside * (1 + slope), curvature

"""Five stations across a bearing's width, at which the asperities of a misaligned or crowned journal are felt.

The oil's film is that of the middle plane. It lacks the lift that a close edge gains, and keeps what a crown loses.
"""

import math

import numpy as np

from tribocore.physics.bearings.gap import coated_gap
from tribocore.physics.kernel import Record, inlined, kernel
from tribocore.physics.surfaces.contact import asperity_area, asperity_pressure

STATIONS = 5
SHARES = np.array([1.0, 4.0, 2.0, 4.0, 1.0]) / 12  # of the width, by Simpson's rule


@inlined
def station_shift(shell: Record, station: int) -> tuple[float, float, float]:
    """How far the journal's centre lies from the middle one, in x and y clearances, and the crown's depth there [m].

    shift = k y / c,   depth = crown (2 y / B)^2;   a straight journal of small slope k, at y from -B / 2 to B / 2
    """
    place = 2 * station / (STATIONS - 1) - 1
    return place * shell.edge_shift_x, place * shell.edge_shift_y, place * place * shell.crown


@kernel
def tightest_station(shell: Record, x: float, y: float) -> tuple[float, float, float]:
    """A round shell's least gap [m] with the journal's middle at (x, y) clearances, and the shift of its station.

        h = c (1 - |eccentricity + shift|) + depth

    With c = 22 um and B = 20 mm, an eccentricity of 0.9 and a slope of 0.1 mrad in the same plane leave 1.2 um:

    >>> from tribocore.physics.bearings.shell import SHELL
    >>> from tribocore.physics.kernel import blank
    >>> shell = blank(SHELL)
    >>> shell.clearance, shell.edge_shift_x = 22e-6, 1e-4 * 0.01 / 22e-6
    >>> round(tightest_station(shell, 0.9, 0.0)[0] * 1e6, 6)
    1.2
    """
    tightest = (math.inf, 0.0, 0.0)
    for station in range(STATIONS):
        shift_x, shift_y, depth = station_shift(shell, station)
        gap = shell.clearance * (1 - math.sqrt((x + shift_x) ** 2 + (y + shift_y) ** 2)) + depth
        if gap < tightest[0]:
            tightest = (gap, shift_x, shift_y)
    return tightest


@inlined
def station_opening(shell: Record, face: int, station: int) -> float:
    """How much wider a face's rigid gap is at a station than in the middle."""
    shift_x, shift_y, depth = station_shift(shell, station)
    return depth - shell.clearance * (shift_x * shell.face_cosine[face] + shift_y * shell.face_sine[face])


@kernel
def face_contact(shell: Record, face: int, untouched: float) -> tuple[float, float, float, float]:
    """The asperities' mean pressure across a face, its slope by `untouched`, their mean area, and the least gap.

    `untouched` is the middle's gap before the asperities press a coating back, which they do at each station.
    """
    pressure = slope = area = 0.0
    least = math.inf
    for station in range(STATIONS):
        gap = untouched + station_opening(shell, face, station)
        if shell.compliance > 0:
            gap = coated_gap(shell, gap)
        local, local_slope = asperity_pressure(shell.contact, gap)
        pressure += SHARES[station] * local
        slope += SHARES[station] * local_slope / (1 - shell.compliance * local_slope)
        area += SHARES[station] * asperity_area(shell.contact, gap)
        least = min(least, gap)
    return pressure, slope, area, least

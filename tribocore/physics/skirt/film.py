"""One panel's oil film: a step of Newton's method on its gaps, and how they answer the piston's shift and tilt.

    dh/dt + d/dz(V h / 2 - h^3 / (12 mu) dp/dz) - d/dx(h^3 / (12 mu) dp/dx) = 0   where p > 0

The oil's pressure p is what the springs bear, less the asperities' part. It is 0 on the edges and where the film has
ruptured (Reynolds' condition). With the gap h as the unknown, the springs need no loop of their own.
"""

import math

from tribocore.physics.kernel import Floats, Record, inlined, kernel, record
from tribocore.physics.skirt.limits import MAX_ROWS
from tribocore.physics.skirt.shape import LANES, unloaded_gap
from tribocore.physics.surfaces.contact import asperity_pressure

RESIDUAL, BY_SHIFT, BY_TILT = range(3)
_RELUCTANCE = 2.0  # to rupture; it decides only the way to the solution, which has p = 0 or no lack at each node
_GRID = (float, (MAX_ROWS, LANES))
_BLOCKS = (float, (MAX_ROWS, LANES, LANES))

FILM = record(
    # Set by the caller
    side=float,  # 1 for the thrust panel, -1 for the other
    viscosity=float,
    anchor=_GRID,  # dh/dt = rate (h - anchor)
    # At the gaps that were tried
    pressure=_GRID,  # of the oil
    stiffness=_GRID,  # its derivative by the gap
    # Each node's equation, and its derivatives by the gaps in its own row and at its neighbours below and above
    own=_BLOCKS,
    below=_GRID,
    above=_GRID,
    # [row, lane, RESIDUAL, BY_SHIFT or BY_TILT]. Once solved: by how much the gap must fall for each of them
    columns=_BLOCKS,
)


@kernel
def solve_film(
    film: Record, gaps: Floats, design: Record, shift: float, tilt: float, speed: float, rate: float
) -> None:
    """Fill in `film.columns`. `speed` is the piston's, downward."""
    _store_oil(film, gaps, design, shift, tilt, rate)
    _flow_along(film, gaps, design, speed)
    _flow_around(film, gaps, design)
    _rupture(film, design, rate)
    _eliminate(film, design.rows)


@inlined
def _store_oil(film: Record, gaps: Floats, design: Record, shift: float, tilt: float, rate: float) -> None:
    for row in range(design.rows):
        approach = film.side * (shift + tilt * design.heights[row])
        for lane in range(LANES):
            gap = gaps[row, lane]
            touch, touch_slope = asperity_pressure(design.contact, gap)
            film.pressure[row, lane] = (gap - unloaded_gap(design, row, lane, approach)) / design.compliance - touch
            film.stiffness[row, lane] = 1 / design.compliance - touch_slope
            for other in range(LANES):
                film.own[row, lane, other] = film.columns[row, lane, other] = 0.0
            film.own[row, lane, lane] = rate
            film.columns[row, lane, RESIDUAL] = rate * (gap - film.anchor[row, lane])


@inlined
def _flow_along(film: Record, gaps: Floats, design: Record, speed: float) -> None:
    """Upward, over the rows' spacing. Where the springs outweigh the film, the dragged gap leans upstream."""
    drag, fluidity = speed / (2 * design.spacing), 1 / (12 * film.viscosity * design.spacing**2)
    springs, tilting = drag * design.compliance, film.side * design.spacing / design.compliance
    for row in range(design.rows - 1):
        for lane in range(LANES):
            low, high = gaps[row, lane], gaps[row + 1, lane]
            mean, fall = (low + high) / 2, film.pressure[row, lane] - film.pressure[row + 1, lane]
            conductance, widening = fluidity * mean**3, 1.5 * fluidity * mean**2
            inverse = 1 / math.sqrt(springs**2 + 4 * conductance**2)
            lean = springs * inverse / 2
            flow = drag * (mean + (low - high) * lean) + conductance * fall
            by_either = drag / 2 + widening * (fall - 4 * drag * (low - high) * lean * conductance * inverse**2)
            by_low = by_either + drag * lean + conductance * film.stiffness[row, lane]
            by_high = by_either - drag * lean - conductance * film.stiffness[row + 1, lane]
            by_tilt = -conductance * tilting * design.lanes[lane].cosine

            film.own[row, lane, lane] += by_low
            film.own[row + 1, lane, lane] -= by_high
            film.above[row, lane], film.below[row + 1, lane] = by_high, -by_low
            film.columns[row, lane, RESIDUAL] += flow
            film.columns[row + 1, lane, RESIDUAL] -= flow
            film.columns[row, lane, BY_TILT] += by_tilt
            film.columns[row + 1, lane, BY_TILT] -= by_tilt


@inlined
def _flow_around(film: Record, gaps: Floats, design: Record) -> None:
    """Outward from lane to lane, then over the edge.

    The cube of the gap is that of a straight wedge, 2 a^2 b^2 / (a + b). The mean gap's would leak far too much.
    """
    fluidity, pressing = 1 / (12 * film.viscosity), film.side / design.compliance
    for row in range(1, design.rows - 1):
        for lane in range(LANES):
            inner, crossing = gaps[row, lane], fluidity * design.lanes[lane].crossing
            fall, facing = film.pressure[row, lane], design.lanes[lane].cosine
            if lane == LANES - 1:
                conductance = crossing * inner**3
                by_inner, by_outer = 3 * crossing * inner**2 * fall, 0.0
            else:
                outer = gaps[row, lane + 1]
                fall -= film.pressure[row, lane + 1]
                facing -= design.lanes[lane + 1].cosine
                inverse = 1 / (inner + outer)
                common = 2 * crossing * inner * outer * inverse
                conductance = common * inner * outer
                by_inner = common * outer * (2 - inner * inverse) * fall
                by_outer = common * inner * (2 - outer * inverse) * fall - conductance * film.stiffness[row, lane + 1]
            by_inner += conductance * film.stiffness[row, lane]
            by_shift = conductance * pressing * facing

            for node in range(lane, min(lane + 2, LANES)):
                share = (1 if node == lane else -1) / design.lanes[node].weight
                film.own[row, node, lane] += share * by_inner
                if lane < LANES - 1:
                    film.own[row, node, lane + 1] += share * by_outer
                film.columns[row, node, RESIDUAL] += share * conductance * fall
                film.columns[row, node, BY_SHIFT] += share * by_shift
                film.columns[row, node, BY_TILT] += share * by_shift * design.heights[row]


@inlined
def _rupture(film: Record, design: Record, rate: float) -> None:
    """A node whose lack of oil would take away all its pressure gets the equation p = 0."""
    pressing = film.side / design.compliance
    for row in range(design.rows):
        for lane in range(LANES):
            pressure, lack = film.pressure[row, lane], film.columns[row, lane, RESIDUAL]
            drained = _RELUCTANCE * pressure * max(film.own[row, lane, lane], rate) < lack * film.stiffness[row, lane]
            if drained or row == 0 or row == design.rows - 1:
                for other in range(LANES):
                    film.own[row, lane, other] = 0.0
                film.own[row, lane, lane] = film.stiffness[row, lane]
                film.below[row, lane] = film.above[row, lane] = 0.0
                film.columns[row, lane, RESIDUAL] = pressure
                film.columns[row, lane, BY_SHIFT] = pressing * design.lanes[lane].cosine
                film.columns[row, lane, BY_TILT] = pressing * design.lanes[lane].cosine * design.heights[row]


@inlined
def _eliminate(film: Record, rows: int) -> None:
    """Thomas's algorithm in blocks of one row. `own` is left holding each row's answer to the row above."""
    own, columns = film.own, film.columns
    for row in range(rows):
        for lane in range(LANES if row > 0 else 0):
            below = film.below[row, lane]
            for k in range(LANES):
                own[row, lane, k] -= below * own[row - 1, lane, k]
                columns[row, lane, k] -= below * columns[row - 1, lane, k]
        inverse = _inverse(own[row])
        for k in range(LANES):
            column = columns[row, 0, k], columns[row, 1, k], columns[row, 2, k]
            for lane in range(LANES):
                weights = inverse[lane]
                columns[row, lane, k] = weights[0] * column[0] + weights[1] * column[1] + weights[2] * column[2]
                own[row, lane, k] = weights[k] * film.above[row, k]
    for row in range(rows - 2, -1, -1):
        for k in range(LANES):
            column = columns[row + 1, 0, k], columns[row + 1, 1, k], columns[row + 1, 2, k]
            for lane in range(LANES):
                columns[row, lane, k] -= (
                    own[row, lane, 0] * column[0] + own[row, lane, 1] * column[1] + own[row, lane, 2] * column[2]
                )


@inlined
def _inverse(matrix: Floats) -> tuple[tuple[float, float, float], ...]:
    a, b, c = matrix[0, 0], matrix[0, 1], matrix[0, 2]
    d, e, f = matrix[1, 0], matrix[1, 1], matrix[1, 2]
    g, h, i = matrix[2, 0], matrix[2, 1], matrix[2, 2]
    scale = 1 / (a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g))
    return (
        (scale * (e * i - f * h), scale * (c * h - b * i), scale * (b * f - c * e)),
        (scale * (f * g - d * i), scale * (a * i - c * g), scale * (c * d - a * f)),
        (scale * (d * h - e * g), scale * (b * g - a * h), scale * (a * e - b * d)),
    )

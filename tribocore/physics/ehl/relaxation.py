"""The smoother and the grid transfers of the multigrid cycle.

Where the oil is nearly solid, Reynolds' equation fixes the gap and not the pressure, and a change of pressure at
one node moves the gap everywhere. A change that is offset at the four neighbours moves it only nearby (Brandt's
distributive relaxation). In terms of such changes the Jacobian is nearly sparse, and an incomplete LU
factorisation that sweeps along the flow smooths well.
"""

import numpy as np
from numpy.typing import NDArray

from tribocore.physics.ehl.rolling import ACROSS, ALONG, BEHIND, OUTSIDE, Mask
from tribocore.physics.kernel import Floats, allocating, inlined

Factors = NDArray[np.float32]

# The factors fill a box of offsets: -3 to 2 along x and -2 to 2 along y.
_BACK, _FORWARD, _SIDE = 3, 2, 2
_ROWS, _COLUMNS = _BACK + _FORWARD + 1, 2 * _SIDE + 1


@allocating
def factorise(by_pressure: Floats, by_gap: Floats, wet: Mask, share: Floats, local: Floats) -> Factors:
    """Incomplete LU factors, with the reciprocal of the pivot at the centre of each box.

    A unit change at a node takes `share` from each wet neighbour, and opens the gap there by `local`.
    """
    n, m = wet.shape
    factors = np.zeros((n, m, _ROWS, _COLUMNS), np.float32)  # halves the largest array; GMRES mends the rounding
    for i in range(n):
        for j in range(m):
            box = factors[i, j]
            if not wet[i, j]:
                box[_BACK, _SIDE] = 1.0
                continue
            for slot in range(6):
                a, b = i + ALONG[slot], j + ACROSS[slot]
                if a < 0 or b < 0:
                    continue
                direct = by_pressure[i, j, slot]
                box[_BACK + a - i, _SIDE + b - j] += direct + by_gap[i, j, slot] * local[a, b]
                if wet[a, b]:
                    for side in range(BEHIND, OUTSIDE + 1):
                        c, d = a + ALONG[side], abs(b + ACROSS[side])
                        box[_BACK + c - i, _SIDE + d - j] -= direct * share[c, d]
            _eliminate(factors, wet, i, j)
    return factors


@inlined
def _eliminate(factors: Factors, wet: Mask, i: int, j: int) -> None:
    m = wet.shape[1]
    for row in range(max(_BACK - i, 0), _BACK + 1):
        for column in range(max(_SIDE - j, 0), _SIDE if row == _BACK else min(_COLUMNS, m + _SIDE - j)):
            a, b = i + row - _BACK, j + column - _SIDE
            multiplier = factors[i, j, row, column] * factors[a, b, _BACK, _SIDE]
            factors[i, j, row, column] = multiplier
            if multiplier == 0 or not wet[a, b]:
                continue
            for down in range(_FORWARD + 1):
                first = column + 1 if down == 0 else max(column - _SIDE, 0)
                for target in range(first, min(column + _SIDE + 1, _COLUMNS)):
                    upper = factors[a, b, _BACK + down, _SIDE + target - column]
                    factors[i, j, row + down, target] -= multiplier * upper
    factors[i, j, _BACK, _SIDE] = 1 / factors[i, j, _BACK, _SIDE]


@allocating
def relax(factors: Factors, wet: Mask, share: Floats, residual: Floats) -> Floats:
    """The change of pressure that removes the short waves from `residual`."""
    n, m = wet.shape
    work = np.zeros((n + _ROWS, m + _COLUMNS))  # node (i, j) is at (i + _BACK, j + _SIDE)
    for i in range(n):
        for j in range(m):
            total = residual[i, j]
            if wet[i, j]:
                for row in range(_BACK):
                    for column in range(_COLUMNS):
                        total -= factors[i, j, row, column] * work[i + row, j + column]
                for column in range(_SIDE):
                    total -= factors[i, j, _BACK, column] * work[i + _BACK, j + column]
            work[i + _BACK, j + _SIDE] = total
    for i in range(n - 1, -1, -1):
        for j in range(m - 1, -1, -1):
            if wet[i, j]:
                total = work[i + _BACK, j + _SIDE]
                for row in range(_BACK + 1, _ROWS):
                    for column in range(_COLUMNS):
                        total -= factors[i, j, row, column] * work[i + row, j + column]
                for column in range(_SIDE + 1, _COLUMNS):
                    total -= factors[i, j, _BACK, column] * work[i + _BACK, j + column]
                work[i + _BACK, j + _SIDE] = total * factors[i, j, _BACK, _SIDE]
    change = np.empty((n, m))
    for i in range(n):
        for j in range(m):
            total = work[i + _BACK, j + _SIDE]
            if wet[i, j]:
                for side in range(BEHIND, OUTSIDE + 1):
                    a, b = i + ALONG[side], abs(j + ACROSS[side])
                    total -= share[a, b] * work[a + _BACK, b + _SIDE]
            change[i, j] = total
    return change


@allocating
def restrict(fine: Floats, wet: Mask) -> Floats:
    """Full weighting of the wet nodes onto every second node."""
    n, m = fine.shape
    coarse = np.zeros((n // 2 + 1, m // 2 + 1))
    for i in range(2, n - 1, 2):
        for j in range(0, m - 1, 2):
            total = 0.0
            for down in range(-1, 2):
                for across in range(-1, 2):
                    if wet[i + down, abs(j + across)]:
                        total += (2 - abs(down)) * (2 - abs(across)) * fine[i + down, abs(j + across)]
            coarse[i // 2, j // 2] = total / 16
    return coarse


@allocating
def prolong(coarse: Floats) -> Floats:
    """Bilinear interpolation onto a grid of half the spacing."""
    fine = np.empty((2 * coarse.shape[0] - 1, 2 * coarse.shape[1] - 1))
    for i in range(fine.shape[0]):
        for j in range(fine.shape[1]):
            a, b, c, d = i // 2, j // 2, (i + 1) // 2, (j + 1) // 2
            fine[i, j] = 0.25 * (coarse[a, b] + coarse[a, d] + coarse[c, b] + coarse[c, d])
    return fine

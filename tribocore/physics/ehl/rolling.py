"""Reynolds' equation for steady rolling, on square cells over the half plane y >= 0.

Arrays are indexed [along x, along y]. Column 0 is the plane of symmetry; the other three edges are at
ambient pressure. A stencil holds a node's coefficients for the neighbours at `ALONG`, `ACROSS`.
"""

import numpy as np
from numpy.typing import NDArray

from tribocore.physics.ehl.film import DENSITY, DENSITY_BY_PRESSURE, FLOW, FLOW_BY_GAP, FLOW_BY_PRESSURE
from tribocore.physics.kernel import Floats, allocating, kernel

Mask = NDArray[np.bool_]

ALONG = (0, -1, 1, 0, 0, -2)
ACROSS = (0, 0, 0, -1, 1, 0)
CENTRE, BEHIND, AHEAD, INSIDE, OUTSIDE, FAR_BEHIND = range(6)


@allocating
def reynolds(pressure: Floats, gap: Floats, oil: Floats, spacing: float) -> tuple[Floats, Floats, Floats]:
    """Each cell's net outflow, and the stencils of its slopes by pressure and by gap, in Hertz's scaling.

        outflow = d(rho H)/dX - div(rho H^3 / (mu lambda) grad P);   steady, isothermal, Newtonian and smooth

    Venner and Lubrecht (2000). `oil` holds the planes of `film.properties`. The wedge term is second-order upwind.
    With unit coefficients, H = 1 + X and P = -X^2 give 1 + 2:

    >>> x = np.outer(0.1 * np.arange(5), np.ones(3))
    >>> print(f"{reynolds(-x * x, 1 + x, np.ones((5, 5, 3)), 0.1)[0][2, 1]:.6f}")
    3.000000
    """
    n, m = pressure.shape
    outflow = np.zeros((n, m))
    by_pressure, by_gap = np.zeros((n, m, 6)), np.zeros((n, m, 6))
    half = 0.5 / spacing**2
    for i in range(1, n - 1):
        wedge = (1.5, -2.0, 0.5) if i > 1 else (1.0, -1.0, 0.0)
        for j in range(m - 1):
            for side in range(BEHIND, OUTSIDE + 1):
                slot = OUTSIDE if side == INSIDE and j == 0 else side
                a, b = i + ALONG[slot], j + ACROSS[slot]
                conductance = half * (oil[FLOW, i, j] + oil[FLOW, a, b])
                drop = pressure[i, j] - pressure[a, b]
                outflow[i, j] += conductance * drop
                by_pressure[i, j, CENTRE] += half * drop * oil[FLOW_BY_PRESSURE, i, j] + conductance
                by_pressure[i, j, slot] += half * drop * oil[FLOW_BY_PRESSURE, a, b] - conductance
                by_gap[i, j, CENTRE] += half * drop * oil[FLOW_BY_GAP, i, j]
                by_gap[i, j, slot] += half * drop * oil[FLOW_BY_GAP, a, b]
            for back in range(min(i + 1, 3)):
                slot, a, weight = (CENTRE, BEHIND, FAR_BEHIND)[back], i - back, wedge[back] / spacing
                outflow[i, j] += weight * oil[DENSITY, a, j] * gap[a, j]
                by_pressure[i, j, slot] += weight * oil[DENSITY_BY_PRESSURE, a, j] * gap[a, j]
                by_gap[i, j, slot] += weight * oil[DENSITY, a, j]
    return outflow, by_pressure, by_gap


@kernel
def constrain(by_pressure: Floats, by_gap: Floats, wet: Mask, surface_slope: Floats) -> None:
    """Turn the stencils into those for a change of total pressure, with no oil pressure at dry nodes."""
    n, m = wet.shape
    for i in range(n):
        for j in range(m):
            for slot in range(6):
                if not wet[i, j]:
                    by_pressure[i, j, slot] = 1.0 if slot == CENTRE else 0.0
                    by_gap[i, j, slot] = 0.0
                a, b = i + ALONG[slot], j + ACROSS[slot]
                if 0 <= a < n and 0 <= b < m:
                    by_gap[i, j, slot] -= by_pressure[i, j, slot] * surface_slope[a, b]


@allocating
def apply_stencils(by_pressure: Floats, by_gap: Floats, pressure: Floats, gap: Floats) -> Floats:
    n, m = pressure.shape
    out = np.empty((n, m))
    for i in range(n):
        for j in range(m):
            total = 0.0
            for slot in range(6):
                # Coefficients beyond an edge are zero, so any node will do there.
                a, b = min(max(i + ALONG[slot], 0), n - 1), min(max(j + ACROSS[slot], 0), m - 1)
                total += by_pressure[i, j, slot] * pressure[a, b] + by_gap[i, j, slot] * gap[a, b]
            out[i, j] = total
    return out


@allocating
def dense_jacobian(by_pressure: Floats, by_gap: Floats, wet: Mask, compliance: Floats) -> Floats:
    """The slopes among the wet nodes, with a last column for the approach and an empty last row.

    `compliance` is the deflection at each offset, counted in nodes, from a cell under unit pressure.
    """
    rows, columns = np.nonzero(wet)
    count = rows.size
    matrix = np.zeros((count + 1, count + 1))
    for k in range(count):
        i, j = rows[k], columns[k]
        for slot in range(6):
            a, b = max(i + ALONG[slot], 0), max(j + ACROSS[slot], 0)
            direct, elastic = by_pressure[i, j, slot], by_gap[i, j, slot]
            matrix[k, count] += elastic
            for source in range(count):
                along, across = abs(a - rows[source]), columns[source]
                mirrored = compliance[along, b + across] if across > 0 else 0.0
                matrix[k, source] += elastic * (compliance[along, abs(b - across)] + mirrored)
                if along == 0 and across == b:
                    matrix[k, source] += direct
    return matrix

"""Reynolds' equation for pure squeeze, on concentric rings. The last node is at ambient pressure."""

import math

import numpy as np

from tribocore.physics.ehl.film import DENSITY, DENSITY_BY_PRESSURE, FLOW, FLOW_BY_GAP, FLOW_BY_PRESSURE
from tribocore.physics.kernel import Floats, allocating, inlined


@inlined
def _logarithmic_mean(a: float, b: float) -> tuple[float, float, float]:
    """The mean and its two slopes. It is exact where viscosity grows exponentially from one node to the next."""
    a, b = max(a, 1e-150), max(b, 1e-150)
    log_ratio = math.log(a / b)
    if abs(log_ratio) < 1e-5:
        return (a + b) / 2, 0.5, 0.5
    mean = (a - b) / log_ratio
    return mean, (1 - mean / a) / log_ratio, (mean / b - 1) / log_ratio


@allocating
def squeeze_equations(
    pressure: Floats,
    gap: Floats,
    oil: Floats,
    surface_slope: Floats,
    rings: Floats,
    compliance: Floats,
    rate: float,
    history: Floats,
) -> tuple[Floats, Floats]:
    """Each ring's mass balance, and its slopes by total pressure and, in a last column, by the approach.

        d(rho H)/dT = (1 / R) d/dR (R rho H^3 / mu dP/dR);   Hertz's scaling; isothermal, Newtonian and smooth

    Reynolds (1886). The oil in a ring changes at `rate` rho H - `history`. `rings` holds each ring's area, and its
    outer perimeter over the distance to the next node. The last row, for the load balance, is left empty.
    Flat plates with unit coefficients that close at dH/dT = -4 balance at P = R_edge^2 - R^2:

    >>> rings = np.pi * np.array([[0.25, 2.0, 1.75], [1.0, 3.0, 0.0]])
    >>> pressure, gap, oil = np.array([4.0, 3.0, 0.0]), np.ones(3), np.ones((5, 3))
    >>> balance, _ = squeeze_equations(pressure, gap, oil, np.zeros(3), rings, np.zeros((3, 3)), 1.0, gap + 4)
    >>> bool(abs(balance).max() < 1e-12)
    True
    """
    n = pressure.size
    balance, jacobian = np.zeros(n + 1), np.zeros((n + 1, n + 1))
    for i in range(n):
        by_pressure, by_gap = np.zeros(3), np.zeros(3)  # for the nodes i - 1, i and i + 1
        if i == n - 1:
            balance[i], by_pressure[1] = pressure[i], 1.0
        else:
            balance[i] = rate * oil[DENSITY, i] * gap[i] - history[i]
            by_pressure[1], by_gap[1] = rate * oil[DENSITY_BY_PRESSURE, i] * gap[i], rate * oil[DENSITY, i]
            for k in range(i - 1 if i > 0 else 1, i + 2, 2):
                mean, by_own, by_other = _logarithmic_mean(oil[FLOW, i], oil[FLOW, k])
                shape, drop = rings[1, min(i, k)] / rings[0, i], pressure[i] - pressure[k]
                balance[i] += shape * mean * drop
                by_pressure[1] += shape * (drop * by_own * oil[FLOW_BY_PRESSURE, i] + mean)
                by_pressure[k - i + 1] += shape * (drop * by_other * oil[FLOW_BY_PRESSURE, k] - mean)
                by_gap[1] += shape * drop * by_own * oil[FLOW_BY_GAP, i]
                by_gap[k - i + 1] += shape * drop * by_other * oil[FLOW_BY_GAP, k]
        # Rows differ by many orders of magnitude, which would mislead the pivoting.
        scale = 1 / (abs(by_pressure[1]) + abs(by_gap[1]) * compliance[i, i])
        balance[i] *= scale
        for k in range(max(i - 1, 0), min(i + 2, n)):
            direct = scale * by_pressure[k - i + 1]
            elastic = scale * by_gap[k - i + 1] - direct * surface_slope[k]
            jacobian[i, k] += direct
            jacobian[i, n] += elastic
            for source in range(n):
                jacobian[i, source] += elastic * compliance[k, source]
    return balance, jacobian

"""Patir and Cheng's (1978, 1979) flow and shear factors, tabulated against H = gap / combined roughness.

With the first surface moving at U, the second at rest, and D the contact's `dominance`:

    flow  = -along h^3 / (12 mu) dp/dx + U / 2 (h + sigma mean_excess + sigma D shear_flow)
    shear = mu U / h (sliding_shear + |D| rough_shear) + pressure_shear h / 2 dp/dx

The shear is that on the smoother surface, where it is the whole force: on the rougher one, part of the force
acts as pressure on the asperities' flanks. Both surfaces are taken to have the same orientation.
"""

import math

import numpy as np

from tribocore.physics.kernel import Record, inlined, kernel, record
from tribocore.physics.surfaces.heights import GAUSSIAN_REACH

FLOW_STEPS = 256
_MIDDLE = 3.0  # rows are evenly spaced in H / (H + 3), which reaches to an infinite gap

FLOW_ROW = record(
    along=float,  # phi_x
    across=float,  # phi_y
    mean_excess=float,  # (mean local gap - h) / sigma, since touching asperities have no negative gap
    shear_flow=float,  # Phi_s
    sliding_shear=float,  # phi_f
    rough_shear=float,  # Phi_fs
    pressure_shear=float,  # phi_fp, which is published for isotropic surfaces only
)
FLOW_FACTORS = record(rows=(FLOW_ROW, FLOW_STEPS + 2))

_ORIENTATIONS = np.log([1 / 9, 1 / 6, 1 / 3, 1, 3, 6, 9])
_FITS = np.array(
    [  # C, r, A1, a1, a2, a3, A2, A3, a4, a5, a6
        [1.48, 0.42, 2.046, 1.12, 0.78, 0.03, 1.856, 14.1, 2.45, 2.30, 0.10],
        [1.38, 0.42, 1.962, 1.08, 0.77, 0.03, 1.754, 13.4, 2.42, 2.30, 0.10],
        [1.18, 0.42, 1.858, 1.01, 0.76, 0.03, 1.561, 12.3, 2.32, 2.30, 0.10],
        [0.90, 0.56, 1.899, 0.98, 0.92, 0.05, 1.126, 11.1, 2.31, 2.38, 0.11],
        [0.225, 1.5, 1.560, 0.85, 1.13, 0.08, 0.556, 9.8, 2.25, 2.80, 0.18],
        [0.520, 1.5, 1.290, 0.62, 1.09, 0.08, 0.388, 10.1, 2.25, 2.90, 0.18],
        [0.870, 1.5, 1.011, 0.54, 1.07, 0.08, 0.295, 8.7, 2.15, 2.97, 0.18],
    ]
)
_ISOTROPIC, _LAST = 3, 6
_FLOOR = 0.15  # below this, a fit that would turn negative decays instead
_THINNEST_FIT = 0.5  # H at which the fits that diverge are held
_SHEAR_CUTOFF = 0.01  # local gaps under this many sigma count as contact, not as sheared oil


@inlined
def flow_place(gap: float, roughness: float) -> tuple[int, float]:
    """The row below a positive gap, and the weight of the next one."""
    place = FLOW_STEPS * gap / (gap + _MIDDLE * roughness)
    index = int(place)
    return index, place - index


@inlined
def between(low: float, high: float, weight: float) -> float:
    return low + weight * (high - low)


@kernel
def tabulate_flow_factors(table: Record, orientation: float) -> None:
    """Patir and Cheng's (1978, 1979) fits for Gaussian roughness, at an orientation gamma from 1/9 to 9. No units.

        phi_x = 1 - C exp(-r H) for gamma <= 1, else 1 + C H^-r;   phi_y(gamma) = phi_x(1 / gamma)
        Phi_s = A1 H^a1 exp(-a2 H + a3 H^2) to H = 5, then A2 exp(-H / 4)
        Phi_fs = A3 H^a4 exp(-a5 H + a6 H^2) to H = 7;   phi_fp = 1 - 1.40 exp(-0.66 H);   phi_f = mean of h / local gap

    They hold above H = 0.5, and are continued below. Between the published orientations, the factors are interpolated
    in log gamma. An isotropic surface at H = 3 has phi_x = 1 - 0.9 exp(-1.68):

    >>> from tribocore.physics.kernel import blank
    >>> table = blank(FLOW_FACTORS)
    >>> tabulate_flow_factors(table, 1.0)
    >>> row, _ = flow_place(3.0, 1.0)
    >>> print(f"{table['rows'][row]['along']:.4f}")
    0.8323
    """
    log_gamma = min(max(math.log(orientation), _ORIENTATIONS[0]), _ORIENTATIONS[_LAST])
    fit = 0
    while fit < _LAST - 1 and log_gamma > _ORIENTATIONS[fit + 1]:
        fit += 1
    weight = (log_gamma - _ORIENTATIONS[fit]) / (_ORIENTATIONS[fit + 1] - _ORIENTATIONS[fit])
    for index in range(FLOW_STEPS + 2):
        h = _MIDDLE * index / (FLOW_STEPS - index) if index < FLOW_STEPS else 1e9
        row = table.rows[index]
        row.along = between(_pressure_flow(fit, h), _pressure_flow(fit + 1, h), weight)
        row.across = between(_pressure_flow(_LAST - fit, h), _pressure_flow(_LAST - fit - 1, h), weight)
        row.mean_excess = math.exp(-0.5 * h * h) / math.sqrt(2 * math.pi) - 0.5 * h * math.erfc(h / math.sqrt(2))
        row.shear_flow = between(_shear_flow(fit, h), _shear_flow(fit + 1, h), weight)
        row.sliding_shear = _sliding_shear(h)
        row.rough_shear = between(_rough_shear(fit, h), _rough_shear(fit + 1, h), weight)
        row.pressure_shear = _kept_positive(1 - 1.40 * math.exp(-0.66 * h))


@kernel
def _kept_positive(factor: float) -> float:
    return factor if factor >= _FLOOR else _FLOOR * math.exp(factor / _FLOOR - 1)


@kernel
def _pressure_flow(fit: int, h: float) -> float:
    c, r = _FITS[fit, 0], _FITS[fit, 1]
    if fit <= _ISOTROPIC:
        return _kept_positive(1 - c * math.exp(-r * h))
    return 1 + c * max(h, _THINNEST_FIT) ** -r


@kernel
def _shear_flow(fit: int, h: float) -> float:
    if h > 5:
        return _FITS[fit, 6] * math.exp(-0.25 * h)
    return _FITS[fit, 2] * h ** _FITS[fit, 3] * math.exp((_FITS[fit, 5] * h - _FITS[fit, 4]) * h)


@kernel
def _rough_shear(fit: int, h: float) -> float:
    if h >= 7:
        return 0.0
    return _FITS[fit, 7] * h ** _FITS[fit, 8] * math.exp((_FITS[fit, 10] * h - _FITS[fit, 9]) * h)


@kernel
def _sliding_shear(h: float) -> float:
    """H times the Gaussian mean of 1 / (local gap), integrated over the logarithm of that gap."""
    if h > 12:
        return 1 + 1 / h**2 + 3 / h**4
    low = max(h - GAUSSIAN_REACH, _SHEAR_CUTOFF)
    step = math.log((h + GAUSSIAN_REACH) / low) / 128
    gap, growth, total = low * math.exp(step / 2), math.exp(step), 0.0
    for _ in range(128):
        total += math.exp(-0.5 * (gap - h) ** 2)
        gap *= growth
    return h * total * step / math.sqrt(2 * math.pi)

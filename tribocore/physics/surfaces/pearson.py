"""Pearson's system: the density with mean 0, variance 1 and a given skewness and kurtosis.

All types solve one equation. With Q(x) = 1 + B x + C x^2,

    ln(p Q) = constant - R * (integral of t / Q(t) from 0 to x),

and the types differ only in the roots of Q. Working from this form, not from each type's own, keeps the
density continuous across their borders. It is integrated over the stretched height s, with ds = dx / Q, in
which it is smooth and has one hump even where p is infinite at a bound or has a heavy tail.
"""

import math

from tribocore.physics.kernel import Record, inlined, kernel, record

PEARSON_STEPS = 512
KURTOSIS_MARGIN = 1e-3  # above the bound skewness^2 + 1, where only two heights are left

PEARSON = record(
    linear=float,  # B
    quadratic=float,  # C
    rate=float,  # R
    discriminant=float,
    root=float,  # of the discriminant's magnitude, with the sign of B
    major=float,  # where Q has real roots, Q = (1 + major x) (1 + minor x)
    minor=float,
    lowest=float,  # the bounds, which may be infinite
    highest=float,
    scale=float,  # the density at the mean
    start=float,  # the tables' first s
    step=float,
    below=(float, PEARSON_STEPS + 1),  # the distribution function
    slope=(float, PEARSON_STEPS + 1),  # and its rise over one step
)

_NEGLIGIBLE = 1e-17  # of p Q, against its value at the mean
_AT_BOUND = 1e-9  # of Q
_NORMAL = 1e-8  # B and sqrt(C) below this change the density less than rounding would


@kernel
def fit_pearson(law: Record, skewness: float, kurtosis: float) -> bool:
    """Pearson's (1895) density of heights, in standard deviations. False if no distribution has these moments.

        B = Sk (Ku + 3) / D,   C = (2 Ku - 3 Sk^2 - 6) / D,   R = 6 (Ku - Sk^2 - 1) / D,   D = 4 Ku - 3 Sk^2

    It holds for any kurtosis Ku above Sk^2 + 1. Sk = 0 and Ku = 1.8 make the uniform density, 1 / sqrt(12):

    >>> from tribocore.physics.kernel import blank
    >>> law = blank(PEARSON)
    >>> fit_pearson(law, 0.0, 1.8)
    True
    >>> round(pearson_density(law, 1.0), 4)
    0.2887
    """
    square = skewness * skewness
    if not square + 1 + KURTOSIS_MARGIN <= kurtosis < math.inf:
        return False
    common = 4 * kurtosis - 3 * square
    law.linear = skewness * (kurtosis + 3) / common
    law.quadratic = (2 * kurtosis - 3 * square - 6) / common
    law.rate = 6 * (kurtosis - square - 1) / common
    law.discriminant = law.linear**2 - 4 * law.quadratic
    law.root = math.copysign(math.sqrt(abs(law.discriminant)), law.linear)
    law.major, law.minor, law.lowest, law.highest = 0.0, 0.0, -math.inf, math.inf
    if law.discriminant >= 0 and law.linear + law.root != 0:
        law.major = (law.linear + law.root) / 2
        law.minor = law.quadratic / law.major
        if max(law.major, law.minor) > 0:
            law.lowest = -1 / max(law.major, law.minor)
        if min(law.major, law.minor) < 0:
            law.highest = -1 / min(law.major, law.minor)
    _integrate(law)
    return True


@kernel
def pearson_density(law: Record, x: float) -> float:
    if x <= law.lowest or x >= law.highest or _q(law, x) <= 0:
        return 0.0
    return law.scale * _hump(law, x) / _q(law, x)


@kernel
def pearson_distribution(law: Record, x: float) -> float:
    """The share of heights below `x`."""
    if x <= law.lowest or x >= law.highest or _q(law, x) <= 0:
        return 0.0 if x < 0 else 1.0
    place = (_stretched(law, x) - law.start) / law.step
    if 0 <= place < PEARSON_STEPS:
        return _interpolated(law, int(place), place - int(place))
    tail = law.scale * _tail(law, x)
    return tail if x < 0 else 1 - tail


@kernel
def pearson_quantile(law: Record, share: float) -> float:
    """The height below which `share` of the heights lie. Of uniform random shares, it makes samples."""
    low, high = 0.0, float(PEARSON_STEPS)
    for _ in range(48):
        place = (low + high) / 2
        if _interpolated(law, int(place), place - int(place)) < share:
            low = place
        else:
            high = place
    return _unstretched(law, law.start + law.step * (low + high) / 2)


@inlined
def piles_up_at_top(law: Record) -> bool:
    """Whether the density is J- or U-shaped, rising without limit toward its upper bound."""
    return law.highest < math.inf and law.rate * law.highest < abs(law.root)


@inlined
def _q(law: Record, x: float) -> float:
    return 1 + x * (law.linear + x * law.quadratic)


@kernel
def _hump(law: Record, x: float) -> float:
    """p Q over its value at the mean. Each branch is the same integral, in the form that does not cancel."""
    if max(law.linear**2, abs(law.quadratic)) < _NORMAL**2:
        integral = x * x / 2
    elif law.discriminant > law.linear**2 / 4:
        integral = (_log_over(law.minor, x) - _log_over(law.major, x)) / law.root
    else:
        log_q = math.log1p(x * (law.linear + x * law.quadratic))
        integral = (log_q - law.linear * _stretched(law, x)) / (2 * law.quadratic)
    return math.exp(-law.rate * integral)


@inlined
def _log_over(factor: float, x: float) -> float:
    return math.log1p(factor * x) / factor if factor != 0 else x


@kernel
def _stretched(law: Record, x: float) -> float:
    if law.discriminant >= 0:
        return _log_over(law.root, x / (1 + law.minor * x))
    return 2 * math.atan2(abs(law.root) * x, 2 + law.linear * x) / abs(law.root)


@kernel
def _unstretched(law: Record, s: float) -> float:
    if law.discriminant >= 0:
        grown = math.expm1(law.root * s) / law.root if law.root != 0 else s
        return grown / (1 - law.minor * grown)
    sine = math.sin(law.root * s / 2) / law.root
    return 2 * sine / (math.cos(law.root * s / 2) - law.linear * sine)


@inlined
def _tail(law: Record, x: float) -> float:
    """The unscaled share beyond `x`: exact next to a bound, and elsewhere used only where it is negligible."""
    return _hump(law, x) / (law.rate * abs(x))


@kernel
def _table_end(law: Record, side: float) -> float:
    inside, outside = 0.0, side * min(law.highest if side > 0 else -law.lowest, 1e7)
    for _ in range(80):
        x = (inside + outside) / 2
        if _q(law, x) > _AT_BOUND and _hump(law, x) > _NEGLIGIBLE:
            inside = x
        else:
            outside = x
    return inside


@kernel
def _integrate(law: Record) -> None:
    """Simpson's rule over s."""
    first, last = _table_end(law, -1.0), _table_end(law, 1.0)
    law.start = _stretched(law, first)
    law.step = (_stretched(law, last) - law.start) / PEARSON_STEPS
    law.below[0], law.slope[0] = _tail(law, first), law.step * _hump(law, first)
    for k in range(1, PEARSON_STEPS + 1):
        middle = law.step * _hump(law, _unstretched(law, law.start + (k - 0.5) * law.step))
        law.slope[k] = law.step * _hump(law, _unstretched(law, law.start + k * law.step))
        law.below[k] = law.below[k - 1] + (law.slope[k - 1] + 4 * middle + law.slope[k]) / 6
    law.scale = 1 / (law.below[PEARSON_STEPS] + _tail(law, last))
    for k in range(PEARSON_STEPS + 1):
        law.below[k] *= law.scale
        law.slope[k] *= law.scale


@kernel
def _interpolated(law: Record, k: int, t: float) -> float:
    """Hermite's cubic, held between its ends."""
    rise = law.below[k + 1] - law.below[k]
    bend = (1 - t) * (law.slope[k] - rise) - t * (law.slope[k + 1] - rise)
    return law.below[k] + min(max(t * (rise + (1 - t) * bend), 0.0), rise)

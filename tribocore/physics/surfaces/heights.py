"""A distribution of peak heights: all that the contact law knows of a surface's shape.

Each `set_` function fills the bins with one family's shape, scaled to a given mean and standard deviation.
"""

import math

from tribocore.physics.kernel import Record, inlined, kernel, record
from tribocore.physics.surfaces.pearson import pearson_distribution, pearson_quantile

HEIGHT_BINS = 256
GAUSSIAN_REACH = 6.5  # standard deviations; F_5/2 is 1e-12 there
MAX_CURVE_POINTS = 64

HEIGHTS = record(
    lowest=float,  # height of the first bin above the surface's mean plane
    spacing=float,
    shares=(float, HEIGHT_BINS),  # of the peaks, at each height; they sum to 1
)

# An Abbott curve from the top down, straight between its points on probability paper (ISO 13565-3).
CURVE = record(count=int, scores=(float, MAX_CURVE_POINTS), heights=(float, MAX_CURVE_POINTS))

# Longer tails are gathered in the end bins, so that the rest stays resolved.
FARTHEST_HEIGHT = 12.0  # standard deviations
_DEEPEST_SHARE = 1e-7
_MOMENT_STEPS = 2048


@inlined
def normal_share(score: float) -> float:
    """The share of a Gaussian above `score` standard deviations."""
    return 0.5 * math.erfc(score / math.sqrt(2))


@kernel
def normal_score(share: float) -> float:
    """The inverse of `normal_share`, within the Gaussian's reach."""
    low, high = -GAUSSIAN_REACH, GAUSSIAN_REACH
    for _ in range(50):
        if normal_share((low + high) / 2) > share:
            low = (low + high) / 2
        else:
            high = (low + high) / 2
    return (low + high) / 2


@kernel
def set_gaussian(heights: Record, mean: float, deviation: float) -> None:
    step = 2 * GAUSSIAN_REACH / (HEIGHT_BINS - 1)
    heights.lowest, heights.spacing = mean - GAUSSIAN_REACH * deviation, step * deviation
    for index in range(HEIGHT_BINS):
        heights.shares[index] = math.exp(-0.5 * (index * step - GAUSSIAN_REACH) ** 2) * step / math.sqrt(2 * math.pi)


@kernel
def set_pearson(heights: Record, law: Record, mean: float, deviation: float) -> None:
    """`law` is a fitted `PEARSON` record."""
    bottom = max(pearson_quantile(law, _DEEPEST_SHARE), -FARTHEST_HEIGHT)
    top = min(pearson_quantile(law, normal_share(-GAUSSIAN_REACH)), FARTHEST_HEIGHT)
    step = (top - bottom) / (HEIGHT_BINS - 1)
    heights.lowest, heights.spacing = mean + bottom * deviation, step * deviation
    below = 0.0
    for index in range(HEIGHT_BINS):
        share = pearson_distribution(law, bottom + (index + 0.5) * step) if index < HEIGHT_BINS - 1 else 1.0
        heights.shares[index], below = max(share - below, 0.0), share


@kernel
def plateau_curve(curve: Record, plateau_share: float, valley_ratio: float) -> None:
    """A Gaussian plateau down to the material ratio `plateau_share`, then valleys `valley_ratio` times as rough.

        z = u - knee above the knee, and valley_ratio (u - knee) below;   u is the standard score of the material ratio

    These are the two straight lines of ISO 13565-3, for a plateau-honed surface. Heights are in the plateau's Rq.
    With the knee at 50 %, a depth of one valley Rq has the Gaussian's 84.13 % above it:

    >>> from tribocore.physics.kernel import blank
    >>> curve = blank(CURVE)
    >>> plateau_curve(curve, 0.5, 4.0)
    >>> round(curve_share(curve, -4.0), 4)
    0.8413
    """
    knee = normal_score(plateau_share)
    curve.count = 3
    curve.scores[0], curve.heights[0] = GAUSSIAN_REACH, GAUSSIAN_REACH - knee
    curve.scores[1], curve.heights[1] = knee, 0.0
    curve.scores[2], curve.heights[2] = -GAUSSIAN_REACH, -valley_ratio * (GAUSSIAN_REACH + knee)


@kernel
def curve_height(curve: Record, score: float) -> float:
    if score >= curve.scores[0]:
        return curve.heights[0]
    for k in range(1, curve.count):
        if score > curve.scores[k]:
            weight = (score - curve.scores[k]) / (curve.scores[k - 1] - curve.scores[k])
            return curve.heights[k] + weight * (curve.heights[k - 1] - curve.heights[k])
    return curve.heights[curve.count - 1]


@kernel
def curve_share(curve: Record, height: float) -> float:
    """The material ratio: the share of the surface above `height`."""
    if height >= curve.heights[0]:
        return 0.0
    for k in range(1, curve.count):
        if height >= curve.heights[k]:
            weight = (height - curve.heights[k]) / (curve.heights[k - 1] - curve.heights[k])
            return normal_share(curve.scores[k] + weight * (curve.scores[k - 1] - curve.scores[k]))
    return 1.0


@kernel
def curve_spread(curve: Record) -> tuple[float, float]:
    """The mean and the standard deviation of a curve's heights."""
    step, middle = 2 * GAUSSIAN_REACH / _MOMENT_STEPS, curve_height(curve, 0.0)
    first = second = 0.0
    for k in range(_MOMENT_STEPS):
        score = (k + 0.5) * step - GAUSSIAN_REACH
        weight = math.exp(-0.5 * score * score) * step / math.sqrt(2 * math.pi)
        height = curve_height(curve, score) - middle
        first += weight * height
        second += weight * height * height
    return middle + first, math.sqrt(max(second - first * first, 0.0))


@kernel
def set_curve(heights: Record, curve: Record, mean: float, deviation: float) -> bool:
    """False if the curve is flat."""
    centre, spread = curve_spread(curve)
    bottom = max(curve_height(curve, normal_score(1 - _DEEPEST_SHARE)), centre - FARTHEST_HEIGHT * spread)
    top = min(curve.heights[0], centre + FARTHEST_HEIGHT * spread)
    if not top > bottom:
        return False
    step, scale = (top - bottom) / (HEIGHT_BINS - 1), deviation / spread
    heights.lowest, heights.spacing = mean + (bottom - centre) * scale, step * scale
    above = 1.0
    for index in range(HEIGHT_BINS):
        share = curve_share(curve, bottom + (index + 0.5) * step) if index < HEIGHT_BINS - 1 else 0.0
        heights.shares[index], above = max(above - share, 0.0), share
    return True

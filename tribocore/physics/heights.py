"""A distribution of peak heights: all that the contact law knows of a surface's shape."""

import math

from tribocore.physics.kernel import Record, kernel, record

HEIGHT_BINS = 256
GAUSSIAN_REACH = 6.5  # standard deviations; F_5/2 is 1e-12 there

HEIGHTS = record(
    lowest=float,  # height of the first bin above the surface's mean plane
    spacing=float,
    shares=(float, HEIGHT_BINS),  # of the peaks, at each height; they sum to 1
)


@kernel
def set_gaussian(heights: Record, mean: float, deviation: float) -> None:
    step = 2 * GAUSSIAN_REACH / (HEIGHT_BINS - 1)
    heights.lowest, heights.spacing = mean - GAUSSIAN_REACH * deviation, step * deviation
    for index in range(HEIGHT_BINS):
        heights.shares[index] = math.exp(-0.5 * (index * step - GAUSSIAN_REACH) ** 2) * step / math.sqrt(2 * math.pi)

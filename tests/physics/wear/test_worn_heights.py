"""The cut of a plateau into a height distribution, against closed forms and against sampling."""

import numpy as np
import pytest
from scipy import stats

from tribocore.physics.kernel import blank
from tribocore.physics.surfaces.heights import HEIGHT_BINS, HEIGHTS, set_gaussian
from tribocore.physics.wear.heights import cut_heights, depth_removed, height_at_ratio, height_moments


def gaussian():
    heights = blank(HEIGHTS)
    set_gaussian(heights, 0.0, 1.0)
    return heights


@pytest.mark.parametrize("cut", [3.0, 1.0, 0.0, -1.0, -5.0])
@pytest.mark.parametrize("plateau", [0.1, 0.5, 2.0])
def test_a_worn_gaussian_has_the_moments_of_the_lesser_of_two_normal_variables(cut, plateau):
    spread = np.hypot(1, plateau)
    kept, density = stats.norm.cdf(cut / spread), stats.norm.pdf(cut / spread)
    mean = cut * (1 - kept) - spread * density
    square = kept + (cut**2 + plateau**2) * (1 - kept) - cut * spread * density
    worn = blank(HEIGHTS)
    cut_heights(worn, gaussian(), cut, plateau)
    assert worn.shares.sum() == pytest.approx(1, abs=1e-12)
    assert depth_removed(gaussian(), cut, plateau) == pytest.approx(-mean, rel=1e-6)
    assert height_moments(worn)[0] == pytest.approx(mean, abs=5e-4)
    assert height_moments(worn)[1] == pytest.approx(np.sqrt(square - mean**2), rel=2e-3)


def test_a_skewed_surface_wears_as_its_samples_do():
    law, random = stats.skewnorm(-4), np.random.default_rng(1)
    heights, worn = blank(HEIGHTS), blank(HEIGHTS)
    heights.lowest, heights.spacing = -6.0, 8 / HEIGHT_BINS
    heights.shares = np.diff(law.cdf(heights.lowest + heights.spacing * (np.arange(HEIGHT_BINS + 1) - 0.5)))
    cut_heights(worn, heights, -0.5, 0.1)
    samples = np.minimum(law.rvs(2_000_000, random_state=random), random.normal(-0.5, 0.1, 2_000_000))
    assert height_moments(worn) == pytest.approx((samples.mean(), samples.std(), stats.skew(samples)), rel=5e-3)
    for ratio in (0.01, 0.5, 0.9):
        assert height_at_ratio(worn, ratio) == pytest.approx(np.quantile(samples, 1 - ratio), abs=5e-3)

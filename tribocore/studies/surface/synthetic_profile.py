"""Random profiles with given moments and correlation length."""

import math

import numpy as np
from scipy import fft, optimize, special

from tribocore.errors import TribocoreError
from tribocore.files.profiles.reading import FEWEST_POINTS, Profile
from tribocore.physics.kernel import Floats
from tribocore.studies.surface.pearson import Pearson
from tribocore.studies.surface.roughness import CORRELATION_LEVEL, abbott_heights

MAX_POINTS = 20_000_000
_SCORES = np.linspace(-6, 6, 4001)


def generate_profile(
    roughness: float,
    correlation_length: float,
    *,
    skewness: float = 0.0,
    kurtosis: float = 3.0,
    points: int = 20_000,
    spacing: float = 0.5e-6,
    seed: int = 0,
) -> Profile:
    """A profile with Pearson's distribution of heights. Lengths are in metres; a seed always gives the same.

    Gaussian noise gives the order of the heights, and the distribution's quantiles give their values.
    """
    if not FEWEST_POINTS <= points <= MAX_POINTS:
        raise TribocoreError(f"--points is {points}. Give {FEWEST_POINTS} to {MAX_POINTS:,}.")
    if not 0 < roughness < math.inf or seed < 0:
        raise TribocoreError(
            f"--roughness ({roughness * 1e6:g} um) must be positive, and --seed ({seed}) not negative."
        )
    if not 0 < 2 * spacing <= correlation_length <= points * spacing / 10 < math.inf:
        raise TribocoreError(
            f"--correlation-length is {correlation_length * 1e6:g} um, but must lie between two steps "
            f"({2e6 * spacing:g} um) and a tenth of the profile ({1e5 * points * spacing:g} um). "
            "Change it, --spacing or --points."
        )
    quantiles = Pearson(0, 1, skewness, kurtosis).quantile(special.ndtr(_SCORES))
    width = correlation_length / spacing / math.sqrt(-math.log(_gaussian_correlation(quantiles)))
    # Only the phases are random, so that even a short profile has the autocorrelation exp(-(x / width)^2).
    amplitudes = np.exp(-0.5 * (np.pi * width * fft.rfftfreq(points)) ** 2)
    noise = fft.irfft(amplitudes * np.exp(2j * np.pi * np.random.default_rng(seed).random(len(amplitudes))), points)
    # The noise's own Abbott curve takes out its sampling error. Exact ranks would too, but would sharpen the peaks.
    knots = np.linspace(1, -1, 41) * special.ndtri(0.5 / points)
    scores = np.interp(noise, abbott_heights(noise, special.ndtr(-knots)), knots)
    heights = np.interp(scores, _SCORES, quantiles)
    heights -= heights.mean()
    if heights.std() < 0.5:
        raise TribocoreError(f"{points} points are too few to hold the tails of these moments. Give more --points.")
    heights /= heights.std()
    reached = float(np.mean(heights**3)), float(np.mean(heights**4))
    warnings = []
    if abs(reached[0] - skewness) > 0.05 * max(abs(skewness), 1) or abs(reached[1] / kurtosis - 1) > 0.05:
        warnings.append(
            f"{points} points do not hold the distribution's far tail: the profile has skewness "
            f"{reached[0]:.3g} and kurtosis {reached[1]:.3g}. More --points come closer."
        )
    return Profile(roughness * heights, spacing, f"generated with seed {seed}", warnings=warnings)


def _gaussian_correlation(quantiles: Floats) -> float:
    """The correlation that two Gaussian heights need so that, mapped to the quantiles, they keep 0.2."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(64)
    weights /= weights.sum()
    first = np.interp(nodes, _SCORES, quantiles)
    first -= weights @ first

    def excess(correlation: float) -> float:
        second = np.interp(correlation * nodes[:, None] + math.sqrt(1 - correlation**2) * nodes, _SCORES, quantiles)
        return float((weights * first) @ second @ weights - CORRELATION_LEVEL * (weights @ first**2))

    return optimize.brentq(excess, 0.1, 1.0)

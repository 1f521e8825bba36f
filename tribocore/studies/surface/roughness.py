"""Filters and roughness parameters of an evenly spaced profile. Lengths are in any one unit."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft, signal, special

from tribocore.physics.kernel import Floats

CORRELATION_LEVEL = 0.2  # of the autocorrelation, at the correlation length
_ALPHA = math.sqrt(math.log(2) / math.pi)
_CORE_WIDTH = 0.4
_CURVE_STEPS = 2000


@dataclass(frozen=True)
class Amplitudes:
    """Named by their subscripts: `q` of the roughness profile is Rq, and of the primary profile Pq."""

    a: float
    q: float
    sk: float
    ku: float
    t: float
    z: float
    k: float
    pk: float
    vk: float
    mr1: float  # shares, not percentages
    mr2: float


@dataclass(frozen=True)
class Peaks:
    count: int
    density: float  # per length
    radius: float
    mean_height: float
    deviation: float


@dataclass(frozen=True)
class Plateau:
    """Two lines on probability paper, after ISO 13565-3."""

    pq: float
    vq: float
    mq: float
    knee_height: float

    def heights(self, scores: Floats) -> Floats:
        """At so many standard deviations above the median."""
        above = scores + special.ndtri(self.mq)
        return self.knee_height + above * np.where(above > 0, self.pq, self.vq)


def remove_form(heights: Floats, degree: int) -> Floats:
    """Subtract the least-squares polynomial, by orthogonal terms so that no matrix is as long as the profile."""
    x = np.linspace(-1, 1, len(heights))
    rest = heights - heights.mean()
    before, term = np.ones_like(x), x
    for _ in range(degree):
        rest -= term * (term @ rest / (term @ term))
        before, term = term, x * term - before * (term @ term / (before @ before))
    return rest


def mean_line(heights: Floats, spacing: float, cutoff: float) -> Floats:
    """The Gaussian filter of ISO 16610-21, which passes half the amplitude at the `cutoff` wavelength."""
    reach = min(math.ceil(cutoff / spacing), len(heights) - 1)
    weights = np.exp(-math.pi * (np.arange(-reach, reach + 1) * spacing / (_ALPHA * cutoff)) ** 2)
    padded = np.pad(heights, reach, mode="reflect", reflect_type="odd")
    return signal.oaconvolve(padded, weights / weights.sum(), mode="valid")


def amplitudes(heights: Floats, sampling_points: int) -> Amplitudes:
    """`heights` have a mean of 0. `z` is the mean range within whole sampling lengths."""
    squares = heights * heights
    q = math.sqrt(squares.mean())
    sections = heights[: len(heights) // sampling_points * sampling_points].reshape(-1, sampling_points)
    return Amplitudes(
        float(np.abs(heights).mean()),
        q,
        float(squares @ heights / len(heights) / q**3),
        float(squares @ squares / len(heights) / q**4),
        float(np.ptp(heights)),
        float(np.ptp(sections, axis=1).mean()),
        *_core(heights),
    )


def abbott_heights(heights: Floats, ratios: Floats) -> Floats:
    """The heights above which the given shares of the profile lie."""
    ordered = np.sort(heights)
    place = np.clip((1 - ratios) * len(ordered) - 0.5, 0, len(ordered) - 1)
    below = np.minimum(place.astype(int), len(ordered) - 2)
    return ordered[below] + (place - below) * (ordered[below + 1] - ordered[below])


def correlation_length(heights: Floats, spacing: float) -> float:
    """The shift at which the autocorrelation first falls to 0.2."""
    size = fft.next_fast_len(2 * len(heights), real=True)
    correlation = fft.irfft(np.abs(fft.rfft(heights, size)) ** 2, size)[: len(heights)]
    correlation /= correlation[0]
    after = int(np.argmax(correlation <= CORRELATION_LEVEL))  # with a mean of 0, it must turn negative
    return float(spacing * np.interp(CORRELATION_LEVEL, correlation[[after, after - 1]], [after, after - 1]))


def find_peaks(heights: Floats, spacing: float) -> Peaks | None:
    """Local maxima. The radius is that of their mean curvature, which a few flat peaks cannot inflate."""
    bend = 2 * heights[1:-1] - heights[:-2] - heights[2:]
    is_peak = (heights[1:-1] > heights[:-2]) & (heights[1:-1] >= heights[2:])
    tops = heights[1:-1][is_peak]
    if len(tops) < 2:
        return None
    radius = spacing**2 / float(bend[is_peak].mean())
    return Peaks(len(tops), len(tops) / (len(heights) * spacing), radius, float(tops.mean()), float(tops.std()))


def fit_plateau(heights: Floats) -> Plateau:
    """Least squares over the middle 2.5 standard deviations each way, where single scratches weigh little."""
    scores = np.linspace(-2.5, 2.5, 201)
    curve = abbott_heights(heights, special.ndtr(-scores))

    def fit(knee: float) -> tuple[float, Plateau]:
        terms = np.column_stack([np.maximum(scores - knee, 0), np.minimum(scores - knee, 0), np.ones_like(scores)])
        slopes = np.linalg.lstsq(terms, curve)[0]
        plateau = Plateau(float(slopes[0]), float(slopes[1]), float(special.ndtr(-knee)), float(slopes[2]))
        return float(np.linalg.norm(terms @ slopes - curve)), plateau

    return min(map(fit, scores[10:-10]), key=lambda found: found[0])[1]


def _core(heights: Floats) -> tuple[float, float, float, float, float]:
    """Rk, Rpk, Rvk, Mr1 and Mr2 of ISO 13565-2, from a line fitted to the flattest 40 % of the Abbott curve."""
    ratios, width = np.linspace(0, 1, _CURVE_STEPS + 1), round(_CORE_WIDTH * _CURVE_STEPS)
    curve = abbott_heights(heights, ratios)
    start = int((curve[:-width] - curve[width:]).argmin())
    slope, top = np.polyfit(ratios[start : start + width + 1], curve[start : start + width + 1], 1)
    depth = abs(float(slope))
    peaks, valleys = heights[heights > top] - top, top - depth - heights[heights < top - depth]
    # Each is a triangle with the area and the base of what lies outside the core.
    pk, vk = (2 * float(part.mean()) if len(part) else 0.0 for part in (peaks, valleys))
    return depth, pk, vk, len(peaks) / len(heights), 1 - len(valleys) / len(heights)

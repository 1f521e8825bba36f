"""Flow, shear and lift from a surface's own heights: Bruggeman's effective medium, corrected by resolved patches.

Each spot, of local gap g, is an inclusion in a film of conductance K. Let m be the mean of g, n = max(1 - g / m, 0) how
narrow a spot is, v = max(1 - m / g, 0) how wide, and u^2 = 2 mean((m n)^2) / sigma^2 the summits' share of the
variance, which is 1 for a Gaussian. With Peklenik's gamma, the weights are
w(a, b) = (1 + a n^4 + b v^2) / (g^3 + gamma K), and

    mean(w(a_flow, a_valleys max(1 - u^2, 0)) (g^3 - K)) = 0        pressure flow
    c = mean(w(a_carried) g) / mean(w(a_carried))                   the gap that sliding carries along
    shear = mu U (mean(1 / g) + 3 mean(w(a_shear) (g - c)^2))

With a = 0 that is exact for ridges along or across the motion, and to second order in any roughness. But it misses
how narrow spots cluster and how valleys join, which the fitted a restore. They fade as the roughness turns to ridges.

The lift is fitted at two oil fractions. With L the correlation length, it is mu U L sqrt(u) / m times

    a_full u mean(n / (g + a_near sigma))  at 0.99,      a_starved mean(n^4 / (g + a_near sigma))  at 0.7
"""

import math
from typing import NamedTuple

from tribocore.physics.kernel import Floats, Record, inlined, kernel, record
from tribocore.physics.surfaces.flow_factors import FLOW_FACTORS, tabulate_flow_factors
from tribocore.physics.surfaces.heights import GAUSSIAN_REACH, HEIGHT_BINS
from tribocore.physics.surfaces.honing import (
    ALONG,
    CARRIED,
    EXCESS,
    FULLEST,
    HONING_STEPS,
    LIFT,
    LIFT_FALL,
    PUSHED,
    SHEAR,
    complete_honing,
    emptiness,
    row_gap,
    take_fitted_factors,
)


class Constants(NamedTuple):
    flow: float
    valleys: float
    carried: float
    shear: float
    full: float
    starved: float
    near: float


# By benchmarks/baselines/fit_honing.py.
FITTED = Constants(flow=0.272, valleys=1.03, carried=1.08, shear=8.11, full=17.8, starved=11.2, near=0.099)

_BINS = 256
_STARVED = 0.7
_SUMMIT_HEIGHT = 3.0  # in units of u sigma
_SHEAR_CUTOFF = 0.01  # local gaps under this many sigma count as contact, not as sheared oil
_LEAST_FLOW = 0.01  # of a smooth gap's, where the contact spots would seal it

# The heights of a pair of surfaces, summed.
PAIR = record(
    orientation=float,
    correlation_length=float,
    roughness=float,
    dominance=float,
    lowest=float,
    spacing=float,
    shares=(float, _BINS),
    # Scratch
    single=(float, _BINS + 1),
    weights=(float, _BINS),
    gaps=(float, _BINS),
    narrowness=(float, _BINS),
)

HONING_SOURCE = record(
    from_heights=int,  # or else from the fits
    pair=PAIR,
    fits=FLOW_FACTORS,
)


@kernel
def choose_honing(source: Record, from_heights: bool, orientation: float, correlation_length: float) -> None:
    source.from_heights = from_heights
    source.pair.orientation, source.pair.correlation_length = orientation, correlation_length
    if not from_heights:
        tabulate_flow_factors(source.fits, orientation)


@kernel
def tabulate_honing(honing: Record, source: Record, heights: Record, mate_roughness: float, contact: Record) -> None:
    """`heights` are all of the liner's, from the plane that gaps are measured from."""
    if not source.from_heights:
        take_fitted_factors(honing, source.fits, contact)
        return
    pair = source.pair
    sum_heights(pair, heights, mate_roughness)
    pair.roughness, pair.dominance = contact.roughness, contact.dominance
    along = 1.0
    for index in range(HONING_STEPS + 1, -1, -1):
        fill_row(honing.rows[index], pair, row_gap(index, contact.roughness), along, FITTED)
        along = honing.rows[index, ALONG]
    complete_honing(honing, contact)


@kernel
def sum_heights(pair: Record, heights: Record, mate_roughness: float) -> None:
    """Add a Gaussian mate's heights."""
    margin = GAUSSIAN_REACH * mate_roughness
    pair.lowest = heights.lowest - margin
    pair.spacing = ((HEIGHT_BINS - 1) * heights.spacing + 2 * margin) / (_BINS - 1)
    pair.single[:] = 0.0
    for index in range(HEIGHT_BINS):
        place = (margin + index * heights.spacing) / pair.spacing
        below = min(int(place), _BINS - 1)
        pair.single[below] += heights.shares[index] * (below + 1 - place)
        pair.single[below + 1] += heights.shares[index] * (place - below)
    # Sharing between bins has already added a sixth of a step squared to the variance.
    variance = max((mate_roughness / pair.spacing) ** 2 - 1 / 6, 1e-3)
    width, total = int(margin / pair.spacing) + 1, 0.0
    for k in range(width + 1):
        pair.weights[k] = math.exp(-0.5 * k * k / variance)
    for index in range(_BINS):
        share = 0.0
        for other in range(max(index - width, 0), min(index + width + 1, _BINS)):
            share += pair.single[other] * pair.weights[abs(other - index)]
        pair.shares[index] = share
        total += share
    for index in range(_BINS):
        pair.shares[index] /= total


@kernel
def fill_row(row: Floats, pair: Record, gap: float, along: float, constants: Constants) -> None:
    """The columns of a `HONING` row at one gap [m], from a guess of its pressure flow factor. Bruggeman (1935).

    It was fitted from 3 % in contact to a full film, for Rsk from 0 to -3. A chequerboard of gaps g1 and g2 has
    K = (g1 g2)^1.5 exactly, which the medium gives without its corrections. For gaps of 0.5 and 1.5 that is 0.6495:

    >>> import numpy as np
    >>> from tribocore.physics.kernel import blank
    >>> pair, row = blank(PAIR), np.zeros(8)
    >>> pair.orientation, pair.roughness, pair.lowest, pair.spacing = 1.0, 0.5, -0.5, 1.0
    >>> pair.shares[:2] = 0.5
    >>> fill_row(row, pair, 1.0, 1.0, FITTED._replace(flow=0.0))
    >>> round(float(row[ALONG]), 4)
    0.6495
    """
    gamma = pair.orientation
    isotropy = 4 * gamma / (1 + gamma) ** 2
    mean, summits = _set_gaps(pair, gap)
    joining = constants.valleys * max(1 - summits**2, 0.0)
    for k in range(_BINS):
        wideness = 1 - mean / max(pair.gaps[k], mean)
        extra = constants.flow * pair.narrowness[k] ** 4 + joining * wideness**2
        pair.weights[k] = pair.shares[k] * (1 + isotropy * extra)
    conductance = _conductance(pair, along * gap**3, _LEAST_FLOW * gap**3)

    total = moment = 0.0
    for k in range(_BINS):
        pair.weights[k] = pair.shares[k] / (pair.gaps[k] ** 3 + gamma * conductance)
        weight = pair.weights[k] * (1 + isotropy * constants.carried * pair.narrowness[k] ** 4)
        total += weight
        moment += weight * pair.gaps[k]
    carried, pumped = moment / total, 0.0
    for k in range(_BINS):
        weight = pair.weights[k] * (1 + isotropy * constants.shear * pair.narrowness[k] ** 4)
        pumped += 3 * weight * (pair.gaps[k] - carried) ** 2

    row[ALONG] = conductance / gap**3
    row[EXCESS] = mean - gap
    row[CARRIED] = mean - gap + pair.dominance * (mean - carried)
    row[SHEAR] = gap * (_mean_inverse_gap(pair, gap) + abs(pair.dominance) * pumped)
    row[PUSHED] = min(carried / gap, 1.0)
    _set_lift(row, pair, mean, summits, constants)


@inlined
def _set_gaps(pair: Record, gap: float) -> tuple[float, float]:
    """Returns the mean local gap m, and u."""
    mean = spread = 0.0
    for k in range(_BINS):
        pair.gaps[k] = max(gap - pair.lowest - k * pair.spacing, 0.0)
        mean += pair.shares[k] * pair.gaps[k]
    for k in range(_BINS):
        pair.narrowness[k] = max(1 - pair.gaps[k] / mean, 0.0)
        spread += pair.shares[k] * pair.narrowness[k] ** 2
    return mean, math.sqrt(2 * spread) * mean / pair.roughness


@inlined
def _conductance(pair: Record, guess: float, least: float) -> float:
    """By Newton's method, with the numerators of the weights in `pair.weights`."""
    conductance, gamma = guess, pair.orientation
    for _ in range(50):
        surplus = slope = 0.0
        for k in range(_BINS):
            cube = pair.gaps[k] ** 3
            inverse = 1 / (cube + gamma * conductance)
            weight = pair.weights[k] * inverse
            surplus += weight * (cube - conductance)
            slope += weight * inverse * cube * (1 + gamma)
        earlier, conductance = conductance, max(conductance + surplus / slope, 0.5 * conductance, least)
        if abs(conductance - earlier) < 1e-3 * conductance:
            break
    return conductance


@inlined
def _mean_inverse_gap(pair: Record, gap: float) -> float:
    """Near contact 1 / g is steep, so each bin is integrated."""
    cutoff, half, total = _SHEAR_CUTOFF * pair.roughness, 0.5 * pair.spacing, 0.0
    for k in range(_BINS):
        middle = gap - pair.lowest - k * pair.spacing
        if middle > 8 * half:
            total += pair.shares[k] / middle
        elif middle + half > cutoff:
            total += pair.shares[k] * math.log((middle + half) / max(middle - half, cutoff)) / pair.spacing
    return total


@inlined
def _set_lift(row: Floats, pair: Record, mean: float, summits: float, constants: Constants) -> None:
    full = starved = 0.0
    for k in range(_BINS):
        narrowness = pair.narrowness[k]
        weight = pair.shares[k] / (pair.gaps[k] + constants.near * pair.roughness)
        full += weight * narrowness
        starved += weight * narrowness**4
    scale = math.sqrt(summits) * pair.correlation_length / mean
    full_root = math.sqrt(math.sqrt(constants.full * scale * summits * full))
    starved_root = math.sqrt(math.sqrt(constants.starved * scale * starved))
    fall = (full_root - starved_root) / (emptiness(_STARVED) - emptiness(FULLEST))
    # In a wide gap the lift ends sooner, where the oil no longer reaches the summits.
    parted = min(1 - _SUMMIT_HEIGHT * summits * pair.roughness / mean, 0.98)
    fall = max(fall, full_root / (emptiness(parted) - emptiness(FULLEST)) if parted > _STARVED else 0.0)
    row[LIFT], row[LIFT_FALL] = full_root + fall * emptiness(FULLEST), fall

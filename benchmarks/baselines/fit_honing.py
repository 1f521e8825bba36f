"""Fit the constants of tribocore/physics/surfaces/honing_law.py to resolved patches. It takes 15 minutes.

python benchmarks/baselines/fit_honing.py

The tests check the law on patches of other seeds.
"""

import numpy as np
from patch_scipy import CORRELATION_LENGTH, Patch, gaussian, uncentred_worn, worn
from scipy.optimize import least_squares

from tribocore.physics.kernel import blank
from tribocore.physics.surfaces import honing
from tribocore.physics.surfaces.heights import HEIGHT_BINS, HEIGHTS
from tribocore.physics.surfaces.honing_law import FITTED, PAIR, Constants, fill_row, sum_heights

SEEDS, NODES, FILLS = (11, 12, 13, 14), 128, (0.7, 0.9, 0.99)
SLIGHT_LIFT = 0.3  # per um, or 20 kPa in a warm engine; errors in less than this hardly count


def patches(seed):
    """Heights and gaps, from a few per cent in contact to a full film."""
    yield from ((0.6 * gaussian(seed, NODES), 0.6 * ratio) for ratio in (2, 2.5, 3.2, 4.5, 7))
    for cut in (1.4, 0.6, -0.1, -0.8):
        heights = worn(seed, NODES, cut)
        plateau = cut - uncentred_worn(seed, NODES, cut).mean()
        yield from ((heights, plateau + clear) for clear in (0.25, 0.45, 0.9, 2.0))


def lift(patch, fill):
    try:
        return patch.lift(fill)
    except RuntimeError:  # where next to no node is full
        return np.nan


def resolved(heights, gap):
    patch = Patch(heights, gap)
    factors = np.mean([patch.factors(), Patch(heights.T, gap).factors()], axis=0)
    return np.array([*factors, *(lift(patch, fill) + SLIGHT_LIFT for fill in FILLS)])


def as_pair(heights):
    counts, edges = np.histogram(heights, HEIGHT_BINS)
    binned, pair = blank(HEIGHTS), blank(PAIR)
    binned.lowest, binned.spacing, binned.shares = edges[:2].mean(), edges[1] - edges[0], counts / counts.sum()
    sum_heights(pair, binned, 0.0)
    pair.orientation, pair.correlation_length, pair.roughness, pair.dominance = 1, CORRELATION_LENGTH, heights.std(), 1
    return pair


def law(pair, gap, constants):
    row = np.zeros(honing.HONING_COLUMNS)
    fill_row(row, pair, gap, 1.0, Constants(*constants))
    carried = gap + 2 * row[honing.EXCESS] - row[honing.CARRIED]  # in the liner's frame, as the patch has it
    lifts = (max(row[honing.LIFT] - row[honing.LIFT_FALL] * honing.emptiness(fill), 0) ** 4 for fill in FILLS)
    return np.array([row[honing.ALONG], carried, row[honing.SHEAR], *(lift + SLIGHT_LIFT for lift in lifts)])


def main():
    cases = [(as_pair(heights), gap, resolved(heights, gap)) for seed in SEEDS for heights, gap in patches(seed)]

    def errors(constants):
        return np.log([law(pair, gap, constants) / found for pair, gap, found in cases])

    fit = least_squares(lambda constants: np.nan_to_num(errors(constants).ravel()), FITTED, diff_step=1e-2)
    print(Constants(*(float(f"{constant:.3g}") for constant in fit.x)))
    for name, column in zip(("flow", "carried", "shear", *FILLS), np.expm1(errors(fit.x)).T, strict=True):
        print(f"{name}: {np.nanmin(column):+.0%} to {np.nanmax(column):+.0%}; {np.isnan(column).sum()} unsettled")


if __name__ == "__main__":
    main()

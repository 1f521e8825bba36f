"""Reynolds' equation resolved on a periodic patch of rough liner under a smooth ring. Lengths in um, mu U = 1."""

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.linalg import splu

SPACING = 2.0
CORRELATION_LENGTH = 10.0  # at which the autocorrelation has fallen to 1 / e
PLATEAU = 0.14  # Rq of a worn finish and a ring, combined
CUTOFF = 0.01  # local gaps under this share of Rq count as contact


def gaussian(seed, nodes, length=CORRELATION_LENGTH):
    """An isotropic Gaussian patch with an Rq of 1."""
    noise = np.random.default_rng(seed).normal(size=(nodes, nodes))
    heights = ndimage.gaussian_filter(noise, length / 2 / SPACING, mode="wrap")
    return (heights - heights.mean()) / heights.std()


def uncentred_worn(seed, nodes, cut):
    """A Gaussian patch of Rq 1.1 whose tops have given way to a plateau at the height `cut`."""
    plateau = cut + PLATEAU * gaussian(seed + 1000, nodes, 0.8 * CORRELATION_LENGTH)
    return np.minimum(1.1 * gaussian(seed, nodes), plateau)


def worn(seed, nodes, cut):
    heights = uncentred_worn(seed, nodes, cut)
    return heights - heights.mean()


class Patch:
    """At one gap between the mean planes. The ring slides along the first axis."""

    def __init__(self, heights, gap):
        cutoff = CUTOFF * heights.std()
        self.gap, self.local = gap, np.maximum(gap - heights.ravel(), cutoff)
        self.sliding = (self.local > cutoff) / self.local
        index, same = np.arange(heights.size).reshape(heights.shape), sparse.identity(heights.size, format="csr")
        along, across = (same[np.roll(index, -1, axis).ravel()] for axis in (0, 1))
        self.slope, sideways = (along - same) / SPACING, (across - same) / SPACING
        self.face, side_face = ((self.local + shift @ self.local) / 2 for shift in (along, across))
        self.leak = self.slope.T @ sparse.diags(self.face**3) @ self.slope
        self.leak += sideways.T @ sparse.diags(side_face**3) @ sideways
        self.drag = self.slope.T @ sparse.diags(6 * self.face)
        # A line of open nodes would keep any amount of oil. A trace of sideways seepage settles that.
        self.seepage = 1e-5 * sideways.T @ sideways
        self.full = self.local < np.quantile(self.local, 0.8)

    def factors(self):
        """Of a full film: the pressure flow factor, the gap that sliding carries along, and the shear factor."""
        solve = _factorised(self.leak + 1e-11 * sparse.identity(len(self.local)))
        cube = self.face**3
        conductance = np.mean(cube * (1 + self.slope @ solve(-self.slope.T @ cube)))
        gradient = self.slope @ solve(self.slope.T @ (6 * self.face))
        shear = self.gap * np.mean(self.sliding + self.face * gradient / 2)
        return conductance / self.gap**3, np.mean(self.face - cube * gradient / 6), shear

    def lift(self, fill):
        """The mean pressure with Elrod-Adams cavitation, when oil takes the share `fill` of the void."""
        free = np.ones_like(self.local)
        free[self.local.argmax()] = 0  # the problem is singular: one node is pinned, and the fill closes it
        for iteration in range(80):
            full = self.full
            matrix = self.leak @ sparse.diags(1.0 * full) + (self.seepage - self.drag) @ sparse.diags(1.0 * ~full)
            solve = _factorised(sparse.diags(free) @ matrix + sparse.diags(1 - free))
            driven, pinned = solve(free * (self.drag @ np.ones_like(free))), solve(1 - free)
            void = self.local * ~full
            # Positive, the unknown is a pressure; negative, it is the oil fraction less 1.
            unknown = driven + pinned * ((fill - 1) * self.local.sum() - void @ driven) / (void @ pinned)
            self.full = unknown > 0
            if np.sum(self.full != full) < 10 + 5 * max(iteration - 15, 0):  # a few nodes cycle for ever
                return np.mean(unknown * full)
        raise RuntimeError("The cavitated nodes did not settle")


def _factorised(matrix):
    return splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.01).solve

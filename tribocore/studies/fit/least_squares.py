"""Bounded linear least squares, with what is needed to judge it. Rows come weighted, so that all scatter alike."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, stats

from tribocore.harness.fmu import Floats

CONFIDENCE = 0.95


class Problem(NamedTuple):
    """Values between `low` and `high` are sought, for which `design @ values` comes nearest to `target`."""

    design: Floats
    target: Floats
    low: Floats
    high: Floats

    def solve(self, rows: NDArray[np.bool_] | slice = slice(None)) -> Floats:
        size = np.linalg.norm(self.design, axis=0)
        bounds = (self.low * size, self.high * size)
        return optimize.lsq_linear(self.design[rows] / size, self.target[rows], bounds, method="bvls").x / size

    def uncertainties(self, values: Floats, repeats: int = 0) -> tuple[Floats, Floats]:
        """Each value's standard deviation, from the scatter about the fit, and half its confidence interval.

        `repeats` counts rows that only repeat what others say, as a total does beside all its parts.
        """
        freedom = len(self.target) - repeats - len(values)
        scatter = np.linalg.norm(self.design @ values - self.target) / np.sqrt(freedom)
        deviations = scatter / (np.linalg.norm(self.design, axis=0) * own_shares(self.design))
        return deviations, stats.t.ppf((1 + CONFIDENCE) / 2, freedom) * deviations


def own_shares(design: Floats) -> Floats:
    """The share of each column that the others cannot mimic: the sine of its angle to their span.

    >>> own_shares(np.array([[1.0, 1.0], [0.0, 1.0]])).round(3).tolist()
    [0.707, 0.707]
    """
    unit = design / np.maximum(np.linalg.norm(design, axis=0), np.finfo(float).tiny)
    shares = []
    for index, column in enumerate(unit.T):
        others = np.delete(unit, index, axis=1)
        shares.append(np.linalg.norm(column - others @ np.linalg.lstsq(others, column)[0]))
    return np.array(shares)


def like_rows(places: Floats) -> NDArray[np.intp]:
    """A number for each row, which it shares with those that lie within 1 of it along every axis."""
    groups = np.full(len(places), -1)
    for row, place in enumerate(places):
        if groups[row] < 0:
            groups[(groups < 0) & (np.abs(places - place) <= 1).all(axis=1)] = row
    return groups

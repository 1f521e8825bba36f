"""The oil's constants that make the solver's film match a measured one, and how well the data fix them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from tribocore.errors import TribocoreError
from tribocore.physics.kernel import Floats
from tribocore.studies.ehl.frames import FIT_REACH, Frame, Prediction

_LARGEST_UNCERTAINTY = 0.25  # of the value; beyond it the value is withheld
_DIFFERENCE = 0.01  # in the logarithm: wide enough that the solvers' tolerances do not show


class Unknown(NamedTuple):
    """A positive value to fit, in SI."""

    name: str
    start: float
    low: float
    high: float


@dataclass(frozen=True)
class Estimate:
    """Both are None where the data do not determine the value."""

    value: float | None
    uncertainty: float | None  # one standard deviation


@dataclass(frozen=True)
class Fit:
    best: dict[str, float]  # determined or not
    estimates: dict[str, Estimate]
    predictions: list[Prediction]
    residual: float  # root mean square, in H
    misfit: float  # the part of the residual that noise does not explain, over the mean film
    film_sensitivity: float  # d ln(first unknown) / d ln(film)
    converged: bool


def fit_unknowns(
    unknowns: list[Unknown], frames: list[Frame], predict: Callable[[dict[str, float]], list[Prediction]]
) -> Fit:
    """Least squares on the film within `FIT_REACH`, in the logarithms of the unknowns."""
    frames = [frame.within(FIT_REACH) for frame in frames]
    measured = np.concatenate([frame.gap for frame in frames])
    names = [unknown.name for unknown in unknowns]
    start, low, high = np.log([unknown[1:] for unknown in unknowns]).T
    solved: dict[bytes, list[Prediction]] = {}

    def values(moved: Floats) -> dict[str, float]:
        return dict(zip(names, np.exp(start + moved).tolist(), strict=True))

    def residuals(moved: Floats) -> Floats:
        if moved.tobytes() not in solved:
            solved[moved.tobytes()] = predict(values(moved))
        pairs = zip(solved[moved.tobytes()], frames, strict=True)
        return np.concatenate([prediction.gap(frame.x, frame.y) for prediction, frame in pairs]) - measured

    def trial(moved: Floats) -> Floats:
        try:
            return residuals(moved)
        except TribocoreError:  # the optimiser then takes a shorter step
            return np.full(measured.size, np.inf)

    def jacobian(moved: Floats) -> Floats:
        steps = np.where(start + moved + _DIFFERENCE < high, _DIFFERENCE, -_DIFFERENCE)
        here = residuals(moved)
        return np.transpose([residuals(moved + step) - here for step in np.diag(steps)]) / steps

    residuals(np.zeros(start.size))  # a contact that cannot be solved at all is the user's to hear of
    bounds = (low - start, high - start)
    result = least_squares(trial, np.zeros(start.size), jacobian, bounds, ftol=1e-5, xtol=3e-3, gtol=None, max_nfev=30)
    predictions, slopes, best = solved[result.x.tobytes()], result.jac, values(result.x)

    variance, misfit = _effective_variance(result.fun, frames, len(unknowns))
    # The bounds act as a weak prior, so that a value without any effect gets a wide uncertainty and not a singular one.
    inverse = np.linalg.inv(slopes.T @ slopes + np.diag(variance / (high - low) ** 2))
    extrapolation = np.concatenate(
        [p.gap(f.x, f.y) - p.fine(f.x, f.y) for p, f in zip(predictions, frames, strict=True)]
    )
    # Half of the extrapolation's effect stands for the error that it leaves.
    spread = np.hypot(np.sqrt(variance * np.diag(inverse)), inverse @ (slopes.T @ extrapolation) / 2)
    at_bound = np.minimum(result.x - bounds[0], bounds[1] - result.x) < 2 * np.maximum(spread, _DIFFERENCE)
    withheld = at_bound | ~(spread < _LARGEST_UNCERTAINTY)
    return Fit(
        best=best,
        estimates={
            name: Estimate(None, None) if withheld[k] else Estimate(best[name], best[name] * float(spread[k]))
            for k, name in enumerate(names)
        },
        predictions=predictions,
        residual=math.sqrt(np.mean(result.fun**2)),
        misfit=misfit / abs(float(measured.mean())),
        film_sensitivity=float((inverse @ (slopes.T @ measured))[0]),
        converged=result.success,
    )


def _effective_variance(residual: Floats, frames: list[Frame], fitted: int) -> tuple[float, float]:
    """The variance that a point counts with, and the root mean square of the residual's systematic part.

    Noise averages out over a patch of the contact and a wrong model does not, so the patches' means set both.
    """
    patches = []
    for number, frame in enumerate(frames):
        ring = np.minimum(6 * np.hypot(frame.x, frame.y) // FIT_REACH, 5).astype(int)
        sector = (frame.x > 0) + 2 * (frame.y > np.abs(frame.x)) + 4 * (-frame.y > np.abs(frame.x))
        patches.append(36 * number + 6 * ring + sector)
    _, patch, count = np.unique(np.concatenate(patches), return_inverse=True, return_counts=True)
    between = float((np.bincount(patch, residual) ** 2 / count).sum())
    freedom, scatter = max(count.size - fitted, 1), float(np.mean(residual**2))
    within = (scatter * residual.size - between) / max(residual.size - count.size, 1)
    # Noise alone gives a chi-squared; three of its standard deviations are let pass.
    systematic = max(between - within * (freedom + 3 * math.sqrt(2 * freedom)), 0) / residual.size
    return max(scatter, between / freedom, 1e-20), math.sqrt(systematic)

"""A plane through a few runs, which can then be sampled thousands of times; and where to place those runs."""

import numpy as np

from tribocore.harness.fmu import Floats

_ROUNDS = 100
_NEGLIGIBLE = 1e-6  # a scatter of the fitted values, which are logarithms


def latin_hypercube(runs: int, inputs: int) -> Floats:
    """Places from -1 to 1. Each column is shuffled so as not to correlate with those before it.

    So a slope is not mistaken for another's, and further inputs leave the earlier ones' places as they were.
    """
    levels, random, columns = (2 * np.arange(runs) + 1) / runs - 1, np.random.default_rng(0), [np.ones(runs)]
    for _ in range(inputs):
        column, basis = random.normal(size=runs), np.linalg.qr(np.column_stack(columns[4 - runs :]))[0]
        for _ in range(10):
            column = levels[(column - basis @ (basis.T @ column)).argsort(kind="stable").argsort()]
        columns.append(column)
    return np.column_stack(columns[1:])


def fit_plane(places: Floats, values: Floats) -> Floats:
    """The value at the centre, and the slopes. There may be more inputs than runs, if few of them matter.

    Sparse Bayesian regression: each coefficient has a prior variance of its own. Those variances and the scatter's
    are the likeliest for the values, and that of an input which explains nothing falls to 0.
    """
    runs, terms = len(values), np.column_stack([np.ones(len(values)), places])
    if values.std() < _NEGLIGIBLE:
        return np.append(values.mean(), np.zeros(places.shape[1]))
    priors, scatter = np.full(terms.shape[1], np.mean(values**2) / terms.shape[1]), 0.1 * values.var()
    for _ in range(_ROUNDS):
        solved = np.linalg.solve((terms * priors) @ terms.T + scatter * np.eye(runs), terms)
        coefficients = priors * (values @ solved)
        determined = np.maximum(priors * (terms * solved).sum(axis=0), 1e-30)  # how far the runs fix each, up to 1
        priors = coefficients**2 / determined
        misfit = np.sum((values - terms @ coefficients) ** 2)
        scatter = max(misfit / max(runs - determined.sum(), 1e-3), 1e-8 * values.var())
    return coefficients

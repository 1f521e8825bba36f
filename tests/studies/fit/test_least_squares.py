import numpy as np
import pytest
from scipy import stats

from tribocore.studies.fit.least_squares import Problem, like_rows, own_shares

X = np.linspace(1, 5, 8)
FREE = (np.full(2, -np.inf), np.full(2, np.inf))


def test_a_straight_line_has_the_values_and_errors_of_scipys_regression():
    y = 2 + 3 * X + np.random.default_rng(0).normal(0, 0.2, 8)
    problem, line = Problem(np.column_stack([X**0, X]), y, *FREE), stats.linregress(X, y)
    assert problem.solve() == pytest.approx([line.intercept, line.slope])
    assert problem.uncertainties(problem.solve())[0] == pytest.approx([line.intercept_stderr, line.stderr])


def test_the_intervals_hold_the_true_factors_as_often_as_they_say():
    design, true, random = np.column_stack([10 + 3 * X, X**2]), np.array([0.8, 0.4]), np.random.default_rng(1)
    hits = []
    for _ in range(1500):
        measured = (design @ true + 12) * random.normal(1, 0.02, 8)
        problem = Problem(design / measured[:, None], 1 - 12 / measured, np.zeros(2), FREE[1])
        values = problem.solve()
        hits.append(np.abs(values - true) <= problem.uncertainties(values)[1])
    assert np.mean(hits, axis=0) == pytest.approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / 1500))


def test_a_column_that_the_others_make_up_has_no_share_of_its_own():
    assert own_shares(np.column_stack([X, X**2, 1e5 * (X + X**2), X**0]))[:3] == pytest.approx(0, abs=1e-9)
    assert own_shares(np.eye(3)) == pytest.approx(1)


def test_repeated_points_are_one_group():
    assert like_rows(np.array([[0, 0], [5, 0], [0.5, -0.5], [5, 3]])).tolist() == [0, 1, 0, 3]

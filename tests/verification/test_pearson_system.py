"""Pearson's system against its defining moments, SciPy's distributions and Kreona's (2010) worked example."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, special, stats

from tribocore.errors import TribocoreError
from tribocore.studies.surface.pearson import Pearson

PROPERTY = settings(max_examples=25, deadline=None, derandomize=True, database=None)
SKEWNESS = st.floats(0.05, 2.5).flatmap(lambda size: st.sampled_from([size, -size]))
SHARE = st.floats(0.02, 0.98)


def gamma_line(skewness):
    return 3 + 1.5 * skewness**2


def inverse_gamma_line(skewness):
    square = skewness**2
    return (48 + 39 * square + 6 * (4 + square) ** 1.5) / (32 - square)


def within(low, high):
    return st.builds(lambda s, share: (s, low(s) + share * (high(s) - low(s))), SKEWNESS, SHARE)


MOMENTS = {
    "normal": st.just((0.0, 3.0)),
    "I": within(lambda s: s * s + 1, gamma_line),
    "II": SHARE.map(lambda share: (0.0, 1 + 2 * share)),
    "III": SKEWNESS.map(lambda s: (s, gamma_line(s))),
    "IV": within(inverse_gamma_line, lambda s: inverse_gamma_line(s) + 10),
    "V": SKEWNESS.map(lambda s: (s, inverse_gamma_line(s))),
    "VI": within(gamma_line, inverse_gamma_line),
    "VII": SHARE.map(lambda share: (0.0, 3 + 10 * share)),
}


def moments_of_density(law):
    """Tanh-sinh quadrature of the density. What lies within 1e-7 of a bound comes from the distribution function."""
    low, high = law.bounds[0] + 1e-7, law.bounds[1] - 1e-7
    orders = np.arange(5)
    edges = np.unique(np.clip([-np.inf, -30, -3, 0, 3, 30, np.inf], low, high))
    parts = integrate.tanhsinh(
        lambda x, n: x**n * law.pdf(x), edges[:-1, None], edges[1:, None], args=(orders,), maxlevel=7
    )
    ends = [(low, law.cdf(low)), (high, 1 - law.cdf(high))]
    return parts.integral.sum(axis=0) + sum(share * x**orders for x, share in ends if abs(x) < 30)


@pytest.mark.parametrize("kind", MOMENTS)
@PROPERTY
@given(data=st.data())
def test_each_type_returns_its_moments(kind, data):
    skewness, kurtosis = data.draw(MOMENTS[kind])
    law = Pearson(0, 1, skewness, kurtosis)
    assert law.type == kind
    assert moments_of_density(law) == pytest.approx([1, 0, 1, skewness, kurtosis], rel=1e-5, abs=1e-6)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("kind", "reference"),
    [
        ("normal", stats.norm(2, 3)),
        ("I", stats.beta(2, 5)),
        ("I", stats.beta(0.3, 2)),
        ("I", stats.beta(0.05, 0.2)),
        ("II", stats.beta(1, 1)),
        ("III", stats.gamma(3)),
        ("III", stats.gamma(0.4)),
        ("V", stats.invgamma(7)),
        ("VI", stats.betaprime(3, 9)),
        ("VII", stats.t(5)),
    ],
)
def test_agrees_with_scipy(kind, reference, sign):
    mean, variance, skewness, excess = map(float, reference.stats("mvsk"))
    law = Pearson(sign * mean, variance**0.5, sign * skewness, excess + 3)
    x = mean + variance**0.5 * np.linspace(-6.01, 6, 97)
    assert law.type == kind
    np.testing.assert_allclose(law.pdf(sign * x), reference.pdf(x), rtol=1e-7)
    np.testing.assert_allclose(law.cdf(sign * x), reference.cdf(x) if sign > 0 else reference.sf(x), atol=1e-7)
    shares = np.linspace(0.01, 0.99, 50)
    expected = reference.ppf(shares) if sign > 0 else -reference.isf(shares)
    np.testing.assert_allclose(law.quantile(shares), expected, atol=1e-5 * variance**0.5)


def test_type_iv_agrees_with_its_closed_form():
    """(1 + x^2)^-m exp(-nu atan x), normalised by the gamma function of a complex argument."""
    m, nu = 6.0, 4.0
    r = 2 * (m - 1)
    skewness = -4 * nu / (r - 2) * np.sqrt((r - 1) / (r**2 + nu**2))
    kurtosis = 3 * (r - 1) * ((r + 6) * (r**2 + nu**2) - 8 * r**2) / ((r - 2) * (r - 3) * (r**2 + nu**2))
    law = Pearson(-nu / r, np.sqrt((r**2 + nu**2) / (r**2 * (r - 1))), skewness, kurtosis)
    x = np.linspace(-5, 3, 50)
    scale = abs(special.gamma(m + 0.5j * nu) / special.gamma(m)) ** 2 / special.beta(m - 0.5, 0.5)
    np.testing.assert_allclose(law.pdf(x), scale * (1 + x**2) ** -m * np.exp(-nu * np.arctan(x)), rtol=1e-7)


@pytest.mark.parametrize("nudge", [1e-4, 1e-8, 1e-12, 1e-15])
@pytest.mark.parametrize("border", [(0, 3), (0, 2.5), (0, 4), (-1, 4.5), (-1, inverse_gamma_line(1))])
def test_continuous_across_borders(border, nudge):
    x = np.linspace(-4, 1.5, 56)
    on = Pearson(0, 1, *border)
    for direction in [(1, 0), (-1, 0), (0, 1), (0, -1)]:
        near = Pearson(0, 1, *(np.array(border) + nudge * np.array(direction)))
        np.testing.assert_allclose(near.pdf(x), on.pdf(x), atol=nudge + 1e-7)
        np.testing.assert_allclose(near.cdf(x), on.cdf(x), atol=nudge + 1e-7)


def test_the_thesis_example():
    """It gives type I with r = 16.347 and q1 = 8.089, where the density is a beta's with q1 + q2 = r."""
    law = Pearson(0, 0.511, -0.0093, 2.69)
    low, high = law.bounds
    x = np.linspace(-1, 1, 9)
    (q2, q1), _ = optimize.curve_fit(lambda x, a, b: stats.beta.pdf(x, a, b, low, high - low), x, law.pdf(x), (5, 5))
    assert law.type == "I"
    assert q1 + q2 == pytest.approx(16.347, abs=0.005)
    assert q1 == pytest.approx(8.089, abs=0.005)


@pytest.mark.parametrize(
    ("moments", "kind", "j_shaped"), [((-1, 5), "IV", False), ((-2, 12), "VI", False), ((-2.4, 9.4), "I", True)]
)
def test_liner_surfaces_are_sampled(moments, kind, j_shaped):
    law = Pearson(1, 2, *moments)
    heights = law.sample(200_000, seed=1)
    assert (law.type, law.j_shaped) == (kind, j_shaped)
    assert [heights.mean(), heights.std(), stats.skew(heights)] == pytest.approx([1, 2, moments[0]], rel=0.04)
    np.testing.assert_array_equal(heights[:9], law.sample(9, seed=1))


def test_impossible_moments_give_the_bound():
    with pytest.raises(TribocoreError, match=r"kurtosis 3 is impossible.*which is 5"):
        Pearson(0, 1, -2, 3)

"""Roughness statistics against closed forms, and against other programs' results for real profiles."""

from pathlib import Path

import numpy as np
import pytest
from scipy import special, stats

from tribocore.components.parts.surface import surface_heights
from tribocore.files.profiles.reading import Profile, read_profile
from tribocore.studies.surface.analysis import analyse_profile
from tribocore.studies.surface.roughness import amplitudes, correlation_length, fit_plateau, mean_line, remove_form
from tribocore.studies.surface.synthetic_profile import generate_profile

SAMPLES = Path(__file__).resolve().parents[3] / "shared" / "samples"
UM = 1e-6
X = np.arange(11_200) * 0.5


@pytest.mark.parametrize("wavelength", [200, 400, 800, 1600, 2400])
def test_the_filter_has_the_standard_transmission(wavelength):
    wave = np.sin(2 * np.pi * X / wavelength)
    expected = 0.5 ** ((800 / wavelength) ** 2) * wave
    np.testing.assert_allclose(mean_line(wave, 0.5, 800)[1600:-1600], expected[1600:-1600], atol=1e-5)


@pytest.mark.parametrize("degree", range(7))
def test_form_is_the_least_squares_polynomial(degree):
    heights = np.exp(X / 2000) + np.sin(X)
    expected = heights - np.polynomial.Polynomial.fit(X, heights, degree)(X)
    np.testing.assert_allclose(remove_form(heights, degree), expected, atol=1e-10)


def test_a_sine_on_a_tilted_wavy_surface():
    heights = np.cos(2 * np.pi * X / 80) + 0.3 * np.cos(2 * np.pi * X / 5600) + 0.01 * X
    result = analyse_profile(Profile(heights * UM, 0.5 * UM))
    r, peaks = result.roughness, result.peaks
    assert [r.a / UM, r.q / UM, r.ku] == pytest.approx([2 / np.pi, 0.5**0.5, 1.5], rel=1e-3)
    assert [r.sk, r.z / UM] == pytest.approx([0, 2], abs=3e-3)
    assert result.correlation_length / UM == pytest.approx(80 * np.arccos(0.2) / (2 * np.pi), rel=5e-3)
    assert [peaks.density * UM, peaks.mean_height / UM] == pytest.approx([1 / 80, 1], rel=0.02)
    assert peaks.radius / UM == pytest.approx((80 / (2 * np.pi)) ** 2, rel=2e-3)


def test_core_of_an_abbott_curve_of_three_lines():
    heights = np.interp((np.arange(1e5) + 0.5) / 1e5, [0, 0.1, 0.8, 1], [1.5, 0.9, 0.2, -2])
    found = amplitudes(heights - heights.mean(), 1000)
    # The core falls from 1 to 0; the outer lines cross those levels at 1/12 and at 0.8 + 0.2/11.
    assert [found.k, found.pk, found.vk, found.mr1, found.mr2] == pytest.approx([1, 0.5, 2, 1 / 12, 9 / 11], rel=1e-3)


def test_plateau_lines_are_recovered():
    above = special.ndtri((np.arange(1e5) + 0.5) / 1e5) + 0.75
    found = fit_plateau(above * np.where(above > 0, 0.1, 0.9))
    assert [found.pq, found.vq, found.mq] == pytest.approx([0.1, 0.9, special.ndtr(0.75)], rel=1e-3)


@pytest.mark.parametrize(("skewness", "kurtosis"), [(0, 3), (-1, 5), (-2.4, 9.4), (0.5, 2.5)])
def test_generated_profiles_have_their_moments_and_correlation(skewness, kurtosis):
    heights = generate_profile(0.4 * UM, 10 * UM, skewness=skewness, kurtosis=kurtosis, points=100_000).heights / UM
    found = [heights.std(), stats.skew(heights), stats.kurtosis(heights, fisher=False)]
    assert found == pytest.approx([0.4, skewness, kurtosis], rel=0.01, abs=1e-3)
    assert correlation_length(heights, 0.5) == pytest.approx(10, rel=0.03)


def test_peaks_of_a_gaussian_profile_agree_with_rice():
    """For the autocorrelation exp(-(x / w)^2), m2 = 2 / w^2 and m4 = 12 / w^4."""
    peaks = analyse_profile(generate_profile(UM, 30 * UM, points=800_000), cutoff=0).peaks
    width = 30 * UM / np.sqrt(np.log(5))
    assert peaks.density == pytest.approx(np.sqrt(6) / (2 * np.pi * width), rel=0.02)
    assert peaks.mean_height / UM == pytest.approx(np.sqrt(np.pi / 6), rel=0.03)
    assert UM / peaks.radius == pytest.approx(np.sqrt(6 * np.pi) * (UM / width) ** 2, rel=0.03)


@pytest.mark.skipif(not SAMPLES.is_dir(), reason="needs other people's sample files")
class TestRealProfiles:
    def test_npl_reference(self):
        p = analyse_profile(read_profile(SAMPLES / "npl_edm_profile.txt", spacing=0.25 * UM)).primary
        expected = [0.46434, 0.55994, -0.13265, 2.36461, 2.8623]
        assert [p.a / UM, p.q / UM, p.sk, p.ku, p.t / UM] == pytest.approx(expected, abs=1e-5)

    def test_dektak_export(self):
        profile = read_profile(SAMPLES / "dektak_export.csv")
        assert (len(profile.heights), profile.length / UM) == (9600, pytest.approx(1500, abs=0.1))

    def test_plateau(self):
        profile = read_profile(SAMPLES / "plateau_profile.mat", spacing=0.5 * UM)
        result = analyse_profile(profile, cutoff=0, form_degree=0)
        p = result.primary
        assert [p.a / UM, p.q / UM, p.sk, p.ku] == pytest.approx([0.2968, 0.4371, -2.408, 9.404], rel=2e-4)
        assert [p.k / UM, p.pk / UM, p.vk / UM] == pytest.approx([0.291, 0.117, 1.146], abs=2e-3)  # by surfalize
        assert "J-shaped and ends at +0.62 Rq, with 14%" in result.warnings[0]
        heights, shares = surface_heights(result.liner)
        measured = np.mean(np.maximum(result.primary_profile / p.q - 1, 0) ** 2.5)
        assert shares @ np.maximum(heights / p.q - 1, 0) ** 2.5 == pytest.approx(measured, rel=0.02)

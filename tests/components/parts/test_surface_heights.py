import numpy as np
import pytest
from scipy import integrate, stats

from tribocore.components.declaration import table_record
from tribocore.components.parts.surface import (
    BAD_ABBOTT_CURVE,
    IMPOSSIBLE_MOMENTS,
    MEASURED,
    SURFACE_SCRATCH,
    abbott_points,
    prepare_contact,
    surface_heights,
)
from tribocore.errors import TribocoreError
from tribocore.physics.kernel import blank
from tribocore.physics.status import PEAKS_CUT_OFF, STATUS
from tribocore.physics.surfaces.contact import CONTACT, asperity_pressure
from tribocore.schema.liner import Liner
from tribocore.schema.loading import load_model

UM = 1e-6


def moments(heights, shares):
    mean = shares @ heights
    deviation = np.sqrt(shares @ (heights - mean) ** 2)
    return [mean / UM, deviation / UM, *(shares @ ((heights - mean) / deviation) ** n for n in (3, 4))]


def contact_of(surface, mate=0.1 * UM):
    contact, status = blank(CONTACT), blank(STATUS)
    return prepare_contact(contact, blank(SURFACE_SCRATCH), surface, mate, 1e11, status), contact, status


@pytest.mark.parametrize("shape", [(0, 3), (-1, 5), (0.5, 3), (-2.4, 9.4), (0, 1.8)])
def test_pearson_bins_keep_the_moments(shape):
    liner = Liner(peak_offset=0.2 * UM, peak_deviation=0.5 * UM, skewness=shape[0], kurtosis=shape[1])
    heights, shares = surface_heights(liner)
    assert shares.sum() == pytest.approx(1)
    assert moments(heights, shares) == pytest.approx([0.2, 0.5, *shape], rel=0.01, abs=1e-3)


def test_plateau_is_two_lines_on_probability_paper():
    heights, shares = surface_heights(Liner(distribution="plateau", plateau_share=0.7, valley_ratio=6))
    scores = stats.norm.ppf(np.cumsum(shares)[:-1])

    def slope(low, high):
        return np.diff(np.interp([low, high], scores, heights[:-1])).item() / (high - low)

    assert slope(-3, -0.6) / slope(-0.4, 4) == pytest.approx(6, rel=1e-3)
    assert moments(heights, shares)[:2] == pytest.approx([0, 0.4], abs=1e-3)


def test_a_distribution_survives_being_stored_as_an_abbott_curve():
    original = surface_heights(Liner(skewness=-1, kurtosis=5))
    stored = Liner(distribution="measured", roughness=0.4 * UM, abbott_curve=abbott_points(*original))
    assert moments(*surface_heights(stored)) == pytest.approx([0, 0.4, -1, 5], rel=0.01, abs=1e-3)


@pytest.mark.parametrize("gap", [0.3, 0.5, 0.7])
def test_contact_of_a_skewed_surface_agrees_with_quadrature(gap):
    """Type III is a mirrored gamma distribution; the mate is Gaussian."""
    _, contact, _ = contact_of(table_record(Liner(skewness=-1, kurtosis=4.5)))
    z, mate = np.linspace(-1, 0.8, 901)[:, None], np.linspace(-0.7, 0.7, 701)
    density = stats.pearson3.pdf(z, -1, scale=0.4) * stats.norm.pdf(mate, scale=0.1)
    overlap = np.maximum(z + mate - gap, 0) / np.hypot(0.4, 0.1)
    integral = integrate.trapezoid(integrate.trapezoid(density * overlap**2.5, mate), z[:, 0])
    expected = 16 * 2**0.5 / 15 * np.pi * 0.04**2 * 1e-3**0.5 * 1e11 * integral
    assert asperity_pressure(contact, gap * UM)[0] == pytest.approx(expected, rel=0.01)


def test_parameters_changed_after_loading_are_checked_by_the_kernel():
    surface = table_record(Liner())
    surface.skewness = -2.4
    fault, _, status = contact_of(surface)
    assert (fault, status.culprit) == (IMPOSSIBLE_MOMENTS, pytest.approx(6.76))
    surface.kurtosis = 9.4
    fault, _, status = contact_of(surface)
    assert (fault, status.warnings) == (0, PEAKS_CUT_OFF)
    surface.distribution = MEASURED
    assert contact_of(surface)[0] == BAD_ABBOTT_CURVE


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("skewness = -2", "liner: kurtosis 3 is impossible.*which is 5"),
        ("valley_ratio = 4", 'Add distribution = "plateau"'),
        ('distribution = "measured"', "needs an abbott_curve"),
        ('distribution = "measured"\nabbott_curve = [[0.9, "1 um"], [0.1, "0 um"]]', "ratios rise"),
        ('distribution = "measured"\nabbott_curve = [[0.1, "1 um"], [0.9, "0 um"]]', "Add roughness"),
    ],
)
def test_bad_liner_tables(tmp_path, keys, message):
    (tmp_path / "model.toml").write_text(f"[liner]\n{keys}")
    with pytest.raises(TribocoreError, match=message):
        load_model(tmp_path / "model.toml")

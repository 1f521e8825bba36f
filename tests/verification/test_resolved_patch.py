"""The solvers of a measured patch, against closed forms, an independent solver and an independent library."""

import math
from dataclasses import asdict

import numpy as np
import pytest
from honed import BASELINE, UM, as_map, cross_hatched
from scipy import ndimage

from tribocore.studies.surface.patch import tables
from tribocore.studies.surface.patch.analysis import analyse_map
from tribocore.studies.surface.patch.areal import areal_parameters
from tribocore.studies.surface.patch.contact import HalfSpace
from tribocore.studies.surface.patch.film import Lift, cavitating_film, full_film
from tribocore.studies.surface.patch.prepare import Patch, mean_surface

gaussian = BASELINE["gaussian"]
WAVE = np.cos(2 * np.pi * (np.arange(256) + 0.5) / 256)[:, None] * np.ones(4)


@pytest.mark.parametrize("periodic", [True, False])
def test_ridges_across_and_along_the_motion(periodic):
    gaps = 1 + 0.5 * WAVE
    across, along = full_film(gaps, (1, 3), periodic), full_film(gaps.T, (3, 1), periodic)
    # The shear is mean(1 / g) = 1.1547, and 3 mean((g - c) / g^2) = 0.3849 from the pressure.
    assert across[:3] == pytest.approx((0.4330, 0.6667, 1.1547 + 0.3849), rel=1e-3)
    assert along[:3] == pytest.approx((1.375, 1, 1.1547), rel=1e-3)


def test_a_chequerboard_conducts_as_the_geometric_mean():
    gaps = np.kron([[1, 1.5], [1.5, 1]], np.ones((64, 64)))
    assert full_film(gaps, (1, 1), True).conductance == pytest.approx(1.5**1.5, rel=0.01)


def test_a_slight_isotropic_roughness():
    gap, heights = 300, gaussian(1, 128, 20)
    along, across = (full_film(gap - each, (1, 1), True) for each in (heights, heights.T))
    assert (1 - (along.conductance + across.conductance) / 2 / gap**3) * gap**2 == pytest.approx(1.5, rel=0.02)
    assert (gap - (along.carried + across.carried) / 2) * gap == pytest.approx(1.5, rel=0.02)


def test_a_mirrored_patch_is_solved_as_its_four_images():
    gaps = 3 - gaussian(2, 48)[:30, :20]
    images = np.block([[gaps, gaps[:, ::-1]], [gaps[::-1], gaps[::-1, ::-1]]])
    assert full_film(gaps, (1, 2))[:3] == pytest.approx(full_film(images, (1, 2), True)[:3], rel=1e-8)
    lift = cavitating_film(images, (1, 2), 0.9, periodic=True).pressure
    assert cavitating_film(gaps, (1, 2), 0.9).pressure == pytest.approx(lift, rel=0.01)


@pytest.mark.parametrize("share", [0.1, 0.5, 0.99])
def test_an_elastic_sine_closes_as_westergaard_found(share):
    """At `share` of the closing pressure pi E' d / l, the contact is 2 / pi asin(sqrt(share)) of the area."""
    amplitude, length = 0.3, 256 * 2.0
    contact = HalfSpace(amplitude * WAVE, (2.0, 5.0), 1).press(amplitude * (1 - share + share * math.log(share)))
    assert contact.settled
    assert contact.pressures.mean() == pytest.approx(share * math.pi * amplitude / length, rel=0.005)
    assert np.mean(contact.pressures > 0) == pytest.approx(2 / math.pi * math.asin(math.sqrt(share)), abs=0.015)


def test_a_soft_surface_carries_its_hardness_on_its_material_ratio():
    heights = gaussian(3, 64)
    assert HalfSpace(heights, (2, 2), 1e-5).press(1.0).pressures.mean() == pytest.approx(
        1e-5 * np.mean(heights > 1), rel=0.01
    )


def plateaued(base):
    heights = np.minimum(1.1 * (base - base.mean()) / base.std(), -0.05 + 0.14 * gaussian(7, 160, 8))
    return heights - heights.mean()


def periodic_grooves():
    sections = ndimage.gaussian_filter1d(np.random.default_rng(3).normal(size=(2, 160)), 2.75, mode="wrap")
    row, column = np.indices((160, 160))
    return np.minimum(sections[0, (2 * row + column) % 160], sections[1, (2 * row - column) % 160])


PATCHES = {
    "gaussian": 0.63 * gaussian(1, 160),
    "worn": plateaued(gaussian(1, 160)),
    "cross-hatched": plateaued(periodic_grooves()),
}


# From an independent solver of the same difference equations, at a spacing of 2 um. Lengths are in um.
@pytest.mark.parametrize(
    ("name", "gap", "expected"),
    [
        ("gaussian", 1.6, (0.8169, 0.3728, 1.8978)),
        ("gaussian", 3.0, (0.9367, 0.2006, 1.1287)),
        ("worn", 0.85, (0.4748, 0.3628, 1.9661)),
        ("worn", 1.05, (0.6104, 0.3190, 1.5410)),
        ("cross-hatched", 0.85, (0.8381, 0.3073, 2.0424)),
        ("cross-hatched", 1.5, (0.8169, 0.2392, 1.2720)),
    ],
)
def test_flow_and_shear_agree_with_the_baseline(name, gap, expected):
    roughness = PATCHES[name].std()
    gaps = (gap - PATCHES[name]) / roughness
    film = full_film(gaps, (2, 2), periodic=True)
    shear_flow = (np.maximum(gaps, 0.01).mean() - film.carried) * roughness
    found = film.conductance * (roughness / gap) ** 3, shear_flow, film.shear * gap / roughness
    assert found == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "gap", "fill", "expected"),
    [
        ("worn", 1.05, 0.99, 28.02),
        ("worn", 1.05, 0.9, 12.70),
        ("worn", 1.05, 0.7, 4.985),
        ("cross-hatched", 1.5, 0.9, 2.574),
    ],
)
def test_the_lift_agrees_with_the_baseline(name, gap, fill, expected):
    roughness = PATCHES[name].std()
    lift = cavitating_film((gap - PATCHES[name]) / roughness, (2, 2), fill, periodic=True)
    assert lift.settled
    assert lift.pressure / roughness**2 == pytest.approx(expected, rel=0.01)


def test_the_whole_analysis_agrees_with_the_baseline_on_a_mirrored_patch():
    """Four mirror images, which are then its quarters: so its units and axes are checked too."""
    quarter = BASELINE["worn"](1, 32, -0.05)
    heights = np.block([[quarter, quarter[:, ::-1]], [quarter[::-1], quarter[::-1, ::-1]]])
    result = analyse_map(as_map(heights), cutoff=0, form_degree=0)
    heights = result._patch.heights / UM
    for row in (-6, -4):  # out of contact, and where the lift is solved
        patch, found = BASELINE["Patch"](heights, result.gaps[row] / UM), result.resolved
        flow, carried, shear = patch.factors()
        assert (found.pressure_flow[row], found.shear[row]) == pytest.approx((flow, shear), rel=1e-4)
        assert found.shear_flow[row] / UM == pytest.approx(patch.gap - carried, rel=1e-4)
        patch.lift(0.99)  # from a cold start it can stop early, so it goes on from there
        lifts = found.lift_99[row] * UM, found.lift_90[row] * UM
        assert lifts == pytest.approx((patch.lift(0.99), patch.lift(0.9)), rel=0.03)
        assert result.spread.pressure_flow[row] < 1e-9


def test_the_spread_is_that_of_the_quarters_solved_alone(monkeypatch):
    monkeypatch.setattr(tables, "cavitating_film", lambda gaps, *_: Lift(0.0, gaps, False))
    heights, warnings = np.cos(np.pi * (np.arange(128) + 0.5) / 128)[:, None] * np.ones(4), []
    result = tables.resolve_patch(Patch(heights * UM, (UM, UM)), 1e11, 1e9, warnings)
    gap = result.gaps[-3] / UM
    first, second, third = (np.mean((gap - heights.reshape(2, -1)) ** -power, axis=1) for power in (1, 2, 3))
    halves = np.array([1 / third / gap**3, second / third / gap, gap * (4 * first - 3 * second**2 / third)])
    found = result.spread.pressure_flow[-3], result.spread.pressure_shear[-3], result.spread.shear[-3]
    assert found == pytest.approx(np.repeat(halves, 2, axis=1).std(axis=1, ddof=1), rel=0.02)
    assert result.mean.pressure_flow[-3] == pytest.approx(1 / third.mean() / gap**3, rel=1e-3)
    assert warnings == ["The lift did not settle at some gaps, so it is approximate there."]


def test_the_areal_filter_passes_half_at_its_cutoff():
    assert mean_surface(WAVE.T, (7, 2), 512) == pytest.approx(WAVE.T / 2)


@pytest.mark.parametrize("angle", [25, 50, 90, 140])
def test_the_honing_angle_is_that_of_the_grooves(angle):
    heights = cross_hatched(angle, 512, spacing=1)[::2, :300]  # neither the patch nor its points are square
    found = areal_parameters(Patch(heights - heights.mean(), (2, 1))).honing_angle
    assert math.degrees(found) == pytest.approx(angle, abs=1)


def test_other_lays_have_no_honing_angle():
    turned = gaussian(1, 256)[:, :1] + 0.2 * gaussian(2, 256)
    for heights in (gaussian(1, 256), gaussian(2, 64), turned - turned.mean()):
        assert areal_parameters(Patch(heights, (2, 2))).honing_angle is None


def test_the_areal_parameters_agree_with_surfacetopography():
    library = pytest.importorskip("SurfaceTopography")
    heights = cross_hatched(50)
    theirs, ours = library.Topography(heights, (512, 512)), areal_parameters(Patch(heights, (2, 2)))
    assert ours.sq == pytest.approx(theirs.rms_height_from_area(), rel=1e-9)
    assert ours.sdq == pytest.approx(theirs.rms_gradient(), rel=0.005)


def test_the_areal_parameters_agree_with_surfalize():
    """As its version 0.19.2 gave them for this map, in um. It is under the GPL, and so no dependency."""
    ours = asdict(areal_parameters(Patch(cross_hatched(50), (2, 2))))
    same = {"sa": 0.358917, "sq": 0.469745, "ssk": -1.542803, "sku": 4.794405, "sp": 0.753090, "sv": 1.740640}
    same |= {"sz": 2.493730, "sdq": 0.102022}
    near = {"sal": 8.6464, "sk": 0.49417, "spk": 0.11545, "svk": 1.14534, "smr1": 0.060324, "smr2": 0.71942}
    assert {key: ours[key] for key in same} == pytest.approx(same, rel=1e-5)
    assert {key: ours[key] for key in near} == pytest.approx(near, rel=0.005)

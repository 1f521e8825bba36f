"""The rings' flow, shear and lift: against closed forms, and resolved patches whose seeds set no constant."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from bench import one_ring, started
from scipy import stats

from tribocore.components.parts.surface import abbott_ratios
from tribocore.physics.kernel import blank
from tribocore.physics.surfaces import honing
from tribocore.physics.surfaces.heights import HEIGHT_BINS, HEIGHTS, set_gaussian
from tribocore.physics.surfaces.honing_law import FITTED, PAIR, fill_row, sum_heights
from tribocore.physics.wear.heights import height_at_ratio, heights_under_peaks

PATCHES = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "baselines" / "patch_scipy.py"))
SEEDS, NODES = (21, 22, 23), 128
SURFACES = {  # with two gaps in um
    "Gaussian": (lambda seed: 0.63 * PATCHES["gaussian"](seed, NODES), (1.6, 2.5)),
    "lightly worn": (lambda seed: PATCHES["worn"](seed, NODES, 1.0), (1.55, 2.2)),
    "worn": (lambda seed: PATCHES["worn"](seed, NODES, -0.05), (0.85, 1.5)),
}
CASES = [(name, gap) for name, (_, gaps) in SURFACES.items() for gap in gaps]


def unit_row(liner, gap):
    """What a smooth ring reads from its table."""
    design = started("RingPack", one_ring(liner=liner)).unit.ring_part.design.rings[0]
    place = honing.honing_place(gap, design["contact"]["roughness"])
    rows = design["honing"]["rows"]
    return np.array([np.interp(place, np.arange(len(rows)), column) for column in rows.T])


def lift(row, fill):
    return max(row[honing.LIFT] - row[honing.LIFT_FALL] * honing.emptiness(fill), 0) ** 4


def patches_and_row(name, gap):
    patches = [SURFACES[name][0](seed) for seed in SEEDS]
    ratios = abbott_ratios(1e-4)
    curve = np.column_stack([ratios, 1e-6 * np.quantile(patches, 1 - ratios)]).tolist()
    liner = {"distribution": "measured", "abbott_curve": curve, "roughness": 1e-6 * np.std(patches)}
    return patches, unit_row(liner, 1e-6 * gap)


@pytest.mark.parametrize(("name", "gap"), CASES)
def test_flow_and_shear_are_within_10_percent_of_resolved_patches(name, gap):
    patches, row = patches_and_row(name, gap)
    resolved = [PATCHES["Patch"](heights, gap) for patch in patches for heights in (patch, patch.T)]
    along, carried, shear = np.mean([patch.factors() for patch in resolved], axis=0)
    shear_flow = np.mean([patch.local for patch in resolved]) - carried
    found = [row[honing.ALONG], 1e6 * (row[honing.CARRIED] - row[honing.EXCESS]), row[honing.SHEAR]]
    errors = np.divide(found, [along, shear_flow, shear]) - 1
    print(f"{name} at {gap} um: pressure flow, shear flow and shear are off by", *(f"{e:+.0%}" for e in errors))
    assert abs(errors).max() < 0.1


@pytest.mark.parametrize(("name", "gap"), CASES)
def test_the_lift_is_within_30_percent_of_resolved_patches(name, gap):
    patches, row = patches_and_row(name, gap)
    fills = (0.9, 0.99, 0.7) if gap == SURFACES[name][1][0] else (0.9, 0.99)  # at 0.7 a wide gap has next to none
    resolved = [PATCHES["Patch"](heights, gap) for heights in patches]
    errors = np.array([1e-6 * lift(row, fill) / np.mean([p.lift(fill) for p in resolved]) - 1 for fill in fills])
    print(f"{name} at {gap} um: at fills of {fills} the lift is off by", *(f"{e:+.0%}" for e in errors))
    assert abs(errors).max() < 0.3


@pytest.mark.parametrize(("orientation", "along", "carried"), [(1e-6, 0.4330, 0.6667), (1e6, 1.375, 1)])
def test_sine_ridges_have_their_closed_forms(orientation, along, carried):
    heights, pair, row = blank(HEIGHTS), blank(PAIR), np.zeros(honing.HONING_COLUMNS)
    heights.spacing = 1 / HEIGHT_BINS
    heights.lowest = heights.spacing / 2 - 0.5
    heights.shares = np.diff(np.arcsin(np.linspace(-1, 1, HEIGHT_BINS + 1))) / np.pi
    sum_heights(pair, heights, 0.0)
    pair.orientation, pair.roughness, pair.dominance = orientation, 0.5**1.5, 1
    fill_row(row, pair, 1.0, 1.0, FITTED)
    assert [row[honing.ALONG], 1 - row[honing.CARRIED]] == pytest.approx([along, carried], rel=1e-3)


def test_a_slight_roughness_follows_perturbation_theory():
    row = unit_row({"roughness": 0.5e-6}, 6e-6)
    assert 1 - row[honing.ALONG] == pytest.approx(1.5 / 12**2, rel=0.03)
    assert row[honing.CARRIED] == pytest.approx(0.5e-6 * 1.5 / 12, rel=0.03)


def test_the_lift_is_in_proportion_to_the_correlation_length():
    lifts = [lift(unit_row({"correlation_length": length}, 1e-6), 0.9) for length in (0, 5e-6, 15e-6)]
    assert np.divide(lifts, lifts[1]) == pytest.approx([0, 1, 3], rel=1e-5)


def test_no_height_stands_above_the_peaks():
    peaks, heights = blank(HEIGHTS), blank(HEIGHTS)
    set_gaussian(peaks, 0.14, 0.3)
    heights_under_peaks(heights, peaks, 0.55)
    for score in (-2, 0, 1, 3):
        expected = min(0.55 * score, 0.14 + 0.3 * score)
        assert height_at_ratio(heights, stats.norm.sf(score)) == pytest.approx(expected, abs=0.005)

"""The rings' flow, shear and lift: against closed forms, and resolved patches whose seeds set no constant."""

import csv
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

BASELINES = Path(__file__).parents[2] / "benchmarks" / "baselines"
with pytest.MonkeyPatch.context() as patch:
    patch.syspath_prepend(BASELINES)
    HELD_OUT = runpy.run_path(str(BASELINES / "held_out_patches.py"))
SEEDS, SURFACES = HELD_OUT["SEEDS"], HELD_OUT["SURFACES"]
CASES = [(name, gap) for name, (_, gaps) in SURFACES.items() for gap in gaps]
FACTORS = ("pressure_flow", "shear_flow", "shear")


def resolved(name, gap, *columns):
    """What that script's independent solver gave, a row for each seed."""
    with Path(__file__).with_name("held_out_patches.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if (row["surface"], float(row["gap"])) == (name, gap)]
    assert [int(row["seed"]) for row in rows] == list(SEEDS)
    return np.array([[float(row[column]) for column in columns] for row in rows])


def unit_row(liner, gap):
    """What a smooth ring reads from its table."""
    design = started("RingPack", one_ring(liner=liner)).unit.ring_part.design.rings[0]
    place = honing.honing_place(gap, design["contact"]["roughness"])
    rows = design["honing"]["rows"]
    return np.array([np.interp(place, np.arange(len(rows)), column) for column in rows.T])


def lift(row, fill):
    return max(row[honing.LIFT] - row[honing.LIFT_FALL] * honing.emptiness(fill), 0) ** 4


def law_row(name, gap):
    patches = [SURFACES[name][0](seed) for seed in SEEDS]
    ratios = abbott_ratios(1e-4)
    curve = np.column_stack([ratios, 1e-6 * np.quantile(patches, 1 - ratios)]).tolist()
    liner = {"distribution": "measured", "abbott_curve": curve, "roughness": 1e-6 * np.std(patches)}
    return unit_row(liner, 1e-6 * gap)


def test_the_table_is_what_the_patch_solver_gives():
    heights = SURFACES["worn"][0](SEEDS[0])
    found = [*HELD_OUT["factors"](heights, 0.85), HELD_OUT["Patch"](heights, 0.85).lift(0.9)]
    assert found == pytest.approx(resolved("worn", 0.85, *FACTORS, "0.9")[0], rel=2e-3)


@pytest.mark.parametrize(("name", "gap"), CASES)
def test_flow_and_shear_are_within_10_percent_of_resolved_patches(name, gap):
    row = law_row(name, gap)
    found = [row[honing.ALONG], 1e6 * (row[honing.CARRIED] - row[honing.EXCESS]), row[honing.SHEAR]]
    errors = found / resolved(name, gap, *FACTORS).mean(axis=0) - 1
    print(f"{name} at {gap} um: pressure flow, shear flow and shear are off by", *(f"{e:+.0%}" for e in errors))
    assert abs(errors).max() < 0.1


@pytest.mark.parametrize(("name", "gap"), CASES)
def test_the_lift_is_within_30_percent_of_resolved_patches(name, gap):
    row = law_row(name, gap)
    fills = (0.9, 0.99, 0.7) if gap == SURFACES[name][1][0] else (0.9, 0.99)  # at 0.7 a wide gap has next to none
    lifts = resolved(name, gap, *map(str, fills))
    errors = [1e-6 * lift(row, fill) for fill in fills] / lifts.mean(axis=0) - 1
    scatter = (lifts.std(axis=0, ddof=1) / lifts.mean(axis=0)).max()
    print(f"{name} at {gap} um, at fills of {fills}:", *(f"{e:+.0%}" for e in errors), f"; seeds scatter {scatter:.0%}")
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

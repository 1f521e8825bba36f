import json
import math
from dataclasses import replace

import numpy as np
import pytest

from tribocore import compare, load_model, run, save, uncertainty
from tribocore.cli.main import main
from tribocore.errors import TribocoreError
from tribocore.schema.loading import shipped
from tribocore.studies import comparison
from tribocore.studies.sweep.batch import Outcome
from tribocore.studies.sweep.duty import Duty
from tribocore.studies.uncertainty import sampling
from tribocore.studies.uncertainty.band import duties_of
from tribocore.studies.uncertainty.ranges import plausible_ranges
from tribocore.studies.uncertainty.sampling import sampled_model, unknowns_of
from tribocore.studies.uncertainty.surrogate import latin_hypercube

pytestmark = pytest.mark.usefixtures("own_points")

TENSION, ROUGHNESS, CLEARANCE = "rings[3].elastic_pressure", "liner.roughness", "main_bearing.radial_clearance"


def toy_parts(tension, roughness, clearance, viscosity):
    """An engine in closed form. Its rings are a sum, and so no product of powers as the surrogate is."""
    rings = 2e4 * (viscosity / 14e-6) ** 0.5 + 1.5e4 * (tension / 0.7e6) * (roughness / 0.55e-6) ** 2
    return {"rings": rings, "main_bearing": 3e4 * (viscosity / 14e-6) * (22e-6 / clearance)}


def toy_points(points, *_, **__):
    def outcome(model):
        parts = toy_parts(
            model.rings[2].elastic_pressure, model.liner.roughness, model.main_bearing.radial_clearance, model.oil.kv100
        )
        totals = dict.fromkeys(("total_fmep", "total_power_loss"), sum(parts.values()))
        return Outcome(totals | {f"{key}.fmep": fmep for key, fmep in parts.items()}, {key: key for key in parts})

    return [outcome(point.model) for point in points]


@pytest.fixture
def toy(monkeypatch):
    for module in (comparison, sampling):
        monkeypatch.setattr(module, "run_points", toy_points)


@pytest.mark.parametrize(("change", "given"), [("-30%", False), ("0.49 MPa", True)])
def test_the_band_covers_independent_engines_as_often_as_it_says(toy, change, given):
    band = uncertainty(compare("petrol-2.0", changes={TENSION: change}))
    nominals, factors = np.array([[0.7e6, 0.55e-6, 22e-6, 14.4e-6], [1.4, 1.5, 1.4, 1.08]])
    tension, *others = (nominals * factors ** np.random.default_rng(5).uniform(-1, 1, (20000, 4))).T
    a, b = (sum(toy_parts(own, *others).values()) for own in (tension, 0.49e6 if given else 0.7 * tension))
    assert np.mean((band.low <= b / a - 1) & (b / a - 1 <= band.high)) == pytest.approx(0.9, abs=0.04)
    # A tension that is given outright saves whatever the unknown one happens to exceed it by.
    assert [each.path for each in band.worth_measuring[:2]] == [ROUGHNESS, TENSION][:: -1 if given else 1]


def test_only_what_the_user_did_not_give_is_sampled(toy):
    def names(model, **changes):
        return {unknown.name for unknown in unknowns_of(*duties_of(compare(model, changes=changes)))}

    assert {CLEARANCE, ROUGHNESS, "A: oil.kv100", "B: oil.kv100"} <= names("petrol-2.0", oil="0w-20")
    known = load_model().changed({CLEARANCE: "25 um", "liner.peak_offset": "0.1 um"})
    assert names(known, **{TENSION: "-5%"}) == names("petrol-2.0", **{TENSION: "-5%"}) - {CLEARANCE, ROUGHNESS}


def test_the_command_gives_the_band_and_says_what_it_leaves_out(toy, tmp_path, capsys):
    assert main(["compare", "petrol-2.0", "--oil=0w-20", "--uncertainty", "--out", str(tmp_path)]) == 0
    assert "leaves out the model's own error" in capsys.readouterr().out
    summary = json.loads((tmp_path / "compare.json").read_text())
    band = summary["uncertainty"]
    assert band["low"] < band["nominal"] == pytest.approx(summary["total_fmep"]["change"])
    assert band["ranges"][CLEARANCE] == pytest.approx([22e-6 / 1.4, 22e-6 * 1.4])
    assert "How sure it is" in (tmp_path / "report.html").read_text()


def test_engines_that_fail_are_counted_and_too_many_are_refused(toy, monkeypatch):
    def failing_above(limit):
        def run_points(points, *_, **__):
            pairs = zip(points, toy_points(points), strict=True)
            return [Outcome(error="Too rough.") if point.model.liner.roughness > limit else own for point, own in pairs]

        monkeypatch.setattr(sampling, "run_points", run_points)
        return uncertainty(compare("petrol-2.0", changes={"oil": "0w-20"}))

    assert any(text.startswith("4 of 40 plausible") for text in failing_above(0.55e-6 * 1.5**0.8).warnings)
    with pytest.raises(TribocoreError, match=r"20 of 40 .* Too rough"):
        failing_above(0.551e-6)


def test_the_band_of_a_real_run_ends_where_runs_of_its_one_unknown_do(tmp_path):
    model = load_model().changed({"engine.firing_order": [1], "main_bearing.radial_clearance": 0})
    model._origins = {entry.path: "given" for entry in model.entries() if entry.path != CLEARANCE}
    result = run(model, step=math.radians(4))
    band = uncertainty(result, samples=16, workers=1)
    unknowns = unknowns_of(*duties_of(result))
    assert band.influences[0].low == pytest.approx(54e-3 * 5e-4 / 1.4)
    ends = (run(sampled_model(model, 0, unknowns, np.array([end])), step=math.radians(4)) for end in (0.9, -0.9))
    low, high = (end.fmus["Engine"].total_fmep for end in ends)
    assert (band.low, band.high) == pytest.approx((low, high), abs=0.15 * (high - low))
    summary, report = save(band, tmp_path)[1:]
    assert json.loads(summary.read_text())["uncertainty"]["high"] == band.high
    assert "How sure it is" in report.read_text()
    assert (len(repr(band)) < 100, band.plot().data[0].y) == (True, (CLEARANCE,))
    with pytest.raises(TribocoreError, match="whole engine"):
        uncertainty(replace(result, fmus={}))


@pytest.mark.parametrize("name", shipped("engine"))
def test_every_range_is_of_a_value_of_the_model(name):
    model = load_model(name)
    assert {path for each in plausible_ranges(model) for path in each.paths} <= {
        entry.path for entry in model.entries()
    }


def test_the_samples_are_even_uncorrelated_and_keep_their_places():
    places = latin_hypercube(40, 32)
    assert np.allclose(np.sort(places, axis=0).T, np.linspace(-0.975, 0.975, 40))
    assert np.abs(np.corrcoef(places.T) - np.eye(32)).max() < 0.1
    assert (latin_hypercube(40, 60)[:, :32] == places).all()


def test_a_few_points_stand_for_a_drive():
    idle, cruise = [80.0, 1e5, 300.0], [250.0, 6e5, 360.0]
    duty = Duty(load_model(), np.array([idle, cruise, idle, cruise, cruise]), np.ones(5), Outcome())
    conditions, weights = duty.few_points(4)
    assert conditions == pytest.approx(np.array([idle, cruise]))
    assert weights == pytest.approx([0.4, 0.6])

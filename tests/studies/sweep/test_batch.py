import math

import pytest

from tribocore.errors import TribocoreError
from tribocore.harness.cycle import cycle_inputs, turn
from tribocore.harness.fmu import open_fmu
from tribocore.harness.pressure import synthetic_trace
from tribocore.harness.run import run
from tribocore.schema.loading import load_model
from tribocore.studies.sweep import batch
from tribocore.studies.sweep.batch import Point, run_points
from tribocore.studies.sweep.duty import point_at
from tribocore.studies.sweep.risks import risk_figures

MODEL = load_model().changed({"engine.firing_order": [1]})


def test_a_point_owes_nothing_to_those_run_before_it_and_is_run_once(own_points, monkeypatch):
    frozen, warm = point_at(MODEL, 50, 2e5, 240), point_at(MODEL, 300, 10e5, 370)
    both = run_points([frozen, warm], "", quick=True)
    assert [bool(outcome.warnings) for outcome in both] == [True, False]
    own_points.clear()
    assert run_points([warm], "", quick=True) == both[1:]
    monkeypatch.setattr(batch, "results", None)
    assert run_points([warm, warm], "", quick=True) == 2 * both[1:]


def test_a_failure_is_raised_or_returned_and_never_kept(own_points):
    own_points.clear()
    points = [Point(MODEL), Point(MODEL.changed({"oil.hths": "40 mPa.s"}))]
    assert "oil.hths" in run_points(points, "", quick=True, may_fail=True)[1].error
    assert len(own_points) == 1
    with pytest.raises(TribocoreError, match=r"at 3000 rpm and 100 degC: .*oil\.hths"):
        run_points(points, "", quick=True)


@pytest.mark.parametrize("runtime", ["native", "python"])
def test_a_trial_leaves_no_trace(fmu_file, runtime):
    cold = load_model().changed({"operation.temperature": "-40 degC"})
    inputs, cycles = cycle_inputs(cold, synthetic_trace(cold), 0.2), []
    with open_fmu(fmu_file("RingPack", runtime=runtime).read_bytes(), {"use_speed_input": True}) as fmu:
        for _ in range(2):
            assert (fmu.time, fmu.warnings) == (0, [])
            with fmu.trial():
                cycles.append((turn(fmu, inputs, 4 * math.pi, 0)["friction_force"].tolist(), list(fmu.warnings)))
    assert cycles[0] == cycles[1]
    assert cycles[0][1]


def test_the_wear_rate_of_the_rings_is_what_the_liner_loses_in_its_own_unit():
    cycle = run(MODEL, fmus="LinerWear").fmus["LinerWear"]
    volume, swept = cycle.outputs["wear_volume"], math.pi * MODEL.engine.bore * MODEL.engine.stroke
    risks = risk_figures(cycle, MODEL)
    assert risks["rings.wear_rate"] * swept * cycle.duration / (volume[-1] - volume[0]) == pytest.approx(1, abs=0.02)
    assert sum(risks[f"rings[{n}].wear_rate"] for n in (1, 2, 3)) / risks["rings.wear_rate"] == pytest.approx(1)

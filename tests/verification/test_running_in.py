"""Running-in of the shipped engine: the calibration, where it wears, and independence of the steps of time."""

import runpy
from pathlib import Path

import numpy as np
import pytest

from tribocore.harness.pressure import synthetic_trace
from tribocore.schema.loading import load_model
from tribocore.studies.wear.rig import WearRig
from tribocore.studies.wear.running_in import wear

CALIBRATION = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "calibrate_wear.py"))


@pytest.fixture(scope="module")
def run():
    return wear(hours=100)


def test_the_default_coefficient_is_calibrated_to_the_rq_measured_at_ten_hours(run):
    """Kreona (2010). If the ring physics has changed, examples/calibrate_wear.py gives the new default."""
    assert CALIBRATION["traced_roughness"](wear(hours=10)) == pytest.approx(0.82e-6, rel=0.01)


def test_regression_of_the_documented_prediction(run):
    assert CALIBRATION["traced_roughness"](run) == pytest.approx(0.45e-6, abs=0.007e-6)
    assert run.history["roughness"][-1] == pytest.approx(0.98e-6, abs=0.007e-6)
    end = run.surfaces[-1]
    middle = np.interp(run.model.engine.stroke / 2, end.position, end.depth)
    assert (end.depth.max(), run.deepest_position, middle) == pytest.approx((1.5e-6, 0.5e-3, 0.015e-6), rel=0.1, abs=0)


@pytest.mark.parametrize("rpm", [1000, 2000, 3000])
@pytest.mark.parametrize("land", [0.5e-3, 0], ids=["land", "knife edge"])
def test_running_in_at_full_load_lowers_the_loss_by_a_tenth_or_more(rpm, land):
    result = wear(load_model(liner="new").changed({"rings[2].land_width": land}), speed=f"{rpm} rpm")
    assert result.history["power_loss"][-1] < 0.9 * result.history["power_loss"][0]
    assert result.warnings == []


def test_friction_that_rises_draws_a_warning():
    result = wear(load_model(liner="new").changed({"liner.correlation_length": 0}))
    assert result.history["power_loss"][-1] > 1.01 * result.history["power_loss"][0]
    assert any("friction rises" in warning for warning in result.warnings)


@pytest.mark.parametrize("engine", ["petrol-2.0", "diesel-13"])
def test_the_deepest_wear_is_converged_in_grid_step_and_stations(engine):
    model = load_model(engine, liner="new")
    finer = ({"ring_pack.nodes": 129}, {"solver.max_angle_step": "0.25 deg"}, {"wear.stations": 256})
    default, *others = (wear(model.changed(change)).history["wear_depth"][-1] for change in ({}, *finer))
    print(engine, *(f"{default / other - 1:+.1%}" for other in others))
    assert others == pytest.approx([default] * 3, rel=0.025)


def test_wear_peaks_at_the_top_rings_upper_reversal(run):
    end = run.surfaces[-1]
    assert run.deepest_position < run.model.rings[0].width
    assert end.depth.max() > 3 * np.interp(run.model.engine.stroke / 2, end.position, end.depth)


def test_the_liner_smooths_to_a_plateau_that_touches_less(run):
    history = run.history
    assert (np.diff(history["roughness"][1:]) < 0).all()  # the first step's seconds wear less than the bins resolve
    assert history["skewness"][-1] < -0.4  # a mean along the liner, whose middle hardly wears
    assert history["boundary_loss"][-1] < 0.2 * history["boundary_loss"][0]
    assert run.warnings == []


@pytest.mark.parametrize("cycles", [250, 125])
def test_doubling_the_time_scale_moves_the_result_by_under_three_percent(run, cycles):
    def after(count):
        rig = WearRig(run.model, run.duty, [synthetic_trace(run.model)])
        for _ in range(count):
            rig.wear(100 * 3600 / count)
        return [rig.instance[name] for name in ("roughness", "skewness", "wear_depth", "friction_energy")]

    np.testing.assert_allclose(after(cycles), after(2 * cycles), rtol=0.03)


def test_half_the_stations_give_the_same_result(run):
    coarse = wear(load_model(liner="new").changed({"wear.stations": 100}), hours=100)
    for name in ("roughness", "wear_volume", "power_loss"):
        assert coarse.history[name][-1] == pytest.approx(run.history[name][-1], rel=0.02, abs=0)


def test_the_calibration_example_finds_the_default_from_another_guess(run):
    fitted = CALIBRATION["fit"](CALIBRATION["MODEL"].changed({"wear.coefficient": 4e-7}))
    assert fitted == pytest.approx(run.model.wear.coefficient, rel=0.05)

"""Fits to tables that are made from an engine with known factors. Its points are run once, and shared."""

import json

import numpy as np
import pytest
from fmpy import read_model_description

import tribocore
from tribocore import TribocoreError
from tribocore.cli.main import main
from tribocore.components.catalogue import component
from tribocore.files.results import csv_text

MODEL, RPM = "petrol-1.6", np.array([1000, 1800, 2600, 3400, 4200, 5000])
PER_PASCAL = 4 * np.pi / 4 * 0.081**2 * 0.0776 / (4 * np.pi)
POINTS = {"speed [rpm]": RPM, "manifold [bar]": np.full(6, 0.3)}
QUICK = {"quick": True, "workers": 1}


def fit(torque, model=MODEL, more=None, **options):
    return tribocore.fit(model, POINTS | {"torque [Nm]": -torque} | (more or {}), **QUICK, **options)


@pytest.fixture(scope="module")
def parts(fmu_file, own_points):
    """The engine's torques, by part, and its gas work."""
    fmu_file("Engine", MODEL)
    rows = fit(np.full(6, 20.0), factors="none").rows
    by_part = {key: np.array([row.parts[key] for row in rows]) for key in rows[0].parts}
    return by_part | {"gas": np.array([sum(row.gas_work.values()) for row in rows])}


def made(parts, friction=0.8, drag=3e3, **own):
    return (
        sum(({"gas": 1} | own).get(key, friction) * t for key, t in parts.items())
        + drag * PER_PASCAL * (RPM / 1e3) ** 2
    )


def test_known_factors_come_back_from_noisy_data_within_the_stated_uncertainty(parts):
    random, trials = np.random.default_rng(0), 40
    fits = [fit(made(parts) * random.normal(1, 0.01, 6)).factors for _ in range(trials)]
    for name, true in (("friction", 0.8), ("drag", 3e3)):
        values, stated = np.transpose([(found[name].value, found[name].uncertainty) for found in fits])
        assert values.mean() == pytest.approx(true, abs=3 * values.std() / np.sqrt(trials))
        assert np.sqrt(np.mean(stated**2)) == pytest.approx(values.std(), rel=0.35)  # three standard errors
        assert sum(found[name].low <= true <= found[name].high for found in fits) >= 34  # of 38 expected


def test_a_point_is_left_out_with_its_repeats(parts):
    torque = made(parts) * [1, 1, 1.1, 1, 1, 1]
    twice = {heading: np.tile(values, 2) for heading, values in (POINTS | {"torque [Nm]": torque}).items()}
    row = tribocore.fit(MODEL, twice, **QUICK).rows[2]
    assert row.held_out == pytest.approx(made(parts)[2], rel=1e-6)
    assert row.held_out < row.fitted < row.measured


def test_what_the_data_cannot_tell_apart_is_refused(parts):
    with pytest.raises(TribocoreError, match="cannot tell solved from empirical"):
        fit(made(parts), factors="solved,empirical,drag")
    with pytest.raises(TribocoreError, match="needs at least 3"):
        tribocore.fit(
            MODEL, {"rpm": RPM[:2], "manifold [bar]": 0.3, "torque [Nm]": 20}, factors="friction,gas", **QUICK
        )
    with pytest.raises(TribocoreError, match="times the loss"):
        fit(-8 * made(parts))
    with pytest.raises(TribocoreError, match="no factor 'rings'"):
        fit(made(parts), factors="rings")


@pytest.mark.parametrize(("rows", "names"), [(slice(4, 6), ["friction"]), (slice(1), [])])
def test_few_points_get_fewer_factors_and_a_warning(parts, rows, names):
    table = {heading: values[rows] for heading, values in (POINTS | {"torque [Nm]": made(parts)}).items()}
    result = tribocore.fit(MODEL, table, **QUICK)
    assert list(result.factors) == names and "too few speeds" in result.warnings[0] if names else not result.calibrated


def test_stages_split_the_parts_and_the_calibrated_model_gives_what_was_fitted(parts, tmp_path):
    torque, stage = made(parts, valve_train=1.5), {"valve train [Nm]": 1.5 * parts["valve_train"]}
    result = fit(torque, more=stage, factors="friction,valve_train,drag")
    assert [factor.value for factor in result.factors.values()] == pytest.approx([0.8, 1.5, 3e3])
    assert [row.fitted for row in result.stages] == pytest.approx(stage["valve train [Nm]"])

    written = tribocore.save(result, tmp_path)[-1]
    again = fit(torque, written, stage)
    assert [row.unfitted for row in again.rows] == pytest.approx(torque, rel=1e-6)
    assert [factor.value for factor in again.factors.values()] == pytest.approx([1, 3e3], rel=1e-5)
    for name in ("RingPack", "CrankBearings"):
        starts = {variable.name: variable.start for variable in component(name).variables(again.model)}
        assert starts["friction_scale"] == pytest.approx(0.8)


def test_the_torque_to_wire_carries_the_fit(parts, fmu_file):
    calibrated = fit(made(parts)).calibrated
    assert "calibrated" in read_model_description(fmu_file("Engine", calibrated)).description
    before, after = (tribocore.run(model, speed="3000 rpm", step=0.1) for model in (MODEL, calibrated))
    torques = [run.fmus["Engine"].outputs["total_friction_torque"].mean() for run in (before, after)]
    assert torques[1] == pytest.approx(0.8 * torques[0] + 3e3 * PER_PASCAL * 9, rel=1e-6)
    assert after.fmus["Engine"].total_fmep * PER_PASCAL == pytest.approx(torques[1], rel=1e-3)
    assert any("calibrated" in note for note in after.notes)


def test_a_friction_map_carries_the_fit(parts, tmp_path):
    calibrated = fit(made(parts)).calibrated
    swept = tribocore.sweep(calibrated, {"speed": "3000"}, out=tmp_path, step=0.1, workers=1)
    mapped, (row,) = tribocore.with_friction_map(swept)[0], swept.rows()
    total = mapped.friction_scale * (mapped.friction_map.fmeps[0] + mapped.friction_map.empirical_fmeps[0])
    assert (mapped.friction_scale, total) == pytest.approx((0.8, row["total_fmep"]))


def test_imep_and_brake_torque_run_a_fired_cycle(parts):
    table = {"rpm": [3000], "IMEP [bar]": 8, "torque [Nm]": 8e5 * PER_PASCAL - 13}
    (row,) = tribocore.fit(MODEL, table, **QUICK).rows
    fired = tribocore.run(MODEL, speed="3000 rpm", imep="8 bar").fmus["Engine"]
    assert (row.measured, row.unfitted) == pytest.approx((13, fired.total_fmep * PER_PASCAL), rel=0.01)


def test_the_command_prints_json_and_writes_its_files(parts, tmp_path, capsys):
    (tmp_path / "t.csv").write_text(csv_text(POINTS | {"M [Nm]": made(parts)}))
    options = ["fit", MODEL, str(tmp_path / "t.csv"), "--quick", "--out", str(tmp_path), "--column", "torque=M"]
    assert main([*options, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed == json.loads((tmp_path / "fit.json").read_text())
    for row, torque, unfitted in zip(printed["rows"], made(parts), sum(parts.values()), strict=True):
        found = [row[key] for key in ("measured", "fitted", "held_out", "unfitted")]
        assert found == pytest.approx([torque, torque, torque, unfitted])
    assert main(options) == 0
    assert "Error on points left out" in capsys.readouterr().out
    assert "t.csv" in tribocore.load_model(tmp_path / "calibrated.toml").calibration.source


def test_a_fit_is_at_home_in_a_notebook(parts):
    result = fit(made(parts))
    assert "0.0% held out" in repr(result) and len(result.plot().data) == 4
    assert result.to_dataframe()["measured [N.m]"].tolist() == pytest.approx(made(parts))


def test_an_engine_without_auxiliaries_is_fitted_and_does_not_keep_the_tests_throttle(parts):
    model = tribocore.load_model(MODEL).changed(
        {"empirical.auxiliary_scale": 0, "operation.intake_pressure": "0.3 bar"}
    )
    torque = made(parts, auxiliaries=0)
    result = tribocore.fit(model, {"speed [rpm]": RPM[::2], "torque [Nm]": -torque[::2]}, **QUICK)
    assert [factor.value for factor in result.factors.values()] == pytest.approx([0.8, 3e3], rel=1e-3)
    assert result.calibrated.operation.intake_pressure == 0

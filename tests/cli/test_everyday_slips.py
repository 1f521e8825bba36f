import json

import numpy as np
import pytest

import tribocore
from tribocore.cli.main import main
from tribocore.harness.pressure import synthetic_trace
from tribocore.harness.run import fitting_trace


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run --speed 0", "'--speed': 0 rpm is outside the range 1 rpm to 25000 rpm. See"),
        ("wear --speed 0", "'--speed': 0 rpm is outside the range 1 rpm to 25000 rpm. See"),
        ("run --temperature 363", "A bare number is in degC: did you mean 363K? See"),
        ("run --imep 6e5", "A bare number is in bar: did you mean 6e5Pa? See"),
        ("run --temperature 900", "300 degC. See"),
        ("rnu", "Did you mean 'run'? See"),
        ("build --fmu RingPack,Engin", "no FMU named 'Engin'"),
        ("run --fmu RingPack,Engin", "no FMU named 'Engin'"),
    ],
)
def test_a_slip_gets_advice_that_fits(capsys, line, message):
    assert main(line.split()) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("command", ["init", "generate-profile"])
def test_commands_that_only_write_a_file_take_json(capsys, command):
    assert main([command, "new.txt", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {"files": ["new.txt"], "warnings": []}


def test_python_takes_a_trace_files_strokes_from_the_model():
    model = tribocore.load_model("petrol-2.0").changed({"engine.cycle": "two-stroke"})
    trace = synthetic_trace(model)
    np.savetxt("one-turn.txt", np.column_stack([np.degrees(trace.angle), trace.pressure / 1e5]))
    assert fitting_trace(model, "one-turn.txt").period == pytest.approx(2 * np.pi)


def test_a_trace_can_be_saved():
    trace = synthetic_trace(tribocore.load_model("petrol-2.0"))
    table, page = tribocore.save(trace, "trace")
    assert tribocore.read_trace(table).peak_pressure == pytest.approx(trace.peak_pressure, rel=1e-5)
    assert "Peak pressure" in page.read_text("utf-8")


def test_bearing_says_when_it_is_not_one_of_the_users(capsys, tmp_path):
    (tmp_path / "mine.toml").write_text('[big_end]\ndiameter = "46 mm"\n')
    for options, assumed in ([], True), (["--bearing", "big_end"], False):
        assert main(["bearing", "mine.toml", *options]) == 0
        assert ("--bearing big_end" in capsys.readouterr().out) == assumed


def test_a_cars_defaults_in_a_large_engine_are_not_silent(tmp_path):
    (tmp_path / "ship.toml").write_text('[engine]\nbore = "500 mm"\nstroke = "600 mm"\nrod_length = "1200 mm"\n')
    warnings = " ".join(tribocore.run("ship.toml", fmus="RingPack").warnings)
    assert "mean piston speed of 60 m/s" in warnings
    assert "rings are of car size" in warnings
    assert "assumed" not in " ".join(tribocore.run("diesel-13", fmus="RingPack").warnings)
    assert "mean piston speed" not in " ".join(tribocore.run("ship.toml", speed="500 rpm", fmus="RingPack").warnings)

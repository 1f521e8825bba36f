"""Regression: the shipped cycles are our own output. `tribocore check models/cycles --record` renews them."""

import json
import math
import shutil
from pathlib import Path

import pytest

from tribocore.cli.main import main
from tribocore.errors import TribocoreError
from tribocore.files.reference_cycle import read_reference, reference_text
from tribocore.harness.units import units_with
from tribocore.schema.loading import load_model
from tribocore.studies.regression import CASES, check, record_cycles


@pytest.mark.parametrize("fmu", units_with("crank_angle"))
def test_regression_against_the_shipped_cycles(fmu):
    verdicts = check(fmus=[fmu])
    assert {verdict.file.stem for verdict in verdicts} == {f"{fmu}-{case}" for case in CASES}
    assert [verdict.summary() for verdict in verdicts if not verdict.passed] == []


@pytest.mark.parametrize("fmu", units_with("crank_angle"))
def test_5_percent_more_viscosity_fails_every_shipped_cycle(fmu):
    oil = load_model().oil
    thicker = {f"oil.{key}": 1.05 * getattr(oil, key) for key in ("kv40", "kv100", "hths")}
    assert [bool(verdict.departures) for verdict in check(fmus=[fmu], changes=thicker)] == [True] * len(CASES)


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A user's folder, with a model and its recorded cycles."""
    monkeypatch.chdir(tmp_path)
    Path("mine.toml").write_text('base = "diesel-13"\n')
    assert main(["check", "cycles", "--record", "--model", "mine.toml", "--fmu", "RingPack"]) == 0
    return tmp_path


def test_own_cycles_follow_their_model_wherever_the_project_is_moved(project, tmp_path_factory, capsys):
    moved = shutil.move(project / "cycles", tmp_path_factory.mktemp("clone"))
    model = Path(shutil.move(project / "mine.toml", Path(moved).parent))
    assert main(["check", moved, "--runtime", "python"]) == 0
    model.write_text('base = "diesel-13"\noil = "5w-40"\n')
    assert main(["check", moved]) == 1
    assert "rings[1].film_thickness" in capsys.readouterr().out


def test_it_says_which_signal_left_its_band_and_where(project, capsys):
    path = Path("cycles/RingPack-fired.toml")
    cycle = read_reference(path)
    cycle.outputs["friction_torque"].values[99] *= 1.05  # the step that ends at -360 + 100 * 4 degrees
    path.write_text(reference_text(cycle))
    capsys.readouterr()
    assert main(["check", str(path), "--json"]) == 1
    ((departure,),) = (verdict["departures"] for verdict in json.loads(capsys.readouterr().out)["cycles"])
    assert (departure["signal"], departure["steps"]) == ("friction_torque", 1)
    assert departure["angle"] == pytest.approx(math.radians(40))
    assert departure["expected"] == pytest.approx(1.05 * departure["found"], rel=1e-3)


def test_a_drift_points_to_the_upgrade_notes_only_if_another_release_recorded_the_cycle(project, capsys):
    assert main(["check", str(Path(__file__).parents[1] / "released" / "format-1" / "cycle.toml")]) == 1
    assert "docs/upgrading.md" in capsys.readouterr().err
    assert main(["check", "cycles", "--set", "oil.kv100=16mm2/s"]) == 1
    assert "upgrading" not in capsys.readouterr().err


def test_recording_again_keeps_edited_tolerances_and_others_files(project):
    path = Path("cycles/RingPack-cold.toml")
    path.write_text(path.read_text().replace("relative = 0.005", "relative = 0.2", 1))
    record_cycles("cycles", "mine.toml", fmus=["RingPack"])
    assert [signal.relative for signal in read_reference(path).outputs.values()][:2] == [0.2, 0.005]
    path.write_text("mine = 1")
    with pytest.raises(TribocoreError, match="not as tribocore wrote it"):
        record_cycles("cycles", "mine.toml", fmus=["RingPack"])


def test_a_check_cannot_pass_by_comparing_nothing(project):
    path = Path("cycles/RingPack-cold.toml")
    text = path.read_text()
    path.write_text(text.replace('"friction_torque"', '"torque"'))
    assert "no output torque" in check(path)[0].error
    for damaged, message in [
        (text.replace("format = 1", "format = 2"), "upgrade"),
        (text.replace("steps = 180", "steps = 90"), "180 values"),
        (text.replace("relative = 0.005", "relative = nan"), "finite"),
        (text.partition("[outputs")[0], "outputs"),
        ("", "format"),
    ]:
        path.write_text(damaged)
        with pytest.raises(TribocoreError, match=message):
            check("cycles")
    with pytest.raises(TribocoreError, match="no reference cycles"):
        check(project)

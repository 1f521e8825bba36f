import csv
import json
import math
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tribocore.cli.main import main
from tribocore.harness.pressure import synthetic_trace
from tribocore.harness.run import run
from tribocore.schema.loading import load_model

ROOT = Path(__file__).parents[2]
YANMAR = ROOT.parent / "shared/samples/yanmar_10_cycles.txt"
RUN = ["run", "--fmu", "RingPack"]


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def summary(capsys, *arguments):
    assert main([*RUN, *arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def results():
    return {path.name: path.read_bytes() for path in Path("results").iterdir()}


def test_a_new_model_file_runs_and_the_three_files_agree(capsys):
    assert main(["init", "mine.toml"]) == 0
    capsys.readouterr()
    printed = summary(capsys, "mine.toml", "--speed", "2000", "--temperature", "393.15K", "--set", "engine.bore=90mm")
    assert printed == json.loads(results()["summary.json"])
    assert (printed["format"], printed["model"]["engine"]["bore"]) == (1, 0.09)
    assert (printed["speed"], printed["temperature"]) == pytest.approx((2000 * math.pi / 30, 393.15))
    assert "operation.imep" in printed["assumed"]
    assert "engine.bore" not in printed["assumed"]

    rows, figures = list(csv.DictReader(results()["cycle.csv"].decode().splitlines())), printed["fmus"]["RingPack"]
    assert len(rows) == 720
    assert np.mean([float(row["power_loss [W]"]) for row in rows]) == pytest.approx(figures["power_loss"], rel=1e-6)
    assert min(float(row["film_thickness [m]"]) for row in rows) == pytest.approx(figures["film_thickness"], rel=1e-6)
    assert f"{figures['power_loss']:.4g} W" in results()["report.html"].decode()


def test_the_headline_is_the_whole_engines_friction_with_its_solved_share(capsys):
    Path("v8.toml").write_text('format = 2\n[engine]\nbore = "93 mm"\ncylinders = 8\nlayout = "V"')
    assert main(["run", "v8.toml", "--step", "4", "--set", "big_end.diameter=-10%"]) == 0
    printed, page = capsys.readouterr().out, results()["report.html"].decode()
    whole = json.loads(results()["summary.json"])["fmus"]["Engine"]
    total, share = f"{whole['total_power_loss']:.0f}", f"{100 * whole['power_loss'] / whole['total_power_loss']:.0f}"
    assert re.search(rf"Engine +8 +{total} +[\d.]+ +[\d.]+ +{share} ", printed)
    assert f"<b>{total} W</b>" in page and f"<b>{share} %</b>" in page
    assert (whole["parts"]["skirt"]["solved"], whole["parts"]["pins"]["solved"]) == (True, False)
    for text in (printed, page):
        assert "90 deg V8" in text and "shared crank pins" in text and "Its oil is 5w-30" in text
    assert re.search(r"main_bearing.diameter +57.66 mm", printed) and "big_end.diameter" not in printed
    assert "not given</td>" not in page


def test_a_format_1_engine_has_the_parts_that_it_had():
    parts = run(step=math.radians(10)).fmus["Engine"].breakdown
    assert [key for key, part in parts.items() if not part.solved] == ["skirt", "valve_train", "auxiliaries", "seals"]
    assert [key for key, part in parts.items() if part.solved] == ["rings", "big_end", "main_bearing"]


@pytest.mark.parametrize("cycle", ["four-stroke", "two-stroke"])
def test_a_trace_in_a_file_gives_what_the_same_cycle_gives_from_memory(capsys, cycle):
    model = load_model("diesel-13").changed({"engine.cycle": cycle})
    trace = synthetic_trace(model)
    np.savetxt("trace.txt", np.c_[np.degrees(trace.angle + trace.period / 2), trace.pressure / 1e5])
    printed = summary(capsys, "diesel-13", "--set", f"engine.cycle={cycle}", "--pressure", "trace.txt")
    assert printed["fmus"]["RingPack"]["fmep"] == pytest.approx(run(model, fmus="RingPack").fmus["RingPack"].fmep)
    assert printed["pressure"]["imep"] == pytest.approx(20e5, rel=1e-3)
    assert any("--speed" in note for note in printed["notes"])


@pytest.mark.skipif(not YANMAR.exists(), reason="the measured trace is not in the project")
def test_a_measured_diesel_trace(capsys):
    geometry = {"bore": "86mm", "stroke": "75mm", "rod_length": "118mm", "compression_ratio": 21.2}
    settings = [f"--set=engine.{key}={value}" for key, value in geometry.items()]
    printed = summary(capsys, "--speed", "1800rpm", "--pressure", str(YANMAR), *settings)
    assert printed["pressure"]["cycles"] == 10
    assert printed["pressure"]["peak_pressure"] == pytest.approx(65.8e5, abs=0.2e5)
    figures = printed["fmus"]["RingPack"]
    assert figures["periodic"]
    assert figures["film_part"] == "rings[1]"
    assert abs(math.degrees(figures["film_angle"])) < 30


def test_several_fmus_share_one_table(capsys):
    fmus = summary(capsys, "--fmu", "linerwear", "--step", "4")["fmus"]
    assert fmus["LinerWear"]["fmep"] == pytest.approx(fmus["RingPack"]["fmep"], rel=0.05)
    assert {"RingPack.power_loss [W]", "LinerWear.power_loss [W]"} < set(results()["cycle.csv"].decode().split(","))


def test_without_a_compiler_it_uses_the_python_runtime_and_says_so(capsys, monkeypatch):
    monkeypatch.setattr("tribocore.fmi.toolchain.has_compiler", lambda: False)
    assert main([*RUN, "--step", "5"]) == 0
    assert "No C compiler" in capsys.readouterr().out
    assert json.loads(results()["summary.json"])["runtime"] == "python"


def test_bad_input_gets_one_message_and_loses_nothing(capsys):
    assert main([*RUN, "--step", "10"]) == 0
    earlier = results()
    Path("typo.toml").write_text('[engine]\nbor = "88 mm"')
    Path("half.csv").write_text("".join(f"{angle},{1 + angle % 7}\n" for angle in range(200)))
    for arguments, expected in [
        (["--speed", "30000"], "25000 rpm"),
        (["--speed", "0"], "1 rpm"),
        (["--speed", "3000 mm"], "--speed"),
        (["--temperature", "nan"], "--temperature"),
        (["--sped", "3"], "--speed"),
        (["--fmu", "RingPak"], "RingPack"),
        (["--fmu", "FrictionMap"], "does not follow an engine cycle"),
        (["--oil", "5w40"], "5w-40"),
        (["--set", "engine.bore"], "PATH=VALUE"),
        (["--set", "engine.bore=90"], "90 mm"),
        (["--set", "oil.hths=40mPa.s"], "oil.hths"),
        (["--runtime", "python", "--fmi", "3"], "FMI 2 only"),
        (["--combustion", "motored", "--imep", "5"], "no effect"),
        (["--tdc", "360"], "--pressure"),
        (["--pressure", "absent.csv"], "absent.csv"),
        (["--pressure", "half.csv"], "half.csv"),
        (["--out", "typo.toml"], "not a folder"),
        (["typo.toml"], "'bore'"),
        (["[red]absent.toml"], "[red]absent.toml"),
    ]:
        capsys.readouterr()
        assert main([*RUN, *arguments]) == 2, arguments
        out, err = capsys.readouterr()
        assert (out, err.count("Error: ")) == ("", 1), arguments
        assert expected in err.splitlines()[-1], arguments
    assert results() == earlier


def test_users_files_are_never_overwritten(capsys):
    Path("results").mkdir()
    Path("results/report.html").write_text("mine")
    assert main(RUN) == 2
    assert main(["init", "results/report.html"]) == 2
    assert results() == {"report.html": b"mine"}


def test_an_interrupt_is_quiet(capsys, monkeypatch):
    def interrupted(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr("tribocore.harness.run.run", interrupted)
    assert main(RUN) == 130
    assert not Path("results").exists()


def test_help_needs_no_heavy_import():
    command = [sys.executable, "-X", "importtime", "-m", "tribocore", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "sweep" in done.stdout
    assert not re.findall(r"\| +(numba|scipy|plotly|fmpy)$", done.stderr, re.MULTILINE)


def test_the_plain_fmpy_example_agrees_roughly_with_the_harness(fmu_file):
    command = [sys.executable, ROOT / "examples/plain_fmpy.py", fmu_file("RingPack")]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    expected = run(load_model().changed({"rings[1].crown": "10 um"}), fmus="RingPack").fmus["RingPack"].power_loss
    assert float(re.search(r"([\d.]+) W", printed)[1]) == pytest.approx(expected, rel=0.1)

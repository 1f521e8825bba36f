import csv
import json
import math
import re
import runpy
from pathlib import Path

import numpy as np
import pytest

from tribocore.cli.main import main

EXAMPLES = Path(__file__).parents[2] / "examples"


def result(capsys, *arguments):
    assert main(["bearing", "--json", *map(str, arguments)]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_default_needs_no_options(capsys):
    assert main(["bearing", "--stribeck"]) == 0
    printed = capsys.readouterr()
    for expected in (
        "47.8 x 21 mm",
        "15w-40",
        "Petrov",
        "Vogelpohl",
        "Kxy",
        "Hersey",
        "3 times the 0.28 um combined roughness",
    ):
        assert expected in printed.out
    assert "Warning" not in printed.err


def test_oils_stand_side_by_side_at_every_point(capsys):
    points = ("--speed", "500", "--speed", "2000rpm", "--load", "1kN", "--load", "3000")
    thick, thin = result(capsys, "--oil", "5w-40", "--oil", "0w-20", *points)["oils"].values()
    assert [(round(p["speed"] * 30 / math.pi), p["load"]) for p in thin["points"]] == [
        (500, 1000),
        (500, 3000),
        (2000, 1000),
        (2000, 3000),
    ]
    for base, point in zip(thick["points"], thin["points"], strict=True):
        assert point["film_thickness"] < base["film_thickness"]
        assert point["saving"] == pytest.approx(1 - point["power_loss"] / base["power_loss"])
    assert thin["contact_onset"] < thick["contact_onset"]


def test_the_stribeck_curve_passes_through_three_regimes(capsys):
    (oil,) = result(capsys)["oils"].values()
    regimes, friction = ([point[key] for point in oil["stribeck"]] for key in ("regime", "friction_coefficient"))
    assert list(dict.fromkeys(regimes)) == ["boundary", "mixed", "hydrodynamic"]
    assert 2 < oil["stribeck"][np.argmin(friction)]["film_ratio"] < 4
    assert friction[0] == pytest.approx(0.1, rel=0.15)


def test_a_light_load_has_petrovs_friction_and_the_pressure_map_carries_it(capsys):
    (oil,) = result(capsys, "--load", "10", "--load-angle", "90")["oils"].values()
    point, field = oil["points"][0], oil["field"]
    assert point["friction_coefficient"] == pytest.approx(point["petrov_coefficient"], rel=1e-3)
    line = np.trapezoid(field["pressure"], field["position"])
    assert 2 * np.pi * 0.0239 * np.mean(line * np.exp(1j * np.array(field["angle"]))) == pytest.approx(10j, rel=0.03)


def test_an_overload_is_flagged_and_warned_of(capsys):
    found = result(capsys, "--speed", "5", "--load", "200kN")
    point = next(iter(found["oils"].values()))["points"][0]
    assert point["overloaded"] and point["film_thickness"] > 0
    assert any("cannot carry its load" in warning for warning in found["warnings"])


def test_out_writes_tables_and_a_report(tmp_path):
    assert (
        main(["bearing", "--bearing", "main_bearing", "--set", "main_bearing.width=25mm", "--out", str(tmp_path)]) == 0
    )
    summary = json.loads((tmp_path / "bearing.json").read_text())
    (row,) = csv.DictReader((tmp_path / "bearing.csv").read_text().splitlines())
    assert (summary["diameter"], summary["width"]) == (0.054, 0.025)
    assert float(row["power_loss [W]"]) == pytest.approx(summary["oils"]["15w-40"]["points"][0]["power_loss"])
    assert "Stribeck curves" in (tmp_path / "bearing.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--speed", "0"], "outside the range"),
        (["--speed", "30000"], "25000 rpm"),
        (["--load", "-5"], "outside the range"),
        (["--load", "3 bar"], "cannot be converted"),
        (["--bearing", "pin"], "big_end"),
        (["--oil", "0w20"], "0w-20"),
        (["--oil", "0w-20", "--oil", "5w-40", "--set", "oil.density=900"], "several are compared"),
        (["--set", "bearing.groove_width=30mm"], "of its width"),
    ],
)
def test_bad_input_gets_one_message(capsys, arguments, message):
    assert main(["bearing", *arguments]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    "settings",
    [
        ["ovality=15um", "wave_amplitude=3um"],
        ["ovality=15um", "ovality_shape=lemon", "misalignment=0.2mrad", "crown=2um", "shell_compliance=0.1um/MPa"],
        ["cavitation=mass-conserving", "hole_diameter=4mm", "hole_angle=120deg"],
        ['pads=[["0 deg", "60 deg"]]'],
    ],
    ids=str,
)
def test_any_shell_converges_through_all_regimes(capsys, settings):
    changes = [word for setting in settings for word in ("--set", f"bearing.{setting}")]
    found = result(capsys, *changes, "--speed", "50", "--speed", "20000", "--load", "2000", "--load", "40kN")
    assert not any("converge" in warning for warning in found["warnings"])


def test_the_coated_bearing_runs_in_the_command(capsys):
    found = result(capsys, EXAMPLES / "coated_bearing.toml", "--load", "1920")
    assert next(iter(found["oils"].values()))["points"][0]["film_thickness"] > 0
    assert not any("converge" in warning for warning in found["warnings"])


def test_the_groove_example_sweeps_eight_widths(capsys):
    runpy.run_path(str(EXAMPLES / "coated_groove.py"), run_name="__main__")
    printed = capsys.readouterr().out
    assert re.findall(r"^ +(\d) .*%$", printed, re.MULTILINE) == list("12345678") * 3
    assert "converge" not in printed

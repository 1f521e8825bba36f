import csv
import json
import math

import pytest

from tribocore import compare, drive, load_model, run
from tribocore.cli.main import main
from tribocore.errors import TribocoreError

pytestmark = pytest.mark.usefixtures("own_points")

TWIN = load_model().changed({"engine.firing_order": [1, 2]})
TENSION = "rings[3].elastic_pressure"
STEP = math.radians(4)


@pytest.fixture(scope="module")
def printed(tmp_path_factory, own_points):
    """The command's folder and JSON, for thinner oil and a slacker oil ring."""
    folder = tmp_path_factory.mktemp("compared")
    (folder / "twin.toml").write_text('base = "petrol-2.0"\nengine.firing_order = [1, 2]')
    changes = ["--oil=0w-20", f"--set={TENSION}=-30%", "--speed=2000", "--step=4"]
    assert main(["compare", str(folder / "twin.toml"), *changes, "--out", str(folder)]) == 0
    return folder, json.loads((folder / "compare.json").read_text())


def test_a_comparison_is_two_runs(printed):
    summary = printed[1]
    models = {"a": TWIN, "b": load_model(TWIN, oil="0w-20").changed({TENSION: "0.49 MPa"})}
    for side, model in models.items():
        cycle = run(model, speed="2000 rpm", step=STEP).fmus["Engine"]
        assert summary["total_fmep"][side] == pytest.approx(cycle.total_fmep, rel=1e-9)
        parts = {key: part.fmep for key, part in cycle.breakdown.items()}
        assert {key: part[side] for key, part in summary["parts"].items()} == pytest.approx(parts, rel=1e-9)

        risks, outputs = summary["risks"], cycle.outputs
        assert {key for key, part in cycle.breakdown.items() if part.solved} <= risks.keys()
        roughness = math.hypot(0.25e-6, 0.125e-6)
        assert risks["big_end"]["film_ratio"][side] == pytest.approx(
            outputs["big_end.film_thickness"].min() / roughness
        )
        contact = sum(outputs[f"cylinders[{n}].rings[3].boundary_loss"].mean() for n in (1, 2))
        assert risks["rings[3]"]["contact_loss"][side] == pytest.approx(contact)
        assert risks["rings"]["blow_by"][side] == pytest.approx(outputs["blow_by"].mean())
    assert summary["total_fmep"]["change"] == pytest.approx(summary["total_fmep"]["b"] / summary["total_fmep"]["a"] - 1)


def test_the_risks_stand_beside_the_saving(printed):
    folder, summary = printed
    assert summary["total_fmep"]["change"] < 0
    assert summary["risks"]["main_bearing"]["film_ratio"]["change"] < -0.05
    assert summary["differences"][TENSION] == ["0.7 MPa", "0.49 MPa"]
    assert ["oil consumption was not computed" in text for text in summary["warnings"]] == [True]
    with (folder / "compare.csv").open() as file:
        assert float(next(csv.DictReader(file))["change"]) == pytest.approx(summary["total_fmep"]["change"])


def test_a_grid_is_the_mean_of_its_points_and_like_models_are_said_to_be(printed):
    result = compare(TWIN, changes={"bearing.width": "30 mm"}, speed="2000,4000", step=STEP, workers=1)
    assert [round(point.speed * 30 / math.pi) for point in result.points] == [2000, 4000]
    assert result.points[0].total_fmep.a == pytest.approx(printed[1]["total_fmep"]["a"])
    assert result.total_fmep.a == pytest.approx(sum(point.total_fmep.a for point in result.points) / 2)
    assert ["the same friction" in text for text in result.warnings] == [True]


def test_a_drive_is_compared_as_two_drives():
    log = {"time [s]": [0, 30], "speed [rpm]": [1500, 2000], "imep [bar]": [4, 4]}
    result = compare(TWIN, changes={"oil": "0w-20"}, drive=log, temperature="60 degC")
    energies = [drive(model, log, temperature="60 degC").total_friction_energy for model in (result.a, result.b)]
    assert list(result.total_friction_energy) == pytest.approx(energies)
    assert result.total_fmep.change == pytest.approx(energies[1] / energies[0] - 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "nothing to compare"),
        ({"changes": {"operation.temperature": 330}}, "same points"),
        ({"changes": {"rings[3].tension": "-30%"}}, "no value"),
        ({"b": "diesel-13", "units": {"time": "ms"}}, "--drive"),
        ({"b": "diesel-13", "drive": "log.csv", "speed": 100}, "its own speed"),
        ({"b": "diesel-13", "speed": "1000:6000:1", "imep": "1,2,3"}, "at most"),
    ],
)
def test_what_cannot_be_compared_is_refused(arguments, message):
    with pytest.raises(TribocoreError, match=message):
        compare("petrol-2.0", **arguments)

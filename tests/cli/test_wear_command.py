"""`tribocore wear`: duty cycles, and the worn surfaces that it saves."""

import json
from pathlib import Path

import numpy as np
import pytest

from tribocore.cli.main import main
from tribocore.components.catalogue import component
from tribocore.components.instance import Instance
from tribocore.components.parts.surface import surface_heights
from tribocore.schema.loading import load_model
from tribocore.studies.wear.running_in import starting_liner, wear

FIGURES = ("operating_time", "roughness", "skewness", "wear_depth", "wear_volume", "ring_wear_depth")


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wear")
    assert main(["wear", "--hours", "14", "--out", str(folder)]) == 0
    return folder


def summary(folder):
    return json.loads((folder / "wear.json").read_text())


def test_the_shipped_engine_runs_in_from_new(saved):
    history = summary(saved)["history"]
    assert history["roughness"][0] == pytest.approx(1.1e-6, rel=1e-9, abs=0)
    assert history["operating_time"][-1] == pytest.approx(14 * 3600)
    table = np.loadtxt(saved / "wear.csv", delimiter=",", skiprows=1)
    np.testing.assert_allclose(table[:, 1], history["roughness"])
    page = (saved / "report.html").read_text("utf-8")
    for title in ("Wear depth", "Height distribution at mid-stroke", "Abbott curve at", "Skewness", "Ring friction"):
        assert f"<h3>{title}" in page


def test_a_file_that_chooses_its_liner_keeps_it(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text('base = "petrol-2.0"\n')
    assert starting_liner(path) == "new"
    path.write_text('base = "petrol-2.0"\nliner = "run-in-100h"\n')
    assert starting_liner(path) is None


def test_a_saved_surface_starts_a_unit_where_the_run_ended(saved):
    instance = Instance(component("LinerWear"), load_model(saved / "worn.toml"))
    instance.initialise()
    np.testing.assert_allclose([instance[name] for name in FIGURES], [summary(saved)[name] for name in FIGURES], 1e-9)


def test_a_surface_stored_by_the_first_release_starts_with_its_volume_and_faces():
    """Its depths have no positions: the liner's are at even steps, and a barrel's at its nodes."""
    model = load_model(Path(__file__).parents[1] / "released" / "format-1" / "worn.toml")
    instance, start = Instance(component("LinerWear"), model), model.wear.start
    instance.initialise()
    wear_state = instance.unit.wear_part.state
    volume = np.pi * model.engine.bore * np.trapezoid(start.liner_depths) * wear_state.length
    assert instance["wear_volume"] == pytest.approx(volume / (len(start.liner_depths) - 1), rel=5e-3)
    np.testing.assert_allclose(wear_state.faces[0][:25], start.faces[0].depths, atol=1e-15)


def test_two_runs_in_a_row_equal_one_long_run(saved):
    second, whole = wear(saved / "worn.toml", hours=14).summary(), wear(hours=28).summary()
    for name in (*FIGURES, "power_loss"):
        assert second[name] == pytest.approx(whole[name], rel=0.01, abs=0)


def test_the_saved_liner_gives_a_fixed_finish_the_worn_contact(saved):
    model = load_model(liner=str(saved / "worn-liner.toml"))
    assert model.liner.roughness == pytest.approx(summary(saved)["roughness"], rel=2e-3)
    fixed = Instance(component("RingPack"), model)
    fixed.initialise()

    stations = summary(saved)["stations"]
    order = np.argsort(stations["roughness"])
    depth = np.interp(model.liner.roughness, *(np.take(stations[key], order) for key in ("roughness", "wear_depth")))
    worn = Instance(component("LinerWear"), load_model(liner="new").changed({"wear.start.liner_depths": [depth]}))
    worn.initialise()

    def gap_at(instance, pressure):
        contact = instance.unit.ring_part.design.rings[0]["contact"]
        return np.interp(-pressure, -contact["pressure"], np.arange(258)) / contact["steps_per_metre"]

    for pressure in (1e5, 1e6, 1e7):
        assert gap_at(fixed, pressure) == pytest.approx(gap_at(worn, pressure), rel=0.02)
    heights, shares = surface_heights(model.liner)
    assert shares @ (heights - shares @ heights) ** 3 < 0


def test_a_duty_weighs_its_points_by_their_shares(tmp_path, capsys):
    """So short that the surface stays as it is, and the points' volumes simply add."""
    points = ["--point", "1500,3,80,1", "--point", "5000rpm,11bar,130degC,3"]
    assert main(["wear", "--hours", "3.6s", *points, "--out", str(tmp_path), "--json"]) == 0
    mixed = json.loads(capsys.readouterr().out)
    slow = wear(hours=1e-3, speed="1500 rpm", imep="3 bar", temperature="80 degC").summary()
    fast = wear(hours=1e-3, speed="5000 rpm", imep="11 bar", temperature="130 degC").summary()
    for name in ("wear_volume", "power_loss"):
        assert mixed[name] == pytest.approx(0.25 * slow[name] + 0.75 * fast[name], rel=5e-3, abs=0)
    assert len(load_model(tmp_path / "worn.toml").operation.duty) == 2


def test_measured_states_give_their_roughness_and_a_falling_friction():
    result = wear("petrol-2.0-measured")
    assert result.history["roughness"][-1] == pytest.approx(0.55e-6, rel=1e-6)
    assert result.history["power_loss"][-1] < result.history["power_loss"][0]
    highest = result.surfaces[-1].abbott_curves["everywhere"][0]
    assert highest == pytest.approx(3.54 * 0.55e-6, rel=0.01)  # a Gaussian's, at a material ratio of 2e-4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--hours", "0"], "outside the range"),
        (["--point", "3000"], "three or four values"),
        (["--point", "3000,4,900"], "outside the range"),
        (["--point", "3000,4,90", "--speed", "2000"], "--speed would have no effect"),
        (["--set", "wear.start.liner_positions=[0, 0.01]"], "one value for each"),
        (["--set", "wear.mode=measured"], "two or more [[wear.states]]"),
        (["petrol-2.0-measured", "--liner", "new"], "--liner would have no effect"),
    ],
)
def test_bad_input_gets_one_message_and_no_files(tmp_path, capsys, arguments, message):
    assert main(["wear", *arguments, "--out", str(tmp_path / "out")]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()

"""A part is declared once, and results find it."""

import json
import math

import pytest
import toy_crank

import tribocore
from tribocore.components import catalogue
from tribocore.components.declaration import chosen
from tribocore.components.faults import Faults
from tribocore.harness.cycle import periodic_cycle
from tribocore.harness.pressure import synthetic_trace
from tribocore.harness.units import chosen_runtime, unit_archive
from tribocore.schema.bearing import Bearing
from tribocore.schema.rings import RingPack

SPEED = 100 * math.pi


@pytest.fixture
def toy(monkeypatch):
    known = catalogue.component
    monkeypatch.setattr(catalogue, "component", lambda name: toy_crank.COMPONENT if name == "ToyCrank" else known(name))
    if chosen_runtime(None)[0] != "native":
        pytest.skip("a python FMU finds only the catalogue's units")
    return "ToyCrank"


def test_a_new_part_is_in_the_variables():
    variables = toy_crank.COMPONENT.variables(tribocore.load_model())
    assert {"lip.grip", "lip.torque", "lip.power_loss"} <= {variable.name for variable in variables}


def test_a_new_part_is_in_the_summary_and_the_report_in_place_of_the_part_that_it_replaces(toy, tmp_path):
    tribocore.save(tribocore.run(fmus=toy, speed=SPEED, step=0.1), tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text())["fmus"][toy]
    torques = {key: part["power_loss"] / SPEED for key, part in summary["parts"].items()}
    assert torques == pytest.approx({"brake": 3, "pump": 4, "lip": 2})
    assert summary["total_power_loss"] == pytest.approx(9 * SPEED)
    report = (tmp_path / "report.html").read_text()
    assert "<h2>Lip seal</h2>" in report
    assert "<h3>Torque</h3>" in report
    assert "Lip seal</td><td>628.3</td>" in report
    assert "Seals</td>" not in report


def test_a_new_part_is_a_column_of_a_sweep(toy, tmp_path):
    done = tribocore.sweep(grid={"speed": [SPEED, 2 * SPEED]}, out=tmp_path, fmu=toy, step=0.1, workers=1)
    assert [row["parts.lip"] for row in done.rows()] == pytest.approx([2 * SPEED, 4 * SPEED])


def test_a_part_that_is_switched_off_gives_way_to_the_empirical_one(toy):
    model = tribocore.load_model()
    archive = unit_archive(model, toy, "native")
    cycle = periodic_cycle(archive, model, synthetic_trace(model), step=0.1, parameters={"lip.grip": 0})
    assert list(cycle.breakdown) == ["brake", "seals", "pump"]


def test_a_new_parts_fault_has_its_message(toy):
    with pytest.raises(tribocore.TribocoreError, match="The lip would burn at 1200 rad/s"):
        tribocore.run(fmus=toy, speed=1200.0, step=0.1)


def test_no_two_faults_of_any_unit_share_a_code():
    messages = {text for name in catalogue.NAMES for text in catalogue.component(name).faults.values()}
    assert len({Faults().declare(text) for text in messages} - {0}) == len(messages)


def test_a_choice_has_the_number_of_its_place_in_its_own_table():
    assert chosen(RingPack, "cavitation", "mass-conserving") == 1
    assert chosen(Bearing, "cavitation", "mass-conserving") == 2

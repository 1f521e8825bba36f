import csv
import json
import math

import numpy as np
import pytest
from data_files import write_text
from varying_minute import LOG, resolved_energies

from tribocore import drive, load_model, run
from tribocore.cli.main import main
from tribocore.errors import TribocoreError
from tribocore.files.logs.reading import read_log
from tribocore.harness.pressure import swept_volume, synthetic_trace

pytestmark = pytest.mark.usefixtures("own_points")

SINGLE = load_model().changed({"engine.firing_order": [1]})
STEADY = {"time [s]": [0, 10], "speed [rpm]": 2000, "oil [degC]": 70}


@pytest.fixture(scope="module")
def steady():
    return run(SINGLE, speed="2000 rpm", imep="7.3 bar", temperature="70 degC")


@pytest.fixture(scope="module")
def minute(own_points):
    return drive(SINGLE, LOG, workers=1)


@pytest.mark.parametrize("kind", ["imep [Pa]", "bmep [Pa]", "torque [Nm]", "manifold [Pa]"])
def test_a_steady_log_is_a_run_whatever_its_load(steady, kind):
    cycle = steady.fmus["Engine"]
    bmep = 7.3e5 - cycle.total_fmep
    loads = {
        "imep [Pa]": 7.3e5,
        "bmep [Pa]": bmep,
        "torque [Nm]": bmep * swept_volume(SINGLE.engine) / (4 * math.pi),
        "manifold [Pa]": synthetic_trace(steady.model).at(np.radians([-270.0]))[0],
    }
    result = drive(SINGLE, STEADY | {kind: loads[kind]})
    assert result.history["imep [Pa]"] == pytest.approx([7.3e5] * 2, rel=0.005)
    assert result.total_friction_energy == pytest.approx(10 * cycle.total_power_loss, rel=0.01)
    assert result.friction_energy == pytest.approx(10 * cycle.power_loss, rel=0.01)
    losses = {key: 10 * part.power_loss for key, part in cycle.breakdown.items()}
    assert {key: part.energy for key, part in result.parts.items()} == pytest.approx(losses, rel=0.03)
    assert (result.time_outside_map, result.cold_start_energy, result.warnings) == (0, 0, [])


def test_a_varying_minute_is_the_crank_resolved_engine(minute):
    resolved = resolved_energies(SINGLE.changed({"solver.max_angle_step": "2 deg"}))
    assert (minute.total_friction_energy, minute.friction_energy) == pytest.approx(resolved, rel=0.02)


def test_parts_and_phases_each_add_up_and_last_as_the_log_says(minute):
    total, phases = minute.total_friction_energy, minute.phases
    assert sum(part.energy for part in minute.parts.values()) == pytest.approx(total)
    assert sum(phase.total_friction_energy for phase in phases.values()) == pytest.approx(total)
    assert minute.history["total_friction_energy [J]"][-1] == pytest.approx(total)
    cut = 8 + 0.7 / 3.7 + 0.7 / 1.9  # while the straight lines between the rows are below 0
    lengths = {"warming": 54 - cut, "fuel cut": cut, "stopped": 6}
    assert {name: phase.duration for name, phase in phases.items()} == pytest.approx(lengths, abs=0.3)
    assert phases["stopped"].total_friction_energy == 0
    assert minute.time_outside_map == pytest.approx(2 * 180 / 800, abs=0.25)
    assert minute.parts["rings"].time_in_contact == pytest.approx(54, abs=0.3)
    assert minute.parts["main_bearing"].time_in_contact < 2


def test_the_steps_of_a_log_do_not_matter(minute):
    times = np.union1d(LOG["time [s]"], np.random.default_rng(0).uniform(0, 52, 700))
    finer = {heading: np.interp(times, LOG["time [s]"], values) for heading, values in LOG.items()}
    energy = drive(SINGLE, finer, workers=1).total_friction_energy
    assert energy == pytest.approx(minute.total_friction_energy, rel=1e-3)


def test_it_is_at_home_in_a_notebook(minute):
    assert repr(minute).startswith(f"<Drive: petrol-2.0 loses {minute.total_friction_energy / 1e3:.4g} kJ in 60 s")
    assert sum(line.y[-1] for line in minute.plot().data) == pytest.approx(minute.total_friction_energy / 1e3)
    pytest.importorskip("pandas")
    assert read_log(minute.to_dataframe()).speed == pytest.approx(np.array(LOG["speed [rpm]"]) * math.pi / 30)


def test_the_cost_of_the_cold_is_the_drive_less_itself_when_warm(minute):
    warm = drive(SINGLE, LOG, temperature="70 degC", workers=1).total_friction_energy
    assert minute.total_friction_energy - minute.cold_start_energy == pytest.approx(warm, rel=1e-3)


def test_the_command_names_columns_and_writes_a_row_for_each_of_the_logs(tmp_path, capsys, minute):
    time, *rest = LOG.values()
    log = write_text(tmp_path / "log.csv", [1000 * t for t in time], *rest, header="a,rpm,IMEP (bar),oil (C)")
    options = ["--column", "time=a", "--unit", "time=ms", "--set", "engine.firing_order=[1]", "--workers=1"]
    assert main(["drive", "petrol-2.0", str(log), *options, "--out", str(tmp_path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["total_friction_energy"] == pytest.approx(minute.total_friction_energy)
    with (tmp_path / "drive.csv").open() as file:
        assert [float(row["time [s]"]) for row in csv.DictReader(file)] == time


def test_a_doubtful_cycle_is_reported_with_its_time():
    log = {"time [s]": [0, 10, 10, 40], "rpm": 300, "imep [bar]": 2, "oil [degC]": [-35, -35, 5, 5]}
    warnings = drive(SINGLE, log).warnings
    assert any(text.startswith("For about 10 s of 40: The oil is outside") for text in warnings)


@pytest.mark.parametrize(
    ("model", "columns", "message"),
    [
        ("petrol-2.0", {}, "no column that is headed as a load"),
        ("diesel-13", {"MAP [kPa]": 150}, "throttled petrol"),
        ("petrol-2.0", {"torque [Nm]": [100, 2000]}, "line 2: the load is over the limit"),
        ("petrol-2.0", {"speed [rpm]": 0, "imep [bar]": 1}, "never turns"),
    ],
)
def test_a_log_that_does_not_suit_the_model_is_refused(model, columns, message):
    with pytest.raises(TribocoreError, match=message):
        drive(model, STEADY | columns)

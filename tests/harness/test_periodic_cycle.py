import math
import tempfile

import numpy as np
import pytest

from tribocore.components.catalogue import component
from tribocore.components.instance import Instance
from tribocore.errors import TribocoreError
from tribocore.harness.cycle import DEFAULT_STEP, cycle_inputs, periodic_cycle, turn
from tribocore.harness.fmu import open_fmu
from tribocore.harness.pressure import synthetic_trace
from tribocore.schema.loading import load_model

MODEL = load_model()
TRACE = synthetic_trace(MODEL)
FLAVOURS = pytest.mark.parametrize(("runtime", "fmi"), [("native", 2), ("native", 3), ("python", 2)])


@pytest.fixture(scope="module")
def archive(fmu_file):
    return fmu_file("RingPack").read_bytes()


@pytest.fixture(scope="module")
def cycle(archive):
    return periodic_cycle(archive, MODEL, TRACE)


@FLAVOURS
def test_every_flavour_gives_what_the_component_gives_when_it_is_stepped_directly(fmu_file, runtime, fmi):
    changed = MODEL.changed({"rings[1].width": "1.2 mm", "oil.pressure_law": "none"})
    inputs = cycle_inputs(MODEL, TRACE, math.radians(5))
    direct, expected = Instance(component("RingPack"), changed), []
    direct["use_speed_input"] = True
    direct.initialise()
    for row in zip(*inputs.values(), strict=True):
        for name, value in zip(inputs, row, strict=True):
            direct[name] = value
        direct.step(math.radians(5) / MODEL.operation.speed)
        expected.append(direct["rings[1].friction_force"])

    parameters = {"use_speed_input": True, "rings[1].width": 1.2e-3, "oil.pressure_law": 1}
    with open_fmu(fmu_file("RingPack", runtime=runtime, fmi=fmi).read_bytes(), parameters) as fmu:
        outputs = turn(fmu, inputs, TRACE.period, 0)
    assert outputs["rings[1].friction_force"] == pytest.approx(expected, rel=1e-4, abs=1e-3)
    assert not outputs["overloaded"].any()


@FLAVOURS
def test_the_fmus_own_errors_and_warnings_reach_the_caller(fmu_file, runtime, fmi):
    archive = fmu_file("RingPack", runtime=runtime, fmi=fmi).read_bytes()
    with pytest.raises(TribocoreError, match=r"RingPack: temperature = 90 .*degC"), open_fmu(archive) as fmu:
        fmu.drive({"temperature": np.array([363.0, 90.0])}, 1e-4)
    with pytest.raises(TribocoreError, match=r"engine\.bore = 88 "), open_fmu(archive, {"engine.bore": 88}):
        pass
    coarse = periodic_cycle(archive, MODEL, TRACE, step=math.radians(20))
    assert any("15 degrees" in warning for warning in coarse.warnings)


def test_outputs_are_labelled_with_the_angle_at_the_end_of_their_step(archive):
    cycle = periodic_cycle(archive, MODEL, TRACE, step=math.radians(10))
    radius, ratio, angle = 0.042, 42 / 136, cycle.angle
    lever = radius * np.sin(angle) * (1 + ratio * np.cos(angle) / np.sqrt(1 - (ratio * np.sin(angle)) ** 2))
    assert cycle.outputs["piston_speed"] == pytest.approx(lever * MODEL.operation.speed, abs=1e-9)


def test_the_means_agree_with_the_signals(cycle):
    assert cycle.power_loss == pytest.approx(cycle.outputs["power_loss"].mean(), rel=1e-6)
    assert cycle.friction_torque == pytest.approx(cycle.outputs["friction_torque"].mean(), rel=1e-6)
    assert cycle.fmep == pytest.approx(cycle.power_loss * 0.04 / (math.pi * 0.044**2 * 0.084))
    assert cycle.outputs["friction_energy"][-1] == pytest.approx(cycle.power_loss * 0.04)
    assert cycle.outputs[f"{cycle.film_part}.film_thickness"].min() == cycle.film_thickness


def test_it_stops_near_the_cycle_that_a_much_longer_run_reaches(archive, cycle):
    inputs = cycle_inputs(MODEL, TRACE, DEFAULT_STEP)
    with open_fmu(archive, {"use_speed_input": True}) as fmu:
        *_, last = (turn(fmu, inputs, TRACE.period, number) for number in range(80))
    assert cycle.periodic
    assert not cycle.warnings
    assert cycle.power_loss == pytest.approx(last["power_loss"].mean(), rel=2e-3)
    assert cycle.film_thickness == pytest.approx(last["film_thickness"].min(), rel=1e-2)


def test_a_cycle_that_is_not_periodic_says_so(archive):
    cycle = periodic_cycle(archive, MODEL, TRACE, max_cycles=2)
    assert not cycle.periodic
    assert "not periodic after 2 cycles" in cycle.warnings[-1]


def test_cycle_means_hardly_depend_on_the_step(archive):
    fine, usual, coarse = (periodic_cycle(archive, MODEL, TRACE, step=math.radians(s)).fmep for s in (0.25, 2, 10))
    assert usual == pytest.approx(fine, rel=0.02)
    assert coarse == pytest.approx(fine, rel=0.1)


def test_a_temporary_folder_that_would_crash_pythonfmu_is_avoided(fmu_file, tmp_path, monkeypatch):
    archive, awkward = fmu_file("RingPack", runtime="python").read_bytes(), tmp_path / "Jürgen [1]"
    awkward.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(awkward))
    with open_fmu(archive) as fmu:
        assert not any(awkward.iterdir())
        assert fmu.drive({"gas_pressure": np.array([1e5])}, 1e-4)["film_thickness"] > 0

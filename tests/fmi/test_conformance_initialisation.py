"""What importers do to every component before its first step."""

import os
import subprocess
import sys

import numpy as np
import pytest
from fmu_driver import FLAVOURS, LOG

from tribocore.components import catalogue
from tribocore.fmi.platforms import LINUX, this_platform
from tribocore.schema.loading import load_model

# Values at the very edge of what is allowed.
GROOVED = {f"{table}.groove_width": "3 mm" for table in ("bearing", "main_bearing")} | {
    "big_end.pads": [["60 deg", "120 deg"], ["180 deg", "120 deg"], ["300 deg", "120 deg"]],
    "big_end.nodes": 24,
}


def real_parameters(unit):
    return [key for key, v in unit.variables.items() if v.causality == "parameter" and v.type in ("Real", "Float64")]


def outputs_by_needs(unit):
    needs = {}
    for unknown in unit.description.initialUnknowns:
        assert unknown.dependencies is not None
        needs.setdefault(frozenset(v.name for v in unknown.dependencies), []).append(unknown.variable.name)
    return needs


def test_start_values_that_come_back_rounded_give_the_same_result(driver, fmu_file, name, runtime):
    path = fmu_file(name, load_model().changed(GROOVED if "Bearing" in name else {}), runtime=runtime)
    exact = driver(path).start()
    expected, logged = exact.run(0, 30), list(LOG)
    for rounded in (lambda x: float(np.float32(x)), lambda x: float(f"{x:.6g}"), lambda x: float(f"{x:.7g}")):
        unit = driver(path)
        unit.start(**{key: rounded(unit[key]) for key in real_parameters(unit)})
        assert (np.abs(unit.run(0, 30) - expected) <= 1e-4 * unit.peaks).all()
        assert logged == LOG


def test_initial_unknowns_depend_on_nothing_that_they_leave_out(driver, fmu_file, name):
    units = [driver(fmu_file(name, runtime=runtime, fmi=fmi)) for runtime, fmi in FLAVOURS]
    unit, needs = units[0], outputs_by_needs(units[0])
    assert all(outputs_by_needs(other) == needs for other in units)
    inputs = [key for key, v in unit.variables.items() if v.causality == "input"]
    assert bool(frozenset().union(*needs).intersection(inputs)) == (name == "FrictionMap")
    assert "friction_energy" in needs[frozenset()]

    unit.slave.enterInitializationMode()
    start, changed = unit.save(), 0
    expected = {key: unit[key] for keys in needs.values() for key in keys}
    for listed, outputs in needs.items():
        unit.restore(start)
        for key in {*real_parameters(unit), *inputs} - listed:
            unit[key] = 0.99 * unit[key]
        assert [unit[key] for key in outputs] == pytest.approx([expected[key] for key in outputs], rel=1e-12, abs=0)
        changed += any(unit[key] != value for key, value in expected.items())
    assert changed


def test_the_map_starts_with_the_outputs_of_its_inputs(driver, fmu_file, flavour):
    unit = driver(fmu_file("FrictionMap", **flavour))
    unit.slave.enterInitializationMode()
    for value in (np.nan, 0.0):  # as inputs may be before the models upstream are ready
        unit["crank_speed"] = unit["imep"] = unit["temperature"] = value
        assert np.isfinite(unit.outputs()).all()
    unit["crank_speed"], unit["imep"], unit["temperature"] = 200.0, 4e5, 350.0
    unit.slave.exitInitializationMode()
    names = [key for key in unit.output_names if key != "friction_energy"]
    at_start = [unit[key] for key in names]
    unit.step()
    assert at_start == pytest.approx([unit[key] for key in names], rel=1e-12)
    assert unit["total_friction_torque"] > 0
    assert not LOG


def test_configuration_mode_is_accepted(driver, fmu_file, name):
    unit = driver(fmu_file(name, runtime="native", fmi=3))
    unit.slave.enterConfigurationMode()
    unit.slave.exitConfigurationMode()
    assert np.array_equal(unit.start().run(0, 5), driver(fmu_file(name, runtime="native", fmi=3)).start().run(0, 5))


@pytest.mark.parametrize("name", [name for name in catalogue.NAMES if "used" in catalogue.component(name).layout])
def test_the_values_in_use_are_those_that_zeros_stand_for(driver, fmu_file, name, runtime):
    left_out, given = driver(fmu_file(name, runtime=runtime)), driver(fmu_file(name, runtime=runtime))
    used = [key for key, variable in left_out.variables.items() if variable.causality == "calculatedParameter"]
    left_out.start(**{key.removeprefix("used."): 0 for key in used})
    values = {key.removeprefix("used."): left_out[key] for key in used}
    assert [key for key, value in values.items() if not value > 0] in ([], ["rings[3].spacing_below"])
    given.start(**values)
    assert [given[key] for key in used] == pytest.approx(list(values.values()), rel=1e-12, abs=0)
    assert (np.abs(given.run(0, 30) - left_out.run(0, 30)) <= 1e-6 * given.peaks).all()


WITH_TRAPS = """
import ctypes, sys, tempfile
from fmu_driver import Driver
libm, ERRORS = ctypes.CDLL("libm.so.6"), 0x01 | 0x04 | 0x08  # invalid, division by zero, overflow
for path in sys.argv[1:]:
    with tempfile.TemporaryDirectory() as folder:
        unit = Driver(path, folder)
        libm.feclearexcept(ERRORS), libm.feenableexcept(ERRORS)
        unit.start().run(0, 30)
        print(libm.fetestexcept(ERRORS), libm.fedisableexcept(ERRORS) == ERRORS)
"""


@pytest.mark.skipif(this_platform() != LINUX, reason="the traps are glibc's, on x86-64")
def test_the_python_runtime_runs_with_floating_point_traps_on(fmu_file):
    """test_conformance_host.py has the native runtime."""
    paths = [fmu_file(name, runtime="python") for name in catalogue.NAMES]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    printed = subprocess.check_output([sys.executable, "-c", WITH_TRAPS, *paths], env=environment, text=True)
    assert printed.splitlines() == ["0 True"] * len(paths)

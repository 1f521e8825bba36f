"""The two runtimes' rules and messages, on a component whose results are known."""

import math
import shutil

import numpy as np
import pytest
from c_host import VALGRIND, Host
from fmpy.fmi1 import FMICallException
from fmu_driver import LOG
from toy_components import TALLY, UNLUCKY_MESSAGE

from tribocore.fmi.platforms import LINUX, this_platform
from tribocore.physics.status import OVERLOADED, WARNINGS

pytestmark = pytest.mark.usefixtures("tally_in_catalogue")


@pytest.fixture
def unit(driver, fmu_file, flavour):
    return driver(fmu_file(TALLY, **flavour))


def refusal(call, *arguments):
    """The error that a call logs as it fails."""
    LOG.clear()
    with pytest.raises(FMICallException):
        call(*arguments)
    return next(message for status, message in LOG if status == 3)


def test_each_type_of_variable_reaches_the_kernels(unit):
    unit["offset"], unit["gain"], unit["sign"], unit["imep"] = 2.0, 3, 2, 4e5
    unit.start().step(0.5)
    assert (unit["total"], unit["steps"], unit["high"]) == (2 - 3 * 4e5 * 0.5, 1, False)
    assert (unit["gain"], unit["sign"], unit["enabled"]) == (3, 2, True)

    unit.slave.reset()
    unit["enabled"] = False
    unit.start().step(0.5)
    assert (unit["total"], unit["gain"]) == (0, 1)


def test_outputs_follow_parameters_during_initialisation(unit):
    assert refusal(unit.__getitem__, "total") == "total cannot be read before initialisation."
    unit.slave.enterInitializationMode()
    for offset in (1.0, 2.0):
        unit["offset"] = offset
        assert unit["total"] == offset


def test_inputs_may_be_impossible_until_a_step(unit):
    unit["imep"] = 0.0
    unit.start()
    assert refusal(unit.step) == "imep = 0 is outside its range, 50000 to 3e+06 Pa."


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (8.0, "imep = 8 is outside its range, 50000 to 3e+06 Pa. It looks like a value in bar; give it in Pa."),
        (-math.nan, "imep = nan is outside its range, 50000 to 3e+06 Pa."),
        (math.inf, "imep = inf is outside its range, 50000 to 3e+06 Pa."),
    ],
)
def test_a_refused_step_can_be_repeated_and_mended(unit, value, message):
    unit.start()["imep"] = value
    assert [refusal(unit.step) for _ in range(20)] == [message] * 20
    unit["imep"] = 1e5
    unit.step(1.0)
    assert (unit["total"], unit["steps"]) == (1e5, 1)


def test_a_clamped_input_is_held_at_its_limit_with_one_warning(unit):
    unit.start(clamp_inputs=True)
    for value in (8.0, 0.0, 7.0):
        unit["imep"] = value
        unit.step(1.0)
    assert (unit["total"], unit["imep"]) == (3 * 0.5e5, 7.0)
    assert [message for _, message in LOG] == [
        "imep = 8 is outside its range, 50000 to 3e+06 Pa. It looks like a value in bar; give it in Pa. "
        "As clamp_inputs is set, it is held at the limit."
    ]
    unit["imep"] = 1e9
    unit.step(1.0)
    assert unit["total"] == 3 * 0.5e5 + 30e5
    unit["imep"] = math.nan
    assert refusal(unit.step).startswith("imep = nan")


def test_a_parameter_that_was_rounded_at_a_limit_is_that_limit(unit):
    unit.start(offset=10.00004)
    assert unit["total"] == 10
    unit["offset"] = 10.00004  # as importers that write every parameter at every step do
    assert "before initialisation ends" in refusal(unit.__setitem__, "offset", 9.999)


def test_a_refused_parameter_can_be_mended(unit):
    unit["gain"] = 10
    unit.slave.enterInitializationMode()
    for _ in range(20):
        assert refusal(unit.slave.exitInitializationMode) == "gain = 10 is outside its range, 1 to 9."
    unit["gain"] = 9
    unit.slave.exitInitializationMode()
    unit.step(1.0)
    assert unit["total"] == 9e5


def test_a_fault_is_printed_as_text(unit):
    unit.start()["imep"] = 13e5
    expected = UNLUCKY_MESSAGE.replace("{}", "13")
    assert refusal(unit.step) == (expected.replace("#", "##") if unit.fmi == 2 else expected)


def test_a_warning_is_logged_once_and_the_run_goes_on(unit):
    unit.start()["imep"] = 25e5
    for _ in range(3):
        unit.step()
    assert [(1, WARNINGS[OVERLOADED])] == LOG
    assert (unit["high"], unit["steps"]) == (True, 3)


def test_calls_out_of_order_are_refused(unit):
    assert refusal(unit.step) == f"fmi{unit.fmi}DoStep cannot be called before initialisation."
    unit.start()
    assert refusal(unit.step, -1.0) == "The step size is -1 s, but must be positive."
    assert refusal(unit.__setitem__, "gain", 2) == "gain is a parameter: set it before initialisation ends."
    assert refusal(unit.__setitem__, "total", 2.0) == "total is neither an input nor a parameter."
    unit["gain"] = 1  # as it is already
    unit.step(0.0)
    unit.slave.terminate()
    assert refusal(unit.step) == f"fmi{unit.fmi}DoStep cannot be called after termination."
    assert unit["steps"] == 0


def test_a_wrong_reference_is_refused(unit):
    get = unit.start().slave.getReal if unit.fmi == 2 else unit.start().slave.getFloat64
    assert refusal(get, [2**32 - 1]).endswith(": no variable has the value reference 4294967295.")
    assert refusal(get, [unit.variables["gain"].valueReference]).endswith(": gain has another type.")


def test_every_damaged_byte_and_every_cut_of_a_state_is_refused(unit):
    unit.start().step(1.0)
    saved = unit.save()
    unit.step(1.0)
    present, random = unit.save(), np.random.default_rng(2)
    for place in range(len(saved)):
        flipped = saved[:place] + bytes([saved[place] ^ 1 << int(random.integers(8))]) + saved[place + 1 :]
        for damaged in (flipped, saved[:place], random.bytes(place)):
            assert refusal(unit.restore, damaged).startswith("The state ")
    assert unit.save() == present
    unit.restore(saved)
    unit.step(1.0)
    assert unit["total"] == 2e5


def test_a_state_of_another_build_or_a_newer_format_is_refused(unit, driver, fmu_file, flavour, other_model):
    foreign = driver(fmu_file(TALLY, other_model, **flavour)).start().save()
    saved = unit.start().save()
    assert "another build" in refusal(unit.restore, foreign)
    assert "another format than 1" in refusal(unit.restore, saved[:8] + b"\2" + saved[9:])


@pytest.mark.parametrize("fmi", [2, 3])
def test_a_native_log_category_can_be_switched_off(driver, fmu_file, fmi):
    unit = driver(fmu_file(TALLY, runtime="native", fmi=fmi)).start()
    unit.slave.setDebugLogging(False, ["logStatusWarning"])
    unit["imep"] = 25e5
    unit.step()
    assert not LOG
    assert refusal(unit.step, -1.0)


@pytest.mark.parametrize("categories", [[], ["logAll"]])
def test_with_logging_off_only_fmi_2_reports_errors(unit, flavour, categories):
    unit.start(imep=25e5).slave.setDebugLogging(False, categories)
    unit.step()
    with pytest.raises(FMICallException):
        unit.step(-1.0)
    assert [status for status, _ in LOG] == ([3] if flavour == {"runtime": "native", "fmi": 2} else [])
    unit.slave.setDebugLogging(True, categories if flavour["runtime"] == "native" else [])
    assert refusal(unit.step, -1.0).startswith("The step size")


@pytest.mark.parametrize(("fmi", "logged"), [(2, [1, 3]), (3, [])])
def test_an_instance_made_without_logging_is_silent_in_fmi_3(driver, fmu_file, fmi, logged):
    unit = driver(fmu_file(TALLY, runtime="native", fmi=fmi), logging=False).start(imep=25e5)
    unit.step()
    with pytest.raises(FMICallException):
        unit.step(-1.0)
    assert [status for status, _ in LOG] == logged


@pytest.mark.skipif(this_platform() != LINUX or not shutil.which("valgrind"), reason="needs valgrind on Linux")
@pytest.mark.parametrize("fmi", [2, 3])
def test_reloading_misuse_and_fuzzing_touch_no_stray_memory(fmu_file, tmp_path, fmi):
    host = Host(fmu_file(TALLY, runtime="native", fmi=fmi).read_bytes(), tmp_path)
    host.run(0, 2)
    assert host.figures("reload", 100, under=VALGRIND)["rounds"] == 100
    assert host.figures("misuse", under=VALGRIND)["untouched"]
    figures = host.figures("fuzz", 20000, under=VALGRIND)
    assert figures["refused"] == figures["damaged"] > 19000

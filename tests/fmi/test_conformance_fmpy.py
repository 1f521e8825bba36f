"""Every component, in each runtime and version of the standard, under fmpy."""

import math

import fmpy
import numpy as np
import pytest
from fmpy.fmi1 import FMICallException
from fmu_driver import FLAVOURS, LOG, scales

from tribocore.fmi.reference import STEPS


@pytest.fixture
def path(fmu_file, name, flavour):
    return fmu_file(name, **flavour)


def columns(table):
    return np.array(table.tolist())[:, 1:]


def test_the_default_experiment_runs_from_the_start_values(path):
    result = fmpy.simulate_fmu(str(path), validate=False)
    assert len(result) == STEPS + 1
    assert np.isfinite(columns(result)).all()


def test_the_runtimes_and_versions_agree_with_each_other_and_with_the_reference_result(fmu_file, driver, name):
    units = [driver(fmu_file(name, runtime=runtime, fmi=fmi)).start() for runtime, fmi in FLAVOURS]
    native2, native3, python2 = results = [unit.run(0, STEPS) for unit in units]
    assert np.array_equal(native2, native3)
    scale = scales(fmu_file(name), units[0].output_names, np.abs(native2).mean(axis=0))
    assert (np.abs(python2.mean(axis=0) - native2.mean(axis=0)) <= 1e-6 * scale).all()
    for unit, result in zip(units, results, strict=True):
        assert (np.abs(result - columns(unit.expected)[1:]) <= 1e-4 * unit.peaks).all()
    assert np.ptp(native2, axis=0).any()


def test_rolling_back_restoring_and_resetting_are_exact(driver, path):
    unit = driver(path).start()
    beginning = unit.run(0, 30)
    state, saved = unit.state_call("get"), unit.save()
    unbroken, end = unit.run(30, 60), unit.save()

    unit.state_call("set", state)
    unit.state_call("free", state)
    assert np.array_equal(unit.run(30, 60), unbroken)

    second = driver(path)
    second.restore(saved)
    assert np.array_equal(second.run(30, 60), unbroken)
    assert second.save() == end

    unit.slave.reset()
    assert np.array_equal(unit.start().run(0, 30), beginning)


def test_reading_outputs_while_initialising_changes_nothing(driver, path):
    plain, curious = driver(path).start(), driver(path)
    curious.slave.enterInitializationMode()
    assert curious.outputs() == plain.outputs()
    parameter = next(key for key in ("oil.density", "friction_map.swept_volume") if key in curious.variables)
    value = curious[parameter]
    curious[parameter] = 1.01 * value
    curious.outputs()
    curious[parameter] = value
    curious.slave.exitInitializationMode()
    assert np.array_equal(curious.run(0, 30), plain.run(0, 30))


def test_a_jittering_clock_freezes_no_output(driver, path):
    unit = driver(path).start()
    random, time, rows = np.random.default_rng(1), 1000.0, []
    for row in range(60):
        unit.set_row(row)
        unit.step((time + unit.step_size) - time, time * (1 + 1e-12 * random.normal()))
        if row % 7 == 0:
            unit.step(1e-16, time)  # what is left of a step after rounding
        time += unit.step_size
        rows.append(unit.outputs())
    assert (np.abs(rows - columns(unit.expected)[1:61]) <= 1e-4 * unit.peaks).all()


def test_parameters_take_effect_as_if_they_were_built_in(fmu_file, driver, name, other_model):
    built, adjusted = driver(fmu_file(name, other_model)), driver(fmu_file(name))
    as_shipped = adjusted.expected
    for key, variable in built.variables.items():
        if variable.causality == "parameter" and key in adjusted.variables:
            adjusted[key] = built[key]
    result = adjusted.start().run(0, 30)
    assert np.array_equal(result, built.start().run(0, 30))
    assert not np.allclose(result, columns(as_shipped)[1:31], rtol=1e-3, atol=0)


def test_a_bad_input_is_named_and_the_last_good_state_is_kept(driver, path):
    unit = driver(path).start()
    unit.run(0, 5)
    saved, unbroken = unit.save(), unit.run(5, 10)
    unit.restore(saved)
    has_angle = "crank_angle" in unit.variables
    inputs = [key for key, v in unit.variables.items() if v.causality == "input" and v.type in ("Real", "Float64")]
    for key in inputs:
        if key == "crank_speed" and has_angle:  # not read unless use_speed_input is set
            continue
        good, unit[key] = unit[key], math.nan
        with pytest.raises(FMICallException) as failure:
            unit.step()
        assert failure.value.status in (2, 3)
        assert LOG[-1][1].startswith(f"{key} = nan")
        unit[key] = good
    assert np.array_equal(unit.run(5, 10), unbroken)


def test_an_input_that_is_0_at_first_gets_the_right_hint_or_is_clamped(driver, path):
    refusing, clamping = driver(path).start(temperature=0.0), driver(path).start(temperature=0.0, clamp_inputs=True)
    with pytest.raises(FMICallException):
        refusing.step()
    assert LOG[-1][1].startswith("temperature = 0 ")
    assert "clamp_inputs" in LOG[-1][1]
    assert "degC" not in LOG[-1][1]

    LOG.clear()
    refusing["temperature"] = float(refusing.variables["temperature"].min)
    result = clamping.run(0, 10)
    assert [status for status, message in LOG if message.startswith("temperature = 0 ")] == [1]
    assert np.array_equal(result, refusing.run(0, 10))
    assert clamping["temperature"] == 0


def test_the_scale_multiplies_the_totals_alone_and_is_tunable(driver, path):
    plain, scaled = driver(path).start(), driver(path).start(friction_scale=2.0)
    totals = np.array([name.startswith("total_") for name in plain.output_names])
    assert scaled.variables["friction_scale"].variability == "tunable"
    for start, scale in ((0, 2.0), (20, 0.5)):
        scaled["friction_scale"] = scale
        expected = plain.run(start, start + 20)
        assert expected[:, totals].any()
        assert scaled.run(start, start + 20) == pytest.approx(expected * np.where(totals, scale, 1), rel=1e-12)
    scaled["friction_scale"] = -1.0
    with pytest.raises(FMICallException):
        scaled.step()
    assert LOG[-1][1].startswith("friction_scale = -1 is outside")


def test_a_temperature_in_celsius_is_recognised(driver, path):
    unit = driver(path).start()
    unit["temperature"] = 90
    with pytest.raises(FMICallException):
        unit.step()
    assert "temperature = 90" in LOG[-1][1]
    assert "degC" in LOG[-1][1]

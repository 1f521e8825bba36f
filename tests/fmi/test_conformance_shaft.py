"""Every crank-resolved unit, in both runtimes, on the shaft signals of real system models."""

import functools
import math

import numpy as np
import pytest
from fmpy.fmi1 import FMICallException
from fmu_driver import LOG
from shaft_signals import FAULTS, LISTED, TURN, Wiring, random_wiring

from tribocore.harness.units import units_with
from tribocore.physics.status import ANGLE_JUMPED, ANGLE_LOST, ANGLE_TRACKED, COARSE_STEP, WARNINGS

CYCLES = 3


@pytest.fixture(params=units_with("crank_angle"))
def name(request):
    return request.param


@pytest.fixture
def fresh(driver, fmu_file, name, runtime):
    """`fresh(**parameters)` is the unit, just initialised."""
    unit = driver(fmu_file(name, runtime=runtime))
    instantiated = unit.save()

    @functools.cache
    def initialised(**parameters):
        unit.restore(instantiated)
        return unit.start(**parameters).save()

    def restored(**parameters):
        unit.restore(initialised(**parameters))
        LOG.clear()
        return unit

    return restored


def mean_torque(unit, wiring):
    """Of total_friction_torque after the first cycle, with the mean of power_loss and what was logged."""
    durations, inputs = wiring.signals(CYCLES)
    torque, energy = unit.drive(durations, inputs, "total_friction_torque", "friction_energy")
    times = np.cumsum(durations)
    integrals = (np.cumsum(torque * durations), energy)
    return [total[-1] - np.interp(times[-1] / CYCLES, times, total) for total in integrals], {text for _, text in LOG}


def test_the_signals_that_were_misread_give_the_true_friction_and_one_note(fresh):
    truth = functools.cache(lambda wiring: mean_torque(fresh(), wiring))
    for case, (wiring, parameters) in LISTED.items():
        (expected, usual), (found, logged) = truth(wiring.clean()), mean_torque(fresh(**parameters), wiring)
        assert found == pytest.approx(expected, rel=0.02), case
        assert logged - usual == {WARNINGS[ANGLE_TRACKED]}, case


def test_random_holds_counts_and_steps_give_the_true_friction(fresh, name, runtime):
    for number, kind in enumerate(FAULTS):
        seed = sum(f"{name} {runtime}".encode()) + number
        wiring, parameters = random_wiring(kind, seed), {"use_speed_input": bool(seed % 2)}
        expected, _ = mean_torque(fresh(**parameters), wiring.clean())
        found, logged = mean_torque(fresh(**parameters), wiring)
        assert found == pytest.approx(expected, rel=0.03), (kind, seed)
        assert {text for text in logged if "crank" in text} <= {WARNINGS[ANGLE_TRACKED]}, (kind, seed)


def test_a_clean_signal_is_differenced_through_ripple_stalls_and_reversals(fresh):
    random = np.random.default_rng(0)
    durations = 1e-4 * 10 ** random.uniform(-1, 0.5, 1500)
    times = np.cumsum(durations)
    smooth = 150 * np.sin(TURN * times / times[-1] * 2) * (1 + 0.3 * np.sin(400 * times))
    speeds = np.concatenate([smooth[:900], np.repeat([0, 120, 0, -120, 300, 0], 100)])
    angles = 1 + np.cumsum(speeds * durations) - speeds * durations
    torque, power = fresh().drive(durations, {"crank_angle": angles % TURN}, "friction_torque", "power_loss")
    assert power[1:] == pytest.approx(torque[1:] * speeds[:-1], rel=1e-8, abs=1e-12)
    assert np.count_nonzero(power) > 1000
    assert not [text for _, text in LOG if "crank" in text]


def test_an_angle_that_cannot_be_followed_is_named(fresh):
    durations, inputs = Wiring(rpm=500).signals(0.2)
    inputs["crank_angle"] += np.radians(np.random.default_rng(0).normal(0, 1.5, len(durations)))
    fresh().drive(durations, inputs, "power_loss")
    assert (1, WARNINGS[ANGLE_LOST]) in LOG
    assert WARNINGS[ANGLE_LOST].startswith("crank_angle")


def test_rolling_back_is_exact_while_a_rough_angle_is_tracked(fresh):
    durations, inputs = random_wiring("all", 0).signals(0.3)
    first, second = ({key: signal[part] for key, signal in inputs.items()} for part in (slice(41), slice(41, None)))
    unit = fresh()
    unit.drive(durations[:41], first, "power_loss")
    assert (1, WARNINGS[ANGLE_TRACKED]) in LOG
    saved, unbroken = unit.save(), unit.drive(durations[41:], second, "total_friction_torque")
    unit.restore(saved)
    assert np.array_equal(unit.drive(durations[41:], second, "total_friction_torque"), unbroken)


def test_the_speed_alone_gives_what_angle_and_speed_give(fresh):
    durations, inputs = Wiring((1e-4, 2e-4), ripple=0.1, start=0.7).signals(1)
    speeds = inputs["crank_speed"]
    inputs["crank_angle"] = 0.7 + np.append(0, np.cumsum((speeds[1:] + speeds[:-1]) / 2 * durations[:-1]))
    expected = fresh(use_speed_input=True).drive(durations, inputs, "total_friction_torque")
    del inputs["crank_angle"]
    found = fresh(use_angle_input=False, start_angle=0.7).drive(durations, inputs, "total_friction_torque")
    assert found == pytest.approx(expected, abs=1e-4 * expected.max())
    assert not [text for _, text in LOG if "crank" in text]


def test_the_total_is_the_mean_over_the_step_of_all_that_the_unit_has(fresh, name):
    durations, inputs = Wiring((1e-3,), rpm=3000).signals(1)
    empirical = ["empirical.friction_torque"] * (name == "Engine")
    outputs = ("total_friction_torque", "friction_energy", "friction_torque", *empirical)
    total, energy, last, *rest = fresh(use_speed_input=True).drive(durations, inputs, *outputs)
    solved = np.diff(energy, prepend=0) / (100 * math.pi * durations)
    assert total == pytest.approx(solved + sum(rest), rel=1e-9)
    assert last != pytest.approx(solved, rel=1e-3)


def test_steps_of_a_millisecond_are_right_up_to_6000_rpm_and_only_longer_ones_warn(fresh, name):
    expected, _ = mean_torque(fresh(use_speed_input=True), Wiring((5e-5,), rpm=6000))
    found, logged = mean_torque(fresh(use_speed_input=True), Wiring((1e-3,), rpm=6000))
    # The gas pressure is held through each step, which the bearings feel most.
    assert found[0] == pytest.approx(expected[0], rel=0.04 if name == "CrankBearings" else 0.006)
    assert WARNINGS[COARSE_STEP] not in logged
    assert WARNINGS[COARSE_STEP] in mean_torque(fresh(), Wiring((2e-3,), rpm=6000))[1]


@pytest.mark.parametrize(("start", "may_be_degrees"), [(2.0, True), (400.0, False)])
def test_an_angle_that_jumps_from_0_gets_the_right_hint_or_is_taken_up(fresh, start, may_be_degrees):
    wiring = Wiring(start=start)
    expected, _ = mean_torque(fresh(), wiring)
    durations, inputs = wiring.signals(CYCLES)
    for signal in inputs.values():
        signal[0] = 0
    inputs["temperature"] = np.where(inputs["crank_speed"], 363.15, 0)
    with pytest.raises(FMICallException):
        fresh().drive(durations, {"crank_angle": inputs["crank_angle"]}, "power_loss")
    assert LOG[-1][1].startswith("crank_angle jumps from 0")
    assert "clamp_inputs" in LOG[-1][1]
    assert ("degrees" in LOG[-1][1]) == may_be_degrees

    (energy,) = fresh(clamp_inputs=True).drive(durations, inputs, "friction_energy")
    assert energy[-1] - energy[len(energy) // CYCLES - 1] == pytest.approx(expected[1], rel=0.01)
    assert LOG.count((1, WARNINGS[ANGLE_JUMPED])) == 1


def test_clamping_does_not_pass_an_angle_in_degrees_but_holds_a_speed(fresh):
    durations, inputs = Wiring().signals(0.01)
    with pytest.raises(FMICallException):
        fresh(clamp_inputs=True).drive(durations, {"crank_angle": np.degrees(inputs["crank_angle"])}, "power_loss")
    assert "degrees" in LOG[-1][1]
    unit = fresh(clamp_inputs=True, use_angle_input=False)
    torque, power = unit.drive([1e-5] * 3, {"crank_speed": [3000] * 3}, "friction_torque", "power_loss")
    assert power == pytest.approx(torque * 25000 * math.pi / 30)
    assert sum(text.startswith("crank_speed is outside") for _, text in LOG) == 1

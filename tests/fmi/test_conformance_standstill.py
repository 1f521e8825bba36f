"""Engine and FrictionMap in closed loops that stop, in both runtimes. Expected values follow from Newton's law."""

import math
import runpy
from pathlib import Path

import numpy as np
import pytest
from fmu_driver import LOG

from tribocore.physics.status import HOLD_TOO_SOFT, WARNINGS

INERTIA, LIMIT = 0.15, 14.0
# An engine whose friction hardly changes with angle or speed: nearly all of it is its cam followers'.
STEADY_ENGINE = {
    **{f"rings[{n}].boundary_{key}": 0.0 for n in (1, 2, 3) for key in ("coefficient", "shear")},
    "empirical.follower_constant": 2000.0,
    "empirical.valves_per_cylinder": 8,
    "temperature": 420.0,
}


def closed_loop(unit, load, seconds, step=1e-4, angle=0.0, speed=0.0, inertia=INERTIA, late=False):
    """Angles, speeds and friction torques after each step. A `late` torque acts in the step after its own."""
    rows, applied = [], 0.0
    names = [name for name in ("crank_angle", "crank_speed") if name in unit.variables]
    for _ in range(round(seconds / step)):
        for name in names:
            unit[name] = angle if name == "crank_angle" else speed
        unit.step(step)
        torque = unit["total_friction_torque"]
        speed += (load - (applied if late else torque)) / inertia * step
        angle, applied = angle + speed * step, torque
        rows.append((angle, speed, torque))
    return np.array(rows).T


@pytest.fixture
def steady(driver, fmu_file, runtime):
    """`steady(name)` is a unit with a shaft_inertia, scaled to slip at LIMIT."""
    saved = {}

    def unit_of(name, **parameters):
        key = (name, *parameters.items())
        if key not in saved:
            unit = driver(fmu_file(name, runtime=runtime))
            unit.start(shaft_inertia=INERTIA, **parameters, **(STEADY_ENGINE if name == "Engine" else {}))
            start = unit.save()
            inputs = {"crank_angle": [0, 1e-4], "crank_speed": [1, 1]}
            sliding = unit.drive([1e-4] * 2, inputs, "total_friction_torque")[0, -1]
            unit.restore(start)
            unit["friction_scale"] = LIMIT / sliding
            saved[key] = unit, unit.save()
        unit, state = saved[key]
        unit.restore(state)
        return unit

    return unit_of


@pytest.mark.parametrize("name", ["Engine", "FrictionMap"])
def test_a_stopped_crank_holds_breaks_away_and_stops_again(steady, name):
    for load in (5, 13, -13):
        angles, _, torques = closed_loop(steady(name), load, 0.1)
        assert np.ptp(angles[500:]) < 1e-9
        assert torques[500:] == pytest.approx(load, abs=1e-4)
        if (name, load) == ("Engine", 5):
            assert angles[-1] == pytest.approx(1.48e-5, rel=0.005)

    _, speeds, _ = closed_loop(steady(name), 15, 0.1)
    assert (speeds[-1] - speeds[499]) / 0.05 == pytest.approx((15 - LIMIT) / INERTIA, rel=0.02)
    angles, speeds, _ = closed_loop(steady(name), 0, 0.2, speed=10.0)
    assert angles[-1] == pytest.approx(INERTIA * 10**2 / (2 * LIMIT), rel=0.01)
    assert abs(speeds[-1]) < 1e-9


@pytest.mark.parametrize("step", [1e-4, 1e-3, 1e-2])
def test_an_engine_comes_to_rest_with_a_late_torque_and_a_wrong_inertia(steady, step):
    for share, late in ((1 / 3, True), (1 / 3, False), (5, True)):
        LOG.clear()
        start = {"speed": 20 * LIMIT * step / (share * INERTIA), "inertia": share * INERTIA, "late": late}
        unit = steady("Engine", use_speed_input=True)
        _, speeds, torques = closed_loop(unit, 5, 900 * step, step, **start)
        assert np.abs(speeds[-50:]).max() < 1e-6 * start["speed"]
        assert torques[-50:] == pytest.approx(5, abs=1e-3)
        assert ((1, WARNINGS[HOLD_TOO_SOFT]) in LOG) == (step > 2e-3)


def test_a_held_engine_keeps_its_torque_when_the_step_changes(steady):
    unit = steady("Engine")
    angles, _, _ = closed_loop(unit, 5, 0.05)
    for step in (1e-3, 1e-6, 1e-4):
        assert closed_loop(unit, 5, 20 * step, step, angles[-1])[2] == pytest.approx(5, abs=1e-6)


@pytest.mark.parametrize("step", [0.01, 0.1, 1.0])
def test_the_map_comes_to_rest_in_long_steps(steady, step):
    _, speeds, _ = closed_loop(steady("FrictionMap"), 0, 80 * step, step, speed=4 * LIMIT * step / INERTIA)
    assert speeds.min() > -1e-9  # it does not swing back
    assert speeds[-1] < 1e-6
    for share, late, load in ((1, False, 5), (1, True, 0), (0.5, True, -5), (5, True, 5)):
        start = {"speed": 30.0, "inertia": share * INERTIA, "late": late}
        _, speeds, torques = closed_loop(steady("FrictionMap"), load, 1200 * step, step, **start)
        assert np.abs(speeds[-50:]).max() < 1e-6
        assert torques[-50:] == pytest.approx(load, abs=1e-6)


@pytest.mark.parametrize(("name", "step"), [("Engine", 1e-4), ("Engine", 1e-3), ("FrictionMap", 1.0)])
def test_running_results_do_not_change(driver, fmu_file, runtime, name, step):
    times = step * np.arange(200)
    inputs = {"crank_angle": 200 * times, "crank_speed": np.full(200, 200.0)}
    free, held = (
        driver(fmu_file(name, runtime=runtime))
        .start(shaft_inertia=inertia)
        .drive(np.full(200, step), inputs, "total_friction_torque", "friction_energy")
        for inertia in (0.0, INERTIA)
    )
    assert held == pytest.approx(free, rel=1e-9)


def test_rings_and_loaded_bearings_hold_as_much_as_they_resist_when_sliding(driver, fmu_file, runtime):
    unit, mid_stroke = driver(fmu_file("Engine", runtime=runtime)), math.pi / 2
    unit.start(shaft_inertia=INERTIA, crank_angle=mid_stroke, **{"crank.main_load": 500.0})
    unit.drive(np.ones(60), {}, "power_loss")
    rested = unit.save()
    parts = ("total_friction_torque", "empirical.friction_torque", "main_bearings[1].friction_torque")
    sliding, empirical, main = unit.drive([1e-4] * 50, {"crank_angle": mid_stroke + 3e-5 * np.arange(50)}, *parts)[
        :, -1
    ]
    assert main == pytest.approx(0.1 * 500 * 0.027, rel=0.1)  # Coulomb's law
    assert sliding > empirical + 5 * main + 2  # the rings add theirs

    for share, holds in ((0.93, True), (1.07, False)):
        unit.restore(rested)
        angles, _, _ = closed_loop(unit, share * sliding, 0.1, angle=mid_stroke)
        assert (abs(angles[-1] - angles[-300]) < 1e-7) == holds
        rings = sum(unit[f"cylinders[{n}].friction_torque"] for n in range(1, 5))
        mains = sum(unit[f"main_bearings[{n}].friction_torque"] for n in range(1, 6))
        assert rings + mains + unit["empirical.friction_torque"] == pytest.approx(unit["total_friction_torque"])


@pytest.mark.parametrize("step", [1e-4, 1e-3])
def test_the_example_starts_warms_up_and_ends_at_rest_with_its_energy_accounted_for(fmu_file, runtime, step):
    script = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "start_to_stop.py"))
    result = script["simulate"](fmu_file("Engine", runtime=runtime), step)

    def between(start, end):
        return result[(result.time > start) & (result.time < end)]

    assert 10 < between(0.2, 0.5).speed.mean() < 50
    assert between(1.5, 2.5).speed.mean() == pytest.approx(script["GOVERNED_SPEED"], rel=0.1)
    assert between(2.3, 2.5).friction_torque.mean() < between(1.4, 1.6).friction_torque.mean()
    kinetic, friction, other = script["coast_energies"](result)
    assert friction > 0.5 * kinetic
    assert friction + other == pytest.approx(kinetic, rel=1e-3)

    assert result.time[-1] < script["END"] - 1
    # At first compression may still turn the crank a little, until the films are squeezed out and friction has grown.
    resting = between(result.time[-1] - 0.8, math.inf)
    assert np.ptp(resting.angle) < 1e-5
    assert np.ptp(resting.friction_torque) < 0.01

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from tribocore.harness.pressure import synthetic_trace
from tribocore.physics.crank.motion import piston_motion
from tribocore.schema.loading import load_model


def model(name="petrol-2.0", cycle="four-stroke", **operation):
    return load_model(name).changed({"engine.cycle": cycle} | {f"operation.{k}": v for k, v in operation.items()})


def travel(engine, angle):
    """The volume above the piston and its derivative, over the swept volume."""
    position, lever, _ = piston_motion(engine.stroke / 2, engine.rod_length, float(angle))
    return position / engine.stroke + 1 / (engine.compression_ratio - 1), lever / engine.stroke


@pytest.mark.parametrize("cycle", ["four-stroke", "two-stroke"])
@pytest.mark.parametrize("name", ["petrol-2.0", "diesel-13"])
@pytest.mark.parametrize("imep", [0, 4e5, 22e5])
def test_the_cycle_does_the_work_asked_of_it_and_has_no_jumps(name, cycle, imep):
    chosen = model(name, cycle, imep=imep)
    trace = synthetic_trace(chosen)
    levers = [travel(chosen.engine, angle)[1] for angle in trace.angle]
    assert np.mean(trace.pressure * levers) * trace.period == pytest.approx(imep, abs=100)
    assert trace.period == (4 if cycle == "four-stroke" else 2) * math.pi
    assert np.abs(np.diff(np.log(np.tile(trace.pressure, 2)), 2)).max() < 0.01  # a jump of 1 % would show
    assert not trace.warnings


def test_a_motored_cycle_is_polytropic():
    trace = synthetic_trace(model(combustion="motored", intake_pressure="0.8 bar"))
    assert trace.peak_pressure == pytest.approx(0.8e5 * 10.5**1.35)
    assert trace.peak_angle == pytest.approx(0, abs=1e-9)


def test_the_burn_follows_the_first_law_as_an_ode_solver_integrates_it():
    chosen = model(intake_pressure="1 bar", burn_midpoint="8 deg", burn_duration="40 deg", burn_shape=2)
    trace, duration, a = synthetic_trace(chosen), math.radians(40), math.log(1000)
    start = math.radians(8) - duration * (math.log(2) / a) ** (1 / 3)
    angles = np.radians(np.arange(-180, 121, 2))

    def pressure(heat):
        def slope(angle, p):
            (volume, growth), x = travel(chosen.engine, angle), max(angle - start, 0) / duration
            return (-1.32 * p * growth + 0.32 * heat * 3 * a * x**2 * math.exp(-a * x**3) / duration) / volume

        return solve_ivp(slope, angles[[0, -1]], [1e5], t_eval=angles, rtol=1e-8, max_step=0.05).y[0]

    cold, heated = pressure(0), pressure(1e6)
    share = (trace.at(angles[-1]) - cold[-1]) / (heated[-1] - cold[-1])
    assert trace.at(angles) == pytest.approx(cold + share * (heated - cold), rel=1e-4)


def test_petrol_is_throttled_at_part_load_and_diesel_is_not():
    intake = math.radians(-270)
    assert synthetic_trace(model(imep="3 bar")).at(intake) < 0.5e5
    assert synthetic_trace(model("diesel-13", imep="3 bar")).at(intake) == pytest.approx(1e5)
    assert synthetic_trace(model("diesel-13", imep="20 bar")).at(intake) > 2e5


def test_an_impossible_load_and_an_untested_peak_are_not_silent():
    assert "No engine gives" in synthetic_trace(model(imep="20 bar", intake_pressure="0.3 bar")).warnings[0]
    assert "350 bar" in synthetic_trace(model("diesel-13", imep="50 bar")).warnings[0]

"""The gas work of a motored engine, against closed forms and SciPy's integration of the first law."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from tribocore.errors import TribocoreError
from tribocore.harness.gas_work import motored_cycle, motored_cylinder
from tribocore.harness.pressure import cylinder_volume, indicated_pressure, swept_volume
from tribocore.physics.motoring import motor
from tribocore.schema.loading import load_model

R, GAMMA = 287.05, 1.4


def point(rpm, intake=1.0):
    return load_model().changed({"operation.speed": f"{rpm} rpm", "operation.intake_pressure": f"{intake} bar"})


def nozzle(area, upstream, downstream, temperature):
    ratio = max(downstream / upstream, (2 / (GAMMA + 1)) ** (GAMMA / (GAMMA - 1)))
    flux = 2 * GAMMA / (GAMMA - 1) * (ratio ** (2 / GAMMA) - ratio ** (1 + 1 / GAMMA))
    return area * upstream * math.sqrt(max(flux, 0) / (R * temperature))


def loss_by_scipy(model):
    """With heat loss and a sealed piston: mass, energy and work as three equations, with isentropic nozzles."""
    engine, given, speed = model.engine, motored_cylinder(model), model.operation.speed
    ports = [dict(zip(port.dtype.names, port.tolist(), strict=True)) for port in (given.intake, given.exhaust)]
    wall, bore = model.operation.temperature, engine.bore

    def rates(angle, state):
        mass, energy, _ = state
        before, volume, after = cylinder_volume(engine, angle + np.array([-1e-5, 0, 1e-5]))
        pressure, growth = (GAMMA - 1) * energy / volume, (after - before) / 2e-5
        temperature, flow, enthalpy, stirring = pressure * volume / (mass * R), 0.0, 0.0, 2.28
        for port in ports:
            share = (angle - port["opens"]) % (4 * math.pi) / port["duration"]
            if share < 1:
                area = min(port["curtain_area"] * math.sin(math.pi * share) ** 2, port["throat_area"])
                inward = nozzle(area, port["pressure"], min(pressure, port["pressure"]), port["temperature"])
                outward = nozzle(area, pressure, min(pressure, port["pressure"]), temperature)
                flow, stirring = flow + inward - outward, 6.18
                enthalpy += GAMMA * R / (GAMMA - 1) * (inward * port["temperature"] - outward * temperature)
        gas_speed = stirring * engine.stroke * speed / math.pi
        coefficient = 3.26 * bore**-0.2 * (pressure / 1e3) ** 0.8 * temperature**-0.55 * gas_speed**0.8
        heat = coefficient * (math.pi / 2 * bore**2 + 4 * volume / bore) * (wall - temperature)
        return flow / speed, (enthalpy + heat) / speed - pressure * growth, pressure * growth

    start = float(cylinder_volume(engine, np.array(0.0)))
    state = [1e5 * start / (R * wall), 1e5 * start / (GAMMA - 1)]
    for _ in range(3):
        solved = solve_ivp(rates, (-2 * math.pi, 2 * math.pi), [*state, 0], rtol=1e-5, atol=[1e-10, 1e-4, 1e-4])
        *state, work = solved.y[:, -1]
    return -work / swept_volume(engine)


@pytest.mark.parametrize(("rpm", "intake"), [(1500, 1.0), (5000, 1.0), (3000, 0.25)])
def test_pumping_and_heat_loss_agree_with_scipy(rpm, intake):
    gas = motored_cycle(point(rpm, intake))[1]
    assert gas.pumping + gas.heat_loss == pytest.approx(loss_by_scipy(point(rpm, intake)), rel=0.01)


@pytest.mark.parametrize("intake", [0.3, 0.6, 1.0])
def test_slow_pumping_through_valves_that_switch_at_the_dead_centres_is_the_difference_of_the_ports(intake):
    model = point(100, intake)
    cylinder = motored_cylinder(model)
    cylinder.heat_scale, cylinder.rings = 0.0, 0
    for port, opens in ((cylinder.intake, 2 * math.pi), (cylinder.exhaust, math.pi)):
        port.opens, port.duration, port.curtain_area, port.throat_area = opens, math.pi, 1.0, 1.0
    loss = -motor(cylinder, np.empty(2880)) / swept_volume(model.engine)
    assert loss == pytest.approx((1 - intake) * 1e5, abs=100)


def test_the_parts_add_up_to_the_work_of_the_pressure():
    trace, gas = motored_cycle(point(2000, 0.5))
    assert gas.total == pytest.approx(-indicated_pressure(point(2000).engine, trace), rel=1e-4)


def test_a_small_leak_costs_what_the_lost_gas_would_have_given_back():
    """To first order, a kilogram that leaves at T takes c_p (T - T_end) from the expansion."""
    model = point(2000)
    cylinder, sealed, area = motored_cylinder(model), np.empty(2880), 0.05e-6
    cylinder.heat_scale, cylinder.rings = 0.0, 0
    cylinder.intake.opens, cylinder.intake.duration, cylinder.intake.curtain_area = 2 * math.pi, math.pi, 1.0
    cylinder.exhaust.opens, cylinder.exhaust.duration, cylinder.exhaust.curtain_area = math.pi, math.pi, 1.0
    cylinder.intake.throat_area = cylinder.exhaust.throat_area = 1.0
    cylinder.intake.temperature = cylinder.exhaust.temperature = 300.0
    work = motor(cylinder, sealed)
    cylinder.rings, cylinder.gap_areas[0] = 1, area

    closed = sealed[720:2160]
    flows = np.array([nozzle(area, p, min(p, 1e5), model.operation.temperature) for p in closed])
    warmer = 300 * ((closed / 1e5) ** (1 - 1 / GAMMA) - 1)
    lost = GAMMA * R / (GAMMA - 1) * (flows @ warmer) * (4 * math.pi / 2880) / model.operation.speed
    assert work - motor(cylinder, np.empty(2880)) == pytest.approx(lost, rel=0.02)


@pytest.mark.parametrize("rpm", [1, 30, 25000])
@pytest.mark.parametrize("intake", [0.1, 1, 10])
def test_the_whole_range_has_a_cycle(rpm, intake):
    trace, gas = motored_cycle(point(rpm, intake))
    assert trace.pressure.min() > 0 and gas.total > 0


def test_a_two_stroke_is_refused():
    with pytest.raises(TribocoreError, match="only for a four-stroke"):
        motored_cycle(load_model().changed({"engine.cycle": "two-stroke"}))

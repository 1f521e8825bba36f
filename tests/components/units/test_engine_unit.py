import math

import numpy as np
import pytest
from bench import fired, started, turn

from tribocore.errors import TribocoreError
from tribocore.schema.loading import load_model

V8 = {"engine.firing_order": [1, 8, 4, 3, 6, 5, 7, 2], "engine.bank_angle": "90 deg"}


@pytest.fixture(scope="module")
def model():
    return load_model()


@pytest.mark.parametrize("wear", [False, True])
def test_one_cylinder_equals_its_rings_plus_its_bearings(model, wear):
    single = model.changed({"engine.firing_order": [1], "engine.liner_wear": wear})
    outputs, scale = ["friction_torque", "film_thickness", "friction_energy"], {"time_scale": 1e6} if wear else {}
    units = [started("Engine", single, **scale), started("LinerWear" if wear else "RingPack", single, **scale)]
    engine, rings, bearings = (turn(unit, 3000, outputs) for unit in (*units, started("CrankBearings", single)))
    for name in ("friction_torque", "friction_energy"):
        assert engine[name] == pytest.approx(rings[name] + bearings[name], rel=1e-6, abs=1e-9)
    assert engine["film_thickness"] == pytest.approx(
        np.minimum(rings["film_thickness"], bearings["film_thickness"]), rel=1e-6
    )
    if wear:
        assert units[0]["wear_depth"] == pytest.approx(units[1]["wear_depth"], rel=1e-6)
        assert units[0]["wear_depth"] > 0


@pytest.mark.parametrize(
    ("changes", "delays"),
    [
        ({}, {2: 540, 3: 180, 4: 360}),
        ({"engine.firing_order": [3, 1, 2]}, {2: 240, 3: 480}),
        ({"engine.firing_order": [1, 2], "engine.firing_intervals": ["270 deg", "450 deg"]}, {2: 270}),
    ],
)
def test_other_cylinders_repeat_the_first_at_their_firing_offsets(model, changes, delays):
    names = [f"cylinders[{n}].{output}" for n in (1, *delays) for output in ("applied_pressure", "power_loss")]
    # At the default tolerance, whether a ring takes one more iteration at a step can differ from cycle to cycle.
    model = model.changed(changes | {"ring_pack.tolerance": 1e-3})
    result = turn(started("Engine", model), 3000, names, cycles=240, degrees=2, wrap=2 * math.pi)
    for number, delay in delays.items():
        for output, tolerance in (("applied_pressure", 1e-9), ("power_loss", 2e-3)):
            first = np.roll(result[f"cylinders[1].{output}"], delay // 2)
            assert result[f"cylinders[{number}].{output}"] == pytest.approx(first, abs=tolerance * first.max())


def test_each_cylinder_can_have_its_own_pressure(model):
    unit = started("Engine", model, use_cylinder_pressures=True, use_speed_input=True, crank_speed=100.0)
    for number in (1, 2, 3):
        unit[f"cylinders[{number}].gas_pressure"] = number * 1e6
    with pytest.raises(TribocoreError, match=r"cylinders\[4\].gas_pressure is 0"):
        unit.step(1e-4)
    unit["cylinders[4].gas_pressure"] = 4e6
    unit.step(1e-4)
    assert [unit[f"cylinders[{n}].applied_pressure"] for n in (1, 2, 3, 4)] == [1e6, 2e6, 3e6, 4e6]


@pytest.mark.parametrize("changes", [{}, V8], ids=["in-line", "V"])
def test_main_bearings_carry_half_of_each_neighbouring_throw(model, changes):
    """At rest a rod pushes along itself, so each load follows from statics."""
    model = model.changed(changes)
    order, per_throw = model.engine.firing_order, 2 if changes else 1
    unit = started("Engine", model, use_cylinder_pressures=True, use_speed_input=True, crank_angle=0.4)
    expected = np.zeros(model.engine.main_bearings, complex)
    lean = -model.engine.bank_angle  # each even cylinder fires 90 degrees before its partner, less whole turns
    for turn_number, number in enumerate(order):
        unit[f"cylinders[{number}].gas_pressure"] = 1e5 + number * 1e5
        rod_angle = math.asin(0.042 / 0.136 * math.sin(0.4 - turn_number * 4 * math.pi / len(order)))
        force = number * 1e5 * math.pi / 4 * 0.088**2 * complex(-1, math.tan(rod_angle))
        front = (number - 1) // per_throw
        expected[front : front + 2] += force / 2 * np.exp(1j * lean * ((number - 1) % per_throw))
    unit.step(1e-3)
    loads = [complex(unit[f"main_bearings[{n}].load_x"], unit[f"main_bearings[{n}].load_y"]) for n in range(1, 6)]
    assert loads == pytest.approx(expected)


def test_a_constant_load_is_added_to_every_main_bearing(model):
    loaded = model.changed({"crank.main_load": "200 N", "crank.main_load_angle": "90 deg"})
    for name, bearing in (("Engine", "main_bearings[5]"), ("CrankBearings", "main_bearing")):
        unit = started(name, loaded, use_speed_input=True)
        unit.step(1e-3)
        assert (unit[f"{bearing}.load_x"], unit[f"{bearing}.load_y"]) == pytest.approx((0, 200), abs=1e-9)


def test_fmep_is_that_of_the_last_cycle_and_the_parts_add_up(model):
    unit = started("Engine", model)
    assert turn(unit, 3000, ["fmep"], degrees=2)["fmep"].max() == 0
    turn(unit, 3000, cycles=4, first=1, degrees=2)
    names = ["fmep", "power_loss", "ring_loss", "big_end_loss", "main_bearing_loss", "total_fmep", "total_power_loss"]
    result = turn(unit, 3000, names, first=5, degrees=2)
    displacement = 4 * math.pi / 4 * 0.088**2 * 0.084
    assert result["fmep"][-1] == pytest.approx(result["power_loss"].mean() / 25 / displacement, rel=5e-3)
    empirical = unit["empirical.friction_torque"] * 4 * math.pi / displacement
    assert result["total_fmep"][-1] == pytest.approx(result["fmep"][-1] + empirical, rel=1e-9)
    assert result["total_fmep"][-1] == pytest.approx(result["total_power_loss"].mean() / 25 / displacement, rel=5e-3)
    assert result["power_loss"] == pytest.approx(
        result["ring_loss"] + result["big_end_loss"] + result["main_bearing_loss"]
    )
    assert unit["rings[2].film_thickness"] == min(unit[f"cylinders[{n}].rings[2].film_thickness"] for n in range(1, 5))
    assert unit["big_end.film_thickness"] == min(unit[f"cylinders[{n}].big_end.film_thickness"] for n in range(1, 5))
    assert unit["main_bearing.film_thickness"] == min(unit[f"main_bearings[{n}].film_thickness"] for n in range(1, 6))
    assert unit["friction_force"] == pytest.approx(unit["friction_torque"] / 0.042)


def test_empirical_torque_is_the_correlations_and_stays_out_of_friction_torque(model):
    model = model.changed({"oil": {"viscosity": "40 mPa*s"}})  # four times the reference, so v = 2
    values = {"use_speed_input": True, "crank_speed": 100 * math.pi}
    unit, valveless = (started("Engine", model, **values, **{"empirical.valves_per_cylinder": n}) for n in (4, 0))
    unit.step(1e-4)
    valveless.step(1e-4)
    size, lift = 88**2 * 84 * 4, 0.11 * 88
    valves = (133 + 10.7 * lift) * (1 + 500 / 3000) * 16 / (84 * 4) + 0.5 * 2 * lift**1.5 * 3000**0.5 * 16 / (
        88 * 84 * 4
    )
    kpa = {
        "skirt": 294 * 2 * 8.4 / 88,
        "seal": 1.22e5 * 54 / size,
        "auxiliary": 6.23 + 5.22e-3 * 3000 - 1.79e-7 * 3000**2,
        "valve_train": 4.12 + 244 * 2 * 3000 * 10 / size + valves,
    }
    per_kpa = 1e3 * math.pi / 4 * size * 1e-9 / (4 * math.pi)
    assert {part: unit[f"empirical.{part}_torque"] / per_kpa for part in kpa} == pytest.approx(kpa)
    assert unit["empirical.friction_torque"] == pytest.approx(per_kpa * sum(kpa.values()))
    assert valveless["friction_torque"] == unit["friction_torque"]


def test_sixteen_cylinders_run_as_a_two_stroke(model):
    changes = {"engine.firing_order": list(range(1, 17)), "engine.cycle": "two-stroke"}
    unit = started("Engine", model.changed(changes), use_speed_input=True, crank_speed=100.0)
    for degrees in range(0, 722, 2):
        unit["crank_angle"], unit["gas_pressure"] = math.radians(degrees), fired(2 * math.radians(degrees))
        unit.step(math.radians(2) / 100)
    assert unit["cylinders[9].applied_pressure"] == pytest.approx(fired(2 * math.pi))
    assert unit["main_bearings[17].viscous_loss"] > 0


@pytest.mark.parametrize(
    ("values", "message"),
    [({"engine.firing_order[2]": 1}, "each cylinder from 1 to 4 once"), ({"engine.bank_angle": 1.0}, "build again")],
)
def test_parameters_that_contradict_the_build_are_refused(model, values, message):
    with pytest.raises(TribocoreError, match=message):
        started("Engine", model, **values)

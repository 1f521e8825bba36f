"""Engine's layouts, and its empirical parts against their closed forms."""

import math

import numpy as np
import pytest
from bench import started, turn

from tribocore.harness.description import crank_pin_split, engine_sentence
from tribocore.schema.loading import load_model

BASE = load_model("petrol-2.0")
V8 = BASE.changed({"engine.cylinders": 8, "engine.layout": "V"})
PER_KPA = 1e3 * math.pi / 4 * 0.088**2 * 0.084 * 4 / (4 * math.pi)  # the torque of an FMEP


def empirical(model, **inputs):
    unit = started("Engine", model, use_speed_input=True, crank_speed=100 * math.pi, **inputs)
    unit.step(1e-4)
    return {
        part: unit[f"empirical.{part}_torque"] for part in ("skirt", "seal", "valve_train", "auxiliary", "friction")
    }


@pytest.mark.parametrize(
    ("layout", "cylinders", "changes", "split"),
    [
        *(("V", count, {}, 0) for count in (2, 4, 8, 10, 12, 16)),
        ("V", 2, {"engine.bank_angle": "45 deg"}, 0),
        ("V", 2, {"engine.cycle": "two-stroke"}, 0),
        ("V", 6, {}, 60),
        ("V", 6, {"engine.bank_angle": "90 deg"}, 30),
        *(("boxer", count, {}, 180) for count in (2, 4, 6, 8)),
        ("boxer", 4, {"engine.cycle": "two-stroke"}, 180),
    ],
)
def test_the_usual_firing_gives_the_usual_crank(layout, cylinders, changes, split):
    engine = BASE.changed({"engine.layout": layout, "engine.cylinders": cylinders} | changes).engine
    assert math.degrees(crank_pin_split(engine)) == pytest.approx(split, abs=1e-6)


def test_a_run_names_the_layout_the_split_and_the_oil():
    assert engine_sentence(V8.changed({"engine.bank_angle": "75 deg"})) == (
        "The engine is a four-stroke petrol 75 deg V8 of 88 x 84 mm, firing 1-8-4-3-6-5-7-2, with crank pins split by "
        "15 deg and 5 main bearings. Its oil is 15w-40."
    )
    assert engine_sentence(BASE.changed({"oil.kv100": "13 mm2/s"})).endswith("Its oil is one of 13 mm2/s at 100 degC.")


def test_a_v8_gives_the_same_with_its_banks_relabelled():
    relabelled = V8.changed({"engine.firing_order": [2, 7, 3, 4, 5, 6, 8, 1]})
    names = ["main_bearing_loss", "main_bearing.film_thickness", "total_power_loss"]
    first, second = (turn(started("Engine", model), 6000, names, cycles=5, degrees=2) for model in (V8, relabelled))
    for name in names:  # the new cylinder 1 fires 90 degrees earlier than the old
        assert second[name] == pytest.approx(np.roll(first[name], 45), rel=2e-3)


def test_a_flat_four_has_five_mains_and_each_rod_loads_two():
    model = BASE.changed({"engine.layout": "boxer"})
    unit = started("Engine", model, use_cylinder_pressures=True, use_speed_input=True)
    for number in (1, 2, 3, 4):
        unit[f"cylinders[{number}].gas_pressure"] = 1e5 + number * 1e5
    unit.step(1e-3)
    half = 1e5 * math.pi / 4 * 0.088**2 / 2  # all four stand at a dead centre, and the even ones push the other way
    assert [unit[f"main_bearings[{n}].load_x"] / half for n in range(1, 6)] == pytest.approx([-1, 1, -1, 1, 4])


def test_a_constant_load_on_a_pin_loses_the_closed_form_in_a_turn():
    """4 f W R asin(r / l), for 10 kN along the rod."""
    changes = {"engine.cylinders": 1, "crank.reciprocating_mass": 1e-6, "empirical.pin_coefficient": 0.05}
    unit = started("Engine", BASE.changed(changes), use_speed_input=True, crank_speed=300.0)
    step, work = math.radians(1), 0.0
    for angle in step * np.arange(360):
        rod_cosine = math.sqrt(1 - (42 / 136 * math.sin(angle + step)) ** 2)
        unit["crank_angle"], unit["gas_pressure"] = angle, 1e5 + 1e4 * rod_cosine / (math.pi / 4 * 0.088**2)
        unit.step(step / 300)
        work += unit["empirical.pin_torque"] * step
    assert work == pytest.approx(6.907, rel=1e-3)
    parts = sum(unit[f"empirical.{part}_torque"] for part in ("skirt", "seal", "valve_train", "auxiliary", "pin"))
    assert unit["empirical.friction_torque"] == pytest.approx(parts)
    assert unit["total_friction_torque"] == pytest.approx(unit["friction_torque"] + parts)


def test_the_pins_hold_a_stopped_crank_and_resist_either_way():
    model = BASE.changed({"engine.cylinders": 1, "empirical.pin_coefficient": 0.05})
    limit = 0.05 * 9e5 * math.pi / 4 * 0.088**2 * 0.011 * 42 / 136  # at top dead centre
    for way in (1, -1):
        unit = started("Engine", model, use_speed_input=True, shaft_inertia=0.15, gas_pressure=10e5)
        torques = []
        for angle in (0, 0, 1e-6, 1e-3):
            unit["crank_angle"] = way * angle
            unit.step(1e-4)
            torques.append(way * unit["empirical.pin_torque"] / limit)
        assert torques[1] == 0 < torques[2] < 0.2
        assert torques[3] == pytest.approx(1, abs=0.05)  # the smoothed sign, at 3.4 mm/s


@pytest.mark.parametrize(
    ("kind", "camshafts", "flat", "roller", "hydrodynamic", "mixed"),
    [
        ("dohc-direct", 2, 133, 0.0050, 0.5, 10.7),
        ("dohc-finger", 2, 600, 0.0227, 0.2, 25.8),
        ("sohc-rocker", 1, 400, 0.0151, 0.5, 21.4),
    ],
)
def test_each_valve_train_with_flat_and_roller_followers(kind, camshafts, flat, roller, hydrodynamic, mixed):
    model = BASE.changed({"oil": {"viscosity": "10 mPa*s"}, "empirical.valve_train": kind})
    lift, slow = 0.11 * 88, 1 + 500 / 3000
    shared = 4.12 + 244 * 3000 * 5 * camshafts / (88**2 * 84 * 4)
    shared += (mixed * lift * slow + hydrodynamic * lift**1.5 * 3000**0.5 / 88) * 4 / 84
    for rollers, follower in ((False, flat * slow), (True, roller * 3000)):
        torque = empirical(model.changed({"empirical.roller_followers": rollers}))["valve_train"]
        assert torque / PER_KPA == pytest.approx(shared + follower * 4 / 84)


def test_the_skirt_term_follows_the_liner_and_the_valve_train_the_oil_supply():
    cold, warm = (empirical(BASE, temperature=kelvin) for kelvin in (300.0, 370.0))
    mixed = empirical(BASE, temperature=370.0, oil_temperature=300.0)
    assert (mixed["skirt"], mixed["valve_train"]) == (warm["skirt"], cold["valve_train"])
    assert cold["skirt"] > 3 * warm["skirt"]


def test_each_term_has_its_own_scale():
    scales = {"skirt": 0, "seal": 2, "valve_train": 0.5, "auxiliary": 1.25}
    plain, scaled = empirical(BASE), empirical(BASE.changed({f"empirical.{k}_scale": v for k, v in scales.items()}))
    expected = {part: scale * plain[part] for part, scale in scales.items()}
    assert scaled == pytest.approx(expected | {"friction": sum(expected.values())})

"""Bearings for tests to start from, and ways to drive them."""

import math

import numpy as np

from tribocore.components.catalogue import component
from tribocore.components.instance import Instance
from tribocore.harness.pressure import synthetic_trace
from tribocore.schema.model import validate

RPM = math.pi / 30
DEGREE = math.pi / 180
VISCOSITY, RADIUS, WIDTH, CLEARANCE = 0.015, 0.0239, 0.021, 25e-6
RIG_OILS = {
    "5W-40": {"viscosity": [["40 degC", "55 mPa*s"], ["80 degC", "15 mPa*s"], ["100 degC", "8.6 mPa*s"]]},
    "0W-20": {"viscosity": [["40 degC", "33.9 mPa*s"], ["80 degC", "10 mPa*s"], ["100 degC", "6.4 mPa*s"]]},
}


def rig(oil=None, **changes):
    """The bearing of Dmitriev's rig: smooth, isothermal, and by default in an oil of constant viscosity."""
    sizes = {"diameter": 2 * RADIUS, "width": WIDTH, "radial_clearance": CLEARANCE}
    bearing = sizes | {"roughness": 1e-8, "thermal": "isothermal"} | changes
    return validate({"oil": oil or {"viscosity": VISCOSITY}, "bearing": bearing}, "rig")


def started(model, name="JournalBearing", **inputs):
    unit = Instance(component(name), model)
    unit["use_speed_input"] = True
    unit.initialise()
    for key, value in inputs.items():
        unit[key] = value
    return unit


def advance(unit, speed, duration):
    unit["crank_speed"] = speed
    unit.step(duration)
    unit["crank_angle"] += speed * duration


def settle(unit, speed, load, turns=6):
    """Turn a JournalBearing under a load along x."""
    unit["load_x"] = load
    for _ in range(36 * turns):
        advance(unit, speed, 10 * DEGREE / abs(speed))


def fired_cycle(model, names, cycles=3):
    """The named outputs of CrankBearings over its last cycle at the model's operating point, and the unit."""
    unit, speed = started(model, "CrankBearings", temperature=model.operation.temperature), model.operation.speed
    pressures, rows = synthetic_trace(model).at(np.arange(720) * DEGREE), []
    for pressure in np.tile(pressures, cycles):
        unit["gas_pressure"] = pressure
        advance(unit, speed, DEGREE / speed)
        rows.append([unit[name] for name in names])
    return np.array(rows[-720:]).T, unit

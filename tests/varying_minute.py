"""A minute of driving, and the crank-resolved Engine taken through it."""

import math

import numpy as np

from tribocore.harness.fmu import open_fmu
from tribocore.harness.pressure import synthetic_trace
from tribocore.harness.units import chosen_runtime, unit_archive

# Idle, a pull away, a gear change, fuel cut, and a stop; from 40 to 70 degC.
LOG = {
    "time [s]": [0, 6, 9, 17, 18.5, 28, 35, 36, 44, 45, 52, 54, 60],
    "speed [rpm]": [900, 850, 1200, 2400, 1500, 2100, 2100, 2050, 1100, 850, 800, 0, 0],
    "imep [bar]": [1.5, 1.5, 7, 8.5, 5, 7.5, 3, -0.7, -0.7, 1.2, 1.2, 1.2, 0],
    "oil [degC]": [40, 42, 43, 49, 50, 57, 61, 62, 66, 66, 70, 70, 70],
}
_STEP, _STEPS_PER_TRACE = 5e-4, 400
_THROTTLE_SHUT = 0.2e5


def resolved_energies(model):
    """The total friction energy and that of the solved parts. In fuel cut the engine is motored."""
    times, rpms, bars, celsius = LOG.values()
    time = np.arange(0, times[-1], _STEP)
    speed = np.interp(time + _STEP / 2, times, rpms) * math.pi / 30
    angle, temperature = (np.cumsum(speed) - speed) * _STEP, np.interp(time, times, celsius) + 273.15
    total = 0.0
    with open_fmu(unit_archive(model, "Engine", chosen_runtime(None)[0]), {"use_speed_input": True}) as fmu:
        for rows in np.array_split(np.arange(len(time)), len(time) // _STEPS_PER_TRACE):
            imep = 1e5 * float(np.interp(time[rows].mean(), times, bars))
            load = {"imep": imep} if imep > 0 else {"combustion": "motored", "intake_pressure": _THROTTLE_SHUT}
            trace = synthetic_trace(model.changed({f"operation.{key}": value for key, value in load.items()}))
            inputs = {"crank_angle": angle[rows], "crank_speed": speed[rows], "temperature": temperature[rows]}
            outputs = fmu.drive(inputs | {"gas_pressure": trace.at(angle[rows])}, _STEP)
            total += outputs["total_power_loss"].sum() * _STEP
    return total, outputs["friction_energy"][-1]

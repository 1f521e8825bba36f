"""The energy equation marched along a parallel, sheared film, whose walls and inlet have one temperature."""

import numpy as np
from scipy.linalg import solve_banded

CONDUCTIVITY, DIFFUSIVITY = 0.13, 7.5e-8


def stress_ratio(viscosity, wall, speed, gap, length, layers=32, steps=50):
    """The mean shear stress over the isothermal one. `viscosity` is a function of an array of temperatures."""
    height, rise, force = gap / layers, np.zeros(layers), 0.0
    conduction = CONDUCTIVITY / height**2
    for step in np.diff(length * np.linspace(0, 1, steps + 1) ** 3):
        upstream = rise
        for _ in range(50):
            fluidity = 1 / viscosity(wall + rise)
            stress = speed / (fluidity.sum() * height)
            velocity = stress * height * (np.cumsum(fluidity) - fluidity / 2)
            convection = CONDUCTIVITY / DIFFUSIVITY * velocity / step
            bands = np.array([np.full(layers, -conduction), 2 * conduction + convection, np.full(layers, -conduction)])
            bands[1, [0, -1]] += conduction
            change = solve_banded((1, 1), bands, stress**2 * fluidity + convection * upstream) - rise
            rise = rise + np.clip(0.6 * change, -15, 15)
            if abs(change).max() < 0.02:
                break
        force += stress * step
    return force * gap / (viscosity(wall) * speed * length)

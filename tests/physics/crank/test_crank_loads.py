"""The loads against Newton's laws, with the motion differenced from the linkage's positions."""

import numpy as np
import pytest

from tribocore.physics.crank.loads import THROW, rotated, throw_loads
from tribocore.physics.kernel import blank

RADIUS, ROD, AREA, PISTON, BIG_END, UNBALANCE = 0.042, 0.136, 6e-3, 0.55, 0.38, -0.1
SPEED, PRESSURE = 400.0, 3e6


def linkage(angle):
    pin = RADIUS * np.exp(1j * angle)
    piston = pin.real + np.sqrt(ROD**2 - pin.imag**2)
    return np.array([pin, piston, np.angle(piston - pin)])


@pytest.mark.parametrize("angle", np.linspace(0, 6, 9))
def test_loads_balance_gas_and_inertia(angle):
    throw = blank(THROW)
    throw.radius, throw.rod_length, throw.piston_area = RADIUS, ROD, AREA
    throw.reciprocating_mass, throw.rod_rotating_mass, throw.unbalanced_mass = PISTON, BIG_END, UNBALANCE
    before, now, after = (linkage(angle + shift) for shift in (-1e-4, 0, 1e-4))
    pin, piston, _ = (before - 2 * now + after) * (SPEED / 1e-4) ** 2
    lean = now[2].real
    thrust = (PRESSURE * AREA + PISTON * piston.real) / np.cos(lean)
    on_pin = -thrust * np.exp(1j * lean) - BIG_END * pin

    x, y, ratio, main_x, main_y = throw_loads(throw, angle, SPEED, PRESSURE)

    assert complex(*rotated(x, y, np.cos(lean), np.sin(lean))) == pytest.approx(-on_pin, rel=1e-6)
    assert complex(main_x, main_y) == pytest.approx(on_pin - UNBALANCE * pin, rel=1e-6)
    assert ratio == pytest.approx(1 - (after[2] - before[2]).real / 2e-4, rel=1e-7)

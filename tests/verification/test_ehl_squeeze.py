"""Pure squeeze against its two closed forms. `-s` prints the figures."""

from dataclasses import replace

import numpy as np
import pytest

from tribocore.studies.ehl.contact import HAMAKER, PointContact
from tribocore.studies.ehl.squeeze import solve_squeeze

BALL_ON_GLASS = PointContact(load=20, viscosity=0.5, modulus=1.17e11, roelands_index=0.5)


def rigid_rate(contact):
    """From Taylor's force on a sphere, 6 pi mu R^2 V / h."""
    return contact.load / (6 * np.pi * contact.viscosity * contact.radius**2)


def test_tends_to_the_rigid_closed_form_under_light_load():
    errors = []
    for load in (20, 2, 0.002):
        contact = replace(BALL_ON_GLASS, load=load)
        result = solve_squeeze(contact, [2 / rigid_rate(contact)], gap=5e-6)
        errors.append(abs(np.log(5e-6 / result.film[0, 0]) / 2 - 1))
    print("error in the rate of closing:", np.round(errors, 4))
    assert errors == pytest.approx([0.70, 0.096, 0.005], rel=0.01, abs=5e-4)


def test_isoviscous_dimple_drains_under_hertz_pressure():
    # With p = p_H (1 - r^2 / 2 a^2) near the axis, Reynolds' equation gives h^2 = 3 mu a^2 / (p_H t).
    contact = replace(BALL_ON_GLASS, roelands_index=0)
    result = solve_squeeze(contact, [0.3])
    exact = np.sqrt(3 * contact.viscosity * contact.hertz_radius**2 / (contact.hertz_pressure * 0.3))
    print(f"central film over the asymptote: {result.film[0, 0] / exact:.4f}")
    assert result.film[0, 0] == pytest.approx(exact, rel=0.0035)
    assert result.pressure[0, 0] == pytest.approx(contact.hertz_pressure, rel=0.02)


def test_a_piezoviscous_oil_is_trapped():
    result = solve_squeeze(BALL_ON_GLASS, [0.003, 0.03])
    central, least = result.film[:, 0], result.film.min(axis=1)
    assert central[1] > 0.98 * central[0] > 10 * least[1]
    assert least[1] < least[0] / 3
    assert 0.7 < result.radius[result.film[1].argmin()] / BALL_ON_GLASS.hertz_radius < 1
    assert result.load_error < 1e-3
    assert any("singular pressure" in warning for warning in result.warnings)


def test_layers_that_fill_the_gap_only_slow_the_clock():
    # With 1 um on each wall, only the far field, which carries next to nothing, has any free oil.
    plain = PointContact(load=0.01, viscosity=0.5, roelands_index=0)
    layered = replace(plain, layer_thickness=1e-6, layer_viscosity_ratio=0.25)
    slow, fast = (solve_squeeze(c, [t], gap=1e-8, grid=65).film[0, 0] for c, t in ((layered, 1.6), (plain, 0.4)))
    assert slow == pytest.approx(fast, rel=5e-3)


def test_van_der_waals_attraction_adds_to_the_load():
    # Derjaguin's force on a rigid sphere, A R / 6 h^2, makes h^2 + A R / 6 F decay exponentially.
    contact = PointContact(load=2e-6, viscosity=0.5, modulus=2e12, hamaker=HAMAKER)
    time, gap, reach = 0.6 / rigid_rate(contact), 2e-8, HAMAKER * contact.radius / (6 * contact.load)
    exact = np.sqrt((gap**2 + reach) * np.exp(-1.2) - reach)
    assert exact < 0.7 * gap * np.exp(-0.6)
    assert solve_squeeze(contact, [time], gap=gap).film[0, 0] == pytest.approx(exact, rel=0.03)

"""Films that heat themselves: the rings' against a marched energy equation, and the bearings' walls."""

import itertools
import math
import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy import special

import tribocore
from tribocore.components.parts.oil import oil_law
from tribocore.physics.bearings.conduction import STEEL_CONDUCTIVITY, shaft_conduction
from tribocore.physics.oil import viscosity as oil
from tribocore.physics.oil.heating import HIGHEST_NAHME, heating_factor, nahme_number

MARCHED = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "baselines" / "thermal_film_scipy.py"))


@pytest.mark.parametrize("name", ["15w-40", "5w-40", "rig-0w-20"])
@pytest.mark.parametrize(("celsius", "tolerance"), [(-20, 0.15), (0, 0.1), (30, 0.05), (90, 0.01)])
def test_the_heating_law_follows_a_marched_film(name, celsius, tolerance):
    """The law was fitted at other speeds, gaps and lengths, and to neither of the last two oils."""
    law, wall = oil_law(tribocore.load_model(oil=name).oil), celsius + 273.15
    table = np.linspace(wall, wall + 400, 1601)
    logarithms = np.log([oil.viscosity_at_rest(law, temperature) for temperature in table])
    errors = []
    for speed, gap, length in itertools.product((5, 13, 28), (1.5e-6, 10e-6), (0.3e-3, 3e-3)):
        nahme = nahme_number(*oil.viscosity_and_slope(law, wall), speed)
        if nahme <= HIGHEST_NAHME:  # beyond it, the unit warns
            marched = MARCHED["stress_ratio"](
                lambda t: np.exp(np.interp(t, table, logarithms)), wall, speed, gap, length
            )
            errors.append(heating_factor(nahme, speed, gap, length) / marched - 1)
    print(f"{name} at {celsius} degC: {min(errors):+.1%} to {max(errors):+.1%} in {len(errors)} films")
    assert np.abs(errors).max() < tolerance


def test_the_marched_film_has_the_closed_form_of_a_long_exponential_one():
    s = math.sqrt(0.2 * 10**2 * 0.05 / 0.13 / 8)
    marched = MARCHED["stress_ratio"](lambda t: 0.2 * np.exp(-0.05 * t), 0.0, 10, 1e-6, 0.1)
    assert marched == pytest.approx(math.asinh(s) / (s * math.sqrt(1 + s * s)), rel=2e-3)


def test_the_series_joins_the_full_law():
    assert heating_factor(0.4 - 1e-9, 1, 0, 1) == pytest.approx(heating_factor(0.4 + 1e-9, 1, 0, 1), rel=2e-4)


@pytest.mark.parametrize("name", ["15w-40", "rig-0w-20"])
@pytest.mark.parametrize("temperature", [260.0, 400.0])
def test_the_viscositys_slope_is_its_derivative(name, temperature):
    law = oil_law(tribocore.load_model(oil=name).oil)
    colder, warmer = (oil.viscosity_at_rest(law, temperature + change) for change in (-0.01, 0.01))
    assert oil.viscosity_and_slope(law, temperature)[1] == pytest.approx(math.log(colder / warmer) / 0.02, rel=3e-3)


@pytest.mark.parametrize("width", [0.7, 1.0, 2.0])
def test_the_shafts_resistances_in_series_err_toward_a_warmer_film(width):
    """Against the Bessel series for a journal of radius 1, heated evenly, whose ends open onto half-spaces."""
    odd = np.arange(1, 2001, 2)
    waves = odd * np.pi / width
    within = np.sum(8 / (odd * np.pi) ** 2 * special.i0e(waves) / (waves * special.i1e(waves)))
    assert 0.8 < shaft_conduction(1.0, width) / STEEL_CONDUCTIVITY * (within + np.pi * width / 4) < 1


def cold_bearings(*speeds, **walls):
    changes = {f"{table}.{key}": value for table in ("big_end", "main_bearing") for key, value in walls.items()}
    model = tribocore.load_model().changed(changes)
    runs = (tribocore.run(model, fmus="CrankBearings", speed=f"{rpm} rpm", temperature="-20 degC") for rpm in speeds)
    return np.array([run.fmus["CrankBearings"].fmep for run in runs]) / 1e3


def test_cold_bearings_lose_more_as_the_starter_speeds_up():
    assert (np.diff(cold_bearings(50, 100, 150, 200)) > 0).all()


def test_regression_of_the_cold_bearings_documented_fall_at_running_speeds():
    assert cold_bearings(100, 200, 800, 2000) == pytest.approx([445, 505, 372, 250], rel=0.01)


def test_even_between_walls_that_stay_cold_a_films_stress_falls_at_running_speeds():
    """So no rate of conduction could make a cold bearing's steady torque rise all the way to 2000 rpm."""
    law, speeds = oil_law(tribocore.load_model().oil), np.arange(400, 2001, 200)
    table = np.linspace(253.15, 453.15, 801)
    logarithms = np.log([oil.viscosity_at_rest(law, temperature) for temperature in table])
    stresses = [
        sliding * MARCHED["stress_ratio"](lambda t: np.exp(np.interp(t, table, logarithms)), 253.15, sliding, 22e-6, 10)
        for sliding in speeds * math.pi / 30 * 0.027
    ]
    assert speeds[np.argmax(stresses)] == pytest.approx(1000, abs=200)

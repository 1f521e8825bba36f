"""Misalignment, crown and the elastic shell. `pytest -rP` shows the figures."""

import cmath
import math

import numpy as np
import pytest
from bearing_rig import CLEARANCE, DEGREE, RADIUS, RPM, WIDTH, fired_cycle, rig, settle, started
from scipy.integrate import simpson

from tribocore.errors import TribocoreError
from tribocore.physics.bearings.elastic import dry_peak
from tribocore.physics.status import CROWN_DEEPER_THAN_FILM, WARNINGS
from tribocore.physics.surfaces.contact import asperity_area, asperity_pressure
from tribocore.schema.loading import load_model
from tribocore.studies.bearing.steady import SteadyBearing

SPEED = 2000 * RPM
BIG_END = {"width": "20 mm", "radial_clearance": "22 um"}
both_fidelities = pytest.mark.parametrize("fidelity", ["map", "reynolds"])


def loaded(load=5e3, **keys):
    unit = started(rig(**{"roughness": "0.8 um", "tolerance": 1e-6} | keys))
    settle(unit, SPEED, load, turns=4)
    return unit


def centre(unit):
    return complex(unit["bearing.eccentricity_x"], unit["bearing.eccentricity_y"])


@both_fidelities
def test_a_slope_of_next_to_nothing_changes_nothing(fidelity):
    aligned, sloped = loaded(4e4, fidelity=fidelity), loaded(4e4, fidelity=fidelity, misalignment=1e-13)
    assert sloped.unit.design.support.shell.uneven == 1
    assert aligned["bearing.contact_load"] > 10
    for name in ("film_thickness", "power_loss", "contact_load", "wear_rate", "peak_pressure", "film_angle"):
        assert sloped[f"bearing.{name}"] == pytest.approx(aligned[f"bearing.{name}"], rel=1e-5, abs=0)


@both_fidelities
def test_a_centred_journal_touches_at_twice_the_clearance_over_the_width(fidelity):
    unit = started(rig(**BIG_END, fidelity=fidelity, misalignment="2.1 mrad"))
    assert unit["film_thickness"] == pytest.approx(1e-6, rel=0.01)
    with pytest.raises(TribocoreError, match=r"centred journal 0\.(1|09)\d* um into the shell's edges"):
        started(rig(**BIG_END, fidelity=fidelity, misalignment="2.21 mrad"))


@both_fidelities
def test_an_eccentricity_of_nine_tenths_and_a_tenth_of_a_milliradian_leave_1_2_um(fidelity):
    steady = SteadyBearing(rig(**BIG_END))
    load = steady.load_at_film(2.2e-6, SPEED, 350.0)
    plane = steady.settle(SPEED, load, 350.0).attitude_angle
    unit = loaded(load, **BIG_END, fidelity=fidelity, roughness=1e-8, misalignment="0.1 mrad", misalignment_angle=plane)
    assert abs(centre(unit)) == pytest.approx(0.9, abs=5e-4)
    assert unit["film_thickness"] == pytest.approx(1.2e-6, rel=0.01)


@both_fidelities
@pytest.mark.parametrize(
    ("load", "slope", "plane", "crown"),
    [(5e3, 3e-4, 20, 0), (5e3, 11e-4, 120, 0), (1e4, 3e-4, 200, 2e-6), (4e4, 0, 0, 2e-6)],
)
def test_the_asperities_force_friction_and_wear_are_their_integrals_over_the_shell(fidelity, load, slope, plane, crown):
    unit = loaded(load, fidelity=fidelity, misalignment=slope, misalignment_angle=plane * DEGREE, crown=crown)
    contact, given = unit.unit.design.support.shell.contact, unit.unit.bearing
    around, across = np.exp(1j * np.radians(np.arange(0, 360, 0.25))), np.linspace(-1, 1, 5)[:, None]
    centres = CLEARANCE * centre(unit) + across * WIDTH / 2 * cmath.rect(slope, plane * DEGREE)
    gaps = CLEARANCE + crown * across**2 - (centres / around).real
    pressures = np.vectorize(lambda gap: asperity_pressure(contact, gap)[0])(gaps)
    shear = 0.1 * pressures + 2e6 * np.vectorize(lambda gap: asperity_area(contact, gap))(gaps)
    pressure, shear = (simpson(values, dx=0.25, axis=0) for values in (pressures, shear))
    # The map adds each station's highest pressure, wherever around the shell that is.
    highest = simpson(pressures.max(axis=1), dx=0.25) if fidelity == "map" else pressure.max()
    area, sliding = 2 * math.pi * RADIUS * WIDTH, SPEED * RADIUS
    expected = {
        "film_thickness": gaps.min(),
        "contact_load": abs(np.mean(pressure * around)) * area,
        "boundary_loss": shear.mean() * area * sliding,
        "wear_rate": given.wear_coefficient / given.hardness * highest * sliding,
    }
    errors = {name: unit[f"bearing.{name}"] / value - 1 for name, value in expected.items()}
    print({name: f"{error:+.2%}" for name, error in errors.items()})
    assert expected["contact_load"] > 1
    assert not unit["overloaded"]
    assert max(map(abs, errors.values())) < 0.0225


def test_a_crown_relieves_a_misaligned_edge_and_says_when_it_is_deeper_than_the_film():
    straight, crowned, deep = (loaded(misalignment="0.3 mrad", crown=crown) for crown in (0, 2e-6, 6e-6))
    assert crowned["bearing.boundary_loss"] < 0.1 * straight["bearing.boundary_loss"]
    assert [unit.new_warnings() for unit in (crowned, deep)] == [[], [WARNINGS[CROWN_DEEPER_THAN_FILM]]]


def test_the_dry_contact_solves_its_equation_from_a_touch_to_half_the_shell():
    for angle in np.geomspace(1e-3, 1.57, 50):
        load = angle / math.cos(angle) - math.sin(angle)
        assert dry_peak(load, 1.0, 1.0, 1.0, 1.0) == pytest.approx(1 / math.cos(angle) - 1, rel=1e-6, abs=0)
    assert dry_peak(0.0, 1.0, 1.0, 1.0, 1.0) == 0


@pytest.mark.parametrize(
    ("engine", "compliance", "percent"),
    [
        ("petrol-2.0", 0.05, (-22, -7, 2.5, -11)),
        ("petrol-2.0", 0.2, (-35, -7, 2.4, -16)),
        ("diesel-13", 0.1, (-43, -3, 3.6, -31)),
    ],
)
def test_the_elastic_peak_follows_a_field_that_gives_way(engine, compliance, percent):
    """Under the thinnest of coatings, the shell's compliance is solved in the field."""
    rigid = load_model(engine)
    elastic = rigid.changed({"big_end.shell_compliance": f"{compliance} um/MPa"})
    solved = elastic.changed({"big_end.coating_thickness": "1 um", "big_end.fidelity": "reynolds"})
    names = ["big_end.peak_pressure", "big_end.power_loss", "big_end.film_thickness"]
    rigid, elastic, solved = (fired_cycle(model, names, cycles=2)[0] for model in (rigid, elastic, solved))
    np.testing.assert_array_equal(elastic[1:], rigid[1:])
    ratios = [
        elastic[0].max() / rigid[0].max(),
        elastic[0].max() / solved[0].max(),
        elastic[1].mean() / solved[1].mean(),
        elastic[2].min() / solved[2].min(),
    ]
    print("peak over the rigid one's; peak, loss and film over the field's:", np.round(100 * np.array(ratios) - 100, 1))
    assert ratios[1] == pytest.approx(1, abs=0.08)
    assert 100 * np.array(ratios) - 100 == pytest.approx(percent, abs=0.6)


def test_an_elastic_shell_keeps_the_pressure_of_its_supply():
    unit = loaded(0.0, fidelity="reynolds", groove_width="4 mm", supply_pressure="3 bar", shell_compliance="0.1 um/MPa")
    assert unit["bearing.peak_pressure"] == pytest.approx(3e5)

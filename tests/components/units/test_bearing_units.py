"""JournalBearing and CrankBearings as their users meet them."""

import math

import numpy as np
import pytest
from bearing_rig import CLEARANCE, DEGREE, RADIUS, RPM, VISCOSITY, WIDTH, advance, fired_cycle, rig, settle, started

from tribocore.errors import TribocoreError
from tribocore.physics import status
from tribocore.schema.loading import load_model
from tribocore.schema.model import validate

SPEED = 2000 * RPM
COATING = {"coating_thickness": "0.3 mm", "youngs_modulus": "3 GPa"}
BEYOND_THE_MAP = {
    "hole": {"hole_diameter": "4 mm", "hole_angle": "20 deg"},
    "part groove": {"groove_width": "5 mm", "groove_arc": "180 deg"},
    "axial groove": {"axial_grooves": [{"angle": "10 deg", "width": "3 mm"}]},
    "recess": {"axial_grooves": [{"angle": "10 deg", "width": "3 mm", "depth": "50 um"}]},
    "pads": {"pads": [["0 deg", "100 deg"], ["180 deg", "100 deg"]]},
    "oval": {"ovality": "15 um"},
    "lemon": {"ovality": "15 um", "ovality_shape": "lemon"},
    "sealed": {"ends": "sealed", "groove_width": "4 mm", "groove_arc": "180 deg", "groove_angle": "180 deg"},
    "wavy": {"wave_amplitude": "5 um"},
    "coated": COATING | {"micropolar_length": "2 um", "coupling_number": 0.5},
    "mass-conserving": {"cavitation": "mass-conserving", "groove_width": "4 mm"},
}


def warned(unit, bit):
    return bool(unit.block[0]["status"]["warnings"] & bit)


@pytest.mark.parametrize("feature", BEYOND_THE_MAP)
def test_a_feature_beyond_the_map_is_solved_in_full_and_says_so(feature):
    changes = BEYOND_THE_MAP[feature]
    asked, field, plain = (started(rig(**given)) for given in (changes, changes | {"fidelity": "reynolds"}, {}))
    for unit in (asked, field, plain):
        settle(unit, SPEED, 5000, turns=1)
    assert asked.new_warnings() == [status.WARNINGS[status.MAP_REPLACED]]
    assert field.new_warnings() == plain.new_warnings() == []
    assert asked["film_thickness"] == field["film_thickness"] != pytest.approx(plain["film_thickness"], rel=0.02)


def test_the_map_says_what_it_leaves_out_of_a_groove():
    assert warned(started(rig(groove_width="4 mm")), status.MAP_OMITS_SUPPLY)


def test_a_grid_too_coarse_for_the_film_says_so():
    unit = started(rig(fidelity="reynolds", nodes=24))
    settle(unit, SPEED, 30000, turns=1)
    assert warned(unit, status.BEARING_GRID_COARSE)


@pytest.mark.parametrize("fidelity", ["map", "reynolds"])
def test_a_load_that_the_film_cannot_carry_passes_to_the_asperities(fidelity):
    unit, speed = started(rig(fidelity=fidelity, roughness="0.4 um", boundary_shear=0)), 10 * RPM
    settle(unit, speed, 1e5, turns=1)
    assert unit["overloaded"] and warned(unit, status.BEARING_RUBS) and not warned(unit, status.NOT_CONVERGED)
    assert 0.9e5 < unit["bearing.contact_load"] < 1e5
    assert unit["bearing.boundary_loss"] == pytest.approx(0.1 * unit["bearing.contact_load"] * RADIUS * speed, rel=0.01)
    assert unit["film_thickness"] > 0
    settle(unit, SPEED, 1000, turns=2)
    assert not unit["overloaded"]
    assert unit["bearing.wear_rate"] < 1e-20


def test_the_viscositys_rise_with_pressure_is_capped_at_20_times_and_says_so():
    oil, area = {"viscosity": VISCOSITY, "pressure_coefficient": 2e-8}, 2 * RADIUS * WIDTH
    for pressure, rise in ((140e6, math.exp(2.8)), (200e6, 20)):
        unit = started(rig(oil))
        settle(unit, SPEED, pressure * area, turns=1)
        assert unit.unit.state.viscosity == pytest.approx(rise * VISCOSITY, rel=0.005)
        assert warned(unit, status.VISCOSITY_BOUNDED) == (rise == 20)


def test_a_bearing_that_cannot_shed_its_heat_says_so():
    unit = started(rig(thermal="heat-balance", roughness="0.4 um"))
    settle(unit, SPEED, 1e7, turns=2)
    assert warned(unit, status.BEARING_TOO_HOT)


@pytest.mark.parametrize(
    "changes", [{}, {"fidelity": "reynolds"}, {"cavitation": "mass-conserving", "groove_width": 4e-3}]
)
def test_turning_backward_mirrors_turning_forward(changes):
    forward, backward = started(rig(**changes)), started(rig(**changes))
    settle(forward, SPEED, 3000, turns=2)
    settle(backward, -SPEED, 3000, turns=2)
    assert forward["bearing.attitude_angle"] > 0 and forward["friction_torque"] > 0
    for name, sign in {
        "power_loss": 1,
        "film_thickness": 1,
        "friction_torque": -1,
        "bearing.eccentricity_y": -1,
    }.items():
        assert backward[name] == pytest.approx(sign * forward[name], rel=2e-3)


def test_torque_fades_to_nothing_at_standstill():
    unit, torques = started(rig(roughness="0.4 um"), load_x=3000), []
    for speed in (1e-2, 1e-3, 1e-4, 0):
        for _ in range(20):
            advance(unit, speed, 1.0)
        torques.append(unit["friction_torque"])
    assert torques[0] > 5 * torques[1] > 25 * torques[2] > torques[3] == 0


def test_the_oil_inputs_replace_the_models_values():
    drilled = {"oil": {"kv40": 85e-6, "kv100": 14e-6}, "drilling_diameter": "4 mm", "thermal": "heat-balance"}
    by_model = started(rig(**drilled, supply_pressure="5 bar"), temperature=330)
    by_input = started(rig(**drilled), temperature=400, oil_temperature=330, oil_pressure=6e5)
    usual = started(rig(**drilled), temperature=330)
    for unit in (by_model, by_input, usual):
        settle(unit, SPEED, 2000)
    assert by_input["bearing.temperature"] == by_model["bearing.temperature"] < usual["bearing.temperature"]


def test_a_parameter_takes_effect_when_initialised_again():
    changed, built = started(rig()), started(rig(radial_clearance=40e-6))
    settle(changed, SPEED, 500, turns=1)
    changed["bearing.radial_clearance"], changed["crank_angle"] = 40e-6, 0
    changed.initialise()
    for unit in (changed, built):
        settle(unit, SPEED, 2000, turns=1)
    assert changed["friction_energy"] == built["friction_energy"]


def test_the_throw_sums_its_big_end_and_two_mains():
    names = ["power_loss", "big_end.power_loss", "main_bearing.power_loss", "big_end.relative_speed", "friction_energy"]
    model = load_model()
    (total, big_end, main, relative, energy), unit = fired_cycle(model, names, cycles=2)
    speed = model.operation.speed
    np.testing.assert_allclose(total, big_end + 2 * main, rtol=1e-12)
    np.testing.assert_allclose(np.diff(energy), total[1:] * DEGREE / speed, rtol=1e-9)
    assert relative.max() == pytest.approx(speed * (1 + 42 / 136))
    assert unit.new_warnings() == []


def test_bearings_that_are_not_given_scale_with_the_bore():
    """Similar engines at one speed: with no inertia or roughness to speak of, the orbits are the same."""
    orbits = []
    for bore in (0.05, 0.5):
        smooth = {"roughness": 1e-9, "thermal": "isothermal"}
        engine = {"bore": bore, "stroke": bore, "rod_length": 1.6 * bore}
        tables = {"oil": {"viscosity": 0.3}, "engine": engine, "big_end": smooth, "main_bearing": smooth}
        model = validate(tables | {"operation": {"speed": "100 rpm"}}, "engine")
        orbits.append(fired_cycle(model, ["big_end.eccentricity"], cycles=1)[0].max())
    assert 0.8 < orbits[0] < 0.98
    assert orbits[0] == pytest.approx(orbits[1], rel=0.002)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"radial_clearance": "2 mm"}, "radial_clearance is 0.0418"),
        ({"width": "1000 mm"}, "width is 20.9"),
        ({"groove_width": "21 mm"}, "takes 1 of its width"),
        ({"axial_grooves": [{"angle": 0, "width": "50 mm"}]}, "spans 119.8"),
        ({"wave_amplitude": CLEARANCE}, "no room"),
        ({"roughness": "10 um", "radial_clearance": "10 um"}, "roughness"),
        ({"cavitation": "mass-conserving"}, "would run dry"),
        ({"pads": [["0 deg", "200 deg"], ["180 deg", "200 deg"]]}, r"pads\[2\] overlaps"),
        ({"ends": "sealed"}, "nothing to set the level"),
        ({"ovality_shape": "lemon"}, "means nothing without ovality"),
        ({"hole_angle": "10 deg"}, "means nothing without hole_diameter"),
        ({"coupling_number": 0.5}, "means nothing without micropolar_length"),
        ({"axial_grooves": [{"angle": 0, "width": 1e-3, "length": 1e-2, "depth": 1e-4}]}, "not both"),
    ],
)
def test_an_impossible_bearing_is_refused(changes, message):
    with pytest.raises(TribocoreError, match=message):
        started(rig(**changes))


def spike(unit, rng):
    unit["gas_pressure"] = 10 ** rng.uniform(4, math.log10(350e5))


def shake(unit, rng):
    unit["load_x"], unit["load_y"] = rng.choice([0, 1, 1, 1]) * 10 ** rng.uniform(0, 5.5) * rng.normal(size=2)


def hard_use(unit, rng, steps, change_load=spike):
    """Random steps, stalls, reversals and pressure spikes. Returns the share of steps that did not converge."""
    outputs = [name for name, variable in unit.variables.items() if variable.scalar.causality == "output"]
    record, speed, energy, failures = unit.block[0]["status"], 0.0, 0.0, 0
    for index in range(steps):
        if index % 50 == 0:
            unit["temperature"] = rng.uniform(243.15, 453.15)
        if rng.random() < 0.1:
            speed = rng.choice([0, 1, 1, 1, -1]) * 10 ** rng.uniform(-2, math.log10(20000 * RPM))
        if rng.random() < 0.2:
            change_load(unit, rng)
        record["warnings"] = 0
        advance(unit, speed, min(10 ** rng.uniform(-7, 0), 3 * DEGREE / max(abs(speed), 1e-9)))
        failures += warned(unit, status.NOT_CONVERGED)
        assert all(math.isfinite(unit[name]) for name in outputs)
        assert unit["film_thickness"] > 0 and unit["power_loss"] >= 0 and unit["friction_energy"] >= energy
        energy = unit["friction_energy"]
    return failures / steps


@pytest.mark.parametrize("bore", [0.03, 0.088, 0.3, 1.0])
@pytest.mark.parametrize(("fidelity", "steps"), [("map", 4000), ("reynolds", 400)])
def test_hard_use_of_any_size(bore, fidelity, steps):
    engine = {"bore": bore, "stroke": bore, "rod_length": 1.6 * bore}
    tables = {"oil": load_model().oil.model_dump(), "engine": engine, "big_end": {"fidelity": fidelity}}
    assert hard_use(started(validate(tables, "engine"), "CrankBearings"), np.random.default_rng(1), steps) == 0


def test_hard_use_under_loads_from_any_side():
    assert hard_use(started(load_model()), np.random.default_rng(3), 5000, shake) == 0


@pytest.mark.parametrize("feature", BEYOND_THE_MAP)
def test_hard_use_of_any_feature(feature):
    model = load_model().changed({f"big_end.{key}": value for key, value in BEYOND_THE_MAP[feature].items()})
    assert hard_use(started(model, "CrankBearings"), np.random.default_rng(2), 300) == 0


@pytest.mark.parametrize(
    ("changes", "steps"), [({}, 3000), ({"fidelity": "reynolds"}, 400), (COATING, 200)], ids=["map", "field", "coated"]
)
def test_hard_use_of_a_misaligned_crowned_and_elastic_bearing(changes, steps):
    edges = {
        "misalignment": "1 mrad",
        "misalignment_angle": "30 deg",
        "crown": "3 um",
        "shell_compliance": "0.1 um/MPa",
    }
    model = load_model().changed({f"bearing.{key}": value for key, value in (changes | edges).items()})
    assert hard_use(started(model), np.random.default_rng(5), steps, shake) == 0


SOFT = {"coating_thickness": "1 mm", "youngs_modulus": "2 GPa"}
STARVED = {"cavitation": "mass-conserving", "hole_diameter": "2 mm", "supply_pressure": "0.1 bar"}


@pytest.mark.parametrize("changes", [SOFT, STARVED, COATING | STARVED], ids=["soft", "starved", "coated and starved"])
def test_hard_use_of_the_hardest_films(changes):
    """Poorly cooled, so that the film also runs hot. docs/bearings.md has the rare steps that do not converge."""
    changes = changes | {"shell_heat_transfer": 250, "shaft_heat_transfer": 250}
    model = load_model().changed({f"bearing.{key}": value for key, value in changes.items()})
    assert hard_use(started(model), np.random.default_rng(4), 800, shake) == 0


def test_an_unloaded_journal_finds_its_place_at_the_edge_of_a_streak_of_oil():
    """In one of these steps, a search along each Newton step creeps toward a kink in the force."""
    model = load_model().changed({f"bearing.{key}": value for key, value in (COATING | STARVED).items()})
    assert hard_use(started(model), np.random.default_rng(4), 800, shake) == 0


def test_a_journal_leaves_a_coating_gradually_when_its_load_has_gone():
    unit = started(rig(**COATING, poisson_ratio=0.4, fidelity="reynolds", roughness="0.4 um"))
    settle(unit, SPEED, 1e5, turns=1)
    path, unit["load_x"] = [unit["bearing.eccentricity"]], 0
    for _ in range(4):
        advance(unit, SPEED, 1e-6)
        path.append(unit["bearing.eccentricity"])
    assert not warned(unit, status.NOT_CONVERGED)
    assert np.all(np.diff(path) < 0) and path[-1] > 1

"""Bearings against exact solutions, and the map against the field. `pytest -rP` shows the figures."""

import math

import numpy as np
import pytest
from bearing_rig import CLEARANCE, DEGREE, RADIUS, RPM, VISCOSITY, WIDTH, advance, fired_cycle, rig, settle, started
from scipy.integrate import cumulative_trapezoid, quad, solve_ivp
from scipy.optimize import brentq

from tribocore.physics.bearings.block_cycle import LANES
from tribocore.physics.status import NOT_CONVERGED, WARNINGS
from tribocore.schema.loading import load_model
from tribocore.studies.bearing.steady import SteadyBearing

SPEED, WARM = 2000 * RPM, 350.0
COATING = {"coating_thickness": 3e-4, "youngs_modulus": 3e9, "poisson_ratio": 0.4}
COMPLIANCE = 3e-4 * 1.4 * 0.2 / (3e9 * 0.6)
both_fidelities = pytest.mark.parametrize("fidelity", ["map", "reynolds"])


def whirl(unit, load, speed, load_speed, steps):
    """The eccentricity after each degree's time at SPEED, under a load that turns."""
    step, path = DEGREE / SPEED, []
    for index in range(1, steps + 1):
        unit["load_x"], unit["load_y"] = (load * turn(load_speed * step * index) for turn in (math.cos, math.sin))
        advance(unit, speed, step)
        path.append(unit["bearing.eccentricity"])
    return np.array(path)


@both_fidelities
def test_pure_squeeze_of_a_short_bearing(fidelity):
    """W = mu R L^3 / c^2 times the integral of cos^2 / (1 - eps cos)^3 over the closing half, times eps'."""
    width, load = RADIUS / 20, 0.5
    unit = started(rig(width=width, fidelity=fidelity), load_x=load)
    time, errors = 0.0, []
    for eccentricity in (0.2, 0.5, 0.8, 0.9):
        root = math.sqrt(1 - eccentricity**2)
        integral = eccentricity**2 / root**2 + 2 * eccentricity * math.atan2(1 + eccentricity, root) / root**3
        due = VISCOSITY * RADIUS * width**3 / (CLEARANCE**2 * load) * integral
        for _ in range(200):
            advance(unit, 0.0, (due - time) / 200)
        time = due
        errors.append(unit["film_thickness"] / (CLEARANCE * (1 - eccentricity)) - 1)
    print(f"film within {np.abs(errors).max():.2%}")
    assert np.abs(errors).max() < 0.002
    assert unit["power_loss"] == unit["friction_torque"] == 0


@both_fidelities
def test_a_load_that_turns_with_the_shaft_acts_as_one_at_rest(fidelity):
    model = rig(fidelity=fidelity)
    still, turning = (whirl(started(model), 5000, SPEED, rate, 1440)[-1] for rate in (0, SPEED))
    print(f"eccentricity {turning:.5f} against {still:.5f}")
    assert turning == pytest.approx(still, abs=2e-4)


@both_fidelities
def test_a_load_at_half_speed_has_no_wedge_support(fidelity):
    """The journal then sinks as it does with no rotation at all."""
    model = rig(fidelity=fidelity)
    half, squeezed = whirl(started(model), 2000, SPEED, SPEED / 2, 1440), whirl(started(model), 2000, 0, 0, 1440)
    print(f"film within {np.abs((1 - half) / (1 - squeezed) - 1).max():.2%}, to an eccentricity of {half[-1]:.3f}")
    np.testing.assert_allclose(1 - half, 1 - squeezed, rtol=2e-4)
    assert half[-1] > 0.95


def test_the_orbit_converges_at_second_order():
    def position(steps):
        unit = started(rig(fidelity="reynolds", tolerance=1e-8))
        for index in range(1, steps + 1):
            unit["load_x"] = 2000 * math.sin(math.pi * index / steps / 1.5) ** 2
            advance(unit, SPEED, 20 * DEGREE / SPEED / steps)
        return complex(unit["bearing.eccentricity_x"], unit["bearing.eccentricity_y"])

    coarse, middle, fine = map(position, (20, 40, 80))
    assert abs(coarse - middle) / abs(middle - fine) == pytest.approx(4, rel=0.15)


def test_oil_is_conserved_through_a_changing_load():
    """What the groove lets in, less what leaves the edges, is what the film gains."""
    unit = started(rig(fidelity="reynolds", cavitation="mass-conserving", groove_width=4e-3))
    shell, field = unit.block[0]["design"]["support"]["shell"], unit.block[0]["scratch"]["field"]
    count, step = shell["count"], DEGREE / SPEED
    faces, pressure, fraction = field["value"][:count], field["pressure"][:count], field["fraction"][:count]
    lands, length = slice(2, LANES), shell["length"][0]

    def around_columns(values):
        return (values + np.roll(values, 1)) / 2 * length

    held, supplied, lost, emptiest = [], [], [], 1.0
    for index in range(720):
        unit["load_x"], unit["load_y"] = 8000 * math.cos(index * DEGREE), 3000 * math.sin(2 * index * DEGREE)
        advance(unit, SPEED, step)
        held.append(around_columns(faces["held"]) @ fraction[:, lands] @ shell["breadth"][lands])
        conductance = around_columns(faces["across"]) / (12 * VISCOSITY) * shell["leak"][1]
        supplied.append(conductance @ (pressure[:, 1] - pressure[:, 2]) * step)
        lost.append(unit["bearing.oil_flow"] * step)
        emptiest = min(emptiest, fraction.min())
    imbalance = abs(sum(supplied[1:]) - sum(lost[1:]) - (held[-1] - held[0])) / sum(lost)
    print(f"imbalance {imbalance:.1e} of the side flow; least oil fraction {emptiest:.2f}")
    assert imbalance < 1e-10
    assert emptiest < 0.5


@pytest.mark.parametrize("finish", [1e-8, 0.4e-6])
@pytest.mark.parametrize("load", [20, 500, 5000, 30000])
def test_the_map_follows_the_field_under_a_steady_load(finish, load):
    unit = started(rig(roughness=finish))
    settle(unit, SPEED, load, turns=6 + 12000 // load)  # a lightly loaded journal whirls for long
    point = SteadyBearing(rig(roughness=finish)).settle(SPEED, load, WARM)
    names = ("film_thickness", "power_loss", "eccentricity", "peak_pressure", "oil_flow")
    errors = np.array([unit[f"bearing.{name}"] / getattr(point, name) - 1 for name in names])
    print(dict(zip(names, np.round(100 * errors, 2).tolist(), strict=True)), "%")
    assert (np.abs(errors) < [0.0021, 0.0021, 0.0021, 0.017, 0.0345]).all()


@pytest.mark.parametrize("rpm", [1000, 3000, 6000])
def test_the_map_follows_the_field_through_a_fired_cycle(rpm):
    model, names = (
        load_model().changed({"operation.speed": rpm * RPM}),
        ["big_end.power_loss", "big_end.film_thickness"],
    )
    (loss, film), _ = fired_cycle(model, names)
    (field_loss, field_film), _ = fired_cycle(model.changed({"big_end.fidelity": "reynolds"}), names)
    print(f"mean loss {loss.mean() / field_loss.mean() - 1:+.2%}, least film {film.min() / field_film.min() - 1:+.2%}")
    assert loss.mean() == pytest.approx(field_loss.mean(), rel=0.001)
    assert film.min() == pytest.approx(field_film.min(), rel=0.003)


@both_fidelities
def test_an_unloaded_journal_has_petrovs_torque_and_the_grooves_flow(fidelity):
    unit, lands = started(rig(fidelity=fidelity, groove_width=5e-3, supply_pressure=2e5)), WIDTH - 5e-3
    settle(unit, SPEED, 0.0, turns=1)
    assert unit["friction_torque"] == pytest.approx(
        2 * math.pi * VISCOSITY * SPEED * RADIUS**3 * lands / CLEARANCE, 1e-4
    )
    flow = 2 * math.pi * RADIUS * CLEARANCE**3 * 2e5 / (3 * VISCOSITY * lands)
    assert unit["bearing.oil_flow"] == pytest.approx(flow, rel=1e-4)


def test_a_groove_at_ambient_pressure_makes_two_bearings():
    grooved = SteadyBearing(rig(groove_width=5e-3, supply_pressure=0)).settle(SPEED, 2000, WARM)
    half = SteadyBearing(rig(width=(WIDTH - 5e-3) / 2)).settle(SPEED, 1000, WARM)
    assert grooved.film_thickness == pytest.approx(half.film_thickness, rel=0.01)
    assert grooved.power_loss == pytest.approx(2 * half.power_loss, rel=0.01)


@pytest.mark.parametrize(
    ("diameter", "excess"),
    [(8e-3, 0.037), (6e-3, 0.031), (4e-3, 0.041), (WIDTH / 10, 0.07), (WIDTH / 20, 0.121)],
)
def test_a_hole_passes_the_flow_of_a_source_between_two_edges(diameter, excess):
    """A small round source midway across a strip gives Q = h^3 p / (12 mu) 2 pi / ln(4 L / (pi d))."""
    bearing = SteadyBearing(rig(hole_diameter=diameter, supply_pressure=2e5))
    centring = brentq(lambda load: bearing.settle(SPEED, load, WARM).attitude_angle, 1, 100, xtol=1e-2)
    point = bearing.settle(SPEED, centring, WARM)
    exact = CLEARANCE**3 * 2e5 / (12 * VISCOSITY) * 2 * math.pi / math.log(4 * WIDTH / (math.pi * diameter))
    print(f"flow {point.oil_flow / exact - 1:+.1%}")
    assert point.eccentricity < 1e-3
    assert point.oil_flow / exact - 1 == pytest.approx(excess, abs=0.001)


def test_the_lanes_drawn_toward_a_small_hole_hardly_thin_the_loaded_film():
    far_side = {"hole_diameter": WIDTH / 20, "hole_angle": "180 deg", "supply_pressure": 0}
    holed, plain = (SteadyBearing(rig(**keys)).settle(SPEED, 1e4, WARM) for keys in (far_side, {}))
    assert 0.99 < holed.film_thickness / plain.film_thickness < 1


@pytest.mark.parametrize("eccentricity", [0.2, 0.6, 0.9])
def test_sealed_ends_make_an_infinitely_long_bearing(eccentricity):
    """dp/dx = 6 mu U (h - h_end) / h^3 from the widest gap, to an end where the pressure is back at 0."""

    def film_to(end):
        angle = np.linspace(-np.pi, end, 4001)
        gap = CLEARANCE * (1 - eccentricity * np.cos(angle))
        slope = 6 * VISCOSITY * SPEED * RADIUS**2 * (gap - gap[-1]) / gap**3
        return angle, cumulative_trapezoid(slope, angle, initial=0)

    angle, pressure = film_to(brentq(lambda end: film_to(end)[1][-1], 0.01, 3))
    load = RADIUS * WIDTH * np.trapezoid(pressure * np.exp(1j * angle), angle)
    bearing = SteadyBearing(rig(ends="sealed", pads=[[0, 2 * math.pi]]))
    point = bearing.settle(SPEED, abs(load), WARM, np.angle(load))
    assert point.film_thickness == pytest.approx(CLEARANCE * (1 - eccentricity), rel=0.0035)
    assert point.peak_pressure == pytest.approx(pressure.max(), rel=0.0035)
    assert point.attitude_angle == pytest.approx(-np.angle(load), abs=0.1 * DEGREE)
    assert point.oil_flow == 0
    assert np.ptp(bearing.field().pressure, axis=1).max() < 1e-6 * point.peak_pressure


@pytest.mark.parametrize("shape", [{"ovality": 20e-6}, {"wave_amplitude": 8e-6, "wave_count": 3.0}], ids=str)
def test_a_short_bore_that_is_not_round_carries_ocvirks_load(shape):
    width = RADIUS / 20
    point = SteadyBearing(rig(width=width, nodes=240, **shape)).settle(SPEED, 0.3, WARM)
    angle = np.linspace(0, 2 * np.pi, 7200, endpoint=False)
    gap = CLEARANCE * (1 - point.eccentricity * np.cos(angle - point.attitude_angle))
    gap += shape.get("ovality", 0) * np.sin(angle) ** 2 - shape.get("wave_amplitude", 0) * np.sin(3 * angle)
    line = (-VISCOSITY * SPEED * width**3 / 2 * np.gradient(gap, angle) / gap**3).clip(0)
    assert 2 * np.pi * RADIUS * np.mean(line * np.exp(1j * angle)) == pytest.approx(0.3, rel=0.01)


def test_the_heat_made_leaves_with_the_oil_and_through_the_walls():
    walls = {"shell_heat_transfer": 300, "shaft_heat_transfer": 100, "wall_temperature": 330}
    model = rig({"viscosity": VISCOSITY, "density": 900}, thermal="heat-balance", **walls)
    point, unit = SteadyBearing(model).settle(SPEED, 3000, 288.15), started(model, temperature=288.15)
    settle(unit, SPEED, 3000, turns=40)
    oil = 900 * 2000 * point.oil_flow * (point.temperature - 288.15)
    metal = 400 * 2 * math.pi * RADIUS * WIDTH * (point.temperature - 330)
    assert oil + metal == pytest.approx(point.power_loss, rel=1e-4)
    assert unit["bearing.temperature"] == pytest.approx(point.temperature, abs=0.1)


def test_the_oil_law_is_taken_at_the_mean_load():
    oil = {"viscosity": VISCOSITY, "pressure_coefficient": 2e-8}
    thickened = {"viscosity": VISCOSITY * math.exp(2e-8 * 2e4 / (2 * RADIUS * WIDTH))}
    found, expected = (SteadyBearing(rig(law)).settle(SPEED, 2e4, WARM) for law in (oil, thickened))
    assert found.film_thickness == pytest.approx(expected.film_thickness, rel=1e-5)


@pytest.mark.parametrize(("length", "thickening"), [(1e-9, 1), (1e-3, 1 / (1 - 0.6**2))])
def test_a_micropolar_bearing_has_two_newtonian_limits(length, thickening):
    unit = started(rig(micropolar_length=length, coupling_number=0.6))
    settle(unit, SPEED, 3000)
    point = SteadyBearing(rig(micropolar_length=length, coupling_number=0.6)).settle(SPEED, 3000, WARM)
    newtonian = SteadyBearing(rig({"viscosity": VISCOSITY * thickening})).settle(SPEED, 3000, WARM)
    for name in ("film_thickness", "power_loss"):
        assert getattr(point, name) == pytest.approx(getattr(newtonian, name), rel=1e-3)
        assert unit[name] == pytest.approx(getattr(newtonian, name), rel=1e-2)


def test_a_resting_journal_sinks_into_a_coating_as_into_a_bed_of_springs():
    def carried(eccentricity):
        reach = math.acos(1 / eccentricity)
        depth = quad(lambda angle: CLEARANCE * (eccentricity * math.cos(angle) - 1) * math.cos(angle), -reach, reach)
        return depth[0] * RADIUS * WIDTH / COMPLIANCE

    unit = started(rig(**COATING, fidelity="reynolds"), load_x=2e4)
    for _ in range(20):
        advance(unit, 0.0, 1e4)
    expected = brentq(lambda eccentricity: carried(eccentricity) - 2e4, 1.0, 3.0)
    assert unit["bearing.eccentricity"] - 1 == pytest.approx(expected - 1, rel=0.01)


def test_a_coated_film_squeezed_at_rest_is_smooth_and_symmetric():
    """The grid takes each gap from upstream, which must not show when nothing slides."""
    unit = started(rig(**COATING, fidelity="reynolds", roughness=0.4e-6), load_x=1e5)
    for step in np.geomspace(1e-4, 0.03, 15):
        advance(unit, 0.0, step)
    gap = unit.block[0]["scratch"]["field"]["gap"][:120]
    assert WARNINGS[NOT_CONVERGED] not in unit.new_warnings()
    assert np.count_nonzero(np.diff(np.sign(np.diff(gap[:60])))) == 0
    np.testing.assert_allclose(gap[55:60], gap[60:65][::-1], rtol=0.01)


@pytest.mark.parametrize("edges", [{}, {"misalignment": "0.5 mrad", "roughness": 4e-7}], ids=["aligned", "misaligned"])
def test_a_coated_bearings_stiffness_is_the_slope_of_its_load(edges):
    bearing, load, nudge = SteadyBearing(rig(**COATING, **edges, tolerance=1e-9)), 2e4, 1e-4

    def centre(size, angle):
        point = bearing.settle(SPEED / 10, size, WARM, angle)
        direction = angle + point.attitude_angle
        return CLEARANCE * point.eccentricity * np.array([math.cos(direction), math.sin(direction)])

    moves = [centre(load * (1 + nudge), 0), centre(load, nudge)] - centre(load, 0)
    np.testing.assert_allclose(bearing.coefficients()[0] @ moves.T / (load * nudge), np.eye(2), atol=0.005)


def test_a_short_coated_bearing_agrees_with_an_integration_of_its_film():
    """In a short bearing the mean pressure is -mu omega L^2 h' / (2 h^3), which the coating adds to the gap."""
    width, load, soft = RADIUS / 20, 8.0, {"coating_thickness": 5e-3, "youngs_modulus": 1e8, "poisson_ratio": 0.0}
    point = SteadyBearing(rig(width=width, nodes=240, **soft)).settle(SPEED, load, WARM)

    def pressure(angle, gap):
        return (gap - CLEARANCE * (1 - point.eccentricity * np.cos(angle))) / 5e-11

    def narrowing(angle, gap):
        return -2 * gap**3 * np.maximum(pressure(angle, gap), 0) / (VISCOSITY * SPEED * width**2)

    angle = np.linspace(-np.pi, 1, 4000)
    widest = [CLEARANCE * (1 + point.eccentricity)]
    gap = solve_ivp(narrowing, angle[[0, -1]], widest, "LSODA", angle, rtol=1e-9, atol=1e-16).y[0]
    line = width * pressure(angle, gap).clip(0)
    carried = RADIUS * np.trapezoid(line * np.exp(1j * (angle + point.attitude_angle)), angle)
    rigid = SteadyBearing(rig(width=width, nodes=240)).settle(SPEED, load, WARM)
    print(f"load {abs(carried / load - 1):.1%}, film {point.film_thickness / gap.min() - 1:+.1%}")
    assert carried == pytest.approx(load, rel=0.012)
    assert point.film_thickness == pytest.approx(gap.min(), rel=0.0035)
    assert point.eccentricity > rigid.eccentricity + 0.1

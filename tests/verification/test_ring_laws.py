"""The laws under the ring solver, against tables and closed forms."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from tribocore.components.parts.oil import oil_law
from tribocore.physics.crank.motion import piston_motion
from tribocore.physics.kernel import blank
from tribocore.physics.oil import viscosity as oil
from tribocore.physics.rings import gas_flow
from tribocore.physics.surfaces import contact, flow_factors, heights
from tribocore.schema.loading import load_model

GAUSSIAN_F2 = [0.5, 0.0753398, 5.76873e-3, 2.03435e-4, 3.09021e-6]
GAUSSIAN_F52 = [0.616634, 0.0805623, 5.42371e-3, 1.70873e-4, 2.35338e-6]


@pytest.mark.parametrize("mate", [0.001, 0.6, 0.99])
def test_contact_tables_hold_the_gaussian_integrals_however_the_roughness_is_shared(mate):
    peaks, table = blank(heights.HEIGHTS), blank(contact.CONTACT)
    heights.set_gaussian(peaks, 0.0, math.sqrt(1 - mate**2))
    reach = contact.highest_contact(peaks, mate)
    contact.tabulate_contact(table, blank(contact.CONTACT_SCRATCH), peaks, mate, reach, 1.0, 1.0)
    assert [contact.asperity_pressure(table, float(h))[0] for h in range(5)] == pytest.approx(GAUSSIAN_F52, rel=5e-3)
    assert [contact.asperity_area(table, float(h)) for h in range(5)] == pytest.approx(GAUSSIAN_F2, rel=5e-3)


def factors(orientation):
    table = blank(flow_factors.FLOW_FACTORS)
    flow_factors.tabulate_flow_factors(table, orientation)
    return table.rows


def test_flow_factors_follow_patir_and_chengs_fits():
    row, weight = flow_factors.flow_place(3.0, 1.0)
    assert weight == 0
    across = factors(1 / 3)[row]
    assert across["along"] == pytest.approx(1 - 1.18 * math.exp(-0.42 * 3))
    assert across["across"] == pytest.approx(1 + 0.225 * 3**-1.5)
    assert across["shear_flow"] == pytest.approx(1.858 * 3**1.01 * math.exp(-0.76 * 3 + 0.03 * 9))
    assert across["rough_shear"] == pytest.approx(12.3 * 3**2.32 * math.exp(-2.30 * 3 + 0.10 * 9))
    mean_inverse = integrate.quad(lambda gap: stats.norm.pdf(gap - 3) / gap, 0.01, 12, points=[0.1, 1])[0]
    assert across["sliding_shear"] == pytest.approx(3 * mean_inverse, rel=1e-3)


@pytest.mark.parametrize("orientation", [1 / 9, 0.5, 1, 9])
def test_flow_factors_stay_positive_in_thin_films_and_vanish_in_thick_ones(orientation):
    rows = factors(orientation)
    assert min(rows[name].min() for name in ("along", "across", "pressure_shear")) > 0
    assert list(rows[-1].item()) == pytest.approx([1, 1, 0, 0, 1, 0, 1], abs=1e-9)


def test_gap_flow_is_that_of_an_isentropic_nozzle():
    sound = math.sqrt(gas_flow.GAS_CONSTANT * 400)
    for ratio in (0.05, 0.5, 0.6, 0.8, 0.99):
        throat = max(ratio, (2 / 2.4) ** 3.5)
        exact = 1e-7 * 1e6 / sound * math.sqrt(7 * (throat ** (2 / 1.4) - throat ** (2.4 / 1.4)))
        flow = gas_flow.gap_conductance(1e-7, sound, 1e6, ratio * 1e6) * 1e6 * (1 - ratio)
        assert flow == pytest.approx(exact, rel=4e-3)


def test_the_gas_between_the_rings_is_conserved_and_settles_to_one_flow():
    pressures, areas, volumes = np.array([40e5, 1e5, 1e5, 1e5]), np.array([1e-7, 2e-7, 4e-7]), np.array([1e-6, 2e-6])
    sound, entered, left = math.sqrt(gas_flow.GAS_CONSTANT * 400), 0.0, 0.0
    for _ in range(1000):
        inlet = gas_flow.gap_conductance(areas[0], sound, pressures[0], pressures[1])
        blow_by = gas_flow.leak_gas(pressures, areas, volumes, np.zeros(3), 3, 400.0, 1e-3)
        entered, left = entered + inlet * (pressures[0] - pressures[1]) * 1e-3, left + blow_by * 1e-3
    assert entered - left == pytest.approx((pressures[1:3] - 1e5) @ volumes / sound**2, rel=1e-9)
    assert pressures[1:3] == pytest.approx([20e5, 10e5], rel=1e-6)  # three choked gaps: pressure times area is equal


def test_piston_motion_is_exact():
    angle = np.linspace(0, 2 * np.pi, 20001)
    position, lever, curvature = np.array([piston_motion(0.042, 0.136, a) for a in angle]).T
    pin = 0.178 - position
    assert np.hypot(pin - 0.042 * np.cos(angle), 0.042 * np.sin(angle)) == pytest.approx(0.136, rel=1e-12)
    assert np.gradient(position, angle)[1:-1] == pytest.approx(lever[1:-1], abs=1e-8)
    assert np.gradient(lever, angle)[1:-1] == pytest.approx(curvature[1:-1], abs=1e-8)


@pytest.mark.parametrize(("name", "measured"), [("rig-5w-40", (55.0, 15.0, 8.6)), ("rig-0w-20", (33.9, 10.0, 6.4))])
def test_vogels_law_passes_through_dmitrievs_points(name, measured):
    law = oil_law(load_model(oil=name).oil)
    assert [1e3 * oil.viscosity_at_rest(law, 273.15 + t) for t in (40, 80, 100)] == pytest.approx(measured)


# SAE J300 (2015): KV100 from and below, least HTHS, and the cold-cranking temperature and limit.
@pytest.mark.parametrize(
    ("name", "kv100", "hths", "cranking"),
    [
        ("0w-16", (6.1, 8.2), 2.3, (-35, 6200)),
        ("5w-30", (9.3, 12.5), 2.9, (-30, 6600)),
        ("10w-30", (9.3, 12.5), 2.9, (-25, 7000)),
        ("10w-40", (12.5, 16.3), 3.5, (-25, 7000)),
        ("0w-20", (6.9, 9.3), 2.6, (-35, 6200)),
        ("5w-40", (12.5, 16.3), 3.5, (-30, 6600)),
        ("15w-40", (12.5, 16.3), 3.7, (-20, 7000)),
    ],
)
def test_shipped_oils_lie_in_their_grades(name, kv100, hths, cranking):
    table = load_model(oil=name).oil
    law = oil_law(table)
    kinematic = [oil.viscosity_at_rest(law, t) / oil.density(law, t) for t in (313.15, 373.15)]
    assert kinematic == pytest.approx([table.kv40, table.kv100])
    assert kv100[0] <= 1e6 * kinematic[1] < kv100[1]
    assert oil.viscosity(law, 423.15, 0.0, 1e6) == pytest.approx(table.hths)
    assert 1e3 * table.hths >= hths
    assert 1e3 * oil.viscosity(law, 273.15 + cranking[0], 0.0, 1e5) <= cranking[1]


@pytest.mark.parametrize(("limit", "plateau"), [({}, 0.00512), ({"thinning_limit": 1e6}, 0.0064)])
def test_shear_thinning_is_a_power_law_between_two_plateaus(limit, plateau):
    law = oil_law(load_model().changed({"oil": {"viscosity": 0.01, "high_shear_ratio": 0.64, **limit}}).oil)
    assert [oil.viscosity(law, 300.0, 1e8, rate) for rate in (0.0, 1e2, 1e4, 1e6, 1e8, 1e10)] == pytest.approx(
        [0.01, 0.01, 0.008, 0.0064, plateau, plateau]
    )


def test_pressure_laws():
    def thickening(**keys):
        law = oil_law(load_model().changed({"oil": {"viscosity": 0.04, **keys}}).oil)
        return math.log(oil.viscosity(law, 373.15, 1e8, 0.0) / 0.04)

    assert thickening() == 0
    assert thickening(pressure_coefficient=2e-8) == pytest.approx(2)
    assert thickening(pressure_law="barus") == pytest.approx(1e8 * (2.17398e-9 - 1.01915e-8 + 2.16588e-8))
    assert thickening(roelands_index=0.6) == pytest.approx((math.log(0.04) + 9.67) * (1.51**0.6 - 1), rel=1e-3)

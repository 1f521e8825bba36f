"""Faults and warnings that a model file cannot reach or seldom meets, but an FMU's parameters can."""

import math

import pytest
from bench import one_ring, started, turn

from tribocore.errors import TribocoreError
from tribocore.physics.status import RINGS_FLOODED, VISCOSITY_BOUNDED, WARNINGS, WORN_OUT
from tribocore.schema.loading import load_model

POINTS = {"viscosity": [["40 degC", "55 mPa*s"], ["80 degC", "15 mPa*s"], ["100 degC", "8.6 mPa*s"]]}
MAP = {"swept_volume": 2e-3, "speeds": [100, 200], "imeps": [0], "temperatures": [350]}
MAP |= {"fmeps": [1e4, 2e4], "films": [1e-6, 2e-6]}
UNEVEN = {"engine.firing_order": [1, 2], "engine.firing_intervals": ["270 deg", "450 deg"]}


@pytest.mark.parametrize(
    ("name", "changes", "values", "message"),
    [
        ("RingPack", {}, {"oil.kv40": 0, "oil.kv100": 0}, "The oil has no viscosity"),
        ("RingPack", {"oil": POINTS}, {"oil.viscosity_points[2].viscosity": 0.06}, "fit no Vogel law"),
        ("RingPack", {}, {"rings[1].crown_offset": 1e-3}, r"rings\[1\].crown_offset puts the crest beyond"),
        ("RingPack", {}, {"liner.skewness": -2}, "kurtosis is impossible .* which is 5"),
        ("RingPack", {}, {"liner.distribution": 4}, "needs an abbott_curve of two or more points"),
        ("CrankBearings", {}, {"engine.rod_length": 0.042}, "rod_length is 0.5 times engine.stroke"),
        ("Engine", UNEVEN, {"engine.firing_intervals[1]": math.pi}, "add up to 630 degrees"),
        ("FrictionMap", {"friction_map": MAP}, {"friction_map.speeds[2]": 50}, "must each rise"),
    ],
)
def test_a_parameter_that_spoils_a_good_model_is_refused(name, changes, values, message):
    model = load_model().changed(changes)
    started(name, model)
    with pytest.raises(TribocoreError, match=message):
        started(name, model, **values)


@pytest.mark.parametrize("supply", ["starved", "flooded"])
def test_a_starved_ring_that_is_taken_as_flooded_says_so(supply):
    unit = started("RingPack", one_ring({"cavitation": "half-sommerfeld"}, oil_supply=supply))
    assert (WARNINGS[RINGS_FLOODED] in unit.new_warnings()) == (supply == "starved")


@pytest.mark.parametrize(("peak", "coefficient", "capped"), [(1e5, 2e-8, False), (340e5, 9e-8, True)])
def test_a_ring_says_when_the_viscositys_rise_is_capped(peak, coefficient, capped):
    """The cap is at alpha p = 3, which the gas alone passes in the second case."""
    unit = started("RingPack", one_ring().changed({"oil.pressure_coefficient": coefficient}))
    turn(unit, 3000, degrees=4, peak=peak)
    assert (WARNINGS[VISCOSITY_BOUNDED] in unit.new_warnings()) == capped


@pytest.mark.parametrize("place", ["liner", "ring"])
@pytest.mark.parametrize(("share", "worn_out"), [(4.9e-4, False), (5.1e-4, True)])
def test_wear_beyond_half_a_thousandth_of_the_bore_says_so(place, share, worn_out):
    model = load_model()
    depth = share * model.engine.bore
    start = {"liner_depths": [depth]} if place == "liner" else {"faces": [{"depths": [depth, depth]}]}
    unit = started("LinerWear", model.changed({"wear.start": start}))
    assert (WARNINGS[WORN_OUT] in unit.new_warnings()) == worn_out

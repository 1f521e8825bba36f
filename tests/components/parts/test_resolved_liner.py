"""A liner's resolved tables in the units that have rings."""

import numpy as np
import pytest
from honed import BASELINE, UM, small_analysis
from scipy.stats import norm

from tribocore.components.catalogue import component
from tribocore.components.instance import Instance
from tribocore.errors import TribocoreError
from tribocore.physics.surfaces.contact import asperity_area, asperity_pressure
from tribocore.physics.surfaces.honing import (
    ALONG,
    CARRIED,
    LIFT,
    LIFT_FALL,
    PUSHED,
    SHEAR,
    emptiness,
    honing_place,
    row_gap,
)
from tribocore.physics.wear.finishes import blend_finish
from tribocore.schema.loading import load_model
from tribocore.schema.template import model_template
from tribocore.studies.surface.patch.contact import HalfSpace


def honed(**changes):
    return load_model().changed({"liner": small_analysis().liner}).changed(changes)


def started(model, name="RingPack", **parameters):
    instance = Instance(component(name), model)
    for key, value in parameters.items():
        instance[key] = value
    instance.initialise()
    return instance.unit


def top_ring(roughness, **changes):
    return started(honed(**{"rings[1].roughness": roughness}, **changes)).ring_part.design.rings[0]


def column(ring, index, gaps):
    rows = ring.honing.rows[:, index]
    return np.interp([honing_place(gap, ring.contact.roughness) for gap in gaps], np.arange(len(rows)), rows)


def lift(ring, fill, gaps):
    return np.maximum(column(ring, LIFT, gaps) - column(ring, LIFT_FALL, gaps) * emptiness(fill), 0) ** 4


def pressures(ring, gaps):
    return np.array([asperity_pressure(ring.contact, gap)[0] for gap in gaps])


def test_a_smooth_ring_meets_the_tables_themselves():
    result, ring = small_analysis(), top_ring("1 nm")
    table, gaps = result.resolved, result.gaps
    touching = table.contact_pressure > 1e6
    assert touching.sum() >= 4
    assert pressures(ring, gaps)[touching] == pytest.approx(table.contact_pressure[touching], rel=0.03)
    assert asperity_area(ring.contact, gaps[2]) == pytest.approx(table.contact_area[2], rel=0.03)
    assert ring.contact.felt == pytest.approx(result.areal.sp, rel=0.03)
    clear = slice(-6, None)
    assert column(ring, ALONG, gaps)[clear] == pytest.approx(table.pressure_flow[clear], rel=0.01)
    assert column(ring, SHEAR, gaps)[clear] == pytest.approx(table.shear[clear], rel=0.01)
    assert column(ring, PUSHED, gaps)[clear] == pytest.approx(table.pressure_shear[clear], rel=0.01)
    assert column(ring, CARRIED, gaps)[clear] == pytest.approx(table.shear_flow[clear], rel=0.01)
    assert lift(ring, 0.99, gaps)[-6:-2] == pytest.approx(table.lift_99[-6:-2], rel=0.05)


def test_regression_of_a_rough_rings_errors_against_the_patch_solved_with_its_roughness():
    """Pressure flow and contact depend on the sum of the two surfaces alone, so that can be solved as one."""
    result, ring = small_analysis(), top_ring("0.25 um")
    heights = result._patch.heights / UM
    images = np.block([[heights, heights[:, ::-1]], [heights[::-1], heights[::-1, ::-1]]])
    summed = images + 0.25 * BASELINE["gaussian"](5, len(images))
    modulus = result._conditions["contact_modulus"]
    deep, light = np.quantile(summed, [0.9, 0.99])
    for gap, documented_error in ((light, -0.16), (2.0, -0.02)):
        solved = BASELINE["Patch"](summed, gap).factors()[0]
        assert column(ring, ALONG, [gap * UM]) / solved - 1 == pytest.approx([documented_error], abs=0.01)
    for gap in (deep, light):
        solved = HalfSpace(summed, (2, 2), 2.5e9 / modulus).press(gap).pressures.mean() * modulus
        closer, wider = pressures(ring, np.array([gap - 0.06, gap + 0.06]) * UM)
        assert closer > solved > wider


def test_without_its_tables_the_liner_still_presses_about_as_hard():
    """So does the worn liner that a wear study writes."""
    gap = small_analysis().gaps[1]
    law = pressures(top_ring("1 nm", **{"liner.resolved": []}), [gap])
    assert law == pytest.approx([small_analysis().resolved.contact_pressure[1]], rel=0.05)


def test_a_rough_rings_contact_is_the_mean_over_its_heights():
    smooth, rough = top_ring("1 nm"), top_ring("0.05 um")
    gap, scores = small_analysis().gaps[4], np.linspace(-4, 4, 401)
    expected = np.average(pressures(smooth, gap + 0.05 * UM * scores), weights=norm.pdf(scores))
    assert pressures(rough, [gap]) == pytest.approx([expected], rel=0.02)


def test_beyond_the_table_the_film_becomes_smooth_and_the_contact_goes_on_rising():
    result, ring = small_analysis(), top_ring("0.1 um")
    rows = ring.honing.rows
    wide = np.array([row_gap(index, ring.contact.roughness) > result.gaps[-2] for index in range(len(rows))])
    for index in (ALONG, SHEAR, PUSHED):
        assert (np.diff(abs(rows[wide, index] - 1)) <= 1e-6).all()
        assert rows[-1, index] == pytest.approx(1, abs=1e-3)
    assert np.isfinite(rows).all()
    assert (np.diff(pressures(ring, np.linspace(0.01 * UM, result.areal.sp, 300))) < 0).all()


def test_the_tables_follow_the_modulus_and_the_roughness():
    result, ring = small_analysis(), top_ring("0.1 um")
    gaps = result.gaps[2:-3]
    stiff = top_ring("0.1 um", **{"liner.youngs_modulus": 240e9, "rings[1].youngs_modulus": 400e9})
    assert pressures(stiff, gaps) == pytest.approx(2 * pressures(ring, gaps))
    twice = top_ring("0.2 um", **{"liner.roughness": 2 * result.liner.roughness})
    assert column(twice, SHEAR, 2 * gaps) == pytest.approx(column(ring, SHEAR, gaps), rel=1e-4)
    assert lift(twice, 0.99, 2 * gaps) == pytest.approx(lift(ring, 0.99, gaps) / 4, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "parameters", "message"),
    [
        ({"ring_pack.flow_factors": "patir-cheng"}, {}, "would ignore the liner's resolved table"),
        ({}, {"liner.resolved[2].gap": 0.011}, "whose gaps rise"),
        ({"liner.peak_deviation": "0.1 um"}, {}, "do not describe one surface"),
    ],
)
def test_tables_that_cannot_be_used_are_refused(changes, parameters, message):
    with pytest.raises(TribocoreError, match=message):
        started(honed(**changes), **parameters)
    assert started(honed(**changes, **{"liner.resolved": []})).ring_part.design.count == 3


def test_a_model_file_keeps_the_tables_and_checks_them(tmp_path):
    (tmp_path / "m.toml").write_text(model_template(honed()), "utf-8")
    stored, given = (
        [list(dict(row).values()) for row in m.liner.resolved] for m in (load_model(tmp_path / "m.toml"), honed())
    )
    np.testing.assert_allclose(stored, given, rtol=1e-10)
    for rows in (given[::-1], given[:3], given[-1:]):
        with pytest.raises(TribocoreError, match="resolved needs two or more rows"):
            honed(**{"liner.resolved": rows})


def test_wear_leads_from_the_tables_to_the_laws_without_a_jump():
    gaps = np.array([0.9, 1.1, 1.5]) * UM

    def finishes(model):
        unit, found = started(model, "LinerWear"), []
        ring = unit.ring_part.design.rings[0]
        for stage in range(48):
            blend_finish(ring, unit.wear_part.state.finishes, 0, float(stage))
            assert (np.diff(ring.contact.pressure[: int(ring.contact.felt * ring.contact.steps_per_metre)]) <= 0).all()
            factors = [column(ring, index, gaps) for index in (ALONG, SHEAR, CARRIED)]
            found.append([*factors, lift(ring, 0.99, gaps), pressures(ring, gaps / 3 + 0.3 * UM)])
        return np.array(found)

    resolved, laws = finishes(honed()), finishes(honed(**{"liner.resolved": []}))
    assert (abs(resolved[1] - resolved[0]) < 0.01 * abs(laws[1] - resolved[0])).all()
    np.testing.assert_allclose(resolved[-1, :4], laws[-1, :4], rtol=0.01, atol=1e-9)
    np.testing.assert_allclose(resolved[-1, 4], laws[-1, 4], rtol=0.01, atol=1)  # the rings feel nothing under 1 Pa
    steps = [abs(np.diff(each[:, :4], axis=0)).max(axis=0) / each[:, :4].max(axis=0) for each in (resolved, laws)]
    assert (steps[0] < steps[1] + 0.05).all()


def test_a_measured_state_has_its_own_tables():
    states = [
        {"time": 0, "liner": load_model().liner.model_dump()},
        {"time": 1e4, "liner": small_analysis().liner.model_dump()},
    ]
    unit = started(load_model().changed({"wear.mode": "measured", "wear.states": states}), "LinerWear")
    stored = unit.wear_part.state.finishes.items[1].rings[0].honing.rows
    np.testing.assert_array_equal(stored, started(honed()).ring_part.design.rings[0].honing.rows)

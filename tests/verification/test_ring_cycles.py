"""RingPack through its FMU: the reference ring, step sizes and grids."""

import math

import numpy as np
import pytest
from bench import one_ring

import tribocore
from tribocore.files.traces.reading import Trace

AMBIENT = Trace(np.linspace(-2 * np.pi, 2 * np.pi, 720, endpoint=False), np.full(720, 1e5), 4 * np.pi)

# From benchmarks/baselines/ring_scipy.py, an independent solver. Another on 601 nodes agrees within 0.3 %,
# and within 2 % in least film. Columns: rpm, film at 90 deg, least film (um), friction at 90 deg (N), power (W).
SMOOTH_RING = [
    (1500, 4.65, 0.44, 3.21, 12.0),
    (2000, 5.58, 0.62, 3.71, 18.4),
    (4000, 8.38, 1.34, 5.36, 52.9),
    (6000, 10.43, 2.02, 6.72, 99.1),
]


def cycle(model, **options):
    result = tribocore.run(model, fmus="RingPack", **options).fmus["RingPack"]
    assert result.periodic
    return result


@pytest.mark.parametrize(("rpm", "film", "least_film", "friction", "power"), SMOOTH_RING)
def test_the_smooth_ring_matches_an_independent_solver(rpm, film, least_film, friction, power):
    model = one_ring(liner={"roughness": "0.01 um"}, crown="15 um", roughness="0.01 um")
    result = cycle(model, speed=f"{rpm} rpm", pressure=AMBIENT)
    at_90 = {name: np.interp(math.pi / 2, result.angle, signal) for name, signal in result.outputs.items()}
    assert at_90["film_thickness"] == pytest.approx(film * 1e-6, rel=0.02)
    assert at_90["friction_force"] == pytest.approx(friction, rel=0.02)
    assert result.power_loss == pytest.approx(power, rel=0.02)
    assert result.film_thickness == pytest.approx(least_film * 1e-6, rel=0.05)


@pytest.mark.parametrize("rpm", [1000, 6000])
def test_cycle_means_hardly_depend_on_the_step(rpm):
    fine, coarse, very_coarse = (cycle("petrol-2.0", speed=f"{rpm} rpm", step=math.radians(s)) for s in (0.25, 2, 10))
    for mean in (
        lambda c: c.power_loss,
        lambda c: c.outputs["blow_by"].mean(),
        lambda c: c.outputs["film_thickness"].mean(),
    ):
        assert mean(coarse) == pytest.approx(mean(fine), rel=0.02)
        assert mean(very_coarse) == pytest.approx(mean(fine), rel=0.10)


def test_the_default_grid_is_close_to_a_fine_one():
    model = tribocore.load_model()
    assert cycle(model).power_loss == pytest.approx(cycle(model.changed({"ring_pack.nodes": 129})).power_loss, rel=0.02)


def default_over_finest(model, **options):
    finest = model.changed({"ring_pack.nodes": 129, "solver.max_angle_step": "0.125 deg"})
    return cycle(model, **options).power_loss / cycle(finest, **options).power_loss


def test_a_flooded_pack_is_converged_in_grid_and_step_together():
    model = tribocore.load_model().changed({f"rings[{number}].oil_supply": "flooded" for number in (1, 2, 3)})
    assert default_over_finest(model) == pytest.approx(1, abs=0.01)


CORNERS = [
    (engine, rpm, celsius)
    for engine, speeds in (("petrol-2.0", (800, 6000)), ("diesel-13", (600, 2200)))
    for rpm in speeds
    for celsius in (-20, 130)
]


# The liners take turns at the corners; the other combinations are thorough.
ON_EACH_LINER = [
    pytest.param(*corner, liner, marks=[] if number % 3 == turn else [pytest.mark.thorough])
    for number, corner in enumerate(CORNERS)
    for turn, liner in enumerate(("new", "run-in-10h", "run-in-100h"))
]


@pytest.mark.parametrize(("engine", "rpm", "celsius", "liner"), ON_EACH_LINER)
def test_a_starved_pack_is_converged_in_grid_and_step_together(engine, rpm, celsius, liner):
    model = tribocore.load_model(engine, liner=liner)
    ratio = default_over_finest(model, speed=f"{rpm} rpm", temperature=f"{celsius} degC")
    print(f"{engine} {liner} {rpm} rpm {celsius} degC: {ratio - 1:+.2%}")
    assert ratio == pytest.approx(1, abs=0.015)


@pytest.mark.parametrize(("engine", "rpm", "celsius"), [("diesel-13", 600, -20), ("petrol-2.0", 3000, 100)])
def test_no_rings_gap_zigzags_from_step_to_step(engine, rpm, celsius):
    result = cycle(tribocore.load_model(engine, liner="new"), speed=f"{rpm} rpm", temperature=f"{celsius} degC")
    for ring, film in result.parts("film_thickness").items():
        # A swing of a from one step to the next has a fourth difference of 8 a. A corner has one only for a few steps.
        swing = np.abs(np.diff(np.log(film), 4)) / 8
        assert np.percentile(swing, 95) < 0.002, ring


@pytest.mark.parametrize("engine", ["petrol-2.0", "diesel-13"])
def test_a_pack_with_no_oil_loses_more_and_warns(engine):
    model = tribocore.load_model(engine)
    oiled, dry = cycle(model), cycle(model.changed({"ring_pack.oil_film": 0}))
    assert dry.power_loss > 2 * oiled.power_loss
    assert oiled.warnings == []
    assert any("too little oil" in warning for warning in dry.warnings)


@pytest.mark.parametrize("cavitation", ["mass-conserving", "half-sommerfeld"])
@pytest.mark.parametrize("rpm", [2000, 6000])
def test_running_in_lowers_the_loss(rpm, cavitation):
    models = (
        tribocore.load_model(liner=liner).changed({"ring_pack.cavitation": cavitation})
        for liner in ("new", "run-in-100h")
    )
    new, run_in = (cycle(model, speed=f"{rpm} rpm", temperature="120 degC").power_loss for model in models)
    assert run_in < 0.95 * new

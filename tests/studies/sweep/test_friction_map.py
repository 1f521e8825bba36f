import itertools
import json
import math

import numpy as np
import pytest

from tribocore.cli.main import main
from tribocore.components.catalogue import component
from tribocore.components.instance import Instance
from tribocore.errors import TribocoreError
from tribocore.fmi.build import build_fmu
from tribocore.harness.fmu import open_fmu
from tribocore.harness.run import run
from tribocore.harness.units import DEFAULT_FMU
from tribocore.schema.friction_map import MAX_ALONG, MAX_POINTS
from tribocore.schema.loading import load_model
from tribocore.studies.sweep.friction_map import default_grid, with_friction_map
from tribocore.studies.sweep.points import sweep

AXES = {"temperatures": [280, 310, 370, 400], "imeps": [0, 3e5, 12e5], "speeds": [80, 100, 200, 350, 600]}


def law(temperature, imep, speed):
    """Its logarithm is quadratic in what the map interpolates over, so the map is exact."""
    return 1e3 * speed ** (0.1 * math.log(speed)) * math.exp(500 / temperature + (imep / 2e6) ** 2)


def instance(axes=AXES):
    fmeps = [law(*point) for point in itertools.product(*axes.values())]
    table = {"swept_volume": 2e-3, "fmeps": fmeps, "films": [fmep * 1e-11 for fmep in fmeps], **axes}
    unit = Instance(component("FrictionMap"), load_model().changed({"friction_map": table}))
    unit.initialise()
    return unit


def at(unit, temperature, imep, speed):
    unit["temperature"], unit["imep"], unit["crank_speed"] = temperature, imep, speed
    unit.step(0.01)
    return unit


def test_interpolation_is_exact_for_a_closed_form():
    unit, energy = instance(), 0
    for point in np.random.default_rng(0).uniform([280, 100, 80], [400, 12e5, 600], (50, 3)):
        at(unit, *point)
        energy += law(*point) * 2e-3 / (4 * math.pi) * point[2] * 0.01
        assert (unit["fmep"], unit["film_thickness"] * 1e11) == pytest.approx([law(*point)] * 2, rel=1e-9)
        assert unit["friction_energy"] == pytest.approx(energy, rel=1e-7)
    assert not unit.new_warnings()


def test_outside_the_map_its_edge_holds_and_a_flag_shows():
    unit = instance()
    for outside, edge in [
        ((420, 1e5, 90), (400, 1e5, 90)),
        ((300, -1e5, 90), (300, 0, 90)),
        ((300, 0, 700), (300, 0, 600)),
    ]:
        assert at(unit, *outside)["outside_map"]
        assert unit["fmep"] == pytest.approx(law(*edge))
        assert not at(unit, *edge)["outside_map"]
    assert ["outside the friction map" in warning for warning in unit.new_warnings()] == [True]
    assert "in bar" in at(unit, 300, 8, 90).new_warnings()[0]


def test_torque_passes_smoothly_through_standstill_and_always_resists():
    unit = instance()
    torques = np.array([at(unit, 300, 0, speed)["friction_torque"] for speed in np.linspace(-5, 5, 201)])
    assert torques == pytest.approx(-torques[::-1])
    assert torques[100] == 0
    assert 0 < np.diff(torques).min() < np.diff(torques).max() < 0.06 * torques[-1]


def test_the_smallest_and_the_largest_map():
    assert at(instance({"temperatures": [300], "imeps": [0], "speeds": [90]}), 350, 1e5, 200)["fmep"] == pytest.approx(
        law(300, 0, 90)
    )
    sizes = (MAX_ALONG, MAX_POINTS // MAX_ALONG**2, MAX_ALONG)
    axes = {
        key: np.linspace(given[0], given[-1], n).tolist() for (key, given), n in zip(AXES.items(), sizes, strict=True)
    }
    assert at(instance(axes), 399, 12e5, 599)["fmep"] == pytest.approx(law(399, 12e5, 599))


def test_a_map_built_from_a_sweep_is_within_3_percent_between_its_points(tmp_path):
    # The warm, fast corner of the default grid, in falling order.
    grid = {name: values[:-4:-1] for name, values in default_grid(load_model()).items()}
    sweep("petrol-2.0", grid, out=tmp_path, workers=1, step=0.07)
    assert main(["build", "--map", str(tmp_path), "--out", str(tmp_path), "--runtime", "python"]) == 0
    with open_fmu((tmp_path / "FrictionMap.fmu").read_bytes()) as fmu:
        for rpm, imep, temperature in [(3500, 3e5, 350), (5100, 9.5e5, 385), (3500, 9.5e5, 385)]:
            speed = rpm * math.pi / 30
            mapped = fmu.drive({"crank_speed": [speed], "imep": [imep], "temperature": [temperature]}, 0.01)
            cycle = run(speed=speed, imep=imep, temperature=temperature).fmus[DEFAULT_FMU]
            for name in ("power_loss", "friction_torque", "fmep"):
                assert mapped[name][0] == pytest.approx(getattr(cycle, name), rel=0.03)
            for name in ("total_power_loss", "total_friction_torque", "total_fmep"):
                assert mapped[name][0] == pytest.approx(cycle.outputs[name].mean(), rel=0.03)
    assert not fmu.warnings


@pytest.mark.parametrize("cycle", ["four-stroke", "two-stroke"])
def test_the_empirical_part_comes_from_the_sweeps_model_and_its_one_oil(tmp_path, cycle):
    model = load_model().changed({"engine.cycle": cycle, "empirical.valves_per_cylinder": 2})
    done = sweep(model, {"speed": "2500", "oil": "15w-40"}, out=tmp_path, workers=1, step=0.2)
    (row,), (mapped, _) = done.rows(), with_friction_map(tmp_path)
    (solved,), (empirical,) = mapped.friction_map.fmeps, mapped.friction_map.empirical_fmeps
    assert (solved + empirical) / solved == pytest.approx(row["total_power_loss"] / row["power_loss"], rel=1e-6)

    # As release 1.0.0 stored a map in a model.
    earlier = mapped.changed({"friction_map.empirical_fmeps": []})
    assert with_friction_map(earlier)[0].friction_map == mapped.friction_map
    with open_fmu(build_fmu(earlier, "FrictionMap", runtime="python")) as fmu:
        assert fmu.drive({"crank_speed": [row["speed"]]}, 0.01)["total_fmep"] == pytest.approx([solved + empirical])


@pytest.mark.parametrize(
    ("grid", "message"), [({"oil": "0w-20,5w-40"}, "varies oil"), ({"engine.rod_length": "20"}, "failed")]
)
def test_a_sweep_that_is_no_map_is_refused(tmp_path, grid, message):
    with pytest.raises(TribocoreError, match=message):
        with_friction_map(sweep("petrol-2.0", grid, out=tmp_path, fmu="RingPack", workers=1, step=0.1))


def test_a_damaged_sweep_is_refused(tmp_path):
    sweep("petrol-2.0", {"speed": "2000"}, out=tmp_path, fmu="RingPack", workers=1, step=0.1)
    stored = json.loads((tmp_path / "sweep.json").read_text())
    stored["axes"][-1]["values"].append(None)
    (tmp_path / "sweep.json").write_text(json.dumps(stored))
    with pytest.raises(TribocoreError, match="damaged"):
        with_friction_map(tmp_path)


def test_over_the_whole_range_it_is_finite_with_a_positive_film_and_creates_no_energy():
    unit, random = instance(), np.random.default_rng(0)
    for _ in range(2000):
        speed = random.choice([0, 1, -1]) * 2094 * 10 ** random.uniform(-6, 0)
        at(unit, random.uniform(243.15, 453.15), random.uniform(-2e5, 50e5), speed)
        assert 0 <= unit["power_loss"] < math.inf
        assert 0 < unit["film_thickness"] < math.inf


def test_a_model_without_a_map_says_how_to_get_one():
    with pytest.raises(TribocoreError, match="tribocore build --fmu FrictionMap"):
        Instance(component("FrictionMap"), load_model()).initialise()

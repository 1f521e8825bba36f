"""The friction breakdown, against the FMU's own totals."""

import json
import math
import subprocess
import sys

import pytest

import tribocore


@pytest.mark.parametrize(("model", "degrees"), [("petrol-2.0", 1), ("petrol-2.0", 8), ("petrol-1.6", 1)])
def test_an_engines_parts_add_up_to_the_torque_that_it_gives_a_system_model(model, degrees):
    result = tribocore.run(model, step=math.radians(degrees))
    cycle = result.fmus["Engine"]
    wired = cycle.outputs["total_friction_torque"].mean() * result.model.operation.speed
    assert sum(part.power_loss for part in cycle.breakdown.values()) == pytest.approx(wired, rel=1e-6)
    assert cycle.total_fmep == pytest.approx(cycle.outputs["total_fmep"][-1], rel=1e-6)
    assert sum(part.fmep for part in cycle.breakdown.values() if part.solved) == pytest.approx(cycle.fmep)


def test_each_part_is_the_sum_of_its_rings_or_bearings():
    cycles = tribocore.run(fmus=["Engine", "CrankBearings"]).fmus
    engine, throw = cycles["Engine"], cycles["CrankBearings"]
    for key, count in (("rings", 12), ("big_end", 4), ("main_bearing", 5)):
        losses = [
            loss.mean() for name, loss in engine.parts("power_loss").items() if name.rpartition(".")[2].startswith(key)
        ]
        assert len(losses) == count
        assert engine.breakdown[key].power_loss == pytest.approx(sum(losses), rel=1e-6)
    both_mains = 2 * throw.outputs["main_bearing.power_loss"].mean()
    assert throw.breakdown["main_bearing"].power_loss == pytest.approx(both_mains, rel=1e-6)


def test_the_summary_has_each_bearings_wear_and_life(tmp_path):
    tribocore.save(tribocore.run(fmus="CrankBearings", speed="800 rpm", temperature="130 degC"), tmp_path)
    wear = json.loads((tmp_path / "summary.json").read_text())["fmus"]["CrankBearings"]["bearings"]["big_end"]
    assert wear["wear_rate"] * wear["life"] == pytest.approx(tribocore.load_model().big_end.wear_limit)


def test_a_run_whose_fmu_is_built_compiles_and_loads_no_kernel(tmp_path):
    script = (
        "import gc, sys, tribocore\n"
        "tribocore.save(tribocore.run(step=0.1), sys.argv[1])\n"
        "from numba.core.registry import CPUDispatcher\n"
        "print([k.__name__ for k in gc.get_objects() if isinstance(k, CPUDispatcher) and k.overloads])"
    )
    if tribocore.run(step=0.1).runtime != "native":
        pytest.skip("the python runtime compiles in the process")
    assert subprocess.check_output([sys.executable, "-c", script, tmp_path], text=True).strip() == "[]"

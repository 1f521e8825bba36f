import runpy
from pathlib import Path

import numpy as np
import pytest

import tribocore
from tribocore.fmi.toolchain import has_compiler


def example(name):
    return runpy.run_path(str(Path(__file__).parents[1] / "examples" / f"{name}.py"))


@pytest.mark.skipif(not has_compiler(), reason="libcosim needs native FMUs, and there is no C compiler")
def test_the_ssp_file_runs_in_libcosim_and_its_wires_carry_the_loads(tmp_path):
    pytest.importorskip("libcosimpy")
    script = example("system_ssp")
    script["pack"](tmp_path / "engine.ssp")
    pairs = [
        (("engine", "main_bearings[3].film_thickness"), ("bearing", "film_thickness")),
        (("engine", "cylinders[1].rings[1].pressure_below"), ("liner", "rings[1].pressure_below")),
    ]
    result = script["simulate"](tmp_path / "engine.ssp", [name for pair in pairs for name in pair])
    for source, wired in pairs:
        # Not step by step, since a wire delays its signal by one step and the angle is not delayed.
        for statistic in (np.min, np.mean, np.max):
            assert statistic(result[wired]) == pytest.approx(statistic(result[source]), abs=0.02 * result[source].max())


def test_the_thesiss_model_gives_the_thesiss_film():
    script = example("running_in_study")
    models = (tribocore.load_model().changed(changes) for changes in (script["THESIS"], {}))
    flooded, starved = (tribocore.run(m, temperature=script["HOT"], fmus="RingPack").fmus["RingPack"] for m in models)
    films = [cycle.outputs["rings[1].film_thickness"][89] for cycle in (flooded, starved)]
    assert 4e-6 < films[0] < 9e-6  # Kreona's range at mid-stroke
    assert films[1] < films[0]


def test_solved_friction_is_of_the_correlations_order():
    script = example("against_correlation")
    model = tribocore.load_model().changed({"operation.combustion": "motored"})
    ratios = np.divide(script["solved"](model, 2000), script["correlation"](model, 2000))
    assert ratios.min() > 1 / 3
    assert ratios.max() < 3

"""A height distribution that is set in the importing tool acts as it does in a model file."""

import fmpy
import pytest

from tribocore.schema.loading import load_model

RESTING_RINGS = {"gas_pressure": 1e5, "temperature": 390.0, "crank_angle": 0.0}
RESTING_JOURNAL = {"load_x": 500.0, "load_y": 0.0, "temperature": 390.0, "crank_angle": 0.0}


def resting_film(path, values):
    """At rest the oil is squeezed out, and the gap is the one at which the peaks carry the load."""
    result = fmpy.simulate_fmu(path, start_values=values, stop_time=20, output_interval=0.1, output=["film_thickness"])
    return result["film_thickness"][-1]


@pytest.mark.parametrize("runtime", ["native", "python"])
@pytest.mark.parametrize(
    ("component", "table", "inputs"),
    [("RingPack", "liner", RESTING_RINGS), ("JournalBearing", "bearing", RESTING_JOURNAL)],
)
def test_skewed_surfaces_rest_closer(fmu_file, runtime, component, table, inputs):
    path = fmu_file(component, runtime=runtime)
    gaussian = resting_film(path, inputs)
    for shape in ({"skewness": -1.0, "kurtosis": 4.0}, {"distribution": 3}):
        assert resting_film(path, inputs | {f"{table}.{key}": value for key, value in shape.items()}) < 0.9 * gaussian


@pytest.mark.parametrize("runtime", ["native", "python"])
def test_a_measured_curve_on_two_lines_is_the_plateau(fmu_file, runtime):
    # The normal scores of 1e-9 and 0.7 are 5.9978 and -0.5244.
    curve = [[1e-9, "6.5222 um"], [0.7, "0 um"], [1 - 1e-9, f"{-5 * 5.4734} um"]]
    model = load_model().changed({"liner.distribution": "measured", "liner.abbott_curve": curve})
    plateau = {"liner.distribution": 3, "liner.plateau_share": 0.7, "liner.valley_ratio": 5.0}
    measured = resting_film(fmu_file("RingPack", model, runtime=runtime), RESTING_RINGS)
    assert measured == pytest.approx(resting_film(fmu_file(runtime=runtime), RESTING_RINGS | plateau), rel=2e-3)

import itertools
import math

import numpy as np
import pytest

from tribocore.errors import TribocoreError
from tribocore.schema.loading import load_model
from tribocore.studies.sweep.grid import grid_axes

RPM = math.pi / 30


@pytest.mark.parametrize(
    ("name", "given", "expected"),
    [
        ("speed", "800, 1000:3000:1000", [800 * RPM, 1000 * RPM, 2000 * RPM, 3000 * RPM]),
        ("speed", np.array([100, 200, 100]), [100, 200]),
        ("speed", 100, [100]),
        ("temperature", "-20:25:20degC", [253.15, 273.15, 293.15]),
        ("temperature", ["90 degC", 300], [363.15, 300]),
        ("imep", "0.1:0.3:0.1 MPa", [1e5, 2e5, 3e5]),
        ("rings[1].crown", "5,10", [5e-6, 10e-6]),
        ("rings[1].crown", "0.005,0.01mm", [5e-6, 10e-6]),
        ("ring_pack.nodes", "15,25", [15, 25]),
        ("engine.cycle", "two-stroke, four-stroke", ["two-stroke", "four-stroke"]),
    ],
)
def test_lists(name, given, expected):
    axes = {axis.name: axis.values for axis in grid_axes(load_model(), {name: given})}
    assert list(axes[name]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        ({"speed": "1000,30000"}, "25000 rpm"),
        ({"speed": "1000:2000"}, "FROM:TO:STEP"),
        ({"speed": "1000:2000:0"}, "STEP above 0"),
        ({"speed": "1000,,2000"}, "not a number"),
        ({"speed": []}, "no values"),
        ({"speed": "1000", "operation.speed": "2000"}, "twice"),
        ({"speed": "1:25000:1e-9"}, "million"),
        ({"speed": itertools.count(1)}, "million"),
        ({"speed": "1:2000:1", "temperature": "0:100:0.1"}, "million"),
        ({"engine.bor": "80"}, "engine.bore"),
        ({"oil": "5w-40,5w40"}, "5w-40"),
        ({"engine.cycle": "three-stroke"}, "two-stroke"),
    ],
)
def test_a_bad_grid_is_refused_before_anything_runs(grid, message):
    with pytest.raises(TribocoreError, match=message):
        grid_axes(load_model(), grid)

"""Synthetic honed maps, and one analysis that the tests share."""

import functools
import runpy
from pathlib import Path

from tribocore.files.profiles.areal_map import ArealMap
from tribocore.studies.surface.patch.analysis import analyse_map

ROOT, UM = Path(__file__).parents[1], 1e-6
EXAMPLE = runpy.run_path(str(ROOT / "examples" / "honing_angle.py"))
BASELINE = runpy.run_path(str(ROOT / "benchmarks" / "baselines" / "patch_scipy.py"))
cross_hatched, write_matrix = EXAMPLE["cross_hatched"], EXAMPLE["write_matrix"]


def as_map(heights, spacing=2):
    return ArealMap(heights * UM, spacing * UM, spacing * UM)


@functools.cache
def small_analysis():
    return analyse_map(as_map(cross_hatched(50, 80)))

"""A sweep on two cores against one, and its memory against its size. It needs two idle cores.

python benchmarks/sweep.py [FMU]
"""

import math
import sys
import tempfile
import time
import tracemalloc

import numpy as np

from tribocore.harness.units import DEFAULT_FMU
from tribocore.report.sweep import write_sweep_report
from tribocore.studies.sweep.points import sweep

SECONDS = 30  # on one core, so that starting the workers is a small part


def timed(points: int, fmu: str, workers: int, step: float = math.radians(1)) -> float:
    grid = {"speed": np.linspace(100, 600, max(points // 4, 1)), "imep": "2,5,8,11"}
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        write_sweep_report(sweep("petrol-2.0", grid, out=folder, fmu=fmu, workers=workers, step=step))
        return time.perf_counter() - start


def main(fmu: str = DEFAULT_FMU) -> None:
    timed(4, fmu, 1)  # compiles
    points = 4 * math.ceil(SECONDS / timed(8, fmu, 1) * 2)
    one, two = timed(points, fmu, 1), timed(points, fmu, 2)
    print(f"{points} points of {fmu}: {one:.1f} s on one core, {two:.1f} s on two; {one / two:.2f} times faster")

    peaks = []
    for points in (200, 2000):  # both fill the report's table
        tracemalloc.start()
        timed(points, "RingPack", 2, math.radians(15))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    print(f"Ten times the points take {peaks[1] / peaks[0]:.2f} times the memory ({peaks[1] / 1e6:.0f} MB allocated)")


if __name__ == "__main__":
    main(*sys.argv[1:])

"""Ten times the rows should take about ten times the time and memory, up to ten million.

python benchmarks/readers.py [MOST_ROWS]
"""

import resource
import sys
import tempfile
import time
from collections.abc import Callable
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from tribocore.files.profiles.reading import read_profile
from tribocore.files.traces.reading import read_trace
from tribocore.studies.surface.analysis import analyse_profile
from tribocore.studies.surface.synthetic_profile import generate_profile

BLOCK = 10_000


def write_profile(path: Path, rows: int) -> None:
    heights = generate_profile(0.4, 15e-6, skewness=-1, kurtosis=5, points=BLOCK).heights
    repeat(path, "".join(f"{z:.5f}\n" for z in heights), rows // BLOCK)


def write_trace(path: Path, rows: int) -> None:
    angle = np.arange(-360, 360, 0.72)
    pressure = 1 + 60 / (1 + ((angle - 10) / 30) ** 2) ** 2
    cycle = "".join(f"{a:.2f};{p:.3f}\n" for a, p in zip(angle, pressure, strict=True)).replace(".", ",")
    path.write_text("Winkel;Druck [bar]\n")
    repeat(path, cycle, rows // len(angle))


def write_map(path: Path, rows: int) -> None:
    heights = generate_profile(0.4, 15e-6, skewness=-1, kurtosis=5, points=BLOCK).heights
    line = "".join(f"{0.5 * x},@,{z:.5f}\n" for x, z in enumerate(heights[:1000]))
    with path.open("w") as file:
        file.writelines(line.replace("@", str(y)) for y in range(rows // 1000))


def analyse(path: Path) -> None:
    analyse_profile(read_profile(path, spacing=0.5e-6))


def repeat(path: Path, text: str, times: int) -> None:
    with path.open("a") as file:
        file.writelines([text] * times)


def cost(job: Callable[[Path], object], warm_up: Path, path: Path) -> tuple[float, float]:
    """Processor seconds, and the growth of the peak resident memory in MB (on Linux)."""
    job(warm_up)
    start, before = time.process_time(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    job(path)
    return time.process_time() - start, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1e3


def main(most_rows: int = 10_000_000) -> None:
    jobs = {
        "profile, read and analysed": (write_profile, analyse),
        "trace of stacked cycles": (write_trace, read_trace),
        "middle line of a list of x, y and z": (write_map, read_profile),
    }
    for name, (write, job) in jobs.items():
        with tempfile.TemporaryDirectory() as folder, get_context("forkserver").Pool(1, maxtasksperchild=1) as fresh:
            paths = [Path(folder) / size for size in ("warm-up", "short", "long")]
            for path, rows in zip(paths, (BLOCK, most_rows // 10, most_rows), strict=True):
                write(path, rows)
            short, long = (fresh.apply(cost, (job, paths[0], path)) for path in paths[1:])
        print(
            f"{name}: {most_rows:,} rows against a tenth of them take {long[0] / short[0]:.1f} times the "
            f"time ({long[0]:.1f} s) and {long[1] / max(short[1], 1):.1f} times the memory ({long[1]:.0f} "
            "MB)"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

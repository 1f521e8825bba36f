"""Ten times the rows should take about ten times the time and memory, up to ten million.

python benchmarks/readers.py [MOST_ROWS]
"""

import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np

from tribocore.files.profile import read_profile
from tribocore.files.trace import read_trace
from tribocore.studies.surface import analyse_profile
from tribocore.studies.synthetic_profile import generate_profile

BLOCK = 100_000


def write_profile(path: Path, rows: int) -> None:
    heights = generate_profile(0.4, 15e-6, skewness=-1, kurtosis=5, points=BLOCK).heights
    path.write_text("".join(f"{z:.5f}\n" for z in heights) * (rows // BLOCK))


def write_trace(path: Path, rows: int) -> None:
    angle = np.arange(-360, 360, 0.72)
    pressure = 1 + 60 / (1 + ((angle - 10) / 30) ** 2) ** 2
    cycle = "".join(f"{a:.2f};{p:.3f}\n" for a, p in zip(angle, pressure, strict=True)).replace(".", ",")
    path.write_text("Winkel;Druck [bar]\n" + cycle * (rows // len(angle)))


def cost(job: Callable[[Path], object], path: Path) -> tuple[float, int]:
    """Seconds of processor time, and in a second run the peak of allocated bytes."""
    start = time.process_time()
    job(path)
    seconds = time.process_time() - start
    tracemalloc.start()
    job(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def main(most_rows: int = 10_000_000) -> None:
    jobs = {
        "profile, read and analysed": (write_profile, lambda path: analyse_profile(read_profile(path, spacing=0.5e-6))),
        "trace of stacked cycles": (write_trace, read_trace),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data.txt"
        for name, (write, job) in jobs.items():
            write(path, BLOCK)
            job(path)  # imports and compiles
            costs = []
            for rows in (most_rows // 10, most_rows):
                write(path, rows)
                costs.append(cost(job, path))
            (short_time, short_peak), (long_time, long_peak) = costs
            print(
                f"{name}: {most_rows:,} rows against a tenth of them take {long_time / short_time:.1f} "
                f"times the time ({long_time:.1f} s) and {long_peak / short_peak:.1f} times the memory "
                f"({long_peak / 1e6:.0f} MB)"
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

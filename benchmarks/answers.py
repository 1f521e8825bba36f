"""Time of `tribocore drive` and `compare --uncertainty`, from nothing but a compiled Engine, and again. Needs a Unix.

python benchmarks/answers.py [MODEL [LOG]]

Without a LOG, one is made up: 31 minutes in town from 24 degC, with manifold pressure for its load.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter1d

import tribocore
from tribocore.cache import cache_directory


def write_town_drive(path: Path) -> Path:
    random = np.random.default_rng(0)
    seconds = np.cumsum(random.choice([1, 2], 1030, p=[0.2, 0.8]))
    pace, pedal = (
        gaussian_filter1d(random.normal(size=len(seconds)), width) * (3.5 * width) ** 0.5 for width in (4, 1)
    )
    rpm = np.clip(950 + 550 * pace, 700, 2300) * (seconds > seconds[0])
    manifold = np.clip(33 * np.exp(0.35 * pedal), 19, 100)
    columns = np.column_stack([seconds, rpm, manifold, np.minimum(24 + seconds / 6, 88)])
    np.savetxt(path, columns, "%.1f", ",", header="time_s,speed_rpm,manifold_kPa,coolant_degC", comments="")
    return path


def timed(arguments: list[str], environment: dict[str, str]) -> str:
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    done = subprocess.run([sys.executable, "-m", "tribocore", *arguments], env=environment, capture_output=True)
    if done.returncode:
        sys.exit(done.stderr.decode())
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    busy = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return f"{time.perf_counter() - start:.1f} s ({busy:.1f} s of processor time)"


def main(model: str = "petrol-1.6", log: str = "") -> None:
    tribocore.run(model)  # compiles
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "cache").mkdir()
        for kind in (kind for kind in cache_directory().iterdir() if kind.name != "points"):
            (folder / "cache" / kind.name).symlink_to(kind)
        environment = os.environ | {"TRIBOCORE_CACHE": str(folder / "cache")}
        commands = {
            "drive": ["drive", model, log or str(write_town_drive(folder / "town.csv"))],
            "compare --uncertainty": ["compare", model, "--set", "main_bearing.width=-10%", "--uncertainty"],
        }
        for title, arguments in commands.items():
            first, again = (timed([*arguments, "--out", str(folder / arguments[0])], environment) for _ in range(2))
            print(f"{title}: {first}; again {again}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])

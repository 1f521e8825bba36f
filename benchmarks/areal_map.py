"""Time and memory of `tribocore surface` on a map of 512 by 512 points: python benchmarks/areal_map.py"""

import resource
import runpy
import subprocess
import sys
import tempfile
import time
from pathlib import Path

EXAMPLE = runpy.run_path(str(Path(__file__).parents[1] / "examples" / "honing_angle.py"))
SECONDS, GIGABYTES = 120, 2


def main():
    with tempfile.TemporaryDirectory() as folder:
        path = EXAMPLE["write_matrix"](Path(folder) / "honed.txt", EXAMPLE["cross_hatched"](50, 512))
        start = time.perf_counter()
        subprocess.run([sys.executable, "-m", "tribocore", "surface", path, "--out", Path(folder) / "out"], check=True)
        seconds, used = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    gigabytes = used.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
    print(f"{seconds:.0f} s, {used.ru_utime + used.ru_stime:.0f} s of a processor, {gigabytes:.2f} GB")
    return 0 if seconds < SECONDS and gigabytes < GIGABYTES else f"Over {SECONDS} s or {GIGABYTES} GB"


if __name__ == "__main__":
    sys.exit(main())

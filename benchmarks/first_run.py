"""Time and memory of `tribocore run` with an empty cache, and again. Needs a Unix.

python benchmarks/first_run.py [OPTIONS OF RUN]
"""

import os
import subprocess
import sys
import tempfile
import time


def main(*options: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "tribocore", "run", "--out", f"{folder}/results", *options]
        environment = os.environ | {"TRIBOCORE_CACHE": f"{folder}/cache"}
        for name in ("First run", "Repeat"):
            start = time.perf_counter()
            process = subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            _, status, usage = os.wait4(process.pid, 0)
            if status:
                sys.exit(f"{' '.join(command)} failed")
            megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
            seconds, busy = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
            print(f"{name}: {seconds:.1f} s, {busy:.1f} s of processor time, {megabytes:.0f} MB")


if __name__ == "__main__":
    main(*sys.argv[1:])

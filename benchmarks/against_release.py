"""A native step's cost, over that of release 1.0.0: python benchmarks/against_release.py [FMU...]

It needs a git clone, from which it builds the release's FMUs.
"""

import io
import math
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from tribocore.fmi.build import build_fmu
from tribocore.harness.cycle import cycle_inputs
from tribocore.harness.pressure import synthetic_trace
from tribocore.schema.loading import load_model

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "tests"))
from c_host import Host  # noqa: E402

RELEASE = "d4b856d"
PAIRS = 31  # the two take turns, so that a change in the machine's load meets them alike
STEP = math.radians(1)


def released_fmu(folder, name):
    source = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(source)) as archive:
        archive.extractall(folder, filter="data")
    for data in ("fmu_src", "models"):  # where an installation has them
        (folder / data).rename(folder / "tribocore" / data)
    command = [sys.executable, "-m", "tribocore", "build", "--fmu", name, "--out", "built"]
    subprocess.run(command, cwd=folder, env=os.environ | {"PYTHONPATH": str(folder)}, check=True, capture_output=True)
    return (folder / "built" / f"{name}.fmu").read_bytes()


def main(names):
    model = load_model()
    inputs = cycle_inputs(model, synthetic_trace(model), STEP)
    del inputs["crank_speed"]
    for name in names:
        with tempfile.TemporaryDirectory() as folder:
            hosts = [
                Host(
                    archive, tempfile.mkdtemp(dir=folder), inputs, STEP / model.operation.speed, outputs=["power_loss"]
                )
                for archive in (build_fmu(model, name), released_fmu(Path(folder), name))
            ]
            times = [[host.figures("time", 30)["mean"] for host in hosts] for _ in range(PAIRS)]
        print(f"{name} step / that of 1.0.0: {statistics.median(now / then for now, then in times):.2f}")


if __name__ == "__main__":
    main(sys.argv[1:] or ["RingPack"])

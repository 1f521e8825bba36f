"""What a skirt costs for each degree, over RingPack today and in release 1.0.0: python benchmarks/skirt.py

It is a quarter of what solving them adds to petrol-2.0's Engine. It needs a git clone, to build the release's FMU.
"""

import math
import statistics
import sys
import tempfile
from pathlib import Path

from against_release import released_fmu

from tribocore.fmi.build import build_fmu
from tribocore.harness.cycle import cycle_inputs
from tribocore.harness.pressure import synthetic_trace
from tribocore.schema.loading import load_model

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from c_host import Host

ROUNDS = 15  # all take turns, so that a change in the machine's load meets them alike
STEP = math.radians(1)
TARGET = 6 / 3.6


def main():
    model = load_model("petrol-2.0")
    inputs = cycle_inputs(model, synthetic_trace(model), STEP)
    del inputs["crank_speed"]
    with tempfile.TemporaryDirectory() as folder:
        engines = [build_fmu(model.changed({"skirt.solved": solved}), "Engine") for solved in (True, False)]
        hosts = [
            Host(archive, tempfile.mkdtemp(dir=folder), inputs, STEP / model.operation.speed, outputs=["power_loss"])
            for archive in (*engines, build_fmu(model, "RingPack"), released_fmu(Path(folder), "RingPack"))
        ]
        times = [[host.figures("time", 20)["mean"] for host in hosts] for _ in range(ROUNDS)]
    cylinders = len(model.engine.firing_order)
    skirts = [(solved - unsolved) / cylinders for solved, unsolved, *_ in times]
    print(f"A skirt: {statistics.median(skirts) * 1e6:.2f} us a degree")
    for name, column in (("RingPack", 2), ("RingPack of 1.0.0", 3)):
        ratio = statistics.median(skirt / row[column] for skirt, row in zip(skirts, times, strict=True))
        cost = statistics.median(row[column] for row in times)
        print(f"  over {name}, {cost * 1e6:.2f} us: {ratio:.2f}  (target: {TARGET:.2f} or less)")
    print(f"Engine with skirts, over without: {statistics.median(row[0] / row[1] for row in times):.2f}")


if __name__ == "__main__":
    main()

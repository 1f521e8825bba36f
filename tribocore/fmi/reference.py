"""The reference run that an FMU carries, so that an importer's results can be checked against it."""

import math
from collections.abc import Collection

import numpy as np

from tribocore.components.instance import Instance
from tribocore.physics.kernel import Floats

STEPS = 800  # of the default experiment: one four-stroke cycle, in a crank-resolved unit
SPEED = 100 * math.pi  # 3000 rpm


def reference_inputs(names: Collection[str], times: Floats) -> dict[str, Floats]:
    """An illustrative pulse of load in each cycle, for those of the inputs `names` that it knows."""
    angle = SPEED * times
    from_peak = (angle - math.radians(12) + 2 * math.pi) % (4 * math.pi) - 2 * math.pi
    pulse = 1 / (1 + (from_peak / math.radians(35)) ** 2) ** 2
    signals = {
        "crank_angle": angle,
        "crank_speed": np.full_like(times, SPEED),
        "gas_pressure": 1e5 + 50e5 * pulse,
        "imep": 3e5 + 5e5 * times / times[-1],
        "load_x": 300 * np.sin(angle),
        "load_y": -1000 - 4000 * pulse,
    }
    return {name: signal for name, signal in signals.items() if name in names}


def reference_run(instance: Instance) -> dict[str, bytes]:
    """The inputs, and the unit's overall outputs, as CSV files. The row of a time holds what is set and read then."""
    variables = list(instance.variables.values())
    times: Floats = np.arange(STEPS + 1.0) * instance.component.step_size
    inputs = reference_inputs([v.name for v in variables if v.scalar.causality == "input"], times)
    names = [v.name for v in variables if v.scalar.causality == "output" and v.is_overall]
    for name, signal in inputs.items():
        instance[name] = signal[0]
    instance.initialise()
    rows = [[instance[name] for name in names]]
    for index in range(STEPS):
        for name, signal in inputs.items():
            instance[name] = signal[index]
        instance.step(instance.component.step_size)
        rows.append([instance[name] for name in names])
    outputs = dict(zip(names, np.array(rows, float).T, strict=True))
    return {"inputs.csv": _csv(times, inputs, digits=15), "outputs.csv": _csv(times, outputs, digits=8)}


def _csv(times: Floats, columns: dict[str, Floats], digits: int) -> bytes:
    rows = (",".join(f"{value:.{digits}g}" for value in row) for row in zip(times, *columns.values(), strict=True))
    return "\n".join([",".join(["time", *columns]), *rows, ""]).encode()

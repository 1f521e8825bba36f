"""How far FrictionMap, on its default grid, lies from the crank-resolved FMU between the grid's points.

python benchmarks/friction_map.py [MODEL]
"""

import sys

import numpy as np

from tribocore.harness.fmu import open_fmu
from tribocore.harness.run import run
from tribocore.harness.units import DEFAULT_FMU, chosen_runtime, unit_archive
from tribocore.studies.sweep.friction_map import with_friction_map

POINTS = 40


def main(name: str = "petrol-2.0") -> None:
    model, _ = with_friction_map(name)
    table, random = model.friction_map, np.random.default_rng(0)
    # Speeds are drawn evenly in their logarithm, so that the low ones, where friction bends most, get their share.
    speeds = np.exp(random.uniform(np.log(table.speeds[0]), np.log(table.speeds[-1]), POINTS))
    imeps, temperatures = (random.uniform(axis[0], axis[-1], POINTS) for axis in (table.imeps, table.temperatures))
    with open_fmu(unit_archive(model, "FrictionMap", chosen_runtime(None)[0])) as fmu:
        mapped = fmu.drive({"crank_speed": speeds, "imep": imeps, "temperature": temperatures}, 0.01)
    cycles = [
        run(name, speed=speed, imep=imep, temperature=temperature).fmus[DEFAULT_FMU]
        for speed, imep, temperature in zip(speeds.tolist(), imeps.tolist(), temperatures.tolist(), strict=True)
    ]
    for output in ("fmep", "film_thickness"):
        errors = np.abs(mapped[output] / [getattr(cycle, output) for cycle in cycles] - 1)
        print(f"{output} against {DEFAULT_FMU} at {POINTS} points: mean {errors.mean():.2%}, worst {errors.max():.2%}")


if __name__ == "__main__":
    main(*sys.argv[1:])

"""A steady bearing against plain SciPy, the cost of a big end's step at both fidelities, and the memory used.

python benchmarks/bearing.py
"""

import math
import sys
import time
from collections.abc import Callable

import numpy as np
from baselines.bearing_scipy import equilibrium

from tribocore.components.declaration import table_record
from tribocore.components.instance import Instance
from tribocore.components.parts.bearing import advance_bearing
from tribocore.components.parts.throw import prepare_throw
from tribocore.components.units.journal_bearing import COMPONENT
from tribocore.harness.pressure import synthetic_trace
from tribocore.physics.crank.loads import THROW, throw_loads
from tribocore.physics.kernel import Floats, Record, blank, kernel
from tribocore.physics.status import STATUS
from tribocore.schema.loading import load_model
from tribocore.schema.model import validate
from tribocore.studies.bearing.steady import SteadyBearing

RADIUS, WIDTH, CLEARANCE, VISCOSITY, RPM = 0.0239, 0.021, 25e-6, 0.015, 2000
VARIANTS = {
    "map": {},
    "reynolds": {"fidelity": "reynolds"},
    "reynolds, oil hole": {"hole_diameter": "4 mm", "hole_angle": "120 deg"},
    "reynolds, mass-conserving": {"hole_diameter": "4 mm", "hole_angle": "120 deg", "cavitation": "mass-conserving"},
    "reynolds, coated": {"coating_thickness": "0.1 mm", "youngs_modulus": "4 GPa"},
}


def seconds(job: Callable[[], object], repeats: int) -> float:
    """The median processor time, after one run to warm up."""
    times = []
    for _ in range(repeats + 1):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return float(np.median(times[1:]))


def steady(load: float) -> None:
    sizes = {"diameter": 2 * RADIUS, "width": WIDTH, "radial_clearance": CLEARANCE}
    model = validate(
        {"oil": {"viscosity": VISCOSITY}, "bearing": sizes | {"roughness": 1e-8, "thermal": "isothermal"}}, "rig"
    )
    bearing, conditions = SteadyBearing(model), (RPM * math.pi / 30, load, 350.0)
    point, (film, power) = bearing.settle(*conditions), equilibrium(RADIUS, WIDTH, CLEARANCE, VISCOSITY, RPM, load)
    baseline = seconds(lambda: equilibrium(RADIUS, WIDTH, CLEARANCE, VISCOSITY, RPM, load), 3)
    ours = seconds(lambda: bearing.settle(*conditions), 50)
    with_setup = seconds(lambda: SteadyBearing(model).settle(*conditions), 20)
    print(
        f"Steady, {load:5.0f} N: {baseline / ours:.0f} times SciPy ({ours * 1e3:.2f} ms from a cold start), or "
        f"{baseline / with_setup:.0f} times with the bearing's set-up; film {point.film_thickness / film - 1:+.2%}, "
        f"power {point.power_loss / power - 1:+.2%}"
    )


@kernel
def _cycle(
    bearing: Record, state: Record, design: Record, scratch: Record, oil: Record, rows: Floats, step: float
) -> None:
    for k in range(len(rows)):
        advance_bearing(bearing, state, design, scratch, oil, rows[k, 0], rows[k, 1], rows[k, 2], 363.15, 3e5, step)


def fired_step(changes: dict[str, str]) -> tuple[float, float]:
    """Seconds to initialise the default engine's big end, and for a mean step of one degree."""
    model, throw, angles = load_model(), blank(THROW), np.radians(np.arange(720.0))
    prepare_throw(throw, table_record(model.engine), table_record(model.crank), blank(STATUS))
    speed, pressures = model.operation.speed, synthetic_trace(model).at(angles) - 1e5
    rows = np.array([throw_loads(throw, a, speed, p)[:3] for a, p in zip(angles, pressures, strict=True)]) * [
        1,
        1,
        speed,
    ]
    instance = Instance(
        COMPONENT, model.changed({"bearing": model.big_end} | {f"bearing.{k}": v for k, v in changes.items()})
    )
    records = [instance.block[0][key] for key in ("bearing", "state", "design", "scratch", "oil_law")]
    return seconds(instance.initialise, 2), seconds(lambda: _cycle(*records, rows, math.radians(1) / speed), 5) / 720


def main() -> None:
    for load in (500, 5000, 30000):
        steady(load)
    costs = {name: fired_step(changes) for name, changes in VARIANTS.items()}
    for name, (setup, step) in costs.items():
        ratio = step / costs["map"][1]
        print(
            f"Fired big end, {name}: {step * 1e6:.2f} us a step ({ratio:.0f} map steps), {setup * 1e3:.0f} ms to start"
        )
    if sys.platform == "linux":
        import resource

        print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3:.0f} MB")


if __name__ == "__main__":
    main()

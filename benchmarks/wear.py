"""What wear costs: a LinerWear step over a RingPack step, and a 100-hour run over its budget of 10 s."""

import math
import time

import numpy as np

from tribocore.components.instance import Instance
from tribocore.components.units import liner_wear, ring_pack
from tribocore.harness.cycle import cycle_inputs
from tribocore.harness.pressure import synthetic_trace
from tribocore.physics.kernel import kernel
from tribocore.schema.loading import load_model
from tribocore.studies.wear.running_in import wear

CYCLES = 250  # 100 hours at a time_scale of 36000
wear_step, pack_step = liner_wear.step, ring_pack.step


@kernel
def wear_cycle(unit, angles, pressures, duration):
    for index in range(len(angles)):
        unit.shaft.crank_angle, unit.gas_pressure = angles[index], pressures[index]
        wear_step(unit, duration)


@kernel
def pack_cycle(unit, angles, pressures, duration):
    for index in range(len(angles)):
        unit.shaft.crank_angle, unit.gas_pressure = angles[index], pressures[index]
        pack_step(unit, duration)


def step_ratio(liner, time_scale):
    """The median over cycles, which the two units take in turn so that both meet the same machine."""
    model = load_model(liner=liner)
    inputs = cycle_inputs(model, synthetic_trace(model), math.radians(1))
    arguments = (inputs["crank_angle"], inputs["gas_pressure"], math.radians(1) / model.operation.speed)
    units = {wear_cycle: Instance(liner_wear.COMPONENT, model), pack_cycle: Instance(ring_pack.COMPONENT, model)}
    units[wear_cycle]["time_scale"] = time_scale
    for instance in units.values():
        instance["temperature"] = model.operation.temperature
        instance.initialise()
    times = [[cpu_time(cycle, instance.unit, *arguments) for cycle, instance in units.items()] for _ in range(CYCLES)]
    return np.median(np.divide(*np.transpose(times)))


def cpu_time(function, *arguments, **options):
    start = time.process_time()
    function(*arguments, **options)
    return time.process_time() - start


def main():
    for liner, time_scale in (("new", 1), ("new", 36000), ("run-in-100h", 1)):
        ratio = step_ratio(liner, time_scale)
        print(f"LinerWear step / RingPack step, liner {liner}, time_scale {time_scale}: {ratio:.2f} (target 1.5)")
    wear(hours=1)
    print(f"100 hours, once compiled / 10 s: {cpu_time(wear, hours=100) / 10:.2f} (target 1)")


if __name__ == "__main__":
    main()

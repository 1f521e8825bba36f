"""A LinerWear unit that wears under a duty cycle, by turning one engine cycle at each point in turn."""

from dataclasses import dataclass

import numpy as np

from tribocore.components.faults import fault_error
from tribocore.components.instance import Instance
from tribocore.components.units.liner_wear import COMPONENT, step
from tribocore.errors import TribocoreError
from tribocore.files.traces.reading import Trace
from tribocore.harness.cycle import DEFAULT_STEP, MAX_CYCLES, crank_inputs
from tribocore.physics.kernel import Floats, Record, kernel
from tribocore.schema.model import Model
from tribocore.schema.operation import DutyPoint

_PERIODIC = 2e-4  # change of the friction from one cycle to the next


@kernel
def _turn(unit: Record, angles: Floats, pressures: Floats, duration: float) -> tuple[int, float]:
    """One cycle in equal steps. Returns a fault, and the mean loss on the asperities."""
    boundary = 0.0
    for index in range(len(angles)):
        unit.shaft.crank_angle, unit.gas_pressure = angles[index], pressures[index]
        fault = step(unit, duration / len(angles))
        if fault:
            return fault, 0.0
        for ring in range(unit.ring_part.rings_count):
            boundary += unit.ring_part.rings[ring].boundary_loss
    return 0, boundary / len(angles)


@dataclass
class _Point:
    """An operating point keeps films and gas of its own, so that it needs no settling when its turn comes."""

    given: DutyPoint
    angles: Floats
    pressures: Floats
    duration: float
    state: dict[str, np.ndarray]


class WearRig:
    """`power_loss` and `boundary_loss` hold each point's mean over its last cycle."""

    def __init__(self, model: Model, duty: list[DutyPoint], traces: list[Trace]) -> None:
        self.instance = Instance(COMPONENT, model)
        self.instance["use_speed_input"] = True
        self.instance.initialise()
        self.power_loss, self.boundary_loss = np.zeros(len(duty)), np.zeros(len(duty))
        self._points = []
        for point, trace in zip(duty, traces, strict=True):
            angles = crank_inputs(trace.period, point.speed, round(trace.period / DEFAULT_STEP))["crank_angle"]
            state = {name: self.instance.block[name].copy() for name in ("pack", "drive")}
            pressures = self._checked(trace.at(angles))
            self._points.append(_Point(point, angles, pressures, trace.period / point.speed, state))

    def wear(self, time: float) -> None:
        """Share `time` seconds of wear among the points, each in a single cycle."""
        instance, total = self.instance, sum(point.given.share for point in self._points)
        for index, point in enumerate(self._points):
            instance["time_scale"] = time * point.given.share / total / point.duration
            instance["crank_speed"], instance["temperature"] = point.given.speed, point.given.temperature
            instance["friction_energy"] = 0.0
            for name, state in point.state.items():
                instance.block[name] = state
            fault, self.boundary_loss[index] = _turn(instance.unit, point.angles, point.pressures, point.duration)
            if fault:
                raise fault_error(COMPONENT.faults, fault, instance.unit.status.culprit)
            point.state = {name: instance.block[name].copy() for name in point.state}
            self.power_loss[index] = instance["friction_energy"] / point.duration

    def settle(self) -> bool:
        """Turn without wear until the friction repeats. False if it does not."""
        self.wear(0.0)
        for _ in range(MAX_CYCLES):
            earlier = self.power_loss.copy()
            self.wear(0.0)
            if np.allclose(earlier, self.power_loss, rtol=_PERIODIC, atol=0):
                return True
        return False

    def _checked(self, pressures: Floats) -> Floats:
        limits = self.instance.variables["gas_pressure"].scalar.range
        for extreme in (pressures.min(), pressures.max()):
            if not limits.admits(extreme):
                raise TribocoreError(
                    f"The cylinder pressure reaches {extreme / 1e5:.4g} bar, outside the range {limits}. "
                    "Check the load, or the trace's unit."
                )
        return pressures

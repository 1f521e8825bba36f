"""The work that the gas takes from a motored engine. A dynamometer measures it along with the friction."""

import math
from typing import NamedTuple

import numpy as np

from tribocore.components.declaration import table_record
from tribocore.components.parts.rings import gas_path
from tribocore.errors import TribocoreError
from tribocore.files.traces.reading import Trace
from tribocore.harness.pressure import AMBIENT, swept_volume
from tribocore.physics.kernel import Record, blank
from tribocore.physics.motoring import CYLINDER, motor
from tribocore.schema.model import Model

_STEPS = 2880

# Illustrative figures of a car engine, from memory of Heywood (1988), chapter 6. None is fitted.
_INTAKE_TEMPERATURE = 300.0
_INTAKE_OPENS, _EXHAUST_OPENS, _OPEN_FOR = math.radians(345), math.radians(130), math.radians(245)
_DIAMETERS = {1: (0.44, 0.36), 2: (0.36, 0.30)}  # of intake and exhaust valves over the bore, by how many of each
_THROAT_SHARE = 0.75  # of the valve head's area
_DISCHARGE_COEFFICIENT = 0.65


class GasWork(NamedTuple):
    """Mean effective pressures [Pa], positive when they resist."""

    pumping: float  # through throttle and valves, with adiabatic walls and a sealed piston
    heat_loss: float  # what the walls add to that
    blow_by: float  # what the rings' gaps add to both

    @property
    def total(self) -> float:
        return sum(self)


def motored_cycle(model: Model) -> tuple[Trace, GasWork]:
    """The pressure and the gas work at the speed, temperature and port pressures of the model's [operation]."""
    cylinder, pressures = motored_cylinder(model), np.empty(_STEPS)
    losses = []
    for cylinder.heat_scale, cylinder.rings in ((0.0, 0), (1.0, 0), (1.0, len(model.rings))):
        losses.append(-motor(cylinder, pressures) / swept_volume(model.engine))
    if not np.isfinite(losses).all():
        raise TribocoreError(
            f"The gas of {model.name} finds no steady cycle at {model.operation.speed * 30 / math.pi:.0f} rpm. "
            "Give the friction alone, as FMEP, or the IMEP beside the torque."
        )
    angle = np.linspace(-2 * math.pi, 2 * math.pi, _STEPS, endpoint=False)
    return Trace(angle, pressures, 4 * math.pi), GasWork(*np.diff(losses, prepend=0).tolist())


def motored_cylinder(model: Model) -> Record:
    engine, operation, valves = model.engine, model.operation, model.empirical.valves_per_cylinder
    if engine.cycle != "four-stroke" or valves < 2:
        raise TribocoreError(
            f"The gas work is modelled only for a four-stroke with poppet valves, and {model.name} is a {engine.cycle} "
            f"with {valves}. Give the friction alone, as FMEP, or the IMEP beside the torque."
        )
    cylinder = blank(CYLINDER)
    for key in ("bore", "stroke", "rod_length", "compression_ratio"):
        cylinder[key] = getattr(engine, key)
    cylinder.speed, cylinder.wall_temperature, cylinder.heat_scale = operation.speed, operation.temperature, 1.0

    intake, exhaust = cylinder.intake, cylinder.exhaust
    intake.pressure, intake.temperature = operation.intake_pressure or AMBIENT, _INTAKE_TEMPERATURE
    exhaust.pressure = operation.exhaust_pressure or max(intake.pressure, AMBIENT)
    exhaust.temperature = operation.temperature
    lift = model.empirical.valve_lift or 0.11 * engine.bore
    for side, (port, opens) in enumerate(((intake, _INTAKE_OPENS), (exhaust, _EXHAUST_OPENS))):
        count = (valves + 1 - side) // 2
        diameter = engine.bore * _DIAMETERS[min(count, 2)][side] * math.sqrt(min(2 / count, 1))
        port.opens, port.duration = opens, _OPEN_FOR
        port.curtain_area = _DISCHARGE_COEFFICIENT * count * math.pi * diameter * lift
        port.throat_area = _DISCHARGE_COEFFICIENT * count * _THROAT_SHARE * math.pi / 4 * diameter**2

    cylinder.rings, cylinder.land_pressures = len(model.rings), engine.crankcase_pressure
    for index, ring in enumerate(model.rings):
        area, cylinder.land_volumes[index] = gas_path(table_record(ring), engine.bore)
        cylinder.gap_areas[index] = model.ring_pack.discharge_coefficient * area
    return cylinder

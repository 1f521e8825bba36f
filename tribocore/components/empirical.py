"""The empirical part of Engine: friction from a correlation, kept apart from what is solved."""

import math

from tribocore.components.declaration import Node, output, parameters
from tribocore.physics.contact import slip_direction
from tribocore.physics.empirical import CORRELATION, empirical_pressures
from tribocore.physics.kernel import Record, inlined
from tribocore.schema.empirical import Empirical

EMPIRICAL: dict[str, Node] = {
    **parameters(Empirical),
    "friction_torque": output("Empirical, and not part of the unit's friction_torque: the four parts below", "N.m"),
    "skirt_torque": output("Empirical: piston skirts", "N.m"),
    "seal_torque": output("Empirical: crankshaft seals", "N.m"),
    "valve_train_torque": output("Empirical: valve train", "N.m"),
    "auxiliary_torque": output("Empirical: oil pump, water pump and other auxiliaries", "N.m"),
    "correlation": CORRELATION,
}


@inlined
def prepare_empirical(part: Record, engine: Record, main_diameter: float, mains_times_banks: int) -> None:
    inputs, cylinders = part.correlation, engine.firing_order_count
    inputs.bore, inputs.stroke, inputs.cylinders = engine.bore, engine.stroke, cylinders
    inputs.main_diameter, inputs.valves = main_diameter, part.valves_per_cylinder * cylinders
    inputs.camshaft_bearings = part.camshaft_bearings if part.camshaft_bearings > 0 else 2 * mains_times_banks
    inputs.valve_lift = part.valve_lift if part.valve_lift > 0 else 0.11 * engine.bore
    inputs.follower_constant = part.follower_constant
    inputs.oscillating_hydrodynamic, inputs.oscillating_mixed = part.oscillating_hydrodynamic, part.oscillating_mixed
    publish_empirical(part, 0.0, part.reference_viscosity)


@inlined
def publish_empirical(part: Record, speed: float, viscosity: float) -> None:
    """The correlation's cycle means as steady torques. A two-stroke gets a four-stroke's torque."""
    inputs = part.correlation
    skirt, seals, valve_train, auxiliaries = empirical_pressures(inputs, speed, viscosity / part.reference_viscosity)
    displacement = math.pi / 4 * inputs.bore**2 * inputs.stroke * inputs.cylinders
    scale = displacement / (4 * math.pi) * slip_direction(speed * inputs.main_diameter / 2)
    part.skirt_torque, part.seal_torque = scale * skirt, scale * seals
    part.valve_train_torque, part.auxiliary_torque = scale * valve_train, scale * auxiliaries
    part.friction_torque = scale * (skirt + seals + valve_train + auxiliaries)

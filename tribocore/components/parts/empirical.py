"""The empirical part of Engine: friction from a correlation, kept apart from what is solved."""

import math
from collections.abc import Callable

from tribocore.components.declaration import (
    Node,
    Part,
    layout_record,
    output,
    parameters,
    table_record,
)
from tribocore.components.parts.bearing_design import bearing_sizes
from tribocore.components.parts.oil import oil_law
from tribocore.physics.empirical import CORRELATION, empirical_pressures
from tribocore.physics.kernel import Record, inlined
from tribocore.physics.oil.viscosity import viscosity_at_rest
from tribocore.physics.surfaces.contact import slip_direction
from tribocore.schema.empirical import Empirical
from tribocore.schema.model import Model

EMPIRICAL: dict[str, Node] = {
    **parameters(Empirical),
    "friction_torque": output("Empirical, and not part of the unit's friction_torque: the four parts below", "N.m"),
    "skirt_torque": output("Empirical: piston skirts", "N.m"),
    "seal_torque": output("Empirical: crankshaft seals", "N.m"),
    "valve_train_torque": output("Empirical: valve train", "N.m"),
    "auxiliary_torque": output("Empirical: oil pump, water pump and other auxiliaries", "N.m"),
    "correlation": CORRELATION,
}

EMPIRICAL_PARTS = tuple(
    Part(key, title, f"empirical.{torque}", {"empirical": EMPIRICAL}, solved=False)
    for key, title, torque in (
        ("skirt", "Skirts", "skirt_torque"),
        ("valve_train", "Valve train", "valve_train_torque"),
        ("auxiliaries", "Auxiliaries", "auxiliary_torque"),
        ("seals", "Seals", "seal_torque"),
    )
)


@inlined
def prepare_empirical(part: Record, engine: Record, main_diameter: float, mains: int) -> None:
    inputs, cylinders = part.correlation, engine.firing_order_count
    banks = 2 if engine.bank_angle > 0 else 1
    inputs.bore, inputs.stroke, inputs.cylinders = engine.bore, engine.stroke, cylinders
    inputs.main_diameter, inputs.valves = main_diameter, part.valves_per_cylinder * cylinders
    inputs.camshaft_bearings = part.camshaft_bearings if part.camshaft_bearings > 0 else 2 * mains * banks
    inputs.valve_lift = part.valve_lift if part.valve_lift > 0 else 0.11 * engine.bore
    inputs.follower_constant = part.follower_constant
    inputs.oscillating_hydrodynamic, inputs.oscillating_mixed = part.oscillating_hydrodynamic, part.oscillating_mixed
    publish_empirical(part, 0.0, part.reference_viscosity, 0.0)


@inlined
def running_slip(part: Record, speed: float) -> float:
    """The direction of the empirical friction, which is taken to be that of a main journal's."""
    return slip_direction(speed * part.correlation.main_diameter / 2)


@inlined
def publish_empirical(part: Record, speed: float, viscosity: float, slip: float) -> None:
    """The correlation's cycle means as steady torques, times `slip`. A two-stroke gets a four-stroke's torque."""
    inputs = part.correlation
    skirt, seals, valve_train, auxiliaries = empirical_pressures(inputs, speed, viscosity / part.reference_viscosity)
    displacement = math.pi / 4 * inputs.bore**2 * inputs.stroke * inputs.cylinders
    scale = displacement / (4 * math.pi) * slip
    part.skirt_torque, part.seal_torque = scale * skirt, scale * seals
    part.valve_train_torque, part.auxiliary_torque = scale * valve_train, scale * auxiliaries
    part.friction_torque = scale * (skirt + seals + valve_train + auxiliaries)


def empirical_torque(model: Model) -> Callable[[float, float], float]:
    """Engine's empirical.friction_torque [N m], as a function of speed and temperature."""
    part, law = layout_record(EMPIRICAL, model.empirical), oil_law(model.oil)
    main_diameter = bearing_sizes(model, "main_bearing")[0]
    prepare_empirical(part, table_record(model.engine), main_diameter, model.engine.main_bearings)

    def torque(speed: float, temperature: float) -> float:
        publish_empirical(part, speed, viscosity_at_rest(law, temperature), running_slip(part, speed))
        return float(part.friction_torque)

    return torque

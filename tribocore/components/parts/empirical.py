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
from tribocore.physics.crank.loads import small_end_load
from tribocore.physics.empirical import CORRELATION, drag_pressure, empirical_pressures, pin_torque
from tribocore.physics.kernel import Record, inlined, record
from tribocore.physics.oil.viscosity import viscosity_at_rest
from tribocore.physics.surfaces.contact import slip_direction
from tribocore.schema.empirical import Empirical
from tribocore.schema.model import Model

EMPIRICAL: dict[str, Node] = {
    **parameters(Empirical, *Empirical.model_fields.keys() - {"valve_train"}),  # which only chooses the constants
    "friction_torque": output("Empirical, and not part of the unit's friction_torque: the five parts below", "N.m"),
    "skirt_torque": output("Empirical: piston skirts; 0 if they are solved", "N.m"),
    "seal_torque": output("Empirical: crankshaft seals", "N.m"),
    "valve_train_torque": output("Empirical: valve train", "N.m"),
    "auxiliary_torque": output("Empirical: oil pump, water pump and other auxiliaries", "N.m"),
    "pin_torque": output("Empirical: piston pins, at this crank angle", "N.m"),
    "correlation": CORRELATION,
    "solved": record(skirt=int),  # by another part, and so not counted here
    "state": record(pin_radius=float, steady_torque=float),  # that of the correlation's terms
}

EMPIRICAL_PARTS = tuple(
    Part(key, title, f"empirical.{torque}", {"empirical": EMPIRICAL}, solved=False)
    for key, title, torque in (
        ("skirt", "Skirts", "skirt_torque"),
        ("pins", "Piston pins", "pin_torque"),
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
    inputs.follower_constant = 0.0 if part.roller_followers else part.follower_constant
    inputs.roller_constant = part.roller_constant if part.roller_followers else 0.0
    inputs.oscillating_hydrodynamic, inputs.oscillating_mixed = part.oscillating_hydrodynamic, part.oscillating_mixed
    part.state.pin_radius = (part.pin_diameter if part.pin_diameter > 0 else 0.25 * engine.bore) / 2
    part.pin_torque = 0.0
    publish_empirical(part, 0.0, (part.reference_viscosity, part.reference_viscosity), 0.0)


@inlined
def running_slip(part: Record, speed: float) -> float:
    """The direction of the empirical friction, which is taken to be that of a main journal's."""
    return slip_direction(speed * part.correlation.main_diameter / 2)


@inlined
def publish_empirical(part: Record, speed: float, viscosities: tuple[float, float], slip: float) -> None:
    """The correlation's cycle means as steady torques, times `slip`. A two-stroke gets a four-stroke's torque.

    The viscosities are those of the oil supply and on the liner.
    """
    inputs, reference = part.correlation, part.reference_viscosity
    skirt, seals, valve_train, auxiliaries = empirical_pressures(
        inputs, speed, viscosities[0] / reference, viscosities[1] / reference
    )
    displacement = math.pi / 4 * inputs.bore**2 * inputs.stroke * inputs.cylinders
    scale = displacement / (4 * math.pi) * slip
    part.skirt_torque = 0.0 if part.solved.skirt else scale * part.skirt_scale * skirt
    part.seal_torque = scale * part.seal_scale * seals
    part.valve_train_torque = scale * part.valve_train_scale * valve_train
    part.auxiliary_torque = scale * (part.auxiliary_scale * auxiliaries + drag_pressure(part.drag, speed))
    part.state.steady_torque = part.skirt_torque + part.seal_torque + part.valve_train_torque + part.auxiliary_torque
    part.friction_torque = part.state.steady_torque + part.pin_torque


@inlined
def pins_torque(
    part: Record, throw: Record, cylinders: Record, count: int, crank_angle: float, speed: float, crankcase: float
) -> float:
    """Of all piston pins, at a crank angle. Each cylinder has a `place` and an `applied_pressure`."""
    torque = 0.0
    for index in range(count if part.pin_coefficient > 0 else 0):
        cylinder = cylinders[index]
        angle = crank_angle - cylinder.place.firing_angle
        thrust, swing = small_end_load(throw, angle, speed, cylinder.applied_pressure - crankcase)
        torque += pin_torque(part.pin_coefficient, part.state.pin_radius, thrust, swing, speed)
    return torque


@inlined
def publish_pins(part: Record, torque: float) -> None:
    part.pin_torque, part.friction_torque = torque, part.state.steady_torque + torque


def empirical_torque(model: Model) -> Callable[[float, float], float]:
    """The correlation's part of Engine's empirical.friction_torque [N m], as a function of speed and temperature."""
    part, law = layout_record(EMPIRICAL, model.empirical), oil_law(model.oil)
    part.solved.skirt = model.skirt.solved
    main_diameter = bearing_sizes(model, "main_bearing")[0]
    prepare_empirical(part, table_record(model.engine), main_diameter, model.engine.main_bearings)

    def torque(speed: float, temperature: float) -> float:
        viscosity = viscosity_at_rest(law, temperature)
        publish_empirical(part, speed, (viscosity, viscosity), running_slip(part, speed))
        return float(part.friction_torque)

    return torque

"""RingPack: one cylinder's rings on a liner of fixed finish."""

from tribocore.components.declaration import Component, Node, output, parameters
from tribocore.components.parts.drive import (
    CRANK,
    CRANKCASE_PRESSURE,
    DRIVE_FAULTS,
    GAS_PRESSURE,
    angle_after,
    count_friction,
    friction_outputs,
    plan_step,
    reset_drive,
    temperature_input,
)
from tribocore.components.parts.oil import OIL_PARAMETERS, prepare_oil
from tribocore.components.parts.rings import RING_FAULTS, RING_OUTPUTS, prepare_rings, publish_rings, ring_variables
from tribocore.components.parts.used import USED_IN_PACK, publish_used_pack
from tribocore.components.units.start_dependencies import CRANK_START_DEPENDENCIES
from tribocore.physics.kernel import Record, inlined, kernel
from tribocore.physics.oil.viscosity import OIL
from tribocore.physics.rings.pack import PACK, advance_pack, move_piston, start_pack
from tribocore.physics.status import OVERLOADED
from tribocore.schema.engine import Engine

LAYOUT: dict[str, Node] = {
    **CRANK,
    "gas_pressure": GAS_PRESSURE,
    "temperature": temperature_input("Of the liner at mid-stroke"),
    "crankcase_pressure": CRANKCASE_PRESSURE,
    **friction_outputs("Axial, on all rings; positive while the piston moves away from the head"),
    "blow_by": output("Gas flow into the crankcase", "g/s"),
    "piston_speed": output("Positive away from the head", "m/s"),
    "engine": parameters(Engine, "bore", "stroke", "rod_length", "crankcase_pressure"),
    "oil": OIL_PARAMETERS,
    **ring_variables(RING_OUTPUTS),
    "used": USED_IN_PACK,
    "oil_law": OIL,
    "pack": PACK,
}


@kernel
def initialise(unit: Record) -> int:
    reset_drive(unit)
    fault = prepare_oil(unit.oil_law, unit.oil, unit.status)
    if fault:
        return fault
    fault = prepare_rings(unit)
    if fault:
        return fault
    publish_used_pack(unit)
    unit.pack.crankcase_pressure = unit.engine.crankcase_pressure
    start_pack(unit.pack, unit.pack_design)
    publish(unit)
    return 0


@kernel
def step(unit: Record, duration: float) -> int:
    fault = plan_step(unit, duration)
    if fault:
        return fault
    take_inputs(unit)
    for index in range(unit.drive.substeps):
        advance(unit, angle_after(unit.drive, index))
    publish(unit)
    return 0


@inlined
def take_inputs(unit: Record) -> None:
    pack = unit.pack
    pack.gas_pressure, pack.temperature = unit.gas_pressure, unit.temperature
    connected = unit.crankcase_pressure > 0
    pack.crankcase_pressure = unit.crankcase_pressure if connected else unit.engine.crankcase_pressure
    unit.overloaded = 0


@inlined
def advance(unit: Record, angle: float) -> None:
    """One internal step, which ends at `angle`."""
    pack, drive = unit.pack, unit.drive
    lever = move_piston(pack, unit.pack_design, angle, drive.speed, drive.substep)
    warnings = advance_pack(pack, unit.pack_design, unit.oil_law, unit.ring_scratch, drive.substep)
    unit.status.warnings |= warnings
    unit.overloaded |= (warnings & OVERLOADED) != 0
    count_friction(unit, pack.friction_force * lever, 0.0)


@inlined
def publish(unit: Record) -> None:
    pack = unit.pack
    unit.friction_force, unit.film_thickness = pack.friction_force, pack.least_gap
    unit.blow_by, unit.piston_speed = pack.blow_by, pack.speed
    publish_rings(unit.rings, pack, unit.pack_design)


COMPONENT = Component(
    name="RingPack",
    description="Friction, oil film and blow-by of one cylinder's piston rings",
    layout=LAYOUT,
    initialise=initialise,
    step=step,
    faults=DRIVE_FAULTS | RING_FAULTS,
    start_dependencies=CRANK_START_DEPENDENCIES,
)

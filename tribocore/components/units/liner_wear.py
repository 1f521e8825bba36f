"""LinerWear: the ring pack on a liner whose surface evolves."""

from tribocore.components.declaration import Component
from tribocore.components.parts.drive import angle_after, plan_step
from tribocore.components.parts.wear import (
    WEAR_FAULTS,
    WEAR_VARIABLES,
    count_time,
    feel_liner,
    prepare_wear,
    publish_wear,
    wear_liner,
)
from tribocore.components.units import ring_pack
from tribocore.components.units.ring_pack import advance, publish, take_inputs
from tribocore.components.units.ring_pack import initialise as initialise_pack
from tribocore.physics.crank.motion import piston_motion
from tribocore.physics.kernel import Record, kernel
from tribocore.physics.rings.pack import start_pack


@kernel
def initialise(unit: Record) -> int:
    fault = initialise_pack(unit)
    if fault:
        return fault
    fault = prepare_wear(unit)
    if fault:
        return fault
    unit.pack.position = 0.0
    feel_liner(unit, unit.pack)
    start_pack(unit.pack, unit.pack_design)  # again, at gaps that suit the finish which the rings now meet
    publish(unit)
    publish_wear(unit)
    return 0


@kernel
def step(unit: Record, duration: float) -> int:
    fault = plan_step(unit, duration)
    if fault:
        return fault
    take_inputs(unit)
    count_time(unit)
    pack, drive = unit.pack, unit.drive
    for index in range(drive.substeps):
        angle = angle_after(drive, index)
        pack.position, lever, _ = piston_motion(unit.engine.stroke / 2, unit.engine.rod_length, angle)
        pack.speed = lever * drive.speed
        feel_liner(unit, pack)
        advance(unit, angle)
        wear_liner(unit, pack)
    publish(unit)
    publish_wear(unit)
    return 0


COMPONENT = Component(
    name="LinerWear",
    description="One cylinder's piston rings on a liner that runs in: wear, roughness and friction over hours",
    layout=ring_pack.LAYOUT | WEAR_VARIABLES,
    initialise=initialise,
    step=step,
    faults={**ring_pack.COMPONENT.faults, **WEAR_FAULTS},
    start_dependencies=ring_pack.COMPONENT.start_dependencies,
)

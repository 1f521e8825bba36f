"""LinerWear: the ring pack on a liner whose surface evolves."""

from tribocore.components.declaration import Component
from tribocore.components.parts.drive import angle_after, plan_step
from tribocore.components.parts.wear import (
    WEAR_FAULTS,
    WEAR_VARIABLES,
    count_time,
    prepare_wear,
    publish_wear,
)
from tribocore.components.units import ring_pack
from tribocore.components.units.ring_pack import advance, publish, take_inputs
from tribocore.components.units.ring_pack import initialise as initialise_pack
from tribocore.physics.crank.motion import piston_motion
from tribocore.physics.kernel import Record, kernel
from tribocore.physics.rings.pack import start_pack
from tribocore.physics.wear.archard import feel_finish, wear_surfaces


@kernel
def initialise(unit: Record) -> int:
    fault = initialise_pack(unit)
    if fault:
        return fault
    fault = prepare_wear(unit.wear_part, unit.ring_part, unit.status)
    if fault:
        return fault
    unit.pack.position = 0.0
    feel_finish(unit.wear_part.state, unit.pack, unit.ring_part.design, unit.drive.substep)
    start_pack(unit.pack, unit.ring_part.design)  # again, at gaps that suit the finish which the rings now meet
    publish(unit)
    publish_wear(unit.wear_part, unit.ring_part.design, unit.status)
    return 0


@kernel
def step(unit: Record, duration: float) -> int:
    fault = plan_step(unit.shaft, unit.drive, unit.status, duration)
    if fault:
        return fault
    take_inputs(unit)
    count_time(unit.wear_part, unit.drive, unit.status)
    pack, drive, design = unit.pack, unit.drive, unit.ring_part.design
    for index in range(drive.substeps):
        angle = angle_after(drive, index)
        pack.position, lever, _ = piston_motion(unit.engine.stroke / 2, unit.engine.rod_length, angle)
        pack.speed = lever * drive.speed
        feel_finish(unit.wear_part.state, pack, design, drive.substep)
        advance(unit, angle)
        unit.status.warnings |= wear_surfaces(unit.wear_part.state, pack, design, drive.substep)
    publish(unit)
    publish_wear(unit.wear_part, unit.ring_part.design, unit.status)
    return 0


COMPONENT = Component(
    name="LinerWear",
    description="One cylinder's piston rings on a liner that runs in: wear, roughness and friction over hours",
    layout={**ring_pack.COMPONENT.layout, **WEAR_VARIABLES},
    initialise=initialise,
    step=step,
    faults={**ring_pack.COMPONENT.faults, **WEAR_FAULTS},
    start_dependencies=ring_pack.COMPONENT.start_dependencies,
    parts=ring_pack.COMPONENT.parts,
)

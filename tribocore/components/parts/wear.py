"""Wear as a part of any unit that has the rings: its variables, and its calls around the pack's steps.

prepare_wear(unit)            after prepare_rings
count_time(unit)              after plan_step
feel_liner(unit, pack)        before each advance_pack, once the pack has its position and speed
wear_liner(unit, pack)        after it, for the one pack that wears the liner
publish_wear(unit)
"""

from tribocore.components.declaration import Node, Scalar, output, parameters
from tribocore.components.parts.rings import prepare_finish
from tribocore.physics.kernel import Floats, Record, inlined, kernel
from tribocore.physics.rings.ring import UP
from tribocore.physics.status import STATES_ENDED, WORN_OUT
from tribocore.physics.surfaces.contact import contact_modulus
from tribocore.physics.wear.archard import (
    WEAR,
    clear_wear,
    deepen_face,
    deepen_station,
    feel_finish,
    footprint,
    level_face,
    wear_surfaces,
)
from tribocore.physics.wear.finishes import (
    UNWORN,
    inherit_resolved,
    stage_at,
    statistics_at,
    store_contact,
    tabulate_worn_finishes,
)
from tribocore.physics.wear.heights import height_moments, rescale_heights
from tribocore.schema.table import Range
from tribocore.schema.wear import Wear

_MEASURED = 2
_DEEPEST_PASS = 0.5  # of the unworn Rq
_WORN_OUT = 5e-4  # of the bore

TOO_FEW_STATES, STATES_OUT_OF_ORDER = 60, 61
WEAR_FAULTS = {
    TOO_FEW_STATES: "wear.mode is measured, but the model has {} wear.states. Build the FMU with two or more.",
    STATES_OUT_OF_ORDER: "wear.states[{}].time must be later than that of the state before it.",
}

WEAR_VARIABLES: dict[str, Node] = {
    "time_scale": Scalar("parameter", "real", "Seconds of wear per simulated second", Range("1", 0, 1e15), start=1),
    "wear": parameters(Wear),
    "roughness": output("The liner's Rq, averaged over the swept length", "um"),
    "skewness": output("The liner's Rsk, averaged over the swept length", "1"),
    "wear_depth": output("How far the liner's mean plane has sunk, where that is deepest", "um"),
    "wear_volume": output("Volume that one liner has lost", "mm3"),
    "ring_wear_depth": output("The deepest wear on any ring's face", "um"),
    "operating_time": output("Time for which the crank has turned, times time_scale", "h"),
    "wear_state": WEAR,
    "unworn": UNWORN,
}


@kernel
def prepare_wear(unit: Record) -> int:
    """Tabulate the finishes and take off the wear that the model starts with, or return a fault."""
    wear, given, design = unit.wear_state, unit.wear, unit.pack_design
    wear.count, wear.prescribed = given.stations, given.mode == _MEASURED
    wear.ring_ratio, wear.tilt = 0.0 if wear.prescribed else given.ring_ratio, given.ring_tilt
    wear.length = design.stroke + design.offsets[design.count - 1]
    for ring in range(design.count):
        wear.finishes.mate_roughness[ring] = unit.rings[ring].roughness
        wear.footprints[ring] = footprint(design.rings[ring], given.ring_tilt)
    fault = _tabulate_states(unit) if wear.prescribed else _tabulate_wear(unit)
    if fault:
        return fault
    wear.deepest_pass = _DEEPEST_PASS * max(wear.finishes.items[0].roughness, given.plateau_roughness)

    clear_wear(wear)
    _wear_in_liner(wear, given.start)
    for ring in range(min(given.start.faces_count, design.count)):
        _wear_in_face(wear, ring, design.rings[ring], given.start.faces[ring])
    unit.operating_time = given.start.operating_time
    _follow_states(unit)
    return 0


@inlined
def count_time(unit: Record) -> None:
    wear, drive = unit.wear_state, unit.drive
    wear.liner_coefficient = unit.wear.coefficient / unit.wear.hardness * unit.time_scale
    if drive.speed != 0 or drive.substeps == 0:  # the first step does not know its speed yet
        unit.operating_time += drive.duration * unit.time_scale
    _follow_states(unit)


@inlined
def feel_liner(unit: Record, pack: Record) -> None:
    feel_finish(unit.wear_state, pack, unit.pack_design, unit.drive.substep)


@inlined
def wear_liner(unit: Record, pack: Record) -> None:
    unit.status.warnings |= wear_surfaces(unit.wear_state, pack, unit.pack_design, unit.drive.substep)


@inlined
def publish_wear(unit: Record) -> None:
    wear = unit.wear_state
    if wear.prescribed:
        unit.roughness, unit.skewness = statistics_at(wear.finishes, wear.stage)
    else:
        unit.roughness, unit.skewness = wear.roughness_sum / wear.length, wear.skewness_sum / wear.length
    unit.wear_depth, unit.ring_wear_depth = wear.deepest, wear.deepest_on_faces
    unit.wear_volume = wear.depth_sum * unit.pack_design.circumference
    if max(wear.deepest, wear.deepest_on_faces) > _WORN_OUT * unit.engine.bore:
        unit.status.warnings |= WORN_OUT


@inlined
def _follow_states(unit: Record) -> None:
    wear, finishes = unit.wear_state, unit.wear_state.finishes
    if wear.prescribed:
        wear.stage = stage_at(finishes, unit.operating_time, wear.stage)
        if unit.operating_time > 1.01 * finishes.items[finishes.count - 1].onset:
            unit.status.warnings |= STATES_ENDED


@inlined
def _tabulate_wear(unit: Record) -> int:
    fault = _tabulate_liner(unit, unit.liner, unit.wear_state.finishes.items[0], 0.0)
    if fault:
        return fault
    unworn, peaks = unit.unworn, unit.surface_scratch.heights
    rescale_heights(unworn.heights, peaks, unit.liner.roughness)
    unworn.peaks, unworn.wetted = peaks, unit.wetted_heights
    unworn.packing, unworn.sharpness = unit.liner.peak_packing, unit.liner.peak_sharpness
    finishes, plateau = unit.wear_state.finishes, unit.wear.plateau_roughness
    tabulate_worn_finishes(finishes, unworn, unit.honing_source, plateau, unit.rings_count)
    if unit.liner.resolved_count:
        inherit_resolved(finishes, unworn.contact, unit.rings_count)
    return 0


@inlined
def _tabulate_states(unit: Record) -> int:
    finishes, states = unit.wear_state.finishes, unit.wear.states
    finishes.count = unit.wear.states_count
    if finishes.count < 2:
        unit.status.culprit = finishes.count
        return TOO_FEW_STATES
    for index in range(finishes.count):
        if index > 0 and states[index].time <= states[index - 1].time:
            unit.status.culprit = index + 1
            return STATES_OUT_OF_ORDER
        fault = _tabulate_liner(unit, states[index].liner, finishes.items[index], states[index].time)
        if fault:
            return fault
    return 0


@kernel
def _tabulate_liner(unit: Record, liner: Record, finish: Record, onset: float) -> int:
    """Store a liner table as a finish. Its peaks stay in `unit.surface_scratch`."""
    for ring in range(unit.rings_count):
        mate, contact = unit.rings[ring], unit.unworn.contact
        modulus = contact_modulus(liner.youngs_modulus, liner.poisson_ratio, mate.youngs_modulus, mate.poisson_ratio)
        fault = prepare_finish(unit, liner, mate, contact, finish.rings[ring].honing)
        if fault:
            return fault
        unit.wear_state.finishes.modulus[ring] = modulus
        store_contact(finish, ring, contact)
    finish.onset, finish.roughness = onset, liner.roughness
    finish.skewness = height_moments(unit.surface_scratch.heights)[2]
    return 0


@inlined
def _wear_in_liner(wear: Record, start: Record) -> None:
    for index in range(wear.count):
        position, count = wear.stations[index].position, start.liner_depths_count
        along = (
            _along(start.liner_positions, count, position) if start.liner_positions_count else position / wear.length
        )
        deepen_station(wear, index, _resampled(start.liner_depths, count, along))


@inlined
def _wear_in_face(wear: Record, ring: int, design: Record, saved: Record) -> None:
    grid, position = design.grids[UP], 0.0
    for node in range(design.nodes):
        along = _along(saved.positions, saved.depths_count, position) if saved.positions_count else grid.place[node]
        deepen_face(wear, ring, design, node, _resampled(saved.depths, saved.depths_count, along))
        position += grid.cell[node]
    level_face(design)


@kernel
def _along(positions: Floats, count: int, position: float) -> float:
    """How far through the first `count` positions this one lies, from 0 to 1."""
    for index in range(1, count):
        if position < positions[index]:
            within = (position - positions[index - 1]) / max(positions[index] - positions[index - 1], 1e-12)
            return (index - 1 + max(within, 0.0)) / (count - 1)
    return 1.0


@inlined
def _resampled(values: Floats, count: int, along: float) -> float:
    """The value a share `along` of the way through the first `count`; 0 if there are none."""
    if count < 2:
        return values[0] if count else 0.0
    place = along * (count - 1)
    below = min(int(place), count - 2)
    return values[below] + (place - below) * (values[below + 1] - values[below])

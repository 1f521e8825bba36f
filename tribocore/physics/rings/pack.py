"""The rings of one piston, coupled by the gas between them and the oil that each leaves for the next."""

import math

from tribocore.physics.crank.motion import piston_motion
from tribocore.physics.kernel import Record, inlined, kernel, record
from tribocore.physics.rings.face import MAX_RINGS
from tribocore.physics.rings.gas_flow import leak_gas
from tribocore.physics.rings.liner_oil import LINER_CELLS, leave_oil, take_oil
from tribocore.physics.rings.ring import DOWN, RING, RING_DESIGN, advance_ring, start_ring

_STARTING_GAP = 1e-6  # beyond twice the roughness; forgotten within a cycle or two

# What all the cylinders of an engine share.
PACK_DESIGN = record(
    count=int,
    circumference=float,
    stroke=float,
    rod_length=float,
    oil_film=float,  # on the liner below the last ring
    valley_fill=float,
    top_temperature_rise=float,
    bottom_temperature_drop=float,
    cells_per_metre=float,
    offsets=(float, MAX_RINGS),  # of each ring's middle below the top ring's
    gap_areas=(float, MAX_RINGS),  # times the discharge coefficient
    volumes=(float, MAX_RINGS),  # below each ring
    rings=(RING_DESIGN, MAX_RINGS),
)

PACK = record(
    # What the pack meets in a step; set by the caller
    temperature=float,  # of the liner at mid-stroke
    gas_pressure=float,
    crankcase_pressure=float,
    # Set by `move_piston`
    position=float,  # below top dead centre, at the step's end
    speed=float,
    mean_speed=float,
    # Results
    friction_force=float,
    boundary_limit=float,  # the size of its boundary part when sliding
    least_gap=float,
    blow_by=float,
    # State
    started=int,
    previous_position=float,
    oil_gained=float,  # by the rings and the liner around them since the start, per length of circumference
    oil_bridged=float,  # the part of that which came from the piston's lands
    pressures=(float, MAX_RINGS + 1),  # above each ring, and then the crankcase's
    gas_scratch=(float, MAX_RINGS),
    rings=(RING, MAX_RINGS),
    liner_oil=(float, (MAX_RINGS, LINER_CELLS)),  # above each ring
)


@kernel
def start_pack(pack: Record, design: Record) -> None:
    pack.started = 0
    pack.speed = pack.friction_force = pack.boundary_limit = pack.blow_by = pack.oil_gained = pack.oil_bridged = 0.0
    pack.least_gap = math.inf
    for index in range(design.count):
        gap = _STARTING_GAP + 2 * design.rings[index].contact.roughness
        start_ring(pack.rings[index], design.rings[index], gap, design.oil_film)
        pack.least_gap = min(pack.least_gap, gap)
    for index in range(design.count + 1):
        pack.pressures[index] = pack.crankcase_pressure


@inlined
def move_piston(pack: Record, design: Record, angle: float, crank_speed: float, duration: float) -> float:
    """Set the motion for a step that ends at `angle`. Returns the lever from piston force to crank torque."""
    pack.position, lever, curvature = piston_motion(design.stroke / 2, design.rod_length, angle)
    pack.speed = lever * crank_speed
    pack.mean_speed = pack.speed - 0.5 * duration * curvature * crank_speed**2
    return lever


@inlined
def liner_temperature(design: Record, mid_stroke: float, position: float) -> float:
    """The liner's temperature [K] at a position [m] below the top ring's upper reversal; a modelling choice.

    It is linear from mid-stroke to each of that ring's reversals, and constant below the lower.

    >>> from tribocore.physics.kernel import blank
    >>> design = blank(PACK_DESIGN)
    >>> design.stroke, design.top_temperature_rise = 0.08, 40.0
    >>> liner_temperature(design, 360.0, 0.02)
    380.0
    """
    height = max(1 - 2 * position / design.stroke, -1.0)
    return mid_stroke + height * (design.top_temperature_rise if height > 0 else design.bottom_temperature_drop)


@kernel
def advance_pack(pack: Record, design: Record, oil: Record, scratch: Record, duration: float) -> int:
    """Returns warning bits. `scratch` is a RING_SCRATCH."""
    count = design.count
    if not pack.started:
        _wet_liner(pack, design, duration)
    pack.pressures[0], pack.pressures[count] = pack.gas_pressure, pack.crankcase_pressure
    pack.blow_by = leak_gas(
        pack.pressures, design.gap_areas, design.volumes, pack.gas_scratch, count, pack.temperature, duration
    )

    warnings, force, limit, least_gap = 0, 0.0, 0.0, 1.0
    going_down = pack.position > pack.previous_position
    for turn in range(count):
        index = count - 1 - turn if going_down else turn  # the leading ring first
        ring = pack.rings[index]
        ring.speed, ring.mean_speed = pack.speed, pack.mean_speed
        ring.temperature = liner_temperature(design, pack.temperature, pack.position + design.offsets[index])
        ring.pressure_above, ring.pressure_below = pack.pressures[index], pack.pressures[index + 1]
        ring.oil_met = _meet_oil(pack, design, index, going_down)
        warnings |= advance_ring(ring, design.rings[index], oil, scratch, duration)
        _leave(pack, design, index, ring.direction != DOWN, ring.oil_left)
        pack.oil_gained -= ring.oil_lost
        force += ring.viscous_friction + ring.boundary_friction
        limit += ring.boundary_limit
        least_gap = min(least_gap, ring.gap)
    pack.friction_force, pack.least_gap = force * design.circumference, least_gap
    pack.boundary_limit = limit * design.circumference
    pack.previous_position = pack.position
    return warnings


@kernel
def _wet_liner(pack: Record, design: Record, duration: float) -> None:
    """Start with a thin film, which the first strokes scrape or build up to what the rings sustain."""
    pack.started = 1
    pack.previous_position = min(max(pack.position - pack.mean_speed * duration, 0.0), design.stroke)
    film, top = min(design.oil_film, 0.5 * pack.least_gap), 0.0
    for index in range(design.count):
        bottom = (pack.previous_position + design.offsets[index]) * design.cells_per_metre
        pack.liner_oil[index][:] = 0.0
        leave_oil(pack.liner_oil[index], top, bottom, film * (bottom - top) / design.cells_per_metre)
        top = bottom


@inlined
def _path(pack: Record, design: Record, index: int) -> tuple[float, float]:
    offset, scale = design.offsets[index], design.cells_per_metre
    return (pack.previous_position + offset) * scale, (pack.position + offset) * scale


@inlined
def _meet_oil(pack: Record, design: Record, index: int, going_down: bool) -> float:
    """Take up the oil in the ring's path, and return what reaches its inlet."""
    start, end = _path(pack, design, index)
    ahead = index + 1 if going_down else index - 1
    if ahead == design.count:
        volume = design.oil_film * (pack.position - pack.previous_position)
        pack.oil_gained += volume
    else:
        limit = _path(pack, design, ahead)[1] if ahead >= 0 else 0.0
        volume = take_oil(pack.liner_oil[max(index, ahead)], start, end, limit)
    if (pack.mean_speed > 0) if going_down else (pack.mean_speed < 0):
        return volume + _bridge_oil(pack, design, index, volume)
    _leave(pack, design, index, not going_down, volume)  # at a reversal, the angle may jump against the motion
    return 0.0


@inlined
def _bridge_oil(pack: Record, design: Record, index: int, volume: float) -> float:
    """What the piston's lands add to the `volume` in a ring's path, so that the honing stays full.

    Without it the liner above the last ring's travel has a sink and no source, and the grid's smearing sets its oil.
    """
    film = min(design.valley_fill * design.rings[index].honing.valley_film, design.oil_film)
    bridged = max(film * abs(pack.position - pack.previous_position) - volume, 0.0)
    pack.oil_gained += bridged
    pack.oil_bridged += bridged
    return bridged


@inlined
def _leave(pack: Record, design: Record, index: int, below: bool, volume: float) -> None:
    stretch = index + 1 if below else index
    if stretch == design.count:
        pack.oil_gained -= volume
        return
    start, end = _path(pack, design, index)
    behind = (end < start) == below
    leave_oil(pack.liner_oil[stretch], start if behind else end, end, volume)

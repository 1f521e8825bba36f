"""The ring pack as a part of any unit: its variables, and the way from its parameters to its physics."""

import math

import numpy as np

from tribocore.components.declaration import Node, Repeated, output, parameters, table_record
from tribocore.components.parts.oil import OIL_FAULTS
from tribocore.components.parts.surface import SURFACE_FAULTS, SURFACE_SCRATCH, prepare_contact
from tribocore.physics.kernel import Floats, Record, inlined, kernel
from tribocore.physics.rings.face import (
    BARREL,
    MAX_RINGS,
    POINTS,
    TAPER,
    TWIN_LAND,
    face_drop,
    land_width,
    lay_grid,
    mirror_grid,
)
from tribocore.physics.rings.liner_oil import LINER_CELLS
from tribocore.physics.rings.pack import PACK_DESIGN
from tribocore.physics.rings.ring import DOWN, RING_SCRATCH, UP
from tribocore.physics.status import RINGS_FLOODED
from tribocore.physics.surfaces.contact import contact_modulus, highest_contact
from tribocore.physics.surfaces.heights import HEIGHTS
from tribocore.physics.surfaces.honing_law import HONING_SOURCE, choose_honing, tabulate_honing
from tribocore.physics.surfaces.resolved import RESOLVED_SCRATCH, is_resolved_in_order, resolve_contact, resolve_honing
from tribocore.physics.wear.heights import heights_under_peaks
from tribocore.schema.liner import Liner
from tribocore.schema.rings import Ring, RingPack

_FLOODED, _MASS_CONSERVING, _FROM_HEIGHTS = 2, 1, 1
_SLOTTED = 20  # a twin-land ring's drain slots pass this many times an end gap's gas

SHORT_ROD, BAD_LAND, BAD_CREST, BAD_FACE_POINTS, BAD_RESOLVED, RESOLVED_ASTRAY, RESOLVED_UNUSED = range(30, 37)
RING_FAULTS = {
    **OIL_FAULTS,
    **SURFACE_FAULTS,
    SHORT_ROD: "engine.rod_length is {} times engine.stroke, but must be at least 0.55 times it.",
    BAD_LAND: "rings[{}].land_width must be less than its width; for twin lands, above 0 and less than half.",
    BAD_CREST: "rings[{}].crown_offset puts the crest beyond the ring's edge. Keep it within half the width.",
    BAD_FACE_POINTS: "rings[{}] needs at least two points, whose positions rise from 0 to its width.",
    BAD_RESOLVED: "A liner's resolved table needs two or more rows, whose gaps rise and whose contact falls to 0.",
    RESOLVED_ASTRAY: "A liner's resolved table has contact at a gap of {} Rq, above the highest of its peaks, so the "
    "two do not describe one surface. Keep the distribution that `tribocore surface` wrote, or empty the table.",
    RESOLVED_UNUSED: "ring_pack.flow_factors is patir-cheng, which would ignore the liner's resolved table. Choose "
    "heights, or empty the table with liner.resolved = [].",
}

RING_OUTPUTS: dict[str, Node] = {
    "film_thickness": output("The ring's least gap between mean planes", "um"),
    "combined_roughness": output("Rq of the ring and the liner under it, combined", "um"),
    "friction_force": output("Axial; positive while the piston moves away from the head", "N"),
    "viscous_friction": output("The oil's part of friction_force", "N"),
    "boundary_friction": output("The asperities' part of friction_force", "N"),
    "asperity_load": output("Radial load on the asperities, summed around the bore", "N"),
    "power_loss": output("friction_force times piston speed", "W"),
    "viscous_loss": output("The oil's part of power_loss", "W"),
    "boundary_loss": output("The asperities' part of power_loss", "W"),
    "pressure_below": output("Absolute gas pressure below the ring", "bar"),
}


def ring_variables(outputs: dict[str, Node]) -> dict[str, Node]:
    """What `prepare_rings` needs in a unit, besides `engine`. `outputs` are added to each ring."""
    return {
        "liner": parameters(Liner),
        "rings": Repeated(parameters(Ring) | outputs, MAX_RINGS),
        "ring_pack": parameters(RingPack),
        "pack_design": PACK_DESIGN,
        "ring_scratch": RING_SCRATCH,
        "surface_scratch": SURFACE_SCRATCH,
        "wetted_heights": HEIGHTS,
        "honing_source": HONING_SOURCE,
        "resolved_scratch": RESOLVED_SCRATCH,
    }


@kernel
def prepare_rings(unit: Record) -> int:
    """Fill in `unit.pack_design`, or return a fault."""
    design, pack, liner, bore = unit.pack_design, unit.ring_pack, unit.liner, unit.engine.bore
    if unit.engine.rod_length < 0.55 * unit.engine.stroke:
        unit.status.culprit = unit.engine.rod_length / unit.engine.stroke
        return SHORT_ROD
    design.count, design.circumference, design.stroke = unit.rings_count, math.pi * bore, unit.engine.stroke
    design.rod_length, design.oil_film = unit.engine.rod_length, pack.oil_film
    design.top_temperature_rise, design.bottom_temperature_drop = (
        pack.top_temperature_rise,
        pack.bottom_temperature_drop,
    )
    design.valley_fill = pack.valley_fill

    edge = -unit.rings[0].width / 2
    for index in range(design.count):
        given, ring = unit.rings[index], design.rings[index]
        fault = _face_fault(given)
        if fault:
            unit.status.culprit = index + 1
            return fault
        _prepare_ring(ring, given, pack, bore)
        if ring.flooded and given.oil_supply != _FLOODED:
            unit.status.warnings |= RINGS_FLOODED
        fault = prepare_finish(unit, liner, given, ring.contact, ring.honing)
        if fault:
            return fault

        design.offsets[index] = edge + given.width / 2
        edge += given.width + _given_or(given.spacing_below, 0.045 * bore)
        end_gap = 2e-5 * bore**2 * (_SLOTTED if given.face == TWIN_LAND else 1)
        design.gap_areas[index] = pack.discharge_coefficient * _given_or(given.gap_area, end_gap)
        design.volumes[index] = _given_or(given.volume_below, 0.0014 * bore**3)
    design.cells_per_metre = LINER_CELLS / (design.stroke + design.offsets[design.count - 1])
    return 0


@kernel
def prepare_finish(unit: Record, liner: Record, ring: Record, contact: Record, honing: Record) -> int:
    """Tabulate a ring against a liner, or return a fault. Its peaks and wetted heights stay in the unit's scratch."""
    modulus = contact_modulus(liner.youngs_modulus, liner.poisson_ratio, ring.youngs_modulus, ring.poisson_ratio)
    fault = prepare_contact(contact, unit.surface_scratch, liner, ring.roughness, modulus, unit.status)
    if fault:
        return fault
    from_heights = unit.ring_pack.flow_factors == _FROM_HEIGHTS
    lay = liner if liner.resolved_count else unit.liner
    choose_honing(unit.honing_source, from_heights, lay.orientation, lay.correlation_length)
    heights_under_peaks(unit.wetted_heights, unit.surface_scratch.heights, liner.roughness)
    tabulate_honing(honing, unit.honing_source, unit.wetted_heights, ring.roughness, contact)
    if liner.resolved_count:
        fault = _resolved_fault(unit, liner) if from_heights else RESOLVED_UNUSED
        if fault:
            return fault
        resolve_contact(contact, unit.surface_scratch.contact, liner, ring.roughness, modulus)
        resolve_honing(honing, unit.resolved_scratch, unit.honing_source.pair, unit.wetted_heights, liner, contact)
    return 0


@inlined
def _resolved_fault(unit: Record, liner: Record) -> int:
    if not is_resolved_in_order(liner):
        return BAD_RESOLVED
    top = highest_contact(unit.surface_scratch.heights, 0.0) / liner.roughness
    for index in range(liner.resolved_count):
        if liner.resolved[index].contact_pressure > 0 and liner.resolved[index].gap > top:
            unit.status.culprit = liner.resolved[index].gap
            return RESOLVED_ASTRAY
    return 0


@inlined
def publish_rings(outputs: Record, pack: Record, design: Record) -> None:
    """Write a pack's results to an array of records that have the RING_OUTPUTS."""
    for index in range(design.count):
        out, ring = outputs[index], pack.rings[index]
        out.film_thickness, out.combined_roughness = ring.gap, design.rings[index].contact.roughness
        out.viscous_friction = design.circumference * ring.viscous_friction
        out.boundary_friction = design.circumference * ring.boundary_friction
        out.friction_force = out.viscous_friction + out.boundary_friction
        out.asperity_load = design.circumference * ring.asperity_load
        out.viscous_loss, out.boundary_loss = out.viscous_friction * pack.speed, out.boundary_friction * pack.speed
        out.power_loss = out.viscous_loss + out.boundary_loss
        out.pressure_below = pack.pressures[index + 1]


def face_drops(ring: Ring, positions: Floats) -> Floats:
    """A face as the kernels take it, at distances from a land's upper edge."""
    face = table_record(ring)
    return np.array([face_drop(face, position) for position in positions])


@inlined
def _given_or(value: float, default: float) -> float:
    return value if value > 0 else default


@inlined
def _face_fault(given: Record) -> int:
    if given.face == BARREL:
        return BAD_CREST if abs(given.crown_offset) > given.width / 2 else 0
    if given.face == TAPER:
        return 0 if given.land_width < given.width else BAD_LAND
    if given.face == POINTS:
        count, points = given.points_count, given.points
        if count < 2 or points[0].position != 0 or abs(points[count - 1].position / given.width - 1) >= 1e-3:
            return BAD_FACE_POINTS
        for index in range(1, count):
            if points[index].position <= points[index - 1].position:
                return BAD_FACE_POINTS
        return 0
    return 0 if 0 < given.land_width < given.width / 2 else BAD_LAND


@inlined
def _prepare_ring(ring: Record, given: Record, pack: Record, bore: float) -> None:
    ring.lands = 2 if given.face == TWIN_LAND else 1
    ring.nodes = (pack.nodes + 1) // 2 if ring.lands == 2 else pack.nodes
    ring.land_width = land_width(given)
    ring.land_spacing = given.width - ring.land_width if ring.lands == 2 else given.width
    from_tension = 2 * given.tangential_force / (bore * ring.lands * ring.land_width)
    ring.elastic_pressure = _given_or(from_tension, given.elastic_pressure)
    ring.boundary_coefficient, ring.boundary_shear = given.boundary_coefficient, given.boundary_shear
    ring.conserves_oil = pack.cavitation == _MASS_CONSERVING
    ring.flooded = given.oil_supply == _FLOODED or not ring.conserves_oil
    ring.dry_coefficient, ring.inlet_shear = pack.dry_coefficient, pack.inlet_shear
    ring.tolerance = pack.tolerance
    lay_grid(ring.grids[UP], given, ring.nodes)
    mirror_grid(ring.grids[DOWN], ring.grids[UP], ring.nodes)

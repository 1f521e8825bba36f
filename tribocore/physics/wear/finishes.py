"""The finishes that a liner passes through, each with its contact and its honing against every ring.

They are tabulated once. A place on the liner then needs a single number, its `stage`: 2.25 lies a quarter of the
way from finish 2 to finish 3. Tables are blended row by row along with their reach, so that the onset of contact
moves smoothly from one finish to the next.
"""

import math

import numpy as np

from tribocore.physics.kernel import Record, inlined, kernel, record
from tribocore.physics.rings.face import MAX_RINGS
from tribocore.physics.surfaces.contact import (
    CONTACT,
    CONTACT_SCRATCH,
    CONTACT_STEPS,
    greenwood_tripp_scales,
    highest_contact,
    set_felt,
    set_roughness,
    tabulate_contact,
)
from tribocore.physics.surfaces.flow_factors import between
from tribocore.physics.surfaces.heights import HEIGHTS, normal_share
from tribocore.physics.surfaces.honing import HONING, HONING_STEPS, LIFT, LIFT_FALL, blend_honing, complete_honing
from tribocore.physics.surfaces.honing_law import tabulate_honing
from tribocore.physics.wear.heights import cut_heights, depth_removed, height_at_ratio, height_moments

MAX_FINISHES = 48

# The cuts are evenly spaced on probability paper, between these standard scores.
_FIRST_CUT, _LAST_CUT = 4.5, -4.0
_ROWS = CONTACT_STEPS + 2

# Single precision halves the size of the unit's state, and the time to blend.
_TABLES = record(reach=float, felt=float, pressure=(np.float32, _ROWS), area=(np.float32, _ROWS), honing=HONING)

FINISH = record(
    onset=float,  # the wear depth, or for measured states the operating time, at which it is reached
    roughness=float,
    skewness=float,
    rings=(_TABLES, MAX_RINGS),
)

FINISHES = record(
    count=int,
    mate_roughness=(float, MAX_RINGS),
    modulus=(float, MAX_RINGS),
    items=(FINISH, MAX_FINISHES),
)

# The surface before wear, and room to work on it.
UNWORN = record(
    heights=HEIGHTS,  # all of them, which give volume, Rq and skewness
    peaks=HEIGHTS,  # which make the contact
    wetted=HEIGHTS,  # all of them again, as the oil meets them
    packing=float,
    sharpness=float,
    worn=HEIGHTS,
    worn_wetted=HEIGHTS,
    contact=CONTACT,
    scratch=CONTACT_SCRATCH,
)


@kernel
def store_contact(finish: Record, ring: int, contact: Record) -> None:
    tables = finish.rings[ring]
    tables.reach, tables.felt = contact.reach, contact.felt
    for row in range(_ROWS):
        tables.pressure[row], tables.area[row] = contact.pressure[row], contact.area[row]


@inlined
def _cut_score(stage: float) -> float:
    return _FIRST_CUT + (_LAST_CUT - _FIRST_CUT) * (stage - 1) / (MAX_FINISHES - 2)


@kernel
def cut_level(heights: Record, plateau: float, stage: float) -> float:
    """The plateau's height at a stage of wear."""
    score = _cut_score(stage)
    return height_at_ratio(heights, normal_share(score)) + plateau * score


@kernel
def wear_peaks(unworn: Record, plateau: float, stage: float) -> tuple[float, float, float]:
    """Leave the peaks of a stage in `unworn.worn`. Returns its depth, and the Rq and skewness of all its heights."""
    cut = cut_level(unworn.heights, plateau, stage)
    depth = depth_removed(unworn.heights, cut, plateau)
    cut_heights(unworn.worn, unworn.heights, cut, plateau)
    _, roughness, skewness = height_moments(unworn.worn)
    cut_heights(unworn.worn, unworn.peaks, cut, plateau)
    unworn.worn.lowest += depth  # gaps are measured from the worn mean plane
    return depth, roughness, skewness


@kernel
def worn_sharpness(unworn: Record, mate_roughness: float) -> tuple[float, float]:
    """Sigma / beta and sigma of the peaks in `unworn.worn`, paired with a mate.

    Peaks keep their spacing as their heights close up, so their radius grows in proportion: eta beta sigma holds,
    and sigma / beta falls with the square of sigma.
    """
    variance = height_moments(unworn.worn)[1] ** 2 + mate_roughness**2
    return unworn.sharpness * variance / (height_moments(unworn.peaks)[1] ** 2 + mate_roughness**2), math.sqrt(variance)


@kernel
def tabulate_worn_finishes(finishes: Record, unworn: Record, source: Record, plateau: float, rings: int) -> None:
    """Every finish after the first, until the plateau has replaced the surface. `source` is a HONING_SOURCE."""
    finishes.count = MAX_FINISHES
    for stage in range(1, MAX_FINISHES):
        finish = finishes.items[stage]
        finish.onset, finish.roughness, finish.skewness = wear_peaks(unworn, plateau, float(stage))
        cut_heights(unworn.worn_wetted, unworn.wetted, cut_level(unworn.heights, plateau, float(stage)), plateau)
        unworn.worn_wetted.lowest += finish.onset
        for ring in range(rings):
            mate, modulus = finishes.mate_roughness[ring], finishes.modulus[ring]
            if ring > 0 and mate == finishes.mate_roughness[ring - 1] and modulus == finishes.modulus[ring - 1]:
                finish.rings[ring] = finish.rings[ring - 1]
                continue
            sharpness, deviation = worn_sharpness(unworn, mate)
            pressure, area = greenwood_tripp_scales(unworn.packing, sharpness, deviation, modulus)
            reach = highest_contact(unworn.worn, mate)
            set_roughness(unworn.contact, finish.roughness, mate, modulus)
            tabulate_contact(unworn.contact, unworn.scratch, unworn.worn, mate, reach, pressure, area)
            store_contact(finish, ring, unworn.contact)
            tabulate_honing(finish.rings[ring].honing, source, unworn.worn_wetted, mate, unworn.contact)


@kernel
def inherit_resolved(finishes: Record, contact: Record, rings: int) -> None:
    """Pass the first finish's resolved tables on to the worn ones, as far as the measured surface is left in them.

    The second finish has lost next to nothing, so it shows what the laws miss. It is therefore changed last.
    """
    for stage in range(MAX_FINISHES - 1, 0, -1):
        finish, uncut = finishes.items[stage], normal_share(-_cut_score(float(stage)))
        for ring in range(rings):
            resolved, law, worn = finishes.items[0].rings[ring], finishes.items[1].rings[ring], finish.rings[ring]
            set_roughness(contact, finish.roughness, finishes.mate_roughness[ring], finishes.modulus[ring])
            _inherit_contact(contact, worn, resolved, law, uncut)
            store_contact(finish, ring, contact)
            _inherit_honing(worn.honing, resolved.honing, law.honing, uncut)
            complete_honing(worn.honing, contact)


@inlined
def _inherit_contact(contact: Record, worn: Record, resolved: Record, law: Record, share: float) -> None:
    """Each worn pressure is drawn to the resolved one at the gap where the unworn law presses as hard."""
    contact.reach, contact.steps_per_metre = worn.reach, CONTACT_STEPS / worn.reach
    like = 0
    for row in range(_ROWS):
        while like < CONTACT_STEPS and law.pressure[like + 1] >= worn.pressure[row]:
            like += 1
        weight = (law.pressure[like] - worn.pressure[row]) / max(law.pressure[like] - law.pressure[like + 1], 1e-30)
        pressure = between(resolved.pressure[like], resolved.pressure[like + 1], weight)
        area = min(between(resolved.area[like], resolved.area[like + 1], weight), 1.0)
        contact.pressure[row] = between(worn.pressure[row], pressure, share)
        contact.area[row] = between(worn.area[row], area, share)
    set_felt(contact)


@inlined
def _inherit_honing(worn: Record, resolved: Record, law: Record, share: float) -> None:
    """Where wear has made a column smaller, its correction shrinks in proportion."""
    for index in range(HONING_STEPS + 2):
        row, unworn = worn.rows[index], law.rows[index]
        for column in range(LIFT_FALL, -1, -1):
            guide = min(column, LIFT)
            left = 1.0 if abs(row[guide]) >= abs(unworn[guide]) else abs(row[guide] / unworn[guide])
            row[column] += share * left * (resolved.rows[index, column] - unworn[column])
        row[LIFT_FALL] = max(row[LIFT_FALL], 0.0)


@inlined
def stage_at(finishes: Record, progress: float, earlier: float) -> float:
    """The stage at a depth or time, searching on from an `earlier` stage. The first and last finish hold beyond."""
    index = min(int(earlier), finishes.count - 2)
    while index < finishes.count - 2 and finishes.items[index + 1].onset <= progress:
        index += 1
    start, end = finishes.items[index].onset, finishes.items[index + 1].onset
    return index + (1.0 if progress >= end else max(progress - start, 0.0) / (end - start))


@inlined
def statistics_at(finishes: Record, stage: float) -> tuple[float, float]:
    """Rq and skewness."""
    index = min(int(stage), finishes.count - 2)
    a, b = finishes.items[index], finishes.items[index + 1]
    return between(a.roughness, b.roughness, stage - index), between(a.skewness, b.skewness, stage - index)


@inlined
def blend_finish(design: Record, finishes: Record, ring: int, stage: float) -> None:
    """Give a ring's design the contact and the honing of a stage."""
    contact, index = design.contact, min(int(stage), finishes.count - 2)
    a, b = finishes.items[index].rings[ring], finishes.items[index + 1].rings[ring]
    set_roughness(contact, statistics_at(finishes, stage)[0], finishes.mate_roughness[ring], finishes.modulus[ring])
    contact.reach = between(a.reach, b.reach, stage - index)
    contact.felt = between(a.felt, b.felt, stage - index)
    contact.steps_per_metre = CONTACT_STEPS / contact.reach
    blend_honing(design.honing, a.honing, b.honing, stage - index)
    weight = np.float32(stage - index)
    rows = min(int(contact.felt * contact.steps_per_metre) + 2, _ROWS)  # the rings read no further
    for row in range(rows):
        contact.pressure[row] = a.pressure[row] + weight * (b.pressure[row] - a.pressure[row])
    for row in range(rows):
        contact.area[row] = a.area[row] + weight * (b.area[row] - a.area[row])

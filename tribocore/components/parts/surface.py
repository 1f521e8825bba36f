"""From a surface's parameters to its height distribution, and to its contact with a Gaussian mate."""

import math

import numpy as np

from tribocore.components.declaration import table_record
from tribocore.components.faults import Faults, fault_error
from tribocore.physics.choices import choice_numbers
from tribocore.physics.kernel import Floats, Record, blank, inlined, kernel, record
from tribocore.physics.status import PEAKS_CUT_OFF, STATUS
from tribocore.physics.surfaces.contact import (
    CONTACT_SCRATCH,
    greenwood_tripp_scales,
    highest_contact,
    set_roughness,
    tabulate_contact,
)
from tribocore.physics.surfaces.heights import (
    CURVE,
    HEIGHT_BINS,
    HEIGHTS,
    MAX_CURVE_POINTS,
    normal_score,
    normal_share,
    plateau_curve,
    set_curve,
    set_gaussian,
    set_pearson,
)
from tribocore.physics.surfaces.pearson import PEARSON, fit_pearson, piles_up_at_top
from tribocore.schema.liner import AbbottPoint, Distribution, Surface

BY_MOMENTS, GAUSSIAN, PLATEAU, MEASURED = choice_numbers(Distribution, "pearson", "gaussian", "plateau", "measured")

SURFACE_FAULTS = Faults()
IMPOSSIBLE_MOMENTS = SURFACE_FAULTS.declare(
    "A surface's kurtosis is impossible for its skewness: it must exceed skewness squared "
    "plus 1, which is {}. A Gaussian has 3; add 3 to an excess kurtosis."
)
BAD_ABBOTT_CURVE = SURFACE_FAULTS.declare(
    "A measured distribution needs an abbott_curve of two or more points, whose material "
    "ratios rise and whose heights fall. Their number is fixed when the FMU is built."
)

SURFACE_SCRATCH = record(heights=HEIGHTS, contact=CONTACT_SCRATCH, pearson=PEARSON, curve=CURVE)


@inlined
def peak_deviation(surface: Record) -> float:
    return surface.peak_deviation if surface.peak_deviation > 0 else surface.roughness


@kernel
def prepare_heights(scratch: Record, surface: Record, status: Record) -> int:
    """Fill `scratch.heights` with the peaks' distribution. `surface` has the keys of the schema's `Surface`."""
    mean, deviation = surface.peak_offset, peak_deviation(surface)
    normal = surface.skewness == 0 and surface.kurtosis == 3
    if surface.distribution == GAUSSIAN or (surface.distribution == BY_MOMENTS and normal):
        set_gaussian(scratch.heights, mean, deviation)
        return 0
    if surface.distribution == BY_MOMENTS:
        if not fit_pearson(scratch.pearson, surface.skewness, surface.kurtosis):
            status.culprit = surface.skewness**2 + 1
            return IMPOSSIBLE_MOMENTS
        if piles_up_at_top(scratch.pearson):
            status.warnings |= PEAKS_CUT_OFF
        set_pearson(scratch.heights, scratch.pearson, mean, deviation)
        return 0
    if surface.distribution == PLATEAU:
        plateau_curve(scratch.curve, surface.plateau_share, surface.valley_ratio)
    elif not _read_curve(scratch.curve, surface):
        return BAD_ABBOTT_CURVE
    return 0 if set_curve(scratch.heights, scratch.curve, mean, deviation) else BAD_ABBOTT_CURVE


@kernel
def prepare_contact(
    contact: Record, scratch: Record, surface: Record, mate_roughness: float, modulus: float, status: Record
) -> int:
    """`surface` has the keys of the schema's `Surface`, whose packing and sharpness describe the pair."""
    fault = prepare_heights(scratch, surface, status)
    if fault:
        return fault
    set_roughness(contact, surface.roughness, mate_roughness, modulus)
    deviation = math.sqrt(peak_deviation(surface) ** 2 + mate_roughness**2)
    pressure_scale, area_scale = greenwood_tripp_scales(
        surface.peak_packing, surface.peak_sharpness, deviation, modulus
    )
    reach = highest_contact(scratch.heights, mate_roughness)
    tabulate_contact(contact, scratch.contact, scratch.heights, mate_roughness, reach, pressure_scale, area_scale)
    return 0


@kernel
def _read_curve(curve: Record, surface: Record) -> bool:
    curve.count = surface.abbott_curve_count
    for k in range(curve.count):
        point, last = surface.abbott_curve[k], surface.abbott_curve[max(k - 1, 0)]
        if k > 0 and not (point.material_ratio > last.material_ratio and point.height <= last.height):
            return False
        curve.scores[k], curve.heights[k] = normal_score(point.material_ratio), point.height
    return curve.count >= 2


def surface_heights(surface: Surface) -> tuple[Floats, Floats]:
    """The heights of the bins that the contact law uses, and the share of the peaks in each."""
    scratch, status = blank(SURFACE_SCRATCH), blank(STATUS)
    if fault := prepare_heights(scratch, table_record(surface), status):
        raise fault_error(SURFACE_FAULTS, fault, status.culprit)
    heights = scratch["heights"]
    return heights["lowest"] + heights["spacing"] * np.arange(HEIGHT_BINS), heights["shares"].copy()


def abbott_ratios(rarest: float, count: int = MAX_CURVE_POINTS) -> Floats:
    """Material ratios from `rarest` to 1 - `rarest`, evenly spaced on probability paper."""
    reach = normal_score(rarest)
    return np.array([normal_share(score) for score in np.linspace(reach, -reach, count)])


def abbott_points(heights: Floats, shares: Floats, count: int = MAX_CURVE_POINTS) -> tuple[AbbottPoint, ...]:
    """The `abbott_curve` that stores a distribution in even, ascending bins, such as a worn one."""
    edges = np.append(heights, 2 * heights[-1] - heights[-2]) - (heights[1] - heights[0]) / 2
    above = np.append(0.0, np.cumsum(shares[::-1])) / shares.sum()
    ratios = abbott_ratios(1e-6, count)
    levels = np.interp(ratios, above, edges[::-1])
    return tuple(AbbottPoint(material_ratio=float(r), height=float(z)) for r, z in zip(ratios, levels, strict=True))

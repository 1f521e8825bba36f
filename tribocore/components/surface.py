"""From a surface's parameters to its contact with a Gaussian mate."""

import math

from tribocore.physics.contact import (
    CONTACT_SCRATCH,
    greenwood_tripp_scales,
    highest_contact,
    set_roughness,
    tabulate_contact,
)
from tribocore.physics.heights import HEIGHTS, set_gaussian
from tribocore.physics.kernel import Record, kernel, record

SURFACE_FAULTS: dict[int, str] = {}  # 20 to 29

SURFACE_SCRATCH = record(heights=HEIGHTS, contact=CONTACT_SCRATCH)


@kernel
def prepare_contact(
    contact: Record, scratch: Record, surface: Record, mate_roughness: float, modulus: float, status: Record
) -> int:
    """`surface` has the keys of the schema's `Surface`, whose packing and sharpness describe the pair."""
    deviation = surface.peak_deviation if surface.peak_deviation > 0 else surface.roughness
    set_gaussian(scratch.heights, surface.peak_offset, deviation)
    set_roughness(contact, surface.roughness, mate_roughness, modulus)
    pressure_scale, area_scale = greenwood_tripp_scales(
        surface.peak_packing, surface.peak_sharpness, math.sqrt(deviation**2 + mate_roughness**2), modulus
    )
    reach = highest_contact(scratch.heights, mate_roughness)
    tabulate_contact(contact, scratch.contact, scratch.heights, mate_roughness, reach, pressure_scale, area_scale)
    return 0

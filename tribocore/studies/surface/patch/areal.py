"""A patch's parameters after ISO 25178-2, and the lay of its honing."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage, signal

from tribocore.physics.kernel import Floats
from tribocore.studies.surface.patch.prepare import Patch
from tribocore.studies.surface.roughness import CORRELATION_LEVEL, amplitudes

DIRECTIONS = np.radians(np.arange(0, 180, 0.5))  # from the circumference
_DISTINCT = 4.0  # a family of grooves has this many times the median power
_SECOND_FAMILY = 0.02  # and at least this share of the other family's


@dataclass(frozen=True)
class Areal:
    """In SI. Material ratios are shares, not percentages."""

    sa: float
    sq: float
    ssk: float
    sku: float
    sp: float
    sv: float
    sz: float
    sdq: float
    sal: float
    sk: float
    spk: float
    svk: float
    smr1: float
    smr2: float
    honing_angle: float | None  # between the two families of grooves, across the circumference


def areal_parameters(patch: Patch) -> Areal:
    heights = patch.heights
    values = amplitudes(heights.ravel(), heights.size)
    slope = math.sqrt(sum(np.mean((np.diff(heights, axis=k) / patch.spacing[k]) ** 2) for k in (0, 1)))
    grooves = groove_directions(patch)
    return Areal(
        sa=values.a,
        sq=values.q,
        ssk=values.sk,
        sku=values.ku,
        sp=float(heights.max()),
        sv=float(-heights.min()),
        sz=values.t,
        sdq=slope,
        sal=float(decay_lengths(patch, CORRELATION_LEVEL, DIRECTIONS[::4]).min()),
        sk=values.k,
        spk=values.pk,
        svk=values.vk,
        smr1=values.mr1,
        smr2=values.mr2,
        honing_angle=grooves[0] + math.pi - grooves[1] if grooves else None,
    )


def decay_lengths(patch: Patch, level: float, directions: Floats) -> Floats:
    """The shift at which the autocorrelation first falls to `level`, but at most half the patch's shorter side."""
    heights, (along, across) = patch
    correlation = signal.correlate(heights, heights, method="fft") / np.sum(heights**2)
    shifts = np.linspace(0, min(heights.shape[0] * along, heights.shape[1] * across) / 2, 2 * max(heights.shape))
    rows = heights.shape[0] - 1 + np.outer(np.sin(directions), shifts) / along
    columns = heights.shape[1] - 1 + np.outer(np.cos(directions), shifts) / across
    lengths = []
    for ray in ndimage.map_coordinates(correlation, [rows, columns], order=1):
        after = int(np.argmax(ray <= level))
        lengths.append(np.interp(level, ray[[after, after - 1]], shifts[[after, after - 1]]) if after else shifts[-1])
    return np.array(lengths)


def groove_spectrum(patch: Patch) -> Floats:
    """The power of the slopes of grooves that run in each of the DIRECTIONS, over its median."""
    heights, spacing = patch
    window = np.outer(*(signal.windows.tukey(count, 0.3) for count in heights.shape))
    power = fft.fftshift(np.abs(fft.fft2(heights * window)) ** 2)
    numbers = np.linspace(0, 0.45 / max(spacing), max(heights.shape))
    rows = heights.shape[0] // 2 + np.outer(np.cos(DIRECTIONS), numbers) * heights.shape[0] * spacing[0]
    columns = heights.shape[1] // 2 - np.outer(np.sin(DIRECTIONS), numbers) * heights.shape[1] * spacing[1]
    rays = ndimage.map_coordinates(power, [rows, columns], order=1) @ numbers**3
    smooth = ndimage.gaussian_filter1d(rays, 2, mode="wrap")
    return smooth / max(np.median(smooth), 1e-12 * smooth.max())


def groove_directions(patch: Patch) -> tuple[float, float] | None:
    """Of a family that rises and one that falls, if both stand out."""
    power = groove_spectrum(patch)
    peaks = signal.find_peaks(power, height=max(_DISTINCT, _SECOND_FAMILY * power.max()))[0]
    families = peaks[DIRECTIONS[peaks] < math.pi / 2], peaks[DIRECTIONS[peaks] > math.pi / 2]
    if not all(map(len, families)):
        return None
    rising, falling = (float(DIRECTIONS[family[power[family].argmax()]]) for family in families)
    return rising, falling

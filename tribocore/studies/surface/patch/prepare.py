"""From a map as it was measured to a patch of roughness: reduced, filled, levelled, rid of spikes and filtered."""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander2d
from scipy import fft, ndimage

from tribocore.errors import TribocoreError
from tribocore.files.profiles.areal_map import ArealMap
from tribocore.physics.kernel import Floats
from tribocore.studies.surface.analysis import NOISE_CUTOFF
from tribocore.studies.surface.patch.contact import wavenumbers

FEWEST_LINES, MOST_LINES = 64, 512  # of a patch, each way
_COARSEST_AVERAGE = 2.05e-6  # coarser points would blur a honing's grooves
_MOST_MISSING, _DOUBTFUL_MISSING = 0.3, 0.05
_SPIKE = 8.0  # standard deviations


class Patch(NamedTuple):
    """Heights from their mean plane. The first axis is the cylinder's."""

    heights: Floats
    spacing: tuple[float, float]


def prepare_patch(
    measured: ArealMap,
    axis: str,
    form_degree: int,
    cutoff: float,
    suppress_valleys: bool,
    notes: list[str],
    warnings: list[str],
) -> Patch:
    heights, spacing = np.asarray(measured.heights, float), (measured.spacing_y, measured.spacing_x)
    heights, spacing = _reduced(_without_empty_border(heights), spacing, notes)
    if min(heights.shape) < FEWEST_LINES:
        raise TribocoreError(
            f"{measured.name} has {heights.shape[1]} by {heights.shape[0]} usable points, and a patch needs "
            f"{FEWEST_LINES} each way. Measure a larger area, or give --profile for its middle line."
        )
    if axis == "x":
        heights, spacing = heights.T, spacing[::-1]
    size = float(np.nanmax(np.abs(heights)))
    heights = _filled(remove_form(heights, form_degree), measured.name, notes, warnings)
    if heights.std() <= max(1e-9 * size, 1e-30):
        raise TribocoreError(f"{measured.name} is flat: nothing is left once its form is removed. Check --column.")
    heights = mean_surface(_without_spikes(heights, notes), spacing, NOISE_CUTOFF)
    if cutoff:
        waviness = mean_surface(heights, spacing, cutoff)
        heights -= mean_surface(np.maximum(heights, waviness), spacing, cutoff) if suppress_valleys else waviness
    return Patch(heights - heights.mean(), spacing)


def remove_form(heights: Floats, degree: int) -> Floats:
    """Subtract the polynomial in x and y that fits the measured points best."""
    along, across = np.meshgrid(*(np.linspace(-1, 1, count) for count in heights.shape), indexing="ij")
    orders = np.add.outer(np.arange(degree + 1), np.arange(degree + 1)).ravel()
    terms, known = legvander2d(along, across, [degree, degree])[..., orders <= degree], np.isfinite(heights)
    return heights - terms @ np.linalg.lstsq(terms[known], heights[known])[0]


def mean_surface(heights: Floats, spacing: tuple[float, float], cutoff: float) -> Floats:
    """The areal Gaussian filter, which passes half the amplitude at the `cutoff` wavelength. Edges are mirrored."""
    passed = 0.5 ** ((wavenumbers(heights.shape, spacing) * cutoff / (2 * math.pi)) ** 2)
    return fft.idctn(passed * fft.dctn(heights))


def _without_empty_border(heights: Floats) -> Floats:
    known = np.isfinite(heights)
    rows, columns = np.flatnonzero(known.any(axis=1)), np.flatnonzero(known.any(axis=0))
    return heights[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1] if len(rows) else heights[:0, :0]


def _reduced(heights: Floats, spacing: tuple[float, float], notes: list[str]) -> tuple[Floats, tuple[float, float]]:
    """Average fine points in blocks, and then keep the middle."""
    if max(heights.shape) <= MOST_LINES:
        return np.where(np.isfinite(heights), heights, np.nan), spacing
    blocks, counts, kept = [], [], []
    for count, step in zip(heights.shape, spacing, strict=True):
        blocks.append(max(min(math.ceil(count / MOST_LINES), int(_COARSEST_AVERAGE / step)), 1))
        counts.append(min(count // blocks[-1], MOST_LINES))
        start = (count - counts[-1] * blocks[-1]) // 2
        kept.append(slice(start, start + counts[-1] * blocks[-1]))
    middle = heights[tuple(kept)]
    grouped = np.ma.masked_invalid(middle).reshape(counts[0], blocks[0], counts[1], blocks[1])
    done = [f"cropped to its middle {middle.shape[1]} by {middle.shape[0]}"] * (middle.size < heights.size)
    done += [f"averaged in blocks of {blocks[1]} by {blocks[0]}"] * (max(blocks) > 1)
    notes.append(
        f"A patch has at most {MOST_LINES} points each way, so the map of {heights.shape[1]} by {heights.shape[0]} is "
        f"{' and '.join(done)}."
    )
    return grouped.mean(axis=(1, 3)).filled(np.nan), (spacing[0] * blocks[0], spacing[1] * blocks[1])


def _filled(heights: Floats, name: str, notes: list[str], warnings: list[str]) -> Floats:
    missing = np.isnan(heights)
    if not missing.any():
        return heights
    if missing.mean() > _MOST_MISSING:
        raise TribocoreError(
            f"{name}: {missing.mean():.0%} of the map was not measured, and at most {_MOST_MISSING:.0%} can be filled "
            "in. Measure it again, or export a whole part of it."
        )
    filled = heights[tuple(ndimage.distance_transform_edt(missing, return_distances=False, return_indices=True))]
    for _ in range(10):
        filled[missing] = ndimage.uniform_filter(filled, 3)[missing]
    said = f"{missing.sum()} unmeasured point(s), {missing.mean():.1%} of the map, are filled in from their neighbours."
    if missing.mean() > _DOUBTFUL_MISSING:
        warnings.append(f"{said} Those lie mostly in the grooves, which may then pass too little oil.")
    else:
        notes.append(said)
    return filled


def _without_spikes(heights: Floats, notes: list[str]) -> Floats:
    """A spike stands far above its neighbours or the whole surface, and would alone decide the first contact."""
    median = ndimage.median_filter(heights, 3, mode="mirror")
    rise = heights - median
    # A ridge between two grooves also stands above its neighbours, but not above the plateau.
    spikes = (rise > _SPIKE * rise.std()) & (heights > np.quantile(median, 0.999) + rise.std())
    spikes |= heights > _SPIKE * heights.std()
    if spikes.any():
        notes.append(f"{spikes.sum()} point(s) stand out as spikes, and are cut down.")
    return np.where(spikes, np.minimum(median, heights[~spikes].max()), heights)

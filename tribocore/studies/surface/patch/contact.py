"""A rough elastic half-space against a smooth flat, with the pressure capped at the hardness.

The patch is mirrored at its edges, so its Fourier transform is a cosine transform. A wave of pressure p and
wavenumber k sinks the surface by 2 p / (E' k). The pressures minimise the complementary energy within their bounds.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft, optimize

from tribocore.physics.kernel import Floats

_TOLERANCE = 1e-4  # of the gaps, in Rq
_MOST_ROUNDS = 12


class Contact(NamedTuple):
    pressures: Floats  # over E'
    gaps: Floats  # deformed, and 0 in contact
    settled: bool


def wavenumbers(shape: tuple[int, ...], spacing: tuple[float, float]) -> Floats:
    """Of each term of a cosine transform."""
    along, across = (np.pi * np.arange(count) / (count * step) for count, step in zip(shape, spacing, strict=True))
    return np.hypot(along[:, None], across)


class HalfSpace:
    """Heights and spacing share any one unit. `hardness` is over the contact modulus E'."""

    def __init__(self, heights: Floats, spacing: tuple[float, float], hardness: float) -> None:
        self._roughness = float(heights.std())
        self._heights = heights / self._roughness
        numbers = wavenumbers(heights.shape, spacing) * min(spacing)
        numbers[0, 0] = np.inf  # gaps are measured from the deformed mean plane
        self._compliance = 2 / numbers
        self._pressure_unit = self._roughness / min(spacing)
        self._cap = hardness / self._pressure_unit
        self._pressures = np.zeros_like(heights)

    def press(self, gap: float) -> Contact:
        """At a gap between the mean planes. It starts from the pressures of the call before."""
        rigid = gap / self._roughness - self._heights
        # Few points touch, so only those that might are unknowns.
        candidates, settled = rigid < 0, False
        self._pressures[~candidates] = 0
        gaps = rigid
        for _ in range(_MOST_ROUNDS):
            converged = not candidates.any() or self._minimise(rigid, candidates)
            gaps = rigid + self._sinking(self._pressures)
            if not (gaps[~candidates] < -10 * _TOLERANCE).any():
                settled = converged
                break
            candidates |= gaps < 100 * _TOLERANCE
        opened = np.where(self._pressures > 0, 0, np.maximum(gaps, 0))
        return Contact(self._pressures * self._pressure_unit, opened * self._roughness, settled)

    def _sinking(self, pressures: Floats) -> Floats:
        return fft.idctn(self._compliance * fft.dctn(pressures))

    def _minimise(self, rigid: Floats, candidates: NDArray[np.bool_]) -> bool:
        start = rigid[candidates]

        def energy(pressures: Floats) -> tuple[float, Floats]:
            self._pressures[candidates] = pressures
            sinking = self._sinking(self._pressures)[candidates]
            return float(pressures @ (start + sinking / 2)), start + sinking

        bounds, tolerance = [(0, self._cap)] * len(start), min(_TOLERANCE, self._cap / 100)
        found = optimize.fmin_l_bfgs_b(
            energy, self._pressures[candidates], bounds=bounds, m=5, factr=0, pgtol=tolerance
        )
        self._pressures[candidates] = found[0]
        return found[2]["warnflag"] == 0

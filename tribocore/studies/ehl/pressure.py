"""The pressure that a measured film implies, from elasticity and the load alone. In Hertz's scaling.

The film is averaged over cells. The direct inverse gives each cell the pressure that reproduces it exactly,
noise included. The smooth inverse fits cubic B-splines by least squares, with a penalty on their curvature.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg
from scipy.interpolate import BSpline

from tribocore.physics.kernel import Floats
from tribocore.studies.ehl.elastic import COMPLIANCE, HERTZ_LOAD, cell_compliance, ring_compliance

REACH = 3.0  # Hertz radii; points further out are not used
_MOST_CELLS_ACROSS_MAP, _MOST_CELLS_ON_LINE = 56, 160


@dataclass(frozen=True)
class PressureField:
    """Values on the cells at `x` by `y`. A map covers y >= 0; a line or a radius has the one column y = 0."""

    x: Floats
    y: Floats
    area: Floats
    direct: Floats  # NaN in a cell without data
    smooth: Floats
    uncertainty: Floats  # one standard deviation of `smooth`
    noise: float  # the standard deviation of one point of the film


def map_pressure(x: Floats, y: Floats, gap: Floats) -> PressureField:
    """The two halves of the map are averaged."""
    y = np.abs(y)
    width = _cell_width(x, _MOST_CELLS_ACROSS_MAP, np.sqrt(np.ptp(x) * y.max() / x.size), y)
    x_edges = _edges(x, width)
    y_edges = np.append(0, width * (np.arange(round(y.max() / width) + 1) + 0.5))
    centres = (x_edges[1:] - width / 2, width * np.arange(y_edges.size - 1, dtype=np.float64))
    cell = _cell(x, x_edges) * centres[1].size + _cell(y, y_edges)
    at_x, at_y = (
        _means(cell, values, empty.ravel())
        for values, empty in zip((x, y), np.meshgrid(*centres, indexing="ij"), strict=True)
    )
    influence = sum(cell_compliance(at_x, side * at_y, x_edges, y_edges) for side in (1, -1))
    area = 2 * np.outer(np.diff(x_edges), np.diff(y_edges))
    return _invert(centres, area, np.reshape(influence, (area.size, -1)), cell, gap - (x**2 + y**2) / 2)


def line_pressure(x: Floats, gap: Floats) -> PressureField:
    """A line cannot fix a map: around each circle, the pressure is taken to go as a + b cos(angle)."""
    width = _cell_width(x, _MOST_CELLS_ON_LINE, np.ptp(x) / x.size)
    edges = width * (np.arange(round(x.min() / width), round(x.max() / width) + 2) - 0.5)
    centres, cell = edges[1:] - width / 2, _cell(x, edges)
    at, radius = _means(cell, x, centres), np.abs(centres)
    ring_edges = np.append(0, width * (np.arange(round(radius.max() / width) + 1) + 0.5))
    ring = _cell(radius, ring_edges)
    whole, ring_area = ring_compliance(np.abs(at), ring_edges)[:, ring], np.pi * np.diff(ring_edges**2)[ring]
    # The share (1 - cos) / 2 of a ring vanishes where the integrand is singular, so plain quadrature serves.
    cosine = np.cos((np.arange(48) + 0.5) * np.pi / 48)
    r, s = np.abs(at)[:, None, None], np.maximum(radius, width / 4)[None, :, None]
    far = COMPLIANCE * ring_area * np.mean((1 - cosine) / 2 / np.sqrt(r**2 + s**2 - 2 * r * s * cosine), axis=2)
    same_side = (at[:, None] > 0) == (centres > 0)
    influence = np.where(ring == 0, whole, np.where(same_side, whole - far, far))
    area = np.where(ring == 0, 1, 0.5) * ring_area
    return _invert((centres, np.zeros(1)), area[:, None], influence, cell, gap - x**2 / 2)


def radial_pressure(radius: Floats, gap: Floats) -> PressureField:
    width = _cell_width(radius, _MOST_CELLS_ON_LINE // 2, radius.max() / radius.size)
    centres = width * np.arange(round(radius.max() / width) + 1)
    edges = np.append(0, centres + width / 2)
    cell = _cell(radius, edges)
    influence = ring_compliance(_means(cell, radius, centres), edges)
    return _invert((centres, np.zeros(1)), np.pi * np.diff(edges**2)[:, None], influence, cell, gap - radius**2 / 2)


def _cell_width(x: Floats, most: int, spacing: float, y: Floats | None = None) -> float:
    """A whole number of the data's own steps, so that the cells of a regular grid are filled alike."""
    steps = np.diff(np.unique(x.round(6)))
    span = max(np.ptp(x), 0 if y is None else y.max())
    step = float(np.median(steps))
    if step < spacing / 2:  # scattered points
        step = spacing
    return step * float(np.ceil(span / most / step))


def _edges(x: Floats, width: float) -> Floats:
    first = x.min() - np.diff(np.unique(x.round(6))[:2])[0].clip(max=width) / 2
    return first + width * np.arange(np.ceil((x.max() - first) / width) + 1)


def _cell(values: Floats, edges: Floats) -> np.ndarray:
    return np.clip(np.searchsorted(edges, values, "right") - 1, 0, edges.size - 2)


def _means(cell: np.ndarray, values: Floats, empty: Floats) -> Floats:
    count = np.bincount(cell, minlength=empty.size)
    return np.where(count > 0, np.bincount(cell, values, empty.size) / np.maximum(count, 1), empty)


def _invert(
    centres: tuple[Floats, Floats], area: Floats, influence: Floats, cell: np.ndarray, deflection: Floats
) -> PressureField:
    """`deflection` is the film less the undeformed shape; it holds the unknown approach too."""
    count, measured = np.bincount(cell, minlength=area.size), _means(cell, deflection, np.zeros(area.size))
    smooth, uncertainty, noise = _smooth_inverse(area, influence, measured, count)
    fitted = influence @ smooth
    filled = np.where(count > 0, measured, fitted + np.average(measured - fitted, weights=count))
    system = np.block([[influence, np.ones((area.size, 1))], [area.ravel(), 0]])
    direct = np.where(count > 0, np.linalg.solve(system, np.append(filled, HERTZ_LOAD))[:-1], np.nan)
    direct, smooth, uncertainty = (values.reshape(area.shape) for values in (direct, smooth, uncertainty))
    return PressureField(*centres, area, direct, smooth, uncertainty, noise)


def _splines(cells: int) -> Floats:
    """Cubic B-splines on a row of cells, with a knot in each."""
    if cells == 1:
        return np.ones((1, 1))
    return BSpline.design_matrix(np.arange(cells), np.arange(-3.0, cells + 3), 3).toarray()


def _smooth_inverse(
    area: Floats, influence: Floats, measured: Floats, count: np.ndarray
) -> tuple[Floats, Floats, float]:
    along, across = map(_splines, area.shape)
    basis, sizes = np.kron(along, across), (along.shape[1], across.shape[1])
    # A uniform pressure carries the load, and the unknowns are the shapes that add none.
    uniform = np.full(area.size, HERTZ_LOAD / area.sum())
    unloaded = linalg.null_space((area.ravel() @ basis)[None])
    basis, shaped = basis @ unloaded, unloaded.reshape(*sizes, -1)
    curvature = np.vstack([np.diff(shaped, 2, axis).reshape(-1, basis.shape[1]) for axis in (0, 1)])
    # Taking out the means takes out the approach.
    design, target = (
        ((values - np.average(values, axis=0, weights=count)).T * np.sqrt(count)).T
        for values in (influence @ basis, measured - influence @ uniform)
    )
    coefficients, spread, noise = _penalised_fit(design, target, curvature.T @ curvature, int((count > 0).sum()) - 1)
    return uniform + basis @ coefficients, np.linalg.norm(basis @ spread, axis=1), noise


def _penalised_fit(design: Floats, target: Floats, penalty: Floats, data: int) -> tuple[Floats, Floats, float]:
    """The coefficients, a square root of their covariance, and the noise."""
    gram = design.T @ design
    # In these modes the normal equations are diagonal for every strength of the penalty.
    seen, modes = linalg.eigh(gram, gram + penalty * np.trace(gram) / np.trace(penalty))
    seen, projected = np.clip(seen, 0, 1), modes.T @ (design.T @ target)
    penalised = int((seen < 1 - 1e-9).sum())
    freedom = data - (seen.size - penalised)
    strength = np.logspace(-8, 4, 97)
    diagonal = seen + strength[:, None] * (1 - seen)
    variance = np.maximum(target @ target - (projected**2 / diagonal).sum(axis=1), 1e-30) / freedom
    # Restricted maximum likelihood chooses the strength.
    best = np.argmin(freedom * np.log(variance) + np.log(diagonal).sum(axis=1) - penalised * np.log(strength))
    noise = float(np.sqrt(variance[best]))
    return modes @ (projected / diagonal[best]), modes * noise / np.sqrt(diagonal[best]), noise

"""The rolling contact in Hertz's scaling: Newton's method on ever finer grids."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tribocore.physics.ehl.film import surface_pressure
from tribocore.physics.ehl.relaxation import prolong
from tribocore.physics.kernel import Floats, Record
from tribocore.studies.ehl.contact import PointContact
from tribocore.studies.ehl.elastic import HERTZ_LOAD, Grid, hertz_pressure
from tribocore.studies.ehl.multigrid import Linearised

_MOST_STEPS, _MOST_SOLVATION_STEPS = 50, 200
_FILM_TOLERANCE, _PRESSURE_TOLERANCE = 5e-4, 1e-2  # on the last step, which leaves far less
_LARGEST_PRESSURE_STEP, _LARGEST_CLOSING = 0.6, 0.5


@dataclass(frozen=True)
class State:
    grid: Grid
    oil_pressure: Floats
    surface_pressure: Floats
    gap: Floats

    @property
    def pressure(self) -> Floats:
        return self.oil_pressure + self.surface_pressure

    @property
    def central_gap(self) -> float:
        return float(np.interp(0.0, self.grid.x, self.gap[:, 0]))


def refine(contact: PointContact, nodes: int, inlet: float) -> Iterator[tuple[int, State | None]]:
    """The solution on each grid up to `nodes`, or None where it has none. Each starts from the one before."""
    film = contact.film_record(rolling=True)
    sizes = [nodes]
    while sizes[0] > 25:
        sizes.insert(0, sizes[0] // 2 + 1)
    grids: list[Grid] = []
    state = None
    for size in sizes:
        grids.append(Grid(size, inlet))
        start = _interpolated(state, grids[-1]) if state else _first_guess(contact, grids[-1])
        with np.errstate(all="ignore"):
            state = _newton(grids, film, start)
        yield size, state


def _first_guess(contact: PointContact, grid: Grid) -> State:
    m, _ = contact.moes
    # Newton's method closes a gap more surely than it opens one, and the fit is too low for a soft contact.
    isoviscous = 2 * m**-0.8
    least = max(1.3 * contact.hamrock_dowson()[0] / contact.film_unit, isoviscous)
    pressure = hertz_pressure(grid.radius) * grid.inner
    shape = grid.radius**2 / 2 + grid.deflection(pressure)
    return State(grid, pressure, np.zeros(grid.shape), shape - shape.min() + least)


def _interpolated(coarse: State, grid: Grid) -> State:
    oil, surface = prolong(coarse.oil_pressure), prolong(coarse.surface_pressure)
    shape = grid.radius**2 / 2 + grid.deflection(oil + surface)
    approach = max(coarse.central_gap - np.interp(0.0, grid.x, shape[:, 0]), coarse.gap.min() / 2 - shape.min())
    return State(grid, oil, surface, shape + approach)


def _newton(grids: list[Grid], film: Record, start: State) -> State | None:
    grid, oil, surface, gap = start.grid, start.oil_pressure, start.surface_pressure, start.gap
    molecule, layered = film.molecule_size / film.film_unit, film.solvation_pressure > 0
    for _ in range(_MOST_SOLVATION_STEPS if layered else _MOST_STEPS):
        forces, slope = surface_pressure(film, gap.ravel()).reshape(2, *grid.shape)
        # Leaving out the slopes that destabilise steers the iteration to a stable number of molecular layers.
        lag, slope = forces - surface, np.minimum(slope, 0)
        equations = Linearised(grids, film, oil, gap, slope)
        residual = equations.response(lag, np.zeros(grid.shape)) - equations.outflow
        total_step, approach_step, solved = equations.solve(residual, HERTZ_LOAD - grid.load(oil + surface))
        gap_step = grid.deflection(total_step, rough=True) + approach_step
        surface_step = lag + slope * gap_step
        pressure_change, closing = np.abs(total_step).max(), (-gap_step / gap).max()
        layers_crossed = np.abs(gap_step[gap < 6 * molecule]).max(initial=0) / molecule if layered else 0.0
        damping = 1 / max(1, pressure_change / _LARGEST_PRESSURE_STEP, closing / _LARGEST_CLOSING, 4 * layers_crossed)
        if not (damping > 1e-3 and np.isfinite(pressure_change)):
            return None
        before = oil + surface
        oil = np.maximum(oil + damping * (total_step - surface_step), 0) * equations.wet
        surface = surface + damping * surface_step
        gap = gap + grid.deflection(oil + surface - before) + damping * approach_step
        if not gap.min() > 0:
            return None
        if solved and pressure_change < _PRESSURE_TOLERANCE and np.abs(gap_step / gap).max() < _FILM_TOLERANCE:
            return State(grid, oil, surface, gap)
    return None

"""What the film does at one point: how freely it flows, and the surface forces across it."""

import math

import numpy as np

from tribocore.physics.kernel import Floats, Record, allocating, inlined, record
from tribocore.physics.oil.viscosity import compression, roelands_exponent

FILM = record(
    pressure_unit=float,  # Pa
    film_unit=float,  # m
    speed_number=float,  # lambda = 12 mu u R^2 / (a^3 p_H); 1 in pure squeeze, where it scales time
    log_viscosity_ratio=float,
    roelands_index=float,
    layer_thickness=float,  # m, on each wall
    layer_viscosity_ratio=float,  # the film's viscosity over the layers'
    hamaker=float,  # J
    solvation_pressure=float,  # Pa
    molecule_size=float,  # m
)

# The planes of the array that `properties` returns.
DENSITY, DENSITY_BY_PRESSURE, FLOW, FLOW_BY_PRESSURE, FLOW_BY_GAP = range(5)

_PRESSURE_STEP = 100.0  # Pa; the oil laws bend on a scale of 1e8 Pa


@inlined
def layered_cube(gap: float, layer: float, ratio: float) -> tuple[float, float]:
    """What replaces h^3 in the pressure flow between two adsorbed layers, and its slope. Lengths share any one unit.

        ratio h^3 + (1 - ratio) (h - 2 layer)^3,   ratio = the film's viscosity over the layers'

    It is Poiseuille's flow of three Newtonian layers, after the slides on inverse methods. Below two layers'
    thickness only they are left. Solid layers of 1 narrow a gap of 5 to 3:

    >>> layered_cube(5.0, 1.0, 0.0)
    (27.0, 27.0)
    """
    core = max(gap - 2 * layer, 0.0)
    return ratio * gap**3 + (1 - ratio) * core**3, 3 * (ratio * gap**2 + (1 - ratio) * core**2)


@allocating
def properties(film: Record, pressure: Floats, gap: Floats) -> Floats:
    """Density, the flow coefficient rho H^3 / (mu lambda) and their slopes, for a row of points."""
    out = np.empty((5, pressure.size))
    layer = film.layer_thickness / film.film_unit
    per_step = film.pressure_unit / _PRESSURE_STEP
    for k in range(pressure.size):
        pascal = pressure[k] * film.pressure_unit
        density = compression(pascal)
        exponent = roelands_exponent(pascal, film.log_viscosity_ratio, film.roelands_index)
        # Differences keep the laws in one place. They steer Newton's method and leave its answer alone.
        stiffer = roelands_exponent(pascal + _PRESSURE_STEP, film.log_viscosity_ratio, film.roelands_index)
        density_slope = (compression(pascal + _PRESSURE_STEP) - density) * per_step
        fluidity = density * math.exp(-exponent) / film.speed_number
        cube, cube_slope = layered_cube(max(gap[k], 0.0), layer, film.layer_viscosity_ratio)
        out[DENSITY, k] = density
        out[DENSITY_BY_PRESSURE, k] = density_slope
        out[FLOW, k] = fluidity * cube
        out[FLOW_BY_PRESSURE, k] = fluidity * cube * (density_slope / density - (stiffer - exponent) * per_step)
        out[FLOW_BY_GAP, k] = fluidity * cube_slope
    return out


@allocating
def surface_pressure(film: Record, gap: Floats) -> Floats:
    """The van der Waals and solvation pressures together, and their slope, for a row of points, in the film's units.

        p = -A / (6 pi h^3) - c exp(-h / d) cos(2 pi h / d);   smooth walls a few molecules d apart

    Israelachvili (2011), after the slides on inverse methods. A = 1e-19 J pulls with 5.305 MPa across 1 nm:

    >>> from tribocore.physics.kernel import blank
    >>> film = blank(FILM)
    >>> film.pressure_unit, film.film_unit = 1e6, 1e-9
    >>> film.hamaker, film.molecule_size = 1e-19, 1e-9
    >>> print(f"{surface_pressure(film, np.ones(1))[0, 0]:.3f}")
    -5.305
    """
    out = np.zeros((2, gap.size))
    if film.hamaker == 0 and film.solvation_pressure == 0:
        return out
    for k in range(gap.size):
        metres = gap[k] * film.film_unit
        attraction = film.hamaker / (6 * math.pi * metres**3)
        envelope = film.solvation_pressure * math.exp(-metres / film.molecule_size)
        phase = 2 * math.pi * metres / film.molecule_size
        ripple_slope = envelope * (math.cos(phase) + 2 * math.pi * math.sin(phase)) / film.molecule_size
        out[0, k] = -(attraction + envelope * math.cos(phase)) / film.pressure_unit
        out[1, k] = (3 * attraction / metres + ripple_slope) * film.film_unit / film.pressure_unit
    return out

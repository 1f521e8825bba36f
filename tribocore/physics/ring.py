"""One ring through one time step: the gap at which oil and asperities carry its load, and its friction.

Loads, forces and oil volumes are per length of circumference. The ring is rigid, massless and does not twist.
"""

import math

from tribocore.physics.contact import CONTACT, asperity_area, asperity_pressure, slip_direction
from tribocore.physics.kernel import Record, inlined, kernel, record
from tribocore.physics.land_film import (
    FILM,
    LAND,
    accept_film,
    differentiate_film,
    film_load,
    film_shear,
    inlet_side_width,
    mirror_land,
    set_gap,
    solve_film,
)
from tribocore.physics.oil import (
    AMBIENT_PRESSURE,
    heats_itself,
    outside_range,
    pressure_exponent,
    shear_factor,
    viscosity_at_rest,
)
from tribocore.physics.ring_face import GRID
from tribocore.physics.status import NOT_CONVERGED, OIL_OUT_OF_RANGE, OVERLOADED, RING_FILM_HEATS, VISCOSITY_BOUNDED

UP, DOWN = 0, 1  # the piston's direction; down is away from the head
MAX_PRESSURE_EXPONENT = 3.0  # in a rigid gap, an unbounded Barus law runs away

_MAX_ITERATIONS = 100

RING_DESIGN = record(
    lands=int,
    nodes=int,  # on each land
    land_width=float,
    land_spacing=float,  # between twin lands' middles
    elastic_pressure=float,
    boundary_coefficient=float,
    boundary_shear=float,
    flooded=int,
    conserves_oil=int,
    tolerance=float,
    grids=(GRID, 2),  # for UP and DOWN
    contact=CONTACT,
)

RING = record(
    # What the ring meets in a step; set by the caller
    speed=float,  # at the step's end; positive going down
    mean_speed=float,  # moves the oil; the speed at the end would pump it toward the reversals
    temperature=float,
    pressure_above=float,
    pressure_below=float,
    oil_met=float,
    # Results
    gap=float,
    viscous_friction=float,  # with the sign of the speed
    boundary_friction=float,
    boundary_limit=float,  # its size when sliding, and the most that it can hold at rest
    asperity_load=float,
    peak_pressure=float,  # of the oil, above that of rupture
    oil_left=float,  # on the liner behind
    oil_lost=float,  # scraped or squeezed off the leading edges; negative where a flooded ring draws more
    # State
    direction=int,
    gap_rate=float,
    gap_acceleration=float,
    oil_between=float,  # twin lands
    known_temperature=float,  # at which `viscosity` was last evaluated
    viscosity=float,
    lands=(LAND, 2),  # the leading one first
)

RING_SCRATCH = record(films=(FILM, 2))


@kernel
def start_ring(ring: Record, design: Record, gap: float) -> None:
    """At rest at the given gap, which is full of oil."""
    ring.gap, ring.direction = gap, DOWN
    ring.gap_rate = ring.gap_acceleration = ring.oil_between = ring.known_temperature = 0.0
    ring.speed = ring.viscous_friction = ring.boundary_friction = ring.asperity_load = ring.peak_pressure = 0.0
    ring.boundary_limit = 0.0
    for index in range(2):
        land = ring.lands[index]
        for node in range(design.nodes):
            land.oil[node], land.pressure[node] = gap + design.grids[DOWN].drop[node], 0.0
            land.full[node] = 0 < node < design.nodes - 1


@kernel
def advance_ring(ring: Record, design: Record, oil: Record, flow: Record, scratch: Record, duration: float) -> int:
    """Returns warning bits."""
    _face_the_motion(ring, design)
    warnings = _set_conditions(ring, design, oil, scratch, duration)
    gap, correction, converged = _balance(ring, design, flow, scratch, 1 / duration)

    rate = (gap + correction - ring.gap) / duration
    ring.gap_acceleration, ring.gap_rate, ring.gap = (rate - ring.gap_rate) / duration, rate, gap + correction
    _accept(ring, design, scratch, correction, duration)
    if not converged:
        warnings |= NOT_CONVERGED
    if ring.gap < design.contact.closest:
        warnings |= OVERLOADED
    return warnings


@inlined
def _face_the_motion(ring: Record, design: Record) -> None:
    if ring.mean_speed == 0 or (ring.mean_speed > 0) == (ring.direction == DOWN):
        return
    ring.direction = 1 - ring.direction
    for index in range(design.lands):
        mirror_land(ring.lands[index], design.nodes)
    if design.lands == 2:
        a, b = ring.lands[0], ring.lands[1]
        for node in range(design.nodes):
            a.oil[node], b.oil[node] = b.oil[node], a.oil[node]
            a.pressure[node], b.pressure[node] = b.pressure[node], a.pressure[node]
            a.full[node], b.full[node] = b.full[node], a.full[node]


@inlined
def _gas_pressures(ring: Record, design: Record, land: int) -> tuple[float, float]:
    """At a land's inlet and outlet. Slots open the space between twin lands to the gas below the ring."""
    is_upper = land == (design.lands - 1 if ring.direction == DOWN else 0)
    above = ring.pressure_above if is_upper else ring.pressure_below
    return (ring.pressure_below, above) if ring.direction == DOWN else (above, ring.pressure_below)


@inlined
def _set_conditions(ring: Record, design: Record, oil: Record, scratch: Record, duration: float) -> int:
    """Each land's supply, edge pressures and viscosities. The last follow the previous step's film."""
    warnings = OIL_OUT_OF_RANGE if outside_range(oil, ring.temperature) else 0
    if ring.temperature != ring.known_temperature:
        ring.known_temperature, ring.viscosity = ring.temperature, viscosity_at_rest(oil, ring.temperature)
    if heats_itself(oil, ring.temperature, ring.viscosity, ring.speed):
        warnings |= RING_FILM_HEATS
    viscosity = ring.viscosity * shear_factor(oil, abs(ring.speed) / ring.gap)
    # Barus with the secant through the highest pressure stands for either law.
    highest = max(ring.pressure_above, ring.pressure_below, AMBIENT_PRESSURE) + ring.peak_pressure
    exponent = pressure_exponent(oil, ring.temperature, ring.viscosity, highest)
    if exponent > MAX_PRESSURE_EXPONENT:
        warnings |= VISCOSITY_BOUNDED

    for index in range(design.lands):
        film, land = scratch.films[index], ring.lands[index]
        inlet, outlet = _gas_pressures(ring, design, index)
        if design.flooded:
            base = min(inlet, outlet)
            film.inlet_pressure, film.outlet_pressure, film.supply = inlet - base, outlet - base, 1e30
        else:
            base = 0.5 * (inlet + outlet)
            film.inlet_pressure = film.outlet_pressure = 0.0
            film.supply = ring.oil_met / duration
        film.supply_slope = 0.0
        for cell in range(design.nodes - 1):
            pressure = base - AMBIENT_PRESSURE + 0.5 * (land.pressure[cell] + land.pressure[cell + 1])
            film.viscosity[cell] = viscosity * _bounded_exp(exponent / highest * pressure)
    return warnings


@inlined
def _supply_trailing_land(trailing: Record, leading: Record, oil_between: float, passing: float, rate: float) -> None:
    """It meets the oil between the lands, `passing` times a second; in a long step, also what is laid down now."""
    fresh = 1 - rate / passing if passing > rate and leading.outflow > 0 else 0.0
    trailing.supply = max(oil_between, 0.0) * min(passing, rate) + fresh * leading.outflow
    trailing.supply_slope = fresh * leading.outflow_slope


@inlined
def _bounded_exp(x: float) -> float:
    """Within 0.1 % up to the bound, and vectorisable, which the library's is not."""
    y = min(x, MAX_PRESSURE_EXPONENT) / 16
    y = 1 + y * (1 + y * (1 / 2 + y * (1 / 6)))
    y *= y
    y *= y
    y *= y
    return y * y


@inlined
def _ring_load(ring: Record, design: Record, scratch: Record) -> float:
    """Tension, and the gas behind each land less that on its face. The higher pressure gets behind it."""
    load = design.elastic_pressure * design.land_width * design.lands
    for index in range(design.lands):
        inlet, outlet = _gas_pressures(ring, design, index)
        width = design.land_width
        if inlet != outlet and not design.flooded:
            grid = design.grids[ring.direction]
            inlet_side = inlet_side_width(scratch.films[index], ring.lands[index], grid, design.nodes)
            width = inlet_side if outlet > inlet else width - inlet_side
        load += abs(inlet - outlet) * width
    return load


@inlined
def _contact_load(design: Record, gap: float) -> tuple[float, float]:
    grid, load, slope = design.grids[UP], 0.0, 0.0
    if gap < design.contact.reach:
        for node in range(design.nodes):
            if gap + grid.drop[node] < design.contact.reach:
                pressure, pressure_slope = asperity_pressure(design.contact, gap + grid.drop[node])
                load += grid.share[node] * pressure
                slope += grid.share[node] * pressure_slope
    return design.lands * load, design.lands * slope


@inlined
def _balance(ring: Record, design: Record, flow: Record, scratch: Record, rate: float) -> tuple[float, float, bool]:
    """Newton's method on the gap, within a bracket. Returns the last gap solved, and a linear correction to it."""
    grid, nodes, speed = design.grids[ring.direction], design.nodes, abs(ring.mean_speed)
    trend = (ring.gap_rate + ring.gap_acceleration / rate) / rate
    gap = ring.gap + min(max(trend, -0.2 * ring.gap), 0.2 * ring.gap)
    narrow, wide, load, stride = 0.0, 1.0, 0.0, math.inf
    for iteration in range(_MAX_ITERATIONS):
        for index in range(design.lands):
            set_gap(scratch.films[index], grid, nodes, gap, speed, design.contact, flow)
        if iteration == 0:
            load = _ring_load(ring, design, scratch)
        carried, contact_slope = _contact_load(design, gap)
        slope, settled = contact_slope, True
        for index in range(design.lands):
            film, land = scratch.films[index], ring.lands[index]
            if index == 1 and not design.flooded:
                _supply_trailing_land(film, scratch.films[0], ring.oil_between, speed / design.land_spacing, rate)
            settled &= solve_film(film, land, grid, nodes, rate, design.conserves_oil != 0)
            differentiate_film(film, land, grid, nodes, rate, speed)
            film_carries, film_slope = film_load(film, land, grid, nodes)
            carried, slope = carried + film_carries, slope + film_slope

        surplus = carried - load
        step = -surplus / slope if slope < 0 else math.copysign(gap, surplus)
        if abs(surplus) <= design.tolerance * load and abs(step) <= 0.4 * design.tolerance * gap:
            return gap, step, settled
        narrow, wide = (gap, wide) if surplus > 0 else (narrow, gap)
        if wide - narrow < 1e-13 * gap or iteration == _MAX_ITERATIONS - 1:
            break
        if contact_slope < 0.5 * slope < 0 < carried:
            step = -math.log(carried / load) * carried / slope  # contact is close to exponential in the gap
        # Deep in contact the slope is inexact, and Newton's method may creep: then gallop, or bisect.
        creeping, bracketed = iteration > 4 and abs(step) > 0.5 * stride, narrow > 0 and wide < 1
        if iteration > 4 and not bracketed:
            step = math.copysign(max(abs(step), 3 * stride), step)
        step = min(max(step, -0.5 * gap), gap)
        if not narrow < gap + step < wide or (creeping and bracketed):
            step = 0.5 * (narrow + wide) - gap
        gap, stride = gap + step, abs(step)
    return gap, 0.0, wide - narrow < 1e-13 * gap


@inlined
def _accept(ring: Record, design: Record, scratch: Record, correction: float, duration: float) -> None:
    grid, nodes = design.grids[ring.direction], design.nodes
    sliding = pushed = peak = 0.0
    for index in range(design.lands):
        film, land = scratch.films[index], ring.lands[index]
        peak = max(peak, accept_film(film, land, nodes, correction))
        land_sliding, land_pushed = film_shear(film, land, grid, nodes, correction)
        sliding, pushed = sliding + land_sliding, pushed + land_pushed

    leading, trailing = scratch.films[0], scratch.films[design.lands - 1]
    ring.oil_left = max(trailing.outflow * duration, 0.0)
    ring.oil_lost = ring.oil_met - (leading.inflow - trailing.outflow) * duration - ring.oil_left
    if design.lands == 2:
        reached = ring.oil_between if design.flooded else trailing.supply * duration
        passed = max(leading.outflow * duration, 0.0)
        ring.oil_between += passed - reached
        ring.oil_lost += reached - passed + (leading.outflow - trailing.inflow) * duration

    load = area = 0.0
    if ring.gap < design.contact.reach:
        for node in range(nodes):
            if ring.gap + grid.drop[node] < design.contact.reach:
                load += grid.share[node] * asperity_pressure(design.contact, ring.gap + grid.drop[node])[0]
                area += grid.share[node] * asperity_area(design.contact, ring.gap + grid.drop[node])
    slip = slip_direction(ring.speed)
    ring.peak_pressure, ring.asperity_load = peak, design.lands * load
    ring.viscous_friction = sliding * ring.speed + (pushed if ring.direction == DOWN else -pushed) * abs(slip)
    ring.boundary_limit = design.lands * (design.boundary_coefficient * load + design.boundary_shear * area)
    ring.boundary_friction = ring.boundary_limit * slip

"""The average Reynolds equation across one land of a ring, at a given gap.

Finite volumes and implicit Euler, with Elrod-Adams cavitation. A node is either full, with an unknown
pressure, or open, at zero pressure and with an unknown oil fraction. Through the cell after node i flows

    q[i] = drag[i] fraction[i] - (p[i + 1] - p[i]) / resistance[i]

In one dimension that needs no matrix: each open node and the run of full nodes after it follow from the
flow that arrives, so one march from the inlet solves the film. A second march gives its derivative by the gap.
"""

from tribocore.physics.flow_factors import between, flow_place
from tribocore.physics.kernel import Record, inlined, record
from tribocore.physics.ring_face import MAX_NODES

_NODAL = (float, MAX_NODES)

LAND = record(
    oil=_NODAL,  # thickness of the oil at each node
    pressure=_NODAL,  # above that of rupture
    full=(int, MAX_NODES),
)

FILM = record(
    # Set by the caller
    supply=float,  # the oil that the liner brings [m2/s]
    supply_slope=float,  # its derivative by the gap
    inlet_pressure=float,
    outlet_pressure=float,
    viscosity=_NODAL,
    # At each cell
    resistance=_NODAL,
    drag=_NODAL,  # what a full cell carries along with no pressure gradient
    inverse_gap=_NODAL,
    excess=_NODAL,
    sliding_shear=_NODAL,
    pressure_shear=_NODAL,
    # At each node
    room=_NODAL,  # the mean local gap: the oil that a full node holds
    fraction=_NODAL,
    # Derivatives by the gap
    pressure_slope=_NODAL,
    oil_slope=_NODAL,
    inflow=float,
    inflow_slope=float,
    outflow=float,
    outflow_slope=float,
)


@inlined
def set_gap(film: Record, grid: Record, nodes: int, gap: float, speed: float, contact: Record, flow: Record) -> None:
    sigma, dominance = contact.roughness, contact.dominance
    for cell in range(nodes - 1):
        local = gap + 0.5 * (grid.drop[cell] + grid.drop[cell + 1])
        index, weight = flow_place(local, sigma)
        a, b = flow.rows[index], flow.rows[index + 1]
        film.resistance[cell] = between(a.along, b.along, weight)
        film.excess[cell] = between(a.mean_excess, b.mean_excess, weight)
        film.drag[cell] = between(a.shear_flow, b.shear_flow, weight)
        film.sliding_shear[cell] = between(a.sliding_shear, b.sliding_shear, weight) + abs(dominance) * between(
            a.rough_shear, b.rough_shear, weight
        )
        film.pressure_shear[cell] = between(a.pressure_shear, b.pressure_shear, weight)
    # Apart from the look-ups, so that this loop can be vectorised.
    for cell in range(nodes - 1):
        local = gap + 0.5 * (grid.drop[cell] + grid.drop[cell + 1])
        conductance = film.resistance[cell] * local * local
        inverse = 1 / (conductance * local)
        film.resistance[cell] = 12 * film.viscosity[cell] * grid.cell[cell] * inverse
        film.inverse_gap[cell] = conductance * inverse
        film.drag[cell] = 0.5 * speed * (local + sigma * (film.excess[cell] + dominance * film.drag[cell]))
    for node in range(1, nodes - 1):
        film.room[node] = gap + grid.drop[node] + 0.5 * sigma * (film.excess[node - 1] + film.excess[node])


@inlined
def solve_film(film: Record, land: Record, grid: Record, nodes: int, rate: float, ruptures: bool) -> bool:
    """Find the pressures and fractions, and which nodes are full. `rate` is one over the time step."""
    for _ in range(3 * nodes):
        _march(film, land, grid, nodes, rate)
        if not (ruptures and _switch_nodes(film, land, nodes)):
            return True
    return False


@inlined
def _march(film: Record, land: Record, grid: Record, nodes: int, rate: float) -> None:
    last = nodes - 1
    pressure = land.pressure
    pressure[0] = film.inlet_pressure
    start, flow = 0, 0.0
    while start < last:
        # Sum the rise in pressure from `start` to the next open node, as rise - resistance * flow.
        end, stored, rise, resistance = start + 1, 0.0, 0.0, film.resistance[start]
        while land.full[end]:
            stored += rate * grid.share[end] * (film.room[end] - land.oil[end])
            rise += film.resistance[end] * (film.drag[end] + stored)
            resistance += film.resistance[end]
            end += 1
        pressure[end] = film.outlet_pressure if end == last else 0.0
        rise -= pressure[end] - pressure[start]

        if start == 0:
            # The inlet takes all that is supplied, up to what it would take if flooded.
            flow = film.inflow = min(film.supply, (rise + film.resistance[0] * film.drag[0]) / resistance)
            dragged = (resistance * flow - rise) / film.resistance[0]
            film.fraction[0] = min(max(dragged / film.drag[0], 0.0), 1.0) if film.drag[0] > 0 else 1.0
        else:
            storage = rate * grid.share[start]
            flow += storage * land.oil[start]
            scale = 1 / (film.resistance[start] * film.drag[start] + resistance * storage * film.room[start])
            film.fraction[start] = fraction = (resistance * flow - rise) * scale
            flow -= storage * film.room[start] * fraction
            dragged = film.drag[start] * fraction

        level = pressure[start] + film.resistance[start] * (dragged - flow)
        for node in range(start + 1, end):
            pressure[node], film.fraction[node] = level, 1.0
            flow -= rate * grid.share[node] * (film.room[node] - land.oil[node])
            level += film.resistance[node] * (film.drag[node] - flow)
        start = end
    film.outflow = flow


@inlined
def _switch_nodes(film: Record, land: Record, nodes: int) -> bool:
    """Open the nodes under tension and close the overfull ones. The margins keep rounding from cycling them."""
    switched = False
    for node in range(1, nodes - 1):
        wrong = (land.pressure[node] < -1e-3) | (film.fraction[node] > 1 + 1e-9)
        land.full[node] ^= wrong
        switched |= wrong
    return switched


@inlined
def differentiate_film(film: Record, land: Record, grid: Record, nodes: int, rate: float, speed: float) -> None:
    """The march again, for the change per unit of gap. The flow factors' own change is left out."""
    last = nodes - 1
    pressure = land.pressure
    start, flow = 0, 0.0
    while start < last:
        easing = 3 * film.inverse_gap[start] * (pressure[start + 1] - pressure[start])
        end, stored, rise, resistance = start + 1, 0.0, -easing, film.resistance[start]
        while land.full[end]:
            stored += rate * grid.share[end]
            rise += film.resistance[end] * (0.5 * speed + stored)
            rise -= 3 * film.inverse_gap[end] * (pressure[end + 1] - pressure[end])
            resistance += film.resistance[end]
            end += 1

        if start == 0:
            if_flooded = (rise + film.resistance[0] * 0.5 * speed) / resistance
            flow = film.inflow_slope = if_flooded if film.inflow < film.supply else film.supply_slope
            dragged = (resistance * flow - rise) / film.resistance[0]
        else:
            storage, fraction = rate * grid.share[start], film.fraction[start]
            flow -= storage * fraction
            dragged = 0.5 * speed * fraction
            scale = 1 / (film.resistance[start] * film.drag[start] + resistance * storage * film.room[start])
            filling = (resistance * flow - rise - film.resistance[start] * dragged) * scale
            film.oil_slope[start] = fraction + film.room[start] * filling
            flow -= storage * film.room[start] * filling
            dragged += film.drag[start] * filling

        film.pressure_slope[start] = 0.0
        level = film.resistance[start] * (dragged - flow) - easing
        for node in range(start + 1, end):
            film.pressure_slope[node], film.oil_slope[node] = level, 1.0
            flow -= rate * grid.share[node]
            level += film.resistance[node] * (0.5 * speed - flow)
            level -= 3 * film.inverse_gap[node] * (pressure[node + 1] - pressure[node])
        start = end
    film.pressure_slope[last] = 0.0
    film.outflow_slope = flow


@inlined
def film_load(film: Record, land: Record, grid: Record, nodes: int) -> tuple[float, float]:
    """The load per length of circumference, and its derivative by the gap. Tension carries nothing."""
    load = slope = 0.0
    for node in range(nodes):
        share = grid.share[node] if land.pressure[node] > 0 else 0.0
        load += share * land.pressure[node]
        slope += share * film.pressure_slope[node]
    return load, slope


@inlined
def accept_film(film: Record, land: Record, nodes: int, correction: float) -> float:
    """Keep the film, moved linearly to a gap wider by `correction`, which conserves oil. Returns its peak."""
    peak = max(film.inlet_pressure, film.outlet_pressure)
    for node in range(1, nodes - 1):
        land.oil[node] = film.fraction[node] * film.room[node] + correction * film.oil_slope[node]
        land.pressure[node] = max(land.pressure[node] + correction * film.pressure_slope[node], 0.0)
        film.fraction[node] = min(max(land.oil[node] / (film.room[node] + correction), 0.0), 1.0)
    for node in range(1, nodes - 1):
        peak = max(peak, land.pressure[node])
    film.supply += correction * film.supply_slope
    film.inflow += correction * film.inflow_slope
    film.outflow += correction * film.outflow_slope
    return peak


@inlined
def film_shear(film: Record, land: Record, grid: Record, nodes: int, correction: float) -> tuple[float, float]:
    """Shear force per length of circumference: that of sliding, per unit of speed, and that of the pressure."""
    sliding = pushed = 0.0
    for cell in range(nodes - 1):
        inverse_gap = film.inverse_gap[cell] * (1 - correction * film.inverse_gap[cell])
        wetted = film.fraction[cell] * grid.cell[cell]  # upwind, as in the flow
        sliding += film.viscosity[cell] * film.sliding_shear[cell] * wetted * inverse_gap
        pushed += film.pressure_shear[cell] * (land.pressure[cell + 1] - land.pressure[cell]) / inverse_gap
    # The steady leak between unequal edge pressures drags on the liner too, but it is gas force, not friction.
    if film.inlet_pressure != film.outlet_pressure:
        leak = resistance = 0.0
        for cell in range(nodes - 1):
            leak += film.pressure_shear[cell] * film.resistance[cell] / film.inverse_gap[cell]
            resistance += film.resistance[cell]
        pushed -= (film.outlet_pressure - film.inlet_pressure) * leak / resistance
    return sliding, 0.5 * pushed


@inlined
def inlet_side_width(film: Record, land: Record, grid: Record, nodes: int) -> float:
    """The width on which the inlet's gas pressure acts, in effect; the outlet's acts on the rest.

    Gas passes freely where the gap is unwetted, and its pressure falls across the oil as a steady leak's does.
    """
    position = resistance = moment = 0.0
    for cell in range(nodes - 1):
        node = max(cell, 1)
        wetted = min(max(10 * land.oil[node] / film.room[node] - 9, 0.01), 1.0)
        resistance += wetted * film.resistance[cell]
        moment += wetted * film.resistance[cell] * (position + 0.5 * grid.cell[cell])
        position += grid.cell[cell]
    return moment / resistance


@inlined
def mirror_land(land: Record, nodes: int) -> None:
    for node in range(nodes // 2):
        other = nodes - 1 - node
        land.oil[node], land.oil[other] = land.oil[other], land.oil[node]
        land.pressure[node], land.pressure[other] = land.pressure[other], land.pressure[node]
        land.full[node], land.full[other] = land.full[other], land.full[node]

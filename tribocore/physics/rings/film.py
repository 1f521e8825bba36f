"""The average Reynolds equation across one land of a ring, at a given gap.

Finite volumes and implicit Euler, with Elrod-Adams cavitation. A node is either full, with an unknown
pressure, or open, at zero pressure and with an unknown oil fraction. Through the cell after node i flows

    q[i] = drag[i] fraction[i] - (p[i + 1] - p[i]) / resistance[i]

An open node holds the thickness of oil that flows on from it, as far as it has room. Holding the same fraction
instead would store too little behind the crest, and starve the ring after each reversal by an error of first order.

In one dimension that needs no matrix: each open node and the run of full nodes after it follow from the
flow that arrives, so one march from the inlet solves the film. A second march gives its derivative by the gap.

Reynolds (1886), Patir and Cheng (1978), Elrod and Adams (1974). All is in SI, per length of circumference.
"""

import numpy as np

from tribocore.physics.kernel import Record, inlined, record
from tribocore.physics.rings.face import MAX_NODES
from tribocore.physics.surfaces.honing import (
    ALONG,
    CARRIED,
    EXCESS,
    FULLEST,
    HONING_COLUMNS,
    LIFT,
    LIFT_FALL,
    LIFT_SLOPE,
    PUSHED,
    SHEAR,
    emptiness,
    honing_place,
    look_up,
)

_NODAL = (float, MAX_NODES)
_SEALING = 0.9  # how full of oil a node is when it begins to hold back gas
_UNSEALED = 0.01  # an emptier node's resistance to gas, over a full one's
_TENSION = -1e-3  # Pa; with _OVERFULL, a margin that keeps rounding from cycling a node
_OVERFULL = 1 + 1e-9
_SCARCE = 0.4  # the oil fraction below which the lift, known down to here, fades to nothing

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
    row=(np.int32, MAX_NODES + 1),  # of the honing's table, and the weight of the next
    weight=(np.float32, MAX_NODES + 1),
    factors=(np.float32, (MAX_NODES, HONING_COLUMNS)),
    resistance=_NODAL,
    drag=_NODAL,  # what a full cell carries along with no pressure gradient
    drag_slope=_NODAL,  # its derivative by the gap
    inverse_gap=_NODAL,
    cell_room=_NODAL,
    fraction=_NODAL,
    spread=_NODAL,  # the fraction per unit of oil that arrives, between two open nodes
    fullest=_NODAL,  # the highest fraction from the inlet to here
    # At each node
    room=_NODAL,  # the mean local gap: the oil that a full node holds
    oil=_NODAL,
    sealed=_NODAL,  # against gas, from 0 to 1
    # Derivatives by the gap
    pressure_slope=_NODAL,
    oil_slope=_NODAL,
    inflow=float,
    inflow_slope=float,
    outflow=float,
    outflow_slope=float,
)


@inlined
def set_gap(film: Record, grid: Record, nodes: int, gap: float, speed: float, honing: Record, roughness: float) -> None:
    # In separate loops, so that each can be vectorised.
    factors = film.factors
    for cell in range(nodes - 1):
        place = honing_place(gap + grid.middle[cell], roughness)
        row = np.int32(place)
        film.row[cell], film.weight[cell] = row, place - row
    for cell in range(nodes - 1):
        look_up(factors[cell], honing, film.row[cell], film.weight[cell])
    for cell in range(nodes - 1):
        local = gap + grid.middle[cell]
        conductance = factors[cell, ALONG] * local * local
        carried = local + factors[cell, CARRIED]
        divisor = max(carried, 0.5 * local)
        shared = 1 / (conductance * local * divisor)  # one division serves three
        inverse = shared * divisor
        film.resistance[cell] = 12 * film.viscosity[cell] * grid.cell[cell] * inverse
        film.inverse_gap[cell] = conductance * inverse
        film.cell_room[cell] = local + factors[cell, EXCESS]
        film.drag[cell] = 0.5 * speed * carried
        # What the roughness carries falls about as 1 / gap. Without that, a starved ring's predicted gap zigzags.
        film.drag_slope[cell] = 0.5 * speed * local * shared * conductance * local
    for node in range(1, nodes - 1):
        film.room[node] = gap + grid.drop[node] + 0.5 * (factors[node - 1, EXCESS] + factors[node, EXCESS])


@inlined
def solve_film(film: Record, land: Record, grid: Record, nodes: int, rate: float, ruptures: bool) -> bool:
    """Find the pressures and fractions, and which nodes are full. `rate` is one over the time step."""
    for cell in range(nodes - 1):
        film.spread[cell] = 1 / (film.drag[cell] + rate * grid.share[cell] * film.cell_room[cell])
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
        if 0 < start < last - 1 and not land.full[start + 1]:  # the commonest case, without its division
            fraction = (flow + rate * grid.share[start] * land.oil[start]) * film.spread[start]
            oil = fraction * film.cell_room[start]
            if fraction < 1 and oil < film.room[start]:
                film.fraction[start], film.oil[start], pressure[start + 1] = fraction, oil, 0.0
                start, flow = start + 1, film.drag[start] * fraction
                continue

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
            fraction, oil = _share_oil(film, start, resistance * flow - rise, resistance * storage)
            film.fraction[start], film.oil[start] = fraction, oil
            flow -= storage * oil
            dragged = film.drag[start] * fraction

        level = pressure[start] + film.resistance[start] * (dragged - flow)
        for node in range(start + 1, end):
            pressure[node], film.fraction[node], film.oil[node] = level, 1.0, film.room[node]
            flow -= rate * grid.share[node] * (film.room[node] - land.oil[node])
            level += film.resistance[node] * (film.drag[node] - flow)
        start = end
    film.outflow = flow


@inlined
def _share_oil(film: Record, node: int, total: float, holding: float) -> tuple[float, float]:
    """The fraction that flows on from an open node and the oil that stays, given passing fraction + holding oil."""
    passing, room, cell_room = film.resistance[node] * film.drag[node], film.room[node], film.cell_room[node]
    fraction = total / (passing + holding * cell_room)
    if fraction * cell_room <= min(room, cell_room):
        return fraction, fraction * cell_room
    if total >= passing + holding * room:  # overfull, so the node will be closed
        fraction = total / (passing + holding * room)
        return fraction, fraction * room
    if room < cell_room:  # brimming, in a widening gap
        return (total - holding * room) / passing, room
    return 1.0, (total - passing) / holding  # filling up, behind a full cell


@inlined
def _switch_nodes(film: Record, land: Record, nodes: int) -> bool:
    """Open the nodes under tension and close the overfull ones."""
    switched = False
    for node in range(1, nodes - 1):
        wrong = (land.pressure[node] < _TENSION) | (film.fraction[node] > _OVERFULL)
        land.full[node] ^= wrong
        switched |= wrong
    return switched


@inlined
def differentiate_film(film: Record, land: Record, grid: Record, nodes: int, rate: float) -> None:
    """The march again, for the change per unit of gap. The pressure flow factor's own change is left out."""
    last = nodes - 1
    pressure = land.pressure
    start, flow = 0, 0.0
    while start < last:
        fraction = film.fraction[start]
        if 0 < start < last - 1 and not land.full[start + 1] and fraction < 1 and film.oil[start] < film.room[start]:
            filling = (flow - (film.drag_slope[start] + rate * grid.share[start]) * fraction) * film.spread[start]
            film.oil_slope[start], film.pressure_slope[start] = fraction + film.cell_room[start] * filling, 0.0
            start, flow = start + 1, film.drag_slope[start] * fraction + film.drag[start] * filling
            continue

        easing = 3 * film.inverse_gap[start] * (pressure[start + 1] - pressure[start])
        end, stored, rise, resistance = start + 1, 0.0, -easing, film.resistance[start]
        while land.full[end]:
            stored += rate * grid.share[end]
            rise += film.resistance[end] * (film.drag_slope[end] + stored)
            rise -= 3 * film.inverse_gap[end] * (pressure[end + 1] - pressure[end])
            resistance += film.resistance[end]
            end += 1

        if start == 0:
            if_flooded = (rise + film.resistance[0] * film.drag_slope[start]) / resistance
            flow = film.inflow_slope = if_flooded if film.inflow < film.supply else film.supply_slope
            dragged = (resistance * flow - rise) / film.resistance[0]
        else:
            storage = rate * grid.share[start]
            dragged, holding = film.drag_slope[start] * fraction, resistance * storage
            total = resistance * flow - rise - film.resistance[start] * dragged
            if film.oil[start] >= film.room[start]:
                oil_slope = 1.0
                dragged += (total - holding) / film.resistance[start]
            elif fraction >= 1:
                oil_slope = total / holding
            else:
                scale = 1 / (film.resistance[start] * film.drag[start] + holding * film.cell_room[start])
                filling = (total - holding * fraction) * scale
                oil_slope = fraction + film.cell_room[start] * filling
                dragged += film.drag[start] * filling
            film.oil_slope[start] = oil_slope
            flow -= storage * oil_slope

        film.pressure_slope[start] = 0.0
        level = film.resistance[start] * (dragged - flow) - easing
        for node in range(start + 1, end):
            film.pressure_slope[node], film.oil_slope[node] = level, 1.0
            flow -= rate * grid.share[node]
            level += film.resistance[node] * (film.drag_slope[node] - flow)
            level -= 3 * film.inverse_gap[node] * (pressure[node + 1] - pressure[node])
        start = end
    film.pressure_slope[last] = film.oil_slope[0] = 0.0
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
def honing_load(film: Record, land: Record, grid: Record, nodes: int, speed: float) -> tuple[float, float]:
    """What cavitation between the asperities carries beyond the film's own pressure, and its derivative by the gap."""
    load = slope = 0.0
    for cell in range(nodes - 1):
        fraction, fall = film.fraction[cell], film.factors[cell, LIFT_FALL]
        empty = emptiness(fraction)
        root = max(film.factors[cell, LIFT] - fall * empty, 0.0)
        cube = film.viscosity[cell] * speed * min(fraction * (1 / _SCARCE), 1.0) * root * root * root
        pressure = 0.5 * (land.pressure[cell] + land.pressure[cell + 1])
        extra = cube * root - max(pressure, 0.0)
        filling = (fraction < FULLEST) * (film.oil_slope[cell] - fraction) / (2 * empty * film.cell_room[cell])
        extra_slope = 4 * cube * (film.factors[cell, LIFT_SLOPE] + fall * filling)
        extra_slope -= (pressure > 0) * 0.5 * (film.pressure_slope[cell] + film.pressure_slope[cell + 1])
        width = (extra > 0) * grid.cell[cell]
        load += width * extra
        slope += width * extra_slope
    return load, slope


@inlined
def accept_film(film: Record, land: Record, nodes: int, correction: float) -> float:
    """Keep the film, moved linearly to a gap wider by `correction`, which conserves oil. Returns its peak."""
    peak = max(film.inlet_pressure, film.outlet_pressure)
    for node in range(1, nodes - 1):
        land.oil[node] = film.oil[node] + correction * film.oil_slope[node]
        land.pressure[node] = max(land.pressure[node] + correction * film.pressure_slope[node], 0.0)
        least = film.fraction[node] if film.oil[node] >= film.room[node] else 0.0
        film.fraction[node] = min(max(land.oil[node] / (film.cell_room[node] + correction), least), 1.0)
    for node in range(1, nodes - 1):
        peak = max(peak, land.pressure[node])
    film.supply += correction * film.supply_slope
    film.inflow += correction * film.inflow_slope
    film.outflow += correction * film.outflow_slope
    return peak


@inlined
def film_shear(
    film: Record, land: Record, grid: Record, nodes: int, correction: float, inlet_shear: float
) -> tuple[float, float]:
    """Shear force per length of circumference: that of sliding, per unit of speed, and that of the pressure."""
    sliding = pushed = fullest = 0.0
    # Oil lies on the liner, and clings to the face only once it has nearly filled the gap.
    for cell in range(nodes - 1):
        fullest = film.fullest[cell] = max(fullest, film.fraction[cell])
    for cell in range(nodes - 1):
        inverse_gap = film.inverse_gap[cell] * (1 - correction * film.inverse_gap[cell])
        wetted = (inlet_shear + (1 - inlet_shear) * film.fullest[cell] ** 3) * film.fraction[cell] * grid.cell[cell]
        sliding += film.viscosity[cell] * film.factors[cell, SHEAR] * wetted * inverse_gap
        pushed += film.factors[cell, PUSHED] * (land.pressure[cell + 1] - land.pressure[cell]) / inverse_gap
    # The steady leak between unequal edge pressures drags on the liner too, but it is gas force, not friction.
    if film.inlet_pressure != film.outlet_pressure:
        leak = resistance = 0.0
        for cell in range(nodes - 1):
            leak += film.factors[cell, PUSHED] * film.resistance[cell] / film.inverse_gap[cell]
            resistance += film.resistance[cell]
        pushed -= (film.outlet_pressure - film.inlet_pressure) * leak / resistance
    return sliding, 0.5 * pushed


@inlined
def inlet_side_width(film: Record, land: Record, grid: Record, nodes: int, correction: float) -> float:
    """The width on which the inlet's gas pressure acts, in effect, in an accepted film. The outlet's has the rest.

    Gas passes freely where the gap is unwetted, and its pressure falls across the oil as a steady leak's does.
    """
    sealed = film.sealed
    for node in range(1, nodes - 1):
        fullness = land.oil[node] / (film.room[node] + correction)
        sealed[node] = min(max((fullness - _SEALING) * (1 / (1 - _SEALING)), _UNSEALED), 1.0)
    sealed[0], sealed[nodes - 1] = sealed[1], sealed[nodes - 2]
    resistance = moment = 0.0
    for cell in range(nodes - 1):
        own = (sealed[cell] + sealed[cell + 1]) * film.resistance[cell]
        resistance += own
        moment += own * grid.centre[cell]
    return moment / resistance


@inlined
def mirror_land(land: Record, nodes: int) -> None:
    for node in range(nodes // 2):
        other = nodes - 1 - node
        land.oil[node], land.oil[other] = land.oil[other], land.oil[node]
        land.pressure[node], land.pressure[other] = land.pressure[other], land.pressure[node]
        land.full[node], land.full[other] = land.full[other], land.full[node]

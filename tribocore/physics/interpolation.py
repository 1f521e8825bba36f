"""Smooth interpolation on an uneven grid."""

from tribocore.physics.kernel import Floats, Record, kernel, record

# The value at a place is the sum of `count` weights times the values from the node `first` on.
STENCIL = record(first=int, count=int, weights=(float, 4))


@kernel
def place_stencil(stencil: Record, nodes: Floats, count: int, place: float) -> None:
    """Blend the parabolas through the three nodes on either side, which keeps the slope continuous.

    Beyond the nodes the nearest value holds. Two nodes give a straight line.
    """
    place = min(max(place, nodes[0]), nodes[count - 1])
    cell = 0
    while cell < count - 2 and place > nodes[cell + 1]:
        cell += 1
    stencil.first = max(cell - 1, 0)
    stencil.count = min(cell + 3, count) - stencil.first
    for index in range(4):
        stencil.weights[index] = 0.0
    if stencil.count < 4:
        _add_polynomial(stencil, nodes, 0, stencil.count, place, 1.0)
    else:
        along = (place - nodes[cell]) / (nodes[cell + 1] - nodes[cell])
        _add_polynomial(stencil, nodes, 0, 3, place, 1 - along)
        _add_polynomial(stencil, nodes, 1, 4, place, along)


@kernel
def _add_polynomial(stencil: Record, nodes: Floats, start: int, end: int, place: float, share: float) -> None:
    for index in range(start, end):
        weight = share
        for other in range(start, end):
            if other != index:
                node = nodes[stencil.first + other]
                weight *= (place - node) / (nodes[stencil.first + index] - node)
        stencil.weights[index] += weight

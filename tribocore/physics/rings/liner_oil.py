"""The oil that lies on the liner, as volumes per length of circumference in equal cells along it.

The stretch above each ring keeps cells of its own, so a cell that a ring divides is never mixed, and oil
is conserved exactly whatever the step. Positions are measured down from the top ring's upper reversal.
"""

from tribocore.physics.kernel import Floats, inlined

LINER_CELLS = 256


@inlined
def take_oil(cells: Floats, start: float, end: float, limit: float) -> float:
    """Remove the oil between two positions, in cells, from a stretch that runs from `start` to `limit`."""
    low, high = min(start, end), max(start, end)
    first, last = min(start, limit), max(start, limit)
    taken = 0.0
    for cell in range(_cell(low), _cell(high) + 1):
        swept = min(high, cell + 1) - max(low, cell)
        if swept > 0:
            covered = min(last, cell + 1) - max(first, cell)
            part = cells[cell] * min(swept / covered, 1.0) if covered > swept else cells[cell]
            cells[cell] -= part
            taken += part
    return taken


@inlined
def leave_oil(cells: Floats, start: float, end: float, volume: float) -> None:
    """Spread a volume evenly between two positions, in cells."""
    low, high = min(start, end), max(start, end)
    first, last = _cell(low), _cell(high)
    remaining = volume
    for cell in range(first, last):
        part = volume * (cell + 1 - max(low, cell)) / (high - low)
        cells[cell] += part
        remaining -= part
    cells[last] += max(remaining, 0.0)


@inlined
def _cell(position: float) -> int:
    return min(max(int(position), 0), LINER_CELLS - 1)

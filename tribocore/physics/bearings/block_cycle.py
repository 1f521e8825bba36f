"""A direct solver for five-point equations on a closed band: columns of LANES nodes, joined in a cycle.

It is block Thomas elimination, with one column left as a border that closes the cycle. Idle columns, whose
unknowns are all fixed, cost nothing, and an idle border spares most of the work.
"""

from tribocore.physics.bearings.limits import MAX_COLUMNS
from tribocore.physics.kernel import Floats, Record, inlined, kernel, record

LANES = 6  # fixed, so that the loops over a block unroll

COLUMNS = (float, (MAX_COLUMNS, LANES))

# Column i's equations:
# (diag(lower) + spread gather') x[behind] + block x[i] + (diag(upper) + spread_back gather') x[ahead].
CYCLE = record(
    count=int,
    closed=int,  # whether the border has unknowns
    order=(int, MAX_COLUMNS),  # each column is ahead of the one before; the last is the border
    idle=(int, MAX_COLUMNS),
    lower=COLUMNS,
    upper=COLUMNS,
    spreads=int,  # whether the terms of rank one are in use
    spread=COLUMNS,
    spread_back=COLUMNS,
    gather=COLUMNS,  # indexed by the column that it reads
    block=(float, (MAX_COLUMNS, LANES, LANES)),
    echo=(float, (LANES, MAX_COLUMNS, LANES)),  # the chain's response to each unknown of the border
    work=(float, (2, LANES)),
)


@kernel
def factorise(cycle: Record) -> None:
    """Replace the blocks with the inverses of their Schur complements."""
    last = cycle.count - 1
    first, end, border = cycle.order[0], cycle.order[last - 1], cycle.order[last]
    for k in range(last):
        i, behind = cycle.order[k], cycle.order[max(k - 1, 0)]
        if cycle.idle[i]:
            continue
        if k > 0 and not cycle.idle[behind]:
            _eliminate(cycle, i, behind)
        _invert(cycle, i)
    cycle.closed = not cycle.idle[border]
    if not cycle.closed:
        return
    for lane in range(LANES):
        echo = cycle.echo[lane]
        for i in range(cycle.count):
            for j in range(LANES):
                echo[i, j] = 0.0
        if cycle.spreads:
            for j in range(LANES):
                echo[first, j] = cycle.spread[first, j] * cycle.gather[border, lane]
                echo[end, j] += cycle.spread_back[end, j] * cycle.gather[border, lane]
        echo[first, lane] += cycle.lower[first, lane]
        echo[end, lane] += cycle.upper[end, lane]
        _solve_chain(cycle, echo)
        for j in range(LANES):
            cycle.block[border, j, lane] += cycle.work[0, j]
    _invert(cycle, border)


@kernel
def solve(cycle: Record, x: Floats) -> None:
    """Replace the right-hand sides `x[column, lane]` with the solution."""
    border = cycle.order[cycle.count - 1]
    _solve_chain(cycle, x)
    for j in range(LANES):
        cycle.work[1, j] = 0.0
    if cycle.closed:
        for lane in range(LANES):
            value = _row_times_work(cycle, border, lane)
            cycle.work[1, lane] = value
            for i in range(cycle.count):
                for j in range(LANES):
                    x[i, j] -= value * cycle.echo[lane, i, j]
    for j in range(LANES):
        x[border, j] = cycle.work[1, j]


@kernel
def _solve_chain(cycle: Record, x: Floats) -> None:
    """Solve all but the border, and leave what remains of the border's right-hand side in `work[0]`."""
    last = cycle.count - 1
    for k in range(last):
        i = cycle.order[k]
        if cycle.idle[i]:
            for j in range(LANES):
                x[i, j] = 0.0
            continue
        _less_behind(cycle, x, i, cycle.order[max(k - 1, 0)], 1.0 if k > 0 else 0.0)
        for j in range(LANES):
            x[i, j] = _row_times_work(cycle, i, j)
    for k in range(last - 2, -1, -1):
        i, ahead = cycle.order[k], cycle.order[k + 1]
        if not (cycle.idle[i] or cycle.idle[ahead]):
            for j in range(LANES):
                cycle.work[0, j] = cycle.upper[i, j] * x[ahead, j]
            if cycle.spreads:
                _add_spread_back(cycle, i, _gathered(cycle, x, ahead))
            for j in range(LANES):
                x[i, j] -= _row_times_work(cycle, i, j)
    border = cycle.order[last]
    _less_behind(cycle, x, border, cycle.order[last - 1], 1.0)
    for j in range(LANES):
        cycle.work[0, j] -= cycle.upper[border, j] * x[cycle.order[0], j]
    if cycle.spreads:
        _add_spread_back(cycle, border, -_gathered(cycle, x, cycle.order[0]))


@inlined
def _gathered(cycle: Record, x: Floats, i: int) -> float:
    total = 0.0
    for j in range(LANES):
        total += cycle.gather[i, j] * x[i, j]
    return total


@inlined
def _add_spread_back(cycle: Record, i: int, gathered: float) -> None:
    for j in range(LANES):
        cycle.work[0, j] += cycle.spread_back[i, j] * gathered


@inlined
def _less_behind(cycle: Record, x: Floats, i: int, behind: int, weight: float) -> None:
    for j in range(LANES):
        cycle.work[0, j] = x[i, j] - weight * cycle.lower[i, j] * x[behind, j]
    if cycle.spreads:
        gathered = _gathered(cycle, x, behind)
        for j in range(LANES):
            cycle.work[0, j] -= weight * cycle.spread[i, j] * gathered


@inlined
def _row_times_work(cycle: Record, i: int, row: int) -> float:
    total = 0.0
    for j in range(LANES):
        total += cycle.block[i, row, j] * cycle.work[0, j]
    return total


@inlined
def _eliminate(cycle: Record, i: int, behind: int) -> None:
    for row in range(LANES):
        lower = cycle.lower[i, row]
        for j in range(LANES):
            cycle.block[i, row, j] -= lower * cycle.block[behind, row, j] * cycle.upper[behind, j]
    if cycle.spreads:
        for j in range(LANES):
            gathered = 0.0
            for row in range(LANES):
                gathered += cycle.gather[behind, row] * cycle.block[behind, row, j]
            for row in range(LANES):
                cycle.block[i, row, j] -= cycle.spread[i, row] * gathered * cycle.upper[behind, j]
        gathered = 0.0
        for row in range(LANES):
            answer = 0.0
            for j in range(LANES):
                answer += cycle.block[behind, row, j] * cycle.spread_back[behind, j]
            cycle.work[0, row] = answer
            gathered += cycle.gather[behind, row] * answer
        for row in range(LANES):
            returned = cycle.lower[i, row] * cycle.work[0, row] + cycle.spread[i, row] * gathered
            for j in range(LANES):
                cycle.block[i, row, j] -= returned * cycle.gather[i, j]


@kernel
def _invert(cycle: Record, i: int) -> None:
    """Gauss-Jordan in place. Conservation makes the blocks diagonally dominant, so there is no pivoting."""
    block = cycle.block[i]
    for pivot in range(LANES):
        scale = 1 / block[pivot, pivot]
        block[pivot, pivot] = 1.0
        for j in range(LANES):
            block[pivot, j] *= scale
        for row in range(LANES):
            if row != pivot:
                factor = block[row, pivot]
                block[row, pivot] = 0.0
                for j in range(LANES):
                    block[row, j] -= factor * block[pivot, j]

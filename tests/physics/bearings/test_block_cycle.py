import numpy as np
import pytest

from tribocore.physics.bearings.block_cycle import CYCLE, LANES, factorise, solve
from tribocore.physics.kernel import blank


@pytest.mark.parametrize("spreads", [False, True])
@pytest.mark.parametrize("idle", [[], [3], [8], [2, 3, 8]], ids=str)
def test_agrees_with_a_dense_solver(spreads, idle):
    rng, count, cycle = np.random.default_rng(0), 9, blank(CYCLE)
    order = np.roll(np.arange(count), 4)[::-1]
    cycle.count, cycle.spreads, cycle.order[:count] = count, spreads, order
    cycle.idle[order[idle]] = 1
    for name in ("lower", "upper", "spread", "spread_back", "gather", "block"):
        cycle[name][:] = rng.uniform(-1, 1, cycle[name].shape)
    cycle.block[:] += 15 * np.eye(LANES)
    dense = np.zeros((count, LANES, count, LANES))
    for behind, i, ahead in zip(np.roll(order, 1), order, np.roll(order, -1), strict=True):
        dense[i, :, i] = cycle.block[i]
        dense[i, :, behind] = np.diag(cycle.lower[i]) + spreads * np.outer(cycle.spread[i], cycle.gather[behind])
        dense[i, :, ahead] = np.diag(cycle.upper[i]) + spreads * np.outer(cycle.spread_back[i], cycle.gather[ahead])
    x = np.zeros_like(cycle.lower)
    x[:count] = rng.normal(size=(count, LANES))
    x[order[idle]] = 0
    free = np.repeat(cycle.idle[:count] == 0, LANES)
    expected = np.zeros(count * LANES)
    expected[free] = np.linalg.solve(dense.reshape(count * LANES, -1)[free][:, free], x[:count].ravel()[free])

    factorise(cycle)
    solve(cycle, x)

    np.testing.assert_allclose(x[:count].ravel(), expected, atol=1e-14)

"""The multilevel EHL solver against a dense one, and its cost as the grid doubles. One thread each.

python benchmarks/ehl.py [--slow]     --slow adds the dense solver on 129 nodes: minutes, and 3 GB
"""

import statistics
import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

from baselines import ehl_scipy

from tribocore.studies.ehl.contact import PointContact
from tribocore.studies.ehl.steady import solve_contact
from tribocore.studies.threads import one_thread

MOES = (20, 10)
GRIDS = (65, 129, 257, 513)


def seconds(job: Callable[[], object]) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


@one_thread
def main(slow: bool = False) -> None:
    solve = partial(solve_contact, PointContact.from_moes(*MOES))
    solve(grid=65)
    # The grids take turns, so that a busy spell weighs on all of them.
    rounds = [[seconds(partial(solve, grid=grid)) for grid in GRIDS] for _ in range(5)]
    cost = dict(zip(GRIDS, map(statistics.median, zip(*rounds, strict=True)), strict=True))
    for grid in GRIDS:
        growth = f", {cost[grid] / cost[grid // 2 + 1]:.1f} times the grid before (aim 5.5)" if grid > 65 else ""
        print(f"{grid} nodes: {cost[grid]:.3f} s{growth}")
    tracemalloc.start()
    solve(grid=513)
    print(f"513 nodes: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB allocated at the peak (aim 1000)")
    tracemalloc.stop()
    for grid, aim in ((65, 30), (129, 200))[: 2 if slow else 1]:
        dense = seconds(partial(ehl_scipy.contact, *MOES, grid))
        print(f"{grid} nodes: {dense / cost[grid]:.0f} times as fast as the dense solver (aim {aim})")


if __name__ == "__main__":
    main("--slow" in sys.argv)

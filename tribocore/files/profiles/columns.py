"""Which columns of a table hold a profile's heights and its positions."""

import numpy as np

from tribocore.errors import TribocoreError
from tribocore.files.profiles.lengths import HEIGHT, POSITION, other_quantity, unit_in
from tribocore.files.tables.data import WIDE, Floats, Table, is_even, is_monotonic
from tribocore.files.tables.flags import flag_columns
from tribocore.files.tables.headings import COUNTER, TIME

FEWEST_POINTS = 100


def holds_a_profile(table: Table, column: str | int | None) -> bool:
    """Whether a sheet could be the one with the heights. A curve that is derived from them is smooth."""
    table = table.upright()
    columns = [i for i in table.filled(WIDE) if column is None or i == table.find(column)]
    rough = [i for i in columns if not other_quantity(table.headings[i]) and _turns(table.numbers(i)) >= 8]
    return sum(len(table.numbers(i)) for i in rough) >= FEWEST_POINTS and (
        len(table.values) >= FEWEST_POINTS or len(rough) >= FEWEST_POINTS
    )


def height_column(table: Table, column: str | int | None) -> int:
    if column is not None:
        return table.find(column)
    flags = flag_columns(table)
    filled = [i for i in table.filled(FEWEST_POINTS) or table.filled() if i not in flags]
    varying = [i for i in filled if np.ptp(table.numbers(i)) > 0]
    axes = _axes(table, varying) if len(filled) > 1 else []
    rough = [i for i in varying if i not in axes]
    # Heights on a steep slope rise as steadily as an axis does.
    sloping = [i for i in axes[1:] if _may_be_heights(table, i, rough)]
    others = sorted(rough + sloping) or [i for i in filled if i not in axes[:1]][-1:]
    others = [i for i in others if not other_quantity(table.headings[i])] or others
    named = others if len(others) == 1 else [i for i in others if HEIGHT.search(table.headings[i])]
    if len(named) != 1:
        _refuse_restarts(table, others)
        as_map = " If they are the lines of an areal map, any of them is a profile." if len(others) > 3 else ""
        raise TribocoreError(
            f"{table.path}: it is not clear which column holds the heights: "
            f"{table.labels(others) or 'none does'}.{as_map} Choose one with --column."
        )
    return named[0]


def position_column(table: Table, height: int, needs_step: bool, warnings: list[str]) -> int | None:
    """A length if there is one; otherwise a time or a counter, which still shows gaps."""
    flags = flag_columns(table)
    own = table.rows(table.extent(height))
    beside = table.covering([i for i in own.filled(3) if i != height and i not in flags], height)
    varying = [i for i in beside if np.ptp(own.numbers(i)) > 0]
    axes = _axes(own, varying)
    shares = {i: np.mean(np.diff(own.numbers(i)) != 0) for i in axes}
    if max(shares.values(), default=0) < 0.1:
        _refuse_restarts(own, varying)
    # Rounding repeats a position a few times. A column that stands still for longer numbers lines or sections.
    axes = [i for i in axes if shares[i] > 0.02]
    if not axes:
        warnings += [
            f"All rows are read as one profile, but {table.label(i)} may number the lines of an areal map."
            for i in list(shares)[:1]
        ]
        return None
    ranks = {i: _rank(table.headings[i]) for i in axes}
    best = table.nearest([i for i in axes if ranks[i] == max(ranks.values())], height)
    if len(best) > 1 and np.all(np.diff(own.numbers(best[0])) == 1) and ranks[best[0]] == 2:
        best = best[1:]  # a row counter
    rivals = [i for i in best[1:] if i < height and is_even(own.numbers(i)) and ranks[i] == 2]
    if needs_step and rivals and not np.array_equal(own.numbers(best[0]), own.numbers(rivals[0])):
        warnings.append(
            f"The positions are taken from {table.label(best[0])}, but {table.label(rivals[0])} could hold them as "
            "well. Head the columns, or give --spacing."
        )
    return best[0]


def _axes(table: Table, columns: list[int]) -> list[int]:
    axes = [i for i in columns if is_monotonic(table.numbers(i))]
    # Among many lines of heights, one that happens to rise all the way is no axis.
    return axes if len(columns) < WIDE else [i for i in axes if i == 0 or is_even(table.numbers(i))]


def _rank(heading: str) -> int:
    if other_quantity(heading) or (not unit_in(heading) and (TIME.search(heading) or COUNTER.search(heading))):
        return 1
    return 3 if POSITION.search(heading) or (unit_in(heading) and not HEIGHT.search(heading)) else 2


def _may_be_heights(table: Table, column: int, rough: list[int]) -> bool:
    heading = table.headings[column]
    if is_even(table.numbers(column)) or _rank(heading) == 1 or POSITION.search(heading):
        return False
    return not rough or bool(HEIGHT.search(heading)) or any(table.extent(column) == table.extent(i) for i in rough)


def _turns(values: Floats) -> int:
    """How often a curve changes direction."""
    steps = np.diff(values)
    return int(np.count_nonzero(np.diff(np.sign(steps[steps != 0]))))


def _refuse_restarts(table: Table, columns: list[int]) -> None:
    """Positions that go back belong to several lines, which must not be joined into one."""
    for i in columns[:4]:
        values = table.numbers(i)
        steps = np.diff(values)
        usual = np.median(np.abs(steps))
        is_scale = np.ptp(values) > 15 * usual > 0 and np.mean(np.abs(np.abs(steps) / usual - 1) < 0.4) > 0.9
        back = steps * steps[0] < 0
        if is_scale and back.any():
            line = table.lines[np.isfinite(table.values[:, i])][back.argmax() + 1]
            raise TribocoreError(
                f"{table.path}, line {line}: the positions in {table.label(i)} go back, so this is an areal map on "
                "no regular grid, or several profiles. Export one line of it."
            )

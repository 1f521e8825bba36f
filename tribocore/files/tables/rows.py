"""Whether a row of cells is data, damaged data, or numbers that head the columns."""

import re
from collections.abc import Sequence
from itertools import pairwise

Row = Sequence[float | str]  # a cell is a number, or its text
Columns = tuple[int, ...]

MISSING = re.compile(r"|[-+]?(nan|inf)|#?n/?a|null|none|[-*?]+|#\w+[!?]|#div/0!", re.IGNORECASE)
COMMENT = ("#", "%", "//", "!")


def cell_at(row: Row, index: int) -> float | str:
    return row[index] if index < len(row) else ""


def cell_text(cell: float | str) -> str:
    return f"{cell:.12g}" if isinstance(cell, float) else cell


def number_columns(row: Row) -> Columns:
    return tuple(i for i, cell in enumerate(row) if isinstance(cell, float))


def is_data(row: Row, numeric: Columns) -> bool:
    first = cell_at(row, numeric[0])
    if isinstance(first, float):
        return len(row) > numeric[-1] or len(row) > 1
    others = [row[i] for i in numeric[1:] if i < len(row)]
    if others and all(isinstance(cell, float) for cell in others):
        # A damaged first cell, unless the numbers head the columns, as in ",1,2,3".
        is_heading = not first and _count_up(others)
        return not is_heading and bool(MISSING.fullmatch(first) or re.match(r"[^\w#%]{0,2}\d", first))
    return all(isinstance(cell, str) and MISSING.fullmatch(cell) for cell in row)


def heads_columns(row: Row, below: Sequence[Row], above: Row, numeric: Columns) -> bool:
    """Whether a row of numbers, with nothing over the axis, names the cases: ",1500,2500" or "0,1500,2500"."""
    corner, columns = cell_at(row, numeric[0]), numeric[1:]
    numbers = [cell for i in columns if isinstance(cell := cell_at(row, i), float)]
    if not numbers or len(numbers) < len(columns) or len(below) < 3:
        return False
    if any(_continues_evenly(row, below, i) for i in numeric):
        return False
    strays = sum(not _in_line(row, below, i) for i in columns)
    steps = [b - a for a, b in pairwise(numbers)]
    ordered = bool(steps) and (min(steps) > 0 or max(steps) < 0)
    if isinstance(corner, float):
        return corner == 0 and ordered and (strays == len(columns) or len(columns) > 16)
    unnamed = not all(cell_at(above, i) for i in columns)
    return bool(MISSING.fullmatch(corner)) and (2 * strays > len(columns) or (ordered and unnamed))


def is_damaged_data(row: Row, below: Sequence[Row], above: Row, numeric: Columns) -> bool:
    """Whether a row with text in its first cell goes on like the data below, as "about -360, 0.95" does."""
    first, others = cell_at(row, numeric[0]), [cell_at(row, i) for i in numeric[1:]]
    if isinstance(first, float) or first.startswith(COMMENT) or first.endswith((":", "=")) or not others:
        return False
    if not all(_in_line(row, below, i) for i in numeric[1:]):
        return False
    under_a_full_row = all(cell_at(above, i) != "" for i in numeric) and len(number_columns(above)) in (0, len(numeric))
    return bool(re.search(r"\d", first)) or (under_a_full_row and not _count_up(others))


def starts_earlier(row: Row, below: Sequence[Row], numeric: Columns) -> bool:
    """Whether a row holds the first numbers of a table that begins higher than the one beside it."""
    own = number_columns(row)
    return len(own) > 1 and numeric[0] not in own and any(_continues_evenly(row, below, i) for i in own)


def _count_up(cells: Row) -> bool:
    first = int(bool(cells[0]))
    return list(cells) == list(range(first, first + len(cells)))


def _numbers_in(rows: Sequence[Row], column: int) -> list[float]:
    return [cell for row in rows if isinstance(cell := cell_at(row, column), float)]


def _in_line(row: Row, below: Sequence[Row], column: int) -> bool:
    own, following = cell_at(row, column), _numbers_in(below, column)
    if not isinstance(own, float) or len(following) < 2:
        return False
    return abs(own - following[0]) <= 3 * max(abs(b - a) for a, b in pairwise(following)) + 0.1 * abs(following[0])


def _continues_evenly(row: Row, below: Sequence[Row], column: int) -> bool:
    steps = [b - a for a, b in pairwise(_numbers_in([row, *below[:4]], column))]
    return isinstance(cell_at(row, column), float) and len(steps) > 2 and max(steps) - min(steps) < 0.02 * abs(steps[0])

"""Areal maps in tables: a matrix of heights, or a list of x, y and z on a grid."""

import math
import re
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tribocore.errors import TribocoreError
from tribocore.files.profiles.columns import FEWEST_POINTS
from tribocore.files.profiles.lengths import HEIGHT, METRES, Y, unit_in
from tribocore.files.tables.data import WIDE, Floats, Table, is_even
from tribocore.files.tables.flags import flag_columns, flagged
from tribocore.files.tables.headings import words

MOST_MAP_POINTS = 4096 * 4096

_X = words("x")
_EXTENT = r"\W*(?:{}[ _-]?(?:size|length|range))[\s:=]+(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?) ?(\S+)"
_WIDTH = re.compile(_EXTENT.format("width|breite|x"), re.I)
_LENGTH_Y = re.compile(_EXTENT.format("height|h[öo]e?he|y"), re.I)


@dataclass(frozen=True, eq=False)
class HeightMap:
    """Numbers as the file has them. The headings, or else the source's preamble, give their units."""

    source: Table
    heights: Floats  # a row for each y; NaN where nothing was measured
    x: Floats | None
    y: Floats | None
    headings: tuple[str, str, str]  # of x, y and the heights
    lines: NDArray[np.int32]  # where each height stands in the file; it broadcasts to their shape

    def stated_length_y(self) -> float | None:
        """In metres. A height is the map's extent only beside a width."""
        lines = [line[:200] for line in self.source.preamble]
        found = next(filter(None, map(_LENGTH_Y.match, lines)), None)
        if not (found and any(map(_WIDTH.match, lines)) and (unit := unit_in(f"[{found[2]}]"))):
            return None
        return float(found[1].replace(",", ".")) * METRES[unit]

    def middle_line(self) -> Table:
        """Along x, unless only y has positions for enough points."""
        count, length = self.heights.shape
        lines = np.broadcast_to(self.lines, self.heights.shape)
        along_y = length < FEWEST_POINTS <= count and self.y is not None and self.x is not None
        if length < FEWEST_POINTS and not along_y:
            raise TribocoreError(
                f"{self.source.path} is an areal map of {length} by {count} points, and its lines along x are too "
                f"short: a profile needs {FEWEST_POINTS}. If each column is a profile, choose one with --column."
            )
        heights, lines, scale = (self.heights.T, lines.T, self.y) if along_y else (self.heights, lines, self.x)
        middle = len(heights) // 2
        note = f"It is an areal map: line {middle + 1} of {len(heights)} along {'xy'[along_y]} is used."
        values, headings = heights[middle, :, None].copy(), [self.headings[2]]
        if scale is not None:
            values, headings = np.column_stack([scale, values]), [self.headings[along_y], *headings]
        source = self.source
        # Of a profile's two columns, y would be taken for the heights.
        preamble = [line for line in source.preamble if not Y.search(line) or HEIGHT.search(line)]
        return Table(source.path, values, headings, lines[middle], preamble, [*source.notes, note], source.warnings)


def check_map_size(path: Path | str, shape: tuple[int, ...]) -> None:
    if len(shape) == 2 and math.prod(shape) > MOST_MAP_POINTS:
        raise TribocoreError(
            f"{path} is a map of {math.prod(shape):,} points, and the limit is {MOST_MAP_POINTS:,} (4096 by 4096). "
            "Export about 1 mm square of it, or give --profile for its middle line."
        )


def find_map(table: Table, column: str | int | None = None) -> HeightMap | None:
    """`column` names the heights of a list. In a matrix it names one profile, and so there is no map."""
    return (None if column is not None else _from_matrix(table)) or _from_list(table, column)


def without_coordinates(values: Floats) -> tuple[Floats, Floats | None, Floats | None]:
    """A matrix without a first row and a first column that hold its x and y; and those."""
    # On a plane that slopes, the second row or column is as even as the first.
    x = values[0, 1:] if is_even(values[0, 1:]) and not is_even(values[1, 1:]) else None
    y = values[1:, 0] if is_even(values[1:, 0]) and not is_even(values[1:, 1]) else None
    top, left = int(x is not None), int(y is not None)
    return values[top:, left:], None if x is None else values[0, left:], None if y is None else values[top:, 0]


def _from_matrix(table: Table) -> HeightMap | None:
    rows, columns = table.values.shape
    width = next(filter(None, (_WIDTH.match(line[:200]) for line in table.preamble)), None)
    stems = {re.sub(r"[-\d.]|e[-+]", "", heading).strip() for heading in table.headings[1:]}
    if columns <= WIDE or rows < (2 if width else WIDE) or len(stems) > 1:
        return None
    heights, x, y = without_coordinates(table.values)
    if x is None and (scale := table.heading_numbers()) is not None and not _is_count(scale[2:]):
        x = scale[columns - heights.shape[1] :]
    if (y is not None and x is None and not width) or len(heights) < 2:
        return None  # positions, and a column for each profile
    heading = "x"
    if x is None and width and (unit := unit_in(f"[{width[2]}]")):
        x = np.arange(heights.shape[1]) * float(width[1].replace(",", ".")) / heights.shape[1]
        heading = f"x [{unit}]"
    return HeightMap(table, heights, x, y, (heading, "y", stems.pop()), table.lines[rows - len(heights) :, None])


def _is_count(numbers: Floats) -> bool:
    return bool(np.all(np.diff(numbers) == 1)) and 0 <= numbers[0] <= 3


def _from_list(table: Table, column: str | int | None) -> HeightMap | None:
    flags = flag_columns(table)
    filled = [i for i in table.filled() if i not in flags]
    if not 3 <= len(filled) <= WIDE or not (grid := _grid_columns(table, filled[:4])):
        return None
    first, second = grid
    if Y.search(table.headings[first]) or _X.search(table.headings[second]):
        first, second = second, first
    others = [i for i in filled if i not in grid and not is_even(table.values[:, i])]
    named = [table.find(column)] if column is not None else [i for i in others if HEIGHT.search(table.headings[i])]
    named = named or others
    if len(named) != 1 or named[0] in grid:
        raise TribocoreError(
            f"{table.path} is an areal map, with its x and y in {table.labels([first, second])}. Choose its heights "
            f"with --column: {table.labels(others)}."
        )
    warnings = list(table.warnings)
    marked, _ = flagged(table, named[0], warnings)
    placed = np.isfinite(table.values[:, [first, second]]).all(axis=1)
    (x, across), (y, down) = (np.unique(table.values[placed, i], return_inverse=True) for i in (first, second))
    heights, lines = np.full((len(y), len(x)), np.nan), np.full((len(y), len(x)), table.lines[0], np.int32)
    heights[down, across] = np.where(marked, np.nan, table.values[:, named[0]])[placed]
    lines[down, across] = table.lines[placed]
    headings = (table.headings[first], table.headings[second], table.headings[named[0]])
    return HeightMap(replace(table, preamble=table.titles(), warnings=warnings), heights, x, y, headings, lines)


def _grid_columns(table: Table, columns: list[int]) -> tuple[int, int] | None:
    """Two columns whose values meet once each, in most of their combinations."""
    counts = {i: len(np.unique(table.numbers(i))) for i in columns}
    for first, second in combinations([i for i in columns if counts[i] > 1], 2):
        x, y = table.values[:, first], table.values[:, second]
        placed = np.isfinite(x) & np.isfinite(y)
        points = int(placed.sum())
        is_dense = FEWEST_POINTS <= points <= counts[first] * counts[second] <= 1.6 * points
        if is_dense and len(np.unique(x[placed] + 1j * y[placed])) == points:
            return first, second
    return None

"""A table of numbers, with what its file says about them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tribocore.errors import TribocoreError

Floats = NDArray[np.float64]
WIDE = 16  # with more columns than this, signals may run along the rows
LONGEST_FOOTER = 10  # rows


@dataclass(frozen=True)
class Table:
    """`values` is rows by columns, with NaN for a cell that is empty or holds text."""

    path: Path
    values: Floats
    headings: list[str]  # one a column: its name and unit rows joined, or ""
    lines: NDArray[np.int32]  # where each row stands in the file, counted from 1
    preamble: list[str] = field(default_factory=list)  # what stands above the data, a row an item
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    above: list[list[str]] = field(default_factory=list)  # the preamble's last rows, a cell a column
    row_labels: list[str] = field(default_factory=list)  # of a wide table's first rows: the text before the numbers
    left_out: list[int] = field(default_factory=list)  # lines next to the data that mix text and numbers
    first_texts: dict[int, int] = field(default_factory=dict)  # by column: the first line where it holds text

    def __post_init__(self) -> None:
        # Instruments write a huge number for a lost sample.
        self.values[(self.values > 1e30) | (self.values < -1e30)] = np.nan

    def label(self, index: int) -> str:
        heading = self.headings[index]
        return f"column {index + 1}" + (f" ({heading[:40]!r})" if heading else "")

    def labels(self, indices: list[int]) -> str:
        return ", ".join(map(self.label, indices[:12])) + (", ..." if len(indices) > 12 else "")

    def titles(self) -> list[str]:
        """The preamble without the row of headings, in which a unit is one column's own."""
        named = list(filter(None, self.headings))
        return [line for line in self.preamble if len(named) < 2 or not line.startswith(" ".join(named))]

    def column(self, index: int) -> Floats:
        """A column that has a number in every row."""
        values = self.values[:, index]
        missing = ~np.isfinite(values)
        if missing.any():
            raise TribocoreError(
                f"{self.path}, line {self.lines[missing.argmax()]}: {self.label(index)} has a gap, a cell "
                f"that is empty or not a number ({missing.sum()} in all). Fill the gaps, or cut them off."
            )
        return values

    def numbers(self, index: int) -> Floats:
        """A column without its empty cells."""
        values = self.values[:, index]
        known = np.isfinite(values)
        return values if known.all() else values[known]

    def filled(self, fewest: int = 1) -> list[int]:
        """The columns that hold at least so many numbers."""
        return np.flatnonzero(np.isfinite(self.values).sum(axis=0) >= fewest).tolist()

    def extent(self, index: int) -> range:
        """The rows from a column's first number to its last."""
        known = np.isfinite(self.values[:, index])
        return range(int(known.argmax()), len(known) - int(known[::-1].argmax())) if known.any() else range(0)

    def rows(self, which: range | NDArray[np.bool_]) -> "Table":
        part = slice(which.start, which.stop) if isinstance(which, range) else which
        return replace(self, values=self.values[part], lines=self.lines[part])

    def find(self, column: str | int, option: str = "--column") -> int:
        """The index of the column that a user names by its heading, or by its number from 1."""
        wanted = str(column).strip().casefold()
        if re.fullmatch(r"[0-9]{1,9}", wanted) and 1 <= int(wanted) <= len(self.headings):
            return int(wanted) - 1
        whole_word = re.compile(rf"(?<![\w.]){re.escape(wanted)}(?!\w)")
        for matches in (whole_word.fullmatch, whole_word.match, whole_word.search):
            found = [i for i, heading in enumerate(self.headings) if matches(heading.casefold())]
            if len(found) == 1:
                return found[0]
        raise TribocoreError(
            f"{self.path}: {option} {column!r} does not name one column. "
            f"Give a heading or a number: {self.labels(list(range(len(self.headings))))}."
        )

    def covering(self, axes: list[int], signal: int) -> list[int]:
        """Those axes that run along all of a signal. A shorter one belongs to another table on the same sheet."""
        own = self.extent(signal)
        return [i for i in axes if len(own) - len(overlap(own, self.extent(i))) <= LONGEST_FOOTER]

    def nearest(self, axes: list[int], signal: int) -> list[int]:
        """Of tables side by side, the axes of the signal's own: as long as it, and the last group to its left."""
        axes = [i for i in axes if self.extent(i) == self.extent(signal)] or axes
        left = [i for i in axes if i < signal]
        starts = [i for i in left if i - 1 not in left]
        return [i for i in left if i >= starts[-1]] or axes

    def upright(self) -> "Table":
        """With signals down the columns, where the file has a few long rows instead."""
        rows, columns = self.values.shape
        return self.transposed() if rows < WIDE < columns else self

    def transposed(self) -> "Table":
        """Each row as a column. Numbers that head the columns become the last one."""
        values, kept = self.values, np.isfinite(self.values).sum(axis=0) > 0
        headings = (self.row_labels + [""] * len(values))[: len(values)]
        if (scale := self.heading_numbers()) is not None:
            corner = self.headings[0] if np.isnan(scale[0]) else ""
            if np.isnan(scale[0]) and len(np.unique(values[:, 0])) == len(values):  # the first column names the rows
                headings, corner = [f"{corner} {value:g}".strip() for value in values[:, 0]], ""
                kept[0] = False
            counts = scale[kept][0] in (0, 1) and np.all(np.diff(scale[kept]) == 1) if kept.any() else False
            values, headings = np.vstack([values, scale]), [*headings, corner or ("index" if counts else "")]
        lines = np.full(kept.sum(), self.lines[0], np.int32)
        notes = [*self.notes, "Each row of the file is read as a column."]
        return Table(self.path, values.T[kept], headings, lines, self.preamble, notes, self.warnings)

    def heading_numbers(self) -> Floats | None:
        """The headings, if all but the first two are numbers that rise or fall."""
        last_words = [re.fullmatch(r"(?:.* )?(-?\d+\.?\d*(?:e[-+]\d+)?)", heading) for heading in self.headings]
        if len(last_words) <= WIDE or not all(last_words[2:]) or not self.above:
            return None
        numbers = np.array([float(match[1]) if match else np.nan for match in last_words])
        return numbers if is_monotonic(numbers[2:]) and np.ptp(numbers[2:]) > 0 else None


class Sheet(NamedTuple):
    """One of the tables in a file: a workbook's sheet, a group of channels, or arrays of one length."""

    name: str
    size: int  # how many numbers it holds
    read: Callable[[], Table]


def overlap(first: range, second: range) -> range:
    return range(max(first.start, second.start), min(first.stop, second.stop))


def is_monotonic(values: Floats) -> bool:
    steps = np.diff(values)
    return bool((steps >= 0).all() or (steps <= 0).all())


def is_even(values: Floats) -> bool:
    """Whether these are a scale of equal steps, which may be rounded."""
    if len(values) < 3 or not np.isfinite(values).all() or values[0] == values[-1] or not is_monotonic(values):
        return False
    steps, step = np.diff(values), (values[-1] - values[0]) / (len(values) - 1)
    off = np.abs((values - values[0]) / step - np.arange(len(values))).max()
    is_rounded = len(np.unique((steps / step).round(3))) <= 3 and off <= min(
        1.01 * (steps / step).max(), len(values) / 50
    )
    return bool(off < 0.02 or is_rounded)

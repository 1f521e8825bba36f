"""One table of numbers from a text file, a workbook or a MATLAB file."""

import os
import re
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tribocore.errors import TribocoreError

SIZE_LIMIT = 500_000_000  # bytes


@dataclass(frozen=True)
class Table:
    """`values` is rows by columns, with NaN for a cell that is empty or holds text."""

    path: Path
    values: NDArray[np.float64]
    headings: list[str]  # one a column: its name and unit rows joined, or ""
    lines: NDArray[np.int32]  # where each row stands in the file, counted from 1
    preamble: list[str] = field(default_factory=list)  # what stands above the data, a row an item
    notes: list[str] = field(default_factory=list)

    def label(self, index: int) -> str:
        heading = self.headings[index]
        return f"column {index + 1}" + (f" ({heading[:40]!r})" if heading else "")

    def column(self, index: int) -> NDArray[np.float64]:
        """A column that has a number in every row."""
        values = self.values[:, index]
        missing = ~np.isfinite(values)
        if missing.any():
            raise TribocoreError(
                f"{self.path}, line {self.lines[missing.argmax()]}: {self.label(index)} has a gap, a cell "
                f"that is empty or not a number ({missing.sum()} in all). Fill the gaps, or cut them off."
            )
        return values

    def find(self, column: str | int) -> int:
        """The index of the column that a user names by its heading, or by its number from 1."""
        wanted = str(column).strip().casefold()
        if re.fullmatch(r"[0-9]{1,9}", wanted) and 1 <= int(wanted) <= len(self.headings):
            return int(wanted) - 1
        whole_word = re.compile(rf"{re.escape(wanted)}(?!\w)")
        for matches in (whole_word.fullmatch, whole_word.match):
            found = [i for i, heading in enumerate(self.headings) if matches(heading.casefold())]
            if len(found) == 1:
                return found[0]
        raise TribocoreError(
            f"{self.path}: --column {column!r} does not name one column. "
            f"Give a heading or a number: {self.labels(list(range(len(self.headings))))}."
        )

    def labels(self, indices: list[int]) -> str:
        return ", ".join(map(self.label, indices[:12])) + (", ..." if len(indices) > 12 else "")

    def upright(self) -> "Table":
        """With signals down the columns, where the file has a few long rows instead."""
        rows, columns = self.values.shape
        if rows >= 16 or columns <= max(rows, 16):
            return self
        values = self.values.T[np.isfinite(self.values).any(axis=0)]
        lines = np.full(len(values), self.lines[0], np.int32)
        notes = [*self.notes, "Each row of the file is read as a column."]
        return replace(self, values=values, headings=[""] * rows, lines=lines, notes=notes)


def read_table(path: str | os.PathLike[str]) -> Table:
    """Read the main block of numbers in a file. The content decides the format, not the suffix."""
    from tribocore.files.table_binary import read_matlab, read_workbook
    from tribocore.files.table_text import read_text

    path = Path(path)
    try:
        check_file(path)
        with path.open("rb") as file:
            start = file.read(8)
        if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            table = read_workbook(path)
        elif start.startswith(b"MATLAB ") and path.suffix.lower() not in (".txt", ".csv"):
            table = read_matlab(path)
        else:
            table = read_text(path)
    except OSError as error:
        raise TribocoreError(f"Cannot read {path}: {error.strerror or error}.") from None
    # Instruments write a huge number for a lost sample.
    table.values[(table.values > 1e30) | (table.values < -1e30)] = np.nan
    return table


def check_file(path: Path) -> None:
    if not path.is_file():
        problem = "is not a file" if path.exists() else "does not exist"
        raise TribocoreError(f"{path} {problem}. Give the path of a data file.")
    if path.stat().st_size == 0:
        raise TribocoreError(f"{path} is empty. Export the data again.")
    check_size(path, path.stat().st_size)


def check_size(path: Path, size: int, verb: str = "is") -> None:
    if size > SIZE_LIMIT:
        raise TribocoreError(
            f"{path} {verb} {size / 1e6:,.0f} MB; the limit for a data file is {SIZE_LIMIT / 1e6:.0f} MB. "
            "Export a part of it."
        )


def no_numbers(path: Path) -> TribocoreError:
    return TribocoreError(f"{path} holds no table of numbers. Save the data in columns, as text, .xlsx or .mat.")

"""One table of numbers from a file of any kind. The content decides the format, not the suffix."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from tribocore.errors import TribocoreError
from tribocore.files.tables.arrays import array_sheets
from tribocore.files.tables.data import Sheet, Table
from tribocore.files.tables.kinds import Kind, recognise
from tribocore.files.tables.markup import read_markup
from tribocore.files.tables.memory import Columns, table_of
from tribocore.files.tables.refusals import EXPORT, no_numbers, opening
from tribocore.files.tables.text import read_text
from tribocore.files.tables.workbook import workbook_sheets

_FEWEST_NUMBERS = 16  # a sheet with fewer holds notes


def read_table(
    path: str | os.PathLike[str] | Columns,
    sheet: str | int | None = None,
    fits: Callable[[Table], bool] = lambda _: True,
) -> Table:
    """The main block of numbers. Of several sheets, the one that is named, or else the only one that `fits`."""
    if not isinstance(path, str | os.PathLike):
        table = table_of(path)
        refuse_sheet(table.path, sheet)
        return table
    path = Path(path)
    kind = recognise(path)
    with opening(path):
        if kind is Kind.WORKBOOK:
            return _choose(path, workbook_sheets(path), sheet, fits)
        if kind in (Kind.MATLAB, Kind.MATLAB_73, Kind.TDMS, Kind.MDF):
            return _choose(path, array_sheets(path, kind), sheet, fits)
        if kind not in (Kind.TEXT, Kind.XML):
            cure = "Unpack it, and give the file inside." if kind in (Kind.ARCHIVE, Kind.PACKED) else EXPORT
            raise TribocoreError(f"{path} is {kind.value}. {cure}")
        refuse_sheet(path, sheet)
        return read_markup(path) if kind is Kind.XML else read_text(path)


def refuse_sheet(path: Path, sheet: str | int | None) -> None:
    if sheet is not None:
        raise TribocoreError(f"{path} has no sheets. Leave out --sheet.")


def _choose(path: Path, sheets: list[Sheet], wanted: str | int | None, fits: Callable[[Table], bool]) -> Table:
    if not any(sheet.size for sheet in sheets):
        raise no_numbers(path)
    if wanted is not None:
        return _named(path, sheets, wanted).read()
    fullest = max(sheets, key=lambda sheet: sheet.size)
    large = [sheet for sheet in sheets if sheet.size >= _FEWEST_NUMBERS]
    if len(large) < 2:
        return fullest.read()
    rivals: list[tuple[Sheet, Table | None]] = []
    for sheet in large:
        try:
            table = sheet.read()
        except TribocoreError:
            if 4 * sheet.size > fullest.size:  # it may be the one that is meant
                rivals.append((sheet, None))
            continue
        with suppress(TribocoreError):  # such as a --column that this sheet lacks
            if fits(table) and not any(other and _are_copies(table, other) for _, other in rivals):
                rivals.append((sheet, table))
    if len(rivals) > 1:
        raise TribocoreError(
            f"{path} has several sheets or groups that could be meant: "
            f"{_listed([sheet for sheet, _ in rivals])}. Choose one with --sheet."
        )
    if not rivals:
        return fullest.read()
    table = rivals[0][1] or rivals[0][0].read()
    return replace(table, notes=[*table.notes, f"Of the file's {len(sheets)} tables no other fits; --sheet names one."])


def _named(path: Path, sheets: list[Sheet], wanted: str | int) -> Sheet:
    name = str(wanted).strip().casefold()
    by_name = [sheet for sheet in sheets if sheet.name.strip().casefold() == name and isinstance(wanted, str)]
    by_number = [sheet for number, sheet in enumerate(sheets, 1) if str(number) == name]
    found = next(iter(by_name + by_number), None)
    if found is None or not found.size:
        raise TribocoreError(
            f"{path}: --sheet {wanted!r} names no sheet with numbers. Give a name, or a number from 1: "
            f"{_listed(sheets)}."
        )
    return found


def _listed(sheets: list[Sheet]) -> str:
    return ", ".join(repr(sheet.name[:60]) for sheet in sheets[:12]) + (", ..." if len(sheets) > 12 else "")


def _are_copies(first: Table, second: Table) -> bool:
    return first.headings == second.headings and np.array_equal(first.values, second.values, equal_nan=True)

"""Tables in the sheets of a workbook."""

from functools import partial
from pathlib import Path
from typing import Any

from tribocore.files.tables.data import Sheet, Table
from tribocore.files.tables.layout import HEAD_ROWS, assemble, find_layout, to_block
from tribocore.files.tables.refusals import parsing
from tribocore.files.tables.rows import Row
from tribocore.files.tables.text import tidied, to_cell


def workbook_sheets(path: Path) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    with parsing(path, "a workbook"), path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
        sheets = {name: _rows(book.get_sheet_by_name(name)) for name in book.sheet_names}
    return [
        Sheet(name, sum(isinstance(cell, float) for _, row in rows for cell in row), partial(_table, path, name, rows))
        for name, rows in sheets.items()
    ]


def sheet_names(path: Path) -> list[str]:
    from python_calamine import CalamineWorkbook

    with parsing(path, "a workbook"), path.open("rb") as file:
        return CalamineWorkbook.from_filelike(file).sheet_names


def _table(path: Path, name: str, rows: list[tuple[int, Row]]) -> Table:
    layout = find_layout(path, rows[:HEAD_ROWS])
    note = f"The numbers start in row {rows[layout.start][0]} of sheet {name!r}."
    return assemble(path, layout, [to_block(rows[layout.start :], layout)], [note])


def _rows(sheet: Any) -> list[tuple[int, Row]]:
    first = sheet.start[0] + 1 if sheet.start else 1
    rows = enumerate(sheet.to_python(), first)
    return [(number, [_cell(value) for value in row]) for number, row in rows if any(cell != "" for cell in row)]


def _cell(value: object) -> float | str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    text = tidied(str(value))
    return to_cell(text, "," if text.rfind(",") > text.rfind(".") else ".")

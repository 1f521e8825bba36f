"""Tables in workbooks and MATLAB files."""

import io
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from tribocore.errors import TribocoreError
from tribocore.files.table import SIZE_LIMIT, Table, check_size, no_numbers
from tribocore.files.table_layout import Row, assemble, find_layout, to_block
from tribocore.files.table_text import tidied, to_cell


def read_workbook(path: Path) -> Table:
    """The sheet that holds most numbers."""
    from python_calamine import CalamineWorkbook

    with parsing(path, "a workbook"), path.open("rb") as file:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                check_size(path, sum(member.file_size for member in archive.infolist()), "unpacks to")
        book = CalamineWorkbook.from_filelike(file)
        sheets = {name: _rows(book.get_sheet_by_name(name)) for name in book.sheet_names}
    counts = {name: sum(isinstance(cell, float) for _, row in rows for cell in row) for name, rows in sheets.items()}
    if not any(counts.values()):
        raise no_numbers(path)
    name = max(counts, key=counts.__getitem__)
    rows = sheets[name]
    layout = find_layout(path, [row for _, row in rows[:2000]])
    note = f"The numbers start in row {rows[layout.start][0]} of sheet {name!r}"
    note += f", the fullest of {len(sheets)}." if len(sheets) > 1 else "."
    return assemble(path, layout, [to_block(rows[layout.start :], layout)], [note])


def read_matlab(path: Path) -> Table:
    """The largest array, and beside it all others of its length. Scalars and text go to the preamble."""
    variables = _matlab_variables(path)
    arrays = {name: value for name, value in variables.items() if value.dtype.kind in "fiu" and value.ndim in (1, 2)}
    if not any(value.size for value in arrays.values()):
        raise no_numbers(path)
    largest = max(arrays.values(), key=np.size)
    vectors = {len(value) for value in arrays.values() if value.ndim == 1}
    length = largest.shape[-1] if len(largest) not in vectors and largest.shape[-1] in vectors else len(largest)
    columns = {
        name: (value if len(value) == length else value.T).reshape(length, -1)
        for name, value in arrays.items()
        if length in value.shape
    }
    headings = [
        name if value.shape[1] == 1 else f"{name} {i + 1}"
        for name, value in columns.items()
        for i in range(value.shape[1])
    ]
    preamble = [f"{name} = {value}" for name, value in variables.items() if value.ndim == 0]
    with np.errstate(invalid="ignore"):
        values = np.hstack(list(columns.values()), dtype=float)
    note = f"The data are the MATLAB variable(s) {', '.join(map(repr, list(columns)[:12]))}."
    return Table(path, values, headings, np.arange(1, length + 1, dtype=np.int32), preamble, [note])


def _rows(sheet: Any) -> list[tuple[int, Row]]:
    first = sheet.start[0] + 1 if sheet.start else 1
    rows = enumerate(sheet.to_python(), first)
    return [(number, [_cell(value) for value in row]) for number, row in rows if any(cell != "" for cell in row)]


def _cell(value: object) -> float | str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    text = tidied(str(value))
    return to_cell(text, "," if text.rfind(",") > text.rfind(".") else ".")


def _matlab_variables(path: Path) -> dict[str, np.ndarray]:
    command = [sys.executable, "-P", str(Path(__file__).with_name("matlab_child.py")), str(SIZE_LIMIT)]
    with parsing(path, "a MATLAB file"), path.open("rb") as file:
        child = subprocess.run(command, stdin=file, capture_output=True, check=False)
        if child.returncode:
            reason = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise ValueError(reason if child.returncode == 1 else "it is damaged")
        names, *arrays = np.load(io.BytesIO(child.stdout)).values()
    return dict(zip(names.tolist(), arrays, strict=True))


@contextmanager
def parsing(path: Path, kind: str) -> Iterator[None]:
    try:
        yield
    except (TribocoreError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the parsers raise many types, and a Rust panic is no Exception
        raise TribocoreError(
            f"{path} cannot be read as {kind} ({str(error)[:100]}). Save it again, or export it as text."
        ) from None

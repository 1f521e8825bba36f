"""Tables in files of named arrays: MATLAB's, and the TDMS and MDF recordings of test beds."""

import io
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np

from tribocore.files.tables.data import Sheet, Table
from tribocore.files.tables.kinds import Kind
from tribocore.files.tables.refusals import SIZE_LIMIT, check_extra, parsing

Arrays = dict[str, np.ndarray]

_READERS = {Kind.MATLAB: "scipy", Kind.MATLAB_73: "pymatreader", Kind.TDMS: "nptdms", Kind.MDF: "asammdf"}


def array_sheets(path: Path, kind: Kind) -> list[Sheet]:
    """In each group the largest array with all others of its length, then likewise the rest."""
    groups = _load(path, kind)
    preamble = [f"{name} = {value}" for group in groups.values() for name, value in group.items() if value.ndim == 0]
    sheets: list[Sheet] = []
    for group, variables in groups.items():
        rest = {name: a for name, a in variables.items() if a.dtype.kind in "fiub" and a.ndim in (1, 2) and a.size}
        while rest:
            columns = _longest(rest)
            rest = {name: value for name, value in rest.items() if name not in columns}
            is_free = group and group not in [sheet.name for sheet in sheets]
            name = group if is_free else f"{group} {max(columns, key=lambda key: columns[key].size)}".strip()
            what = "the MATLAB variable(s)" if not group else f"from the group {group!r}:"
            note = f"The data are {what} {', '.join(map(repr, list(columns)[:12]))}."
            size = sum(value.size for value in columns.values())
            sheets.append(Sheet(name, size, partial(_table, path, columns, preamble, note)))
    return sheets


def _longest(arrays: Arrays) -> Arrays:
    largest = max(arrays.values(), key=lambda value: (value.dtype.kind != "b", value.size))
    vectors = {len(value) for value in arrays.values() if value.ndim == 1}
    length = largest.shape[-1] if len(largest) not in vectors and largest.shape[-1] in vectors else len(largest)
    return {
        name: (value if len(value) == length else value.T).reshape(length, -1)
        for name, value in arrays.items()
        if length in value.shape
    }


def _table(path: Path, columns: Arrays, preamble: list[str], note: str) -> Table:
    headings = [
        name if value.shape[1] == 1 else f"{name} {i + 1}"
        for name, value in columns.items()
        for i in range(value.shape[1])
    ]
    with np.errstate(invalid="ignore"):
        values = np.hstack(list(columns.values()), dtype=float)
    return Table(path, values, headings, np.arange(1, len(values) + 1, dtype=np.int32), preamble, [note])


def _load(path: Path, kind: Kind) -> dict[str, Arrays]:
    otherwise = "save it again with `save -v7`" if kind is Kind.MATLAB_73 else "export it as text"
    check_extra(path, kind.value, _READERS[kind], "testbed", otherwise)
    script = str(Path(__file__).with_name("arrays_child.py"))
    command = [sys.executable, "-P", script, _READERS[kind], str(path.absolute()), str(SIZE_LIMIT)]
    with parsing(path, kind.value, f"Copy it afresh, or {otherwise}."):
        seconds = 60 + path.stat().st_size / 1e6  # a damaged link can send a reader in circles
        try:
            child = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False, timeout=seconds)
        except subprocess.TimeoutExpired:
            raise ValueError(f"its reader had not finished after {seconds:.0f} s") from None
        if child.returncode:
            reason = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise ValueError(reason if child.returncode == 1 else "it is damaged")
        names, *arrays = np.load(io.BytesIO(child.stdout)).values()
    groups: dict[str, Arrays] = {}
    for (group, name), array in zip(names.tolist(), arrays, strict=True):
        variables = groups.setdefault(group, {})
        variables[name if name not in variables else f"{name} ({len(variables) + 1})"] = array
    return groups

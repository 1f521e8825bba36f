"""A log of time, speed, load and temperature, from a file or from columns in memory."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tribocore.errors import TribocoreError
from tribocore.files.logs.signals import MEANS_CUT, SIGNALS, check_names, find_column, is_none, read_signal
from tribocore.files.tables.data import Floats, Table
from tribocore.files.tables.headings import words
from tribocore.files.tables.reading import read_table

LOADS = ("imep", "bmep", "torque", "manifold")  # from the most direct down

_PAUSE, _PAUSE_OVER_USUAL = 30.0, 20  # a step that is longer in seconds, and than so many usual ones
_WORKING, _LAGGING = 0.2, 0.02  # shares of the highest load, and of the rows
_COOLANT = words(r"coolant|water|ect|k(?:ü|ue)hl\w*")


@dataclass(frozen=True, eq=False)
class Log:
    """In SI. Between its rows, each signal follows a straight line."""

    name: str
    time: Floats
    speed: Floats
    temperature: Floats | None
    load: Floats | None
    load_kind: str  # one of LOADS, or ""
    fuel_cut: NDArray[np.bool_]  # where a column says so
    lines: NDArray[np.int32]
    notes: list[str]
    warnings: list[str]


def read_log(
    source: str | os.PathLike[str] | Mapping[str, Any],
    columns: Mapping[str, str | int] | None = None,
    units: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    with_temperature: bool = True,
) -> Log:
    """Columns are found by their headings, unless `columns` names them. `units` overrules the headings' units."""
    columns, units = columns or {}, units or {}
    check_names(columns, "--column")
    check_names(units, "--unit")
    optional = ("temperature", "fuel") if with_temperature else ("fuel",)
    left_out = {name for name in optional if is_none(columns.get(name, ""))}
    columns = {name: column for name, column in columns.items() if name not in left_out}
    table = read_table(source, sheet, lambda table: None not in _axes(table, columns).values())
    found = _columns(table, columns, tuple(name for name in optional if name not in left_out))
    if len(table.values) < 2:
        raise TribocoreError(f"{table.path} has fewer than two rows, so it lasts no time. Give its start and its end.")

    notes = list(table.notes)
    signals = {name: read_signal(table, name, index, units.get(name), notes) for name, index in found.items()}
    if "temperature" in found and _COOLANT.search(table.headings[found["temperature"]]):
        notes.append("Liner and oil are taken to be as warm as the coolant. Real oil lags it after a cold start.")
    warnings = [f"Line {line} is next to the data but was not read. Check it." for line in table.left_out]
    warnings += table.warnings + _check_time(table, signals["time"])
    cut = np.zeros(len(table.values), bool)
    if "fuel" in found:
        cut = signals["fuel"] != 0 if MEANS_CUT.search(table.headings[found["fuel"]]) else signals["fuel"] <= 0
    kind = next((name for name in LOADS if name in signals), "")
    if kind and kind != "manifold":
        warnings += _check_fuel_cut(table, cut, signals[kind])
    return Log(
        name=table.path.name,
        time=signals["time"],
        speed=signals["speed"],
        temperature=signals.get("temperature"),
        load=signals.get(kind),
        load_kind=kind,
        fuel_cut=cut,
        lines=table.lines,
        notes=notes,
        warnings=warnings,
    )


def _axes(table: Table, named: Mapping[str, str | int]) -> dict[str, int | None]:
    return {name: find_column(table, name, named) for name in ("time", "speed")}


def _columns(table: Table, named: Mapping[str, str | int], optional: tuple[str, ...]) -> dict[str, int]:
    """Time and speed, the best load, and what there is of the `optional` signals."""
    found = _axes(table, named)
    for name in (name for name, index in found.items() if index is None):
        cause = " The time must be a number, such as seconds from the start." if name == "time" else ""
        if table.left_out and table.left_out[0] < table.lines[0]:
            cause = f" Line {table.left_out[0]} mixes text with numbers: if it is data, mend it."
        raise TribocoreError(
            f"{table.path} has no column that is headed as the {name}. Name it with --column {name}=NAME, by its "
            f"heading or its number: {table.labels(list(range(len(table.headings))))}.{cause}"
        )
    loads = [name for name in LOADS if name in named]
    if len(loads) > 1:
        raise TribocoreError(f"--column names both {loads[0]} and {loads[1]}. Give only one load.")
    named = {**named, **{name: index + 1 for name, index in found.items() if index is not None}}  # "t" is taken
    for name in loads or LOADS:
        found[name] = find_column(table, name, named)
        if found[name] is not None:
            break
    found |= {name: find_column(table, name, named) for name in optional}
    return {name: index for name in SIGNALS if (index := found.get(name)) is not None}


def _check_fuel_cut(table: Table, cut: NDArray[np.bool_], load: Floats) -> list[str]:
    """A few rows may lag, but an engine does not go on working without fuel."""
    working = cut & (load > _WORKING * max(load.max(), 0.0))
    if working.sum() <= _LAGGING * len(cut):
        return []
    return [
        f"{working.sum()} rows, from line {table.lines[working.argmax()]}, have a load although the fuel is cut. "
        "They are run without load. If the fuel's column is wrong, leave it out with --column fuel=none."
    ]


def _check_time(table: Table, time: Floats) -> list[str]:
    """Two rows may share a time, and so make a jump."""
    steps = np.diff(time)
    for row in np.flatnonzero(steps < 0)[:1]:
        raise TribocoreError(
            f"{table.path}, line {table.lines[row + 1]}: the time goes back, from {time[row]:.10g} s to "
            f"{time[row + 1]:.10g} s. Sort the rows, or put each drive in a file of its own."
        )
    if time[-1] == time[0]:
        raise TribocoreError(f"{table.path}: the time never advances. Name its column with --column time=NAME.")
    pauses = np.flatnonzero(steps > max(_PAUSE, _PAUSE_OVER_USUAL * float(np.median(steps))))
    return [
        f"The log pauses for {steps[row]:.0f} s before line {table.lines[row + 1]}, and for "
        f"{steps[pauses].sum():.0f} s in all. A pause is bridged by a straight line: if the engine stood still, add "
        "rows that say so."
        for row in pauses[:1]
    ]

"""A test bed's table of steady points: motoring torque, FMEP, or IMEP with brake torque."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tribocore.errors import TribocoreError
from tribocore.files.logs.signals import SIGNALS, Signal, check_names, find_column, is_none, read_signal, unit_in
from tribocore.files.logs.stages import Stage, stage_columns, with_auxiliaries_joined
from tribocore.files.tables.data import Floats, Table
from tribocore.files.tables.headings import words
from tribocore.files.tables.memory import Columns
from tribocore.files.tables.reading import read_table
from tribocore.schema.table import Range

MAX_ROWS = 2000


def _like(name: str, names: tuple[str, ...] = (), others: str = "", limits: Range | None = None) -> Signal:
    """A log's signal, under other headings or limits. With few rows, their size tells no load's unit."""
    signal = SIGNALS[name]
    signal = signal._replace(unit_by_size=lambda _: "") if name in ("imep", "bmep") else signal
    others = "|".join(filter(None, (signal.others, others)))
    return signal._replace(names=names or signal.names, others=others, limits=limits or signal.limits)


_NO_PRESSURE = r"temp\w*|deg\w*|c|k(?![ _]?pa)|f|℃|flow|humid\w*|cam|valve|lambda"
_PORT = _like("manifold", others=_NO_PRESSURE, limits=Range.shown_as("bar", 0.1, 10))
_BEYOND = _PORT._replace(others=rf"{_NO_PRESSURE}|gauge|rel\w*|outlet|out", limits=Range.shown_as("bar", 0.5, 10))
# In the order of the search: a column that is found is no other signal's.
_SIGNALS = {
    "speed": _like("speed", limits=Range.shown_as("rpm", 30, 25000)),  # so that "1,000" cannot pass for 1
    "imep": _like("imep"),
    "fmep": _like("bmep", (r"fmep|pmr|reibmitteldruck",)),
    "friction_torque": SIGNALS["torque"]._replace(names=(r"friction[ _]?torque|reibmoment",), others=r"percent|pct"),
    "torque": _like("torque", (r"(?:brake|engine|shaft|motor(?:ing|ed))[ _]?torque", r"torque|\w*moment|trq")),
    "bmep": _like("bmep", (r"bmep|pme|mmep|motor(?:ing|ed)[ _]?mep",)),
    "exhaust": _BEYOND._replace(names=(r"turbine[ _]?in(?:let)?", r"exhaust|back[ _]?press\w*|abgas\w*")),
    "ambient": _BEYOND._replace(names=(r"ambient|cell|baro\w*|atm\w*",)),
    "manifold": _PORT,
    "temperature": _like("temperature", others=r"cell|room|pump|n[ .·*]?m|mpa|pa"),
}
_TOTAL = {"total": _SIGNALS["fmep"]._replace(names=(r"total|whole|all|gesamt|friction",))}
_GROSS_IMEP = words(r"gross[ _]?imep|imep[ _]?(?:g|gross)|gi?mep")
_MOTORING = words(r"motor(?:ing|ed)\w*|mmep|schlepp\w*")
_LOSSES = ("fmep", "friction_torque", "torque", "bmep")


@dataclass(frozen=True, eq=False)
class SteadyPoints:
    """In SI, a value a row. What the table lacks is None."""

    name: str
    lines: NDArray[np.int32]
    speed: Floats
    torque: Floats  # of the whole engine, positive when it resists
    holds_gas_work: bool  # whether that is a motoring torque, and not the friction alone
    imep: Floats | None
    temperature: Floats | None
    intake_pressure: Floats | None
    exhaust_pressure: Floats | None
    ambient_pressure: Floats | None
    stages: list[Stage]
    notes: list[str]
    warnings: list[str]


def read_steady_points(
    source: str | os.PathLike[str] | Columns,
    torque_per_pressure: float,
    parts: Sequence[str],
    *,
    columns: Mapping[str, str | int] | None = None,
    units: Mapping[str, str] | None = None,
    stages: Mapping[str | int, str | Sequence[str]] | None = None,
    sheet: str | int | None = None,
) -> SteadyPoints:
    """Columns are found by their headings, unless `columns` and `stages` name them. "none" leaves one out."""
    columns, units = columns or {}, units or {}
    check_names(columns, "--column", _SIGNALS)
    check_names(units, "--unit", {**_SIGNALS, "stages": _SIGNALS["fmep"]})
    table = read_table(source, sheet, lambda table: "speed" in _columns(table, columns, []))
    if len(table.values) > MAX_ROWS:
        raise TribocoreError(
            f"{table.path} has {len(table.values)} rows, and the limit is {MAX_ROWS}, since each is run. "
            "Give a row for each steady point, with its means."
        )
    notes, warnings = list(table.notes), list(table.warnings)
    warnings += [f"Line {line} is next to the data but was not read. Check it." for line in table.left_out]
    taken = [table.find(column, f"--column {name}") for name, column in columns.items() if not is_none(column)]
    staged = stage_columns(table, parts, stages or {}, taken)
    found = _columns(table, columns, list(staged))
    if "speed" not in found:
        raise _missing(table, "the speed", "speed")

    signals = {name: read_signal(table, name, index, units.get(name), notes, _SIGNALS) for name, index in found.items()}
    for name in signals.keys() & {"fmep", "bmep"}:
        signals[name] = signals[name] * torque_per_pressure
    read = [_stage(table, *column, units.get("stages"), torque_per_pressure, notes) for column in staged.items()]
    read = with_auxiliaries_joined(read, warnings)
    brake = signals.get("torque", signals.get("bmep"))
    friction = signals.get("fmep", signals.get("friction_torque"))
    imep = signals.get("imep")
    if friction is not None and brake is not None and np.allclose(np.abs(friction), np.abs(brake), rtol=0.02):
        friction = None
        notes.append("The table's friction is only its motoring torque again, and so holds the gas work.")

    if friction is not None:
        torque = _one_sign(table, friction)
        if imep is None and brake is not None:
            motored = _MOTORING.search(table.headings[found["torque" if "torque" in found else "bmep"]])
            imep = None if motored else (brake + torque) / torque_per_pressure
    elif brake is not None:
        if imep is None and "imep" not in columns:
            _refuse_gross_imep(table)
        torque = _one_sign(table, brake) if imep is None else _difference(table, imep * torque_per_pressure, brake)
    else:
        torque = _sum_of(table, read, parts)
    return SteadyPoints(
        name=table.path.name,
        lines=table.lines,
        speed=signals["speed"],
        torque=torque,
        holds_gas_work=friction is None and brake is not None and imep is None,
        imep=imep,
        temperature=signals.get("temperature"),
        intake_pressure=signals.get("manifold"),
        exhaust_pressure=signals.get("exhaust"),
        ambient_pressure=signals.get("ambient"),
        stages=read,
        notes=notes,
        warnings=warnings,
    )


def _refuse_gross_imep(table: Table) -> None:
    """Without an IMEP, a fired engine's brake torque would pass for a motoring torque."""
    for index in (index for index, heading in enumerate(table.headings) if _GROSS_IMEP.search(heading)):
        raise TribocoreError(
            f"{table.path}: {table.label(index)} is a gross IMEP, which leaves out the pumping. Friction is the net "
            "IMEP less the brake load: add a column of that. For a motored engine, give --column imep=none."
        )


def _columns(table: Table, columns: Mapping[str, str | int], stages: list[int]) -> dict[str, int]:
    """Of two columns that say the same, one is taken. A loss that the user names is the only one."""
    named = {name: column for name, column in columns.items() if not is_none(column)}
    skipped = {*columns, *(_LOSSES if named.keys() & set(_LOSSES) else ())} - named.keys()
    twins = {"friction_torque": "fmep", "bmep": "torque"}
    found: dict[str, int] = {}

    def find(name: str, signals: Mapping[str, Signal]) -> int | None:
        others = {f"stage {index}": index + 1 for index in stages} | {key: i + 1 for key, i in found.items()}
        return find_column(table, name, others | named, signals)

    for name in _SIGNALS:
        if name not in skipped and twins.get(name) not in found and (index := find(name, _SIGNALS)) is not None:
            found[name] = index
    if not found.keys() & set(_LOSSES) and "fmep" not in skipped and (total := find("total", _TOTAL)) is not None:
        found["friction_torque" if unit_in(table.headings[total], _SIGNALS["torque"]) else "fmep"] = total
    return found


def _stage(
    table: Table, index: int, parts: frozenset[str], unit: str | None, torque_per_pressure: float, notes: list[str]
) -> Stage:
    """An empty cell is a point at which the stage was not measured."""
    if line := table.first_texts.get(index):
        raise TribocoreError(f"{table.path}, line {line}: {table.label(index)} holds text. Give a number, or nothing.")
    is_torque = unit_in(unit or table.headings[index], _SIGNALS["torque"]) is not None
    measured, torque = np.isfinite(table.values[:, index]), np.full(len(table.values), np.nan)
    signals = {"stages": _SIGNALS["torque" if is_torque else "fmep"]}
    values = read_signal(table.rows(measured), "stages", index, unit, [], signals)
    torque[measured] = _one_sign(table.rows(measured), values) * (1 if is_torque else torque_per_pressure)
    notes.append(f"The friction of {', '.join(sorted(parts))} is {table.label(index)}.")
    return Stage(table.headings[index], parts, torque)


def _one_sign(table: Table, loss: Floats) -> Floats:
    """Test beds count a loss as negative, or as positive."""
    resisting = loss * (1 if (loss > 0).sum() > (loss < 0).sum() else -1)
    for row in np.flatnonzero(resisting <= 0)[:1]:
        raise TribocoreError(
            f"{table.path}, line {table.lines[row]}: the loss is 0, or of the other sign than in most rows. Mend the "
            "row. Fired points need their IMEP beside the brake torque: --column imep=NAME names it."
        )
    return resisting


def _difference(table: Table, indicated: Floats, brake: Floats) -> Floats:
    for row in np.flatnonzero(indicated <= brake)[:1]:
        raise TribocoreError(
            f"{table.path}, line {table.lines[row]}: the brake torque of {brake[row]:.4g} N.m is not below the "
            f"{indicated[row]:.4g} N.m that the IMEP gives in this engine. Check the row, the model's size and "
            "cylinders, and that a motoring torque is negative."
        )
    return indicated - brake


def _sum_of(table: Table, stages: list[Stage], parts: Sequence[str]) -> Floats:
    if sorted(part for stage in stages for part in stage.parts) != sorted(parts):
        raise _missing(table, "the whole engine's torque, BMEP or FMEP", "torque=NAME, bmep=NAME or fmep")
    total = np.sum([stage.torque for stage in stages], axis=0)
    for row in np.flatnonzero(np.isnan(total))[:1]:
        raise TribocoreError(f"{table.path}, line {table.lines[row]}: a stage is missing. Fill it in, or give a total.")
    return total


def _missing(table: Table, what: str, signal: str) -> TribocoreError:
    return TribocoreError(
        f"{table.path} has no column that is headed as {what}. Name it with --column {signal}=NAME, by its heading "
        f"or its number: {table.labels(list(range(len(table.headings))))}."
    )

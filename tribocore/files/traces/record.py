"""A table's pressure columns as cycles on a scale of crank degrees."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tribocore.errors import TribocoreError
from tribocore.files.tables.data import LONGEST_FOOTER, Floats, Table, overlap
from tribocore.files.tables.flags import flagged, refuse_flagged
from tribocore.files.tables.headings import words
from tribocore.files.traces.clock import angles_at_speed, angles_by_trigger
from tribocore.files.traces.closed import closed_cycles
from tribocore.files.traces.columns import FEWEST_SAMPLES, Axis, axis_of
from tribocore.files.traces.cycles import Cycles, PartialCycleError, even_angles, in_degrees, split_cycles
from tribocore.files.traces.phase import counts_before_tdc, runs_backwards

_RADIANS = words(r"rad|radians?")


@dataclass(frozen=True)
class Timing:
    """What the user says about a record's scale."""

    tdc: float | None
    strokes: int | None
    speed: float | None
    trigger: int | None
    closed_cycle: bool

    @property
    def period(self) -> float:
        return 180.0 * (self.strokes or 4)


class Record(NamedTuple):
    cycles: Cycles
    tdc: float | None  # as it was given, on the cycles' scale
    anchored: bool = True  # whether the scale has its zero at a dead centre
    closed: bool = False


def read_record(
    table: Table, columns: list[int], sign: float, timing: Timing, notes: list[str], warnings: list[str]
) -> Record:
    axis = axis_of(table, columns[0])
    own, columns = _own_rows(table, columns, axis, notes, warnings)
    check_length(own)
    signals = sign * np.array([own.column(i) for i in columns])
    if np.ptp(signals[0]) == 0:
        raise TribocoreError(
            f"{table.path}: {table.label(columns[0])} is {sign * signals[0, 0]:g} throughout, so it is no cylinder "
            "pressure. Check the export, or choose another --column."
        )
    across = f"{len(columns)} columns, from " if len(columns) > 1 else ""
    notes.append(f"The pressure is {across}{table.label(columns[0])}.")
    try:
        return _on_a_scale(own, axis, signals, timing, notes, warnings)
    except PartialCycleError as error:
        raise TribocoreError(_cause_of_shortfall(table, own, axis, columns[0]) + str(error)) from None


def check_length(table: Table) -> None:
    if len(table.values) < FEWEST_SAMPLES:
        raise TribocoreError(
            f"{table.path} has {len(table.values)} row(s) of numbers, too few for a cycle. "
            f"A pressure trace needs at least {FEWEST_SAMPLES}."
        )


def _own_rows(
    table: Table, columns: list[int], axis: Axis | None, notes: list[str], warnings: list[str]
) -> tuple[Table, list[int]]:
    """The rows over which the pressure and its axis run, whatever stands beside them; and the complete columns."""
    extents = {i: table.extent(i) for i in columns}
    longest = max(extents.values(), key=len)
    end = min(longest.stop, table.extent(axis.column).stop) if axis else longest.stop
    if short := [i for i in columns if extents[i].stop < end - 2]:
        notes.append(f"These cycles are incomplete, and are left out: {table.labels(short)}.")
        columns = [i for i in columns if i not in short]
    rows = range(longest.start, min(extents[i].stop for i in columns))
    if axis:
        scale = table.extent(axis.column)
        if rows.stop - scale.stop > FEWEST_SAMPLES:
            warnings.append(
                f"The pressure goes on below line {table.lines[scale[-1]]}, without angles, and is cut there."
            )
        elif 0 < rows.start - scale.start <= LONGEST_FOOTER:
            rows = range(scale.start, rows.stop)  # a gap, and no shorter column
        elif scale.stop > rows.stop or scale.start < rows.start:
            notes.append(f"The pressure fills lines {table.lines[rows[0]]} to {table.lines[rows[-1]]} only.")
        rows = overlap(rows, range(scale.stop))
    own = table.rows(rows)
    for i in columns:
        refuse_flagged(own, i, *flagged(own, i, warnings if i == columns[0] else []))
    return own, columns


def _cause_of_shortfall(table: Table, own: Table, axis: Axis | None, signal: int) -> str:
    """A damaged first or last row is better named than the partial cycle that it leaves."""
    if axis:
        table.rows(table.extent(axis.column)).column(signal)
    steps = np.abs(np.diff(own.numbers(axis.column))) if axis else np.zeros(0)
    if not table.left_out or (axis and steps.sum() < 680 and not 340 < steps.sum() < 360):
        return ""
    lines = " and ".join(f"line {line}" for line in table.left_out)
    return f"Text stands in place of a number in {lines}. If that is data, correct it. "


def _on_a_scale(
    table: Table, axis: Axis | None, signals: Floats, timing: Timing, notes: list[str], warnings: list[str]
) -> Record:
    if timing.trigger is not None or (axis and axis.kind == "time"):
        return _against_time(table, axis, signals, timing, notes, warnings)
    if axis is None:
        if timing.closed_cycle:
            raise TribocoreError(f"{table.path} has no angle column, and --closed-cycle needs one. Add it.")
        angle = even_angles(table.path, signals[0], timing.period, notes)
        return Record(split_cycles(table.path, angle, signals, timing.strokes, notes), timing.tdc, anchored=False)
    said = len(notes)
    try:
        return _against_angle(table, axis.column, signals, timing, notes, warnings)
    except TribocoreError as error:
        # Only an axis that cannot be angles is tried as time, and only if the speed shows in its peaks.
        if axis.kind == "angle" or timing.speed is None or timing.closed_cycle:
            raise
        del notes[said:]
        try:
            return _against_time(table, axis, signals, timing, notes, warnings, repeats=True)
        except TribocoreError:
            raise error from None


def _against_angle(
    table: Table, column: int, signals: Floats, timing: Timing, notes: list[str], warnings: list[str]
) -> Record:
    notes.append(f"The crank angle is {table.label(column)}.")
    angle = in_degrees(table.column(column), bool(_RADIANS.search(table.headings[column])), notes)

    def record(sign: int, said: list[str]) -> Record:
        tdc = None if timing.tdc is None else sign * timing.tdc
        if timing.closed_cycle and (windows := closed_cycles(sign * angle, signals, timing.period, said)):
            return Record(windows, tdc, closed=True)
        return Record(split_cycles(table.path, sign * angle, signals, timing.strokes, said), tdc)

    if counts_before_tdc(table, column):
        said: list[str] = []
        turned = record(-1, said)
        if not runs_backwards(turned.cycles, turned.tdc):
            notes += ["The file's angles count before TDC, so their sign is turned.", *said]
            return turned
        warnings.append(
            "The file says that its angles count before TDC, but the engine would then run backwards. They are "
            "taken as after TDC."
        )
        return record(1, notes)
    result = record(1, notes)
    if runs_backwards(result.cycles, result.tdc):
        warnings.append(
            "The pressure is higher in compression than in expansion, as if the engine ran backwards. If the angles "
            "count before TDC, put BTDC in their heading; otherwise check --tdc."
        )
    return result


def _against_time(
    table: Table,
    axis: Axis | None,
    signals: Floats,
    timing: Timing,
    notes: list[str],
    warnings: list[str],
    repeats: bool = False,
) -> Record:
    column = axis.column if axis and axis.kind != "angle" else None
    if timing.trigger is not None:
        angle, pulses = angles_by_trigger(table, column, timing.trigger, signals[0], timing.speed, timing.period, notes)
        anchored = timing.period / pulses >= 180  # few enough to mark dead centres
        if timing.strokes is None and pulses != 2:
            warnings.append(
                f"The engine is taken as a four-stroke, with {pulses} pulse(s) in two turns. Pulses cannot show "
                "that: give --strokes."
            )
    elif timing.speed is not None and column is not None:
        angle, anchored = angles_at_speed(table, column, signals[0], timing.speed, timing.period, notes), False
    else:
        raise TribocoreError(
            f"{table.path}: {table.label(column or 0)} is time, and there is no crank angle. A signal against time "
            "does not say where the piston is: give the engine's --speed, or name a channel of crank pulses with "
            "--trigger."
        )
    if timing.closed_cycle and (windows := closed_cycles(angle, signals, timing.period, notes)):
        return Record(windows, timing.tdc, anchored, closed=True)
    span = float(np.ptp(angle))
    if span + 1.5 * np.diff(angle).max() + 3 < timing.period * (2 if repeats else 1):
        raise TribocoreError(
            f"{table.path} lasts {span:.4g} degrees, a partial cycle: a whole one has {timing.period:g}. Check --speed "
            "and --strokes. If it holds only compression and expansion, --closed-cycle fills in the gas exchange."
        )
    return Record(split_cycles(table.path, angle, signals, timing.strokes or 4, notes), timing.tdc, anchored)

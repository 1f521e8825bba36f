"""Cylinder pressure traces, as indicating systems and simulators write them."""

import math
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from tribocore.errors import TribocoreError
from tribocore.files.tables.data import Floats, Table
from tribocore.files.tables.memory import Columns
from tribocore.files.tables.reading import read_table
from tribocore.files.traces.closed import check_reach, with_gas_exchange
from tribocore.files.traces.columns import holds_a_trace, oriented, pressure_columns
from tribocore.files.traces.doubts import doubts_about
from tribocore.files.traces.gain import parse_gain, unit_through
from tribocore.files.traces.phase import from_tdc
from tribocore.files.traces.record import Timing, check_length, read_record
from tribocore.files.traces.units import (
    BAR,
    Levels,
    Unit,
    find_unit,
    named_unit,
    not_a_pressure,
    other_quantity,
    zero_offset,
)
from tribocore.notebook import Result

_LOWEST_PRESSURE = 0.01 * BAR
_WHOLE_RADIANS = 12  # two turns
_FASTEST = 25000 * math.pi / 30


@dataclass(frozen=True, eq=False)
class Trace(Result):
    """One mean cycle of cylinder pressure, in SI."""

    angle: Floats  # ascending within [-period / 2, period / 2); 0 is firing TDC
    pressure: Floats  # absolute
    period: float  # 4 pi, or 2 pi for a two-stroke
    cycles: int = 1  # how many were averaged
    notes: list[str] = field(default_factory=list)  # what was inferred
    warnings: list[str] = field(default_factory=list)

    @property
    def peak_pressure(self) -> float:
        return float(self.pressure.max())

    @property
    def peak_angle(self) -> float:
        """After firing TDC."""
        return float(self.angle[self.pressure.argmax()])

    def summary(self) -> dict[str, Any]:
        keys = ("peak_pressure", "peak_angle", "cycles", "period", "notes", "warnings")
        return {"format": 1, "samples": len(self.angle)} | {key: getattr(self, key) for key in keys}

    def at(self, angle: Any) -> Any:
        """The pressure at any crank angle, or array of them, interpolated linearly and periodically."""
        return np.interp(angle, self.angle, self.pressure, period=self.period)

    def _headline(self) -> str:
        peak = f"{self.peak_pressure / BAR:.1f} bar at {math.degrees(self.peak_angle):.1f} deg"
        return f"peak {peak}, {len(self.angle)} samples, mean of {self.cycles} cycle(s)"

    def _table(self) -> dict[str, Floats]:
        return {"crank_angle [rad]": self.angle, "gas_pressure [Pa]": self.pressure}


def read_trace(
    path: str | os.PathLike[str] | Columns,
    *,
    pressure_unit: str | None = None,
    tdc: float | None = None,
    column: str | int | None = None,
    cycle: int | None = None,
    strokes: int | None = None,
    sheet: str | int | None = None,
    gain: float | str | None = None,
    speed: float | None = None,
    trigger: str | int | None = None,
    closed_cycle: bool = False,
) -> Trace:
    """Read a pressure trace from text, .xlsx, .mat, TDMS or MDF. What is not given is inferred, and listed in `notes`.

    In place of a file, `path` may be arrays: `(angle, pressure)`, or a dict or DataFrame with units in its headings.
    `tdc` is where firing top dead centre lies on the file's angle scale, in radians. `column` is the pressure's
    heading, or its number from 1, and `sheet` likewise names a sheet or a group of channels. `cycle` picks one cycle,
    from 1, in place of the mean. `gain` turns a sensor's signal into pressure: in Pa/V, or as in "20 bar/V".
    A signal against time needs its `speed` in rad/s, or the `trigger` column of crank pulses. `closed_cycle` fills
    in the gas exchange of a trace that holds only compression and expansion.
    """
    _check_options(tdc, strokes, speed)
    if gain is not None and pressure_unit is not None:
        raise TribocoreError("--gain gives the pressure its unit. Leave out --pressure-unit.")
    unit = None if pressure_unit is None else named_unit(pressure_unit)
    sensor = None if gain is None else parse_gain(gain)
    sign = math.copysign(1.0, sensor.pascals) if sensor else None

    table = oriented(read_table(path, sheet, lambda each: holds_a_trace(each, column)))
    notes, warnings = list(table.notes), list(table.warnings)
    if isinstance(tdc, int) and abs(tdc) > _WHOLE_RADIANS:
        warnings.append(f"A bare tdc is in radians, and {tdc} is surely degrees. Give math.radians({tdc}).")
    check_length(table)
    timing = Timing(tdc, strokes, speed, None if trigger is None else table.find(trigger, "--trigger"), closed_cycle)
    columns = pressure_columns(table, column, timing.trigger, sign)
    if sensor:
        unit = unit_through(sensor, table, columns[0], notes)
    else:
        _check_quantity(table, columns[0], unit, warnings)
    record = read_record(table, columns, sign or 1.0, timing, notes, warnings)
    period, chosen = record.cycles.period, _choose(table.path, record.cycles.pressure, cycle, notes)
    mean = chosen.mean(axis=0)

    degrees = from_tdc(table, record.cycles, mean, record.tdc, record.anchored, notes, warnings)
    order = np.argsort(degrees)
    degrees, mean, chosen = degrees[order], mean[order], chosen[:, order]
    if record.closed:
        check_reach(table.path, degrees)
    levels = _levels(degrees, mean, period, record.closed)
    unit = unit or find_unit(table, columns[0], levels, notes, warnings)
    offset = zero_offset(table.path, unit, levels, notes, warnings)
    if sensor and 2.5 * BAR < (exhaust := levels.exhaust * unit.pascals) <= 8 * BAR:
        warnings.append(f"A signal of zero is taken as a vacuum, which puts the exhaust at {exhaust / BAR:.1f} bar.")
    pressure = mean * unit.pascals + offset
    drift = (200 if sensor else 20) * BAR  # the most by which a zero can be off
    if (lowest := chosen.min() * unit.pascals + min(offset, drift)) < -10 * BAR:
        raise TribocoreError(
            f"{table.path}: the pressure falls to {lowest / BAR:.4g} bar, which is too far below zero for "
            f"noise. Check {'the sign of --gain' if sensor else '--pressure-unit'}, and remove any marks for lost "
            "samples."
        )
    if (low := int((pressure < _LOWEST_PRESSURE).sum())) > 0:
        notes.append(f"{low} samples near or below zero are raised to {_LOWEST_PRESSURE / BAR:g} bar.")
    warnings += doubts_about(degrees, (chosen * unit.pascals + offset) / BAR)
    if record.closed:
        degrees, pressure = with_gas_exchange(degrees, pressure, period, notes)
    pressure = np.maximum(pressure, _LOWEST_PRESSURE)
    return Trace(np.radians(degrees), pressure, math.radians(period), len(chosen), notes, warnings)


def _check_options(tdc: float | None, strokes: int | None, speed: float | None) -> None:
    if strokes not in (None, 2, 4):
        raise TribocoreError(f"--strokes is {strokes}. Give 2 or 4.")
    if tdc is not None and not math.isfinite(tdc):
        raise TribocoreError(f"--tdc is {tdc}. Give the file's angle at firing top dead centre.")
    if speed is not None and not 0.1 <= speed <= _FASTEST * (1 + 1e-9):
        raise TribocoreError(f"--speed is {speed * 30 / math.pi:.6g} rpm. Give 1 to 25000 rpm; in Python, in rad/s.")


def _check_quantity(table: Table, column: int, given: Unit | None, warnings: list[str]) -> None:
    if said := other_quantity(table, column):
        if given is None:
            raise TribocoreError(not_a_pressure(table, column, said))
        warnings.append(
            f"The file says that {table.label(column)} is {said.quantity}, but --pressure-unit takes its numbers as "
            f"{given}. For a sensor's signal, give --gain in its place."
        )


def _choose(path: Path, cycles: Floats, cycle: int | None, notes: list[str]) -> Floats:
    if cycle is None:
        if len(cycles) > 1:
            notes.append(f"{len(cycles)} cycles are averaged.")
        return cycles
    if not 1 <= cycle <= len(cycles):
        raise TribocoreError(f"{path} holds {len(cycles)} cycle(s), so --cycle {cycle} is none. Count from 1.")
    notes.append(f"Cycle {cycle} of {len(cycles)} is used.")
    return cycles[cycle - 1 : cycle]


def _levels(degrees: Floats, mean: Floats, period: float, closed: bool) -> Levels:
    def between(start: float, end: float) -> float:
        return float(np.median(np.interp(np.linspace(start, end, 201), degrees, mean, period=period)))

    if closed:
        intake = exhaust = between(degrees[0], degrees[0] + 10)
    else:
        intake, exhaust = (between(-320, -190), between(220, 340)) if period > 360 else (between(160, 220),) * 2
    fired = between(30, 50) - intake > 1.3 * (between(-50, -30) - intake)
    return Levels(float(mean.max()), intake, exhaust, fired, closed)

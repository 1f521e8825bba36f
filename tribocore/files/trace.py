"""Cylinder pressure traces, as indicating systems and simulators write them."""

import math
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from tribocore.errors import TribocoreError
from tribocore.files.table import Table, read_table
from tribocore.files.trace_columns import angle_column, pressure_columns
from tribocore.files.trace_cycles import Cycles, Floats, even_angles, in_degrees, split_cycles
from tribocore.files.trace_units import (
    ATMOSPHERE,
    BAR,
    Levels,
    Unit,
    infer_unit,
    named_unit,
    plausible_units,
    unit_in,
)

_FEWEST_SAMPLES = 24
_LOWEST_PRESSURE = 0.01 * BAR
_PEAK_WINDOW = (-15.0, 45.0)  # degrees after firing TDC


@dataclass(frozen=True, eq=False)
class Trace:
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


def read_trace(
    path: str | os.PathLike[str],
    *,
    pressure_unit: str | None = None,
    tdc: float | None = None,
    column: str | int | None = None,
    cycle: int | None = None,
    strokes: int | None = None,
) -> Trace:
    """Read a pressure trace from text, .xlsx or .mat. What is not given is inferred, and listed in `notes`.

    `tdc` is where firing top dead centre lies on the file's angle scale, in radians. `column` is the
    pressure's heading, or its number from 1. `cycle` picks one cycle, from 1, in place of the mean.
    """
    if strokes not in (None, 2, 4):
        raise TribocoreError(f"--strokes is {strokes}. Give 2 or 4.")
    if tdc is not None and not math.isfinite(tdc):
        raise TribocoreError(f"--tdc is {tdc}. Give the file's angle at firing top dead centre.")
    unit = None if pressure_unit is None else named_unit(pressure_unit)
    table = read_table(path).upright()
    notes, warnings = list(table.notes), list[str]()
    cycles, columns = _read_cycles(table, column, strokes, notes)
    chosen = _choose(table.path, cycles.pressure, cycle, notes)
    mean = chosen.mean(axis=0)

    degrees = _from_tdc(table.path, cycles, mean, tdc, notes, warnings)
    order = np.argsort(degrees)
    degrees, mean, chosen = degrees[order], mean[order], chosen[:, order]
    levels = _levels(degrees, mean, cycles.period)
    unit = unit or _find_unit(table, columns[0], levels, notes)
    offset = _zero_offset(table.path, unit, levels, notes, warnings)
    pressure = mean * unit.pascals + offset
    if (lowest := chosen.min() * unit.pascals + min(offset, 20 * BAR)) < -10 * BAR:
        raise TribocoreError(
            f"{table.path}: the pressure falls to {lowest / BAR:.4g} bar, which is too far below zero for "
            "noise. Check --pressure-unit, and remove any marks for lost samples."
        )
    if (low := int((pressure < _LOWEST_PRESSURE).sum())) > 0:
        notes.append(f"{low} samples near or below zero are raised to {_LOWEST_PRESSURE / BAR:g} bar.")
    warnings += _doubts(degrees, (chosen * unit.pascals + offset) / BAR)
    pressure = np.maximum(pressure, _LOWEST_PRESSURE)
    return Trace(np.radians(degrees), pressure, math.radians(cycles.period), len(chosen), notes, warnings)


def _read_cycles(
    table: Table, column: str | int | None, strokes: int | None, notes: list[str]
) -> tuple[Cycles, list[int]]:
    if len(table.values) < _FEWEST_SAMPLES:
        raise TribocoreError(
            f"{table.path} has {len(table.values)} row(s) of numbers, too few for a cycle. "
            f"A pressure trace needs at least {_FEWEST_SAMPLES}."
        )
    axis, radians = angle_column(table)
    columns = pressure_columns(table, axis, column)
    signals = np.array([table.column(i) for i in columns])
    if np.ptp(signals[0]) == 0:
        raise TribocoreError(
            f"{table.path}: {table.label(columns[0])} is {signals[0, 0]:g} throughout, so it is no cylinder "
            "pressure. Check the export, or choose another --column."
        )
    if axis is None:
        angle = even_angles(table.path, signals[0], 180.0 * (strokes or 4), notes)
    else:
        notes.append(f"The crank angle is {table.label(axis)}.")
        angle = in_degrees(table.column(axis), radians, notes)
    across = f"{len(columns)} columns, from " if len(columns) > 1 else ""
    notes.append(f"The pressure is {across}{table.label(columns[0])}.")
    return split_cycles(table.path, angle, signals, strokes, notes), columns


def _choose(path: Path, cycles: Floats, cycle: int | None, notes: list[str]) -> Floats:
    if cycle is None:
        if len(cycles) > 1:
            notes.append(f"{len(cycles)} cycles are averaged.")
        return cycles
    if not 1 <= cycle <= len(cycles):
        raise TribocoreError(f"{path} holds {len(cycles)} cycle(s), so --cycle {cycle} is none. Count from 1.")
    notes.append(f"Cycle {cycle} of {len(cycles)} is used.")
    return cycles[cycle - 1 : cycle]


def _from_tdc(
    path: Path, cycles: Cycles, mean: Floats, tdc: float | None, notes: list[str], warnings: list[str]
) -> Floats:
    """The angles after firing TDC, which files put at a multiple of 180 degrees."""
    peak, half = float(cycles.angle[mean.argmax()]), cycles.period / 2
    origin = 180.0 * round(peak / 180) if tdc is None else math.degrees(tdc)
    lag = (peak - origin + half) % cycles.period - half
    if not _PEAK_WINDOW[0] <= lag <= _PEAK_WINDOW[1]:
        if tdc is None:
            raise TribocoreError(
                f"{path}: the pressure peaks at {peak:g} degrees, which is not just after a multiple of 180. "
                "Give the angle of firing top dead centre with --tdc."
            )
        warnings.append(f"The pressure peaks {lag:.1f} degrees after firing TDC, which is unusual. Check --tdc.")
    elif tdc is None:
        notes.append(f"Firing TDC is at {origin:g} degrees in the file.")
        if lag < -5:
            warnings.append(f"The pressure peaks {-lag:.1f} degrees before firing TDC. If not, give --tdc.")
    return (np.round(cycles.angle - origin, 9) + half) % cycles.period - half


def _levels(degrees: Floats, mean: Floats, period: float) -> Levels:
    def between(start: float, end: float) -> float:
        return float(np.median(np.interp(np.linspace(start, end, 201), degrees, mean, period=period)))

    intake, exhaust = (between(-320, -190), between(220, 340)) if period > 360 else (between(160, 220),) * 2
    return Levels(float(mean.max()), intake, exhaust, between(30, 50) - intake > 1.3 * (between(-50, -30) - intake))


def _find_unit(table: Table, column: int, levels: Levels, notes: list[str]) -> Unit:
    if unit := unit_in(table.headings[column]):
        notes.append(f"The pressure is in {unit.name}, as its heading says.")
        return unit
    # A title may name the unit of something else, such as the rail pressure, so it only breaks a tie.
    titled = {unit for line in table.preamble if (unit := unit_in(line)) and unit.name in plausible_units(levels)}
    if len(titled) == 1:
        unit = titled.pop()
        notes.append(f"The pressure is in {unit.name}, as the text above the data says.")
        return unit
    unit = infer_unit(table.path, levels)
    notes.append(
        f"The pressure has no unit. It is taken as {unit.name}, the only one in which a peak of "
        f"{levels.peak:.4g} and {levels.exhaust:.3g} during exhaust fit an engine; --pressure-unit "
        "overrides that."
    )
    return unit


def _zero_offset(path: Path, unit: Unit, levels: Levels, notes: list[str], warnings: list[str]) -> float:
    """What makes the pressure absolute. No engine exhausts into a vacuum."""
    peak, exhaust = levels.peak * unit.pascals / BAR, levels.exhaust * unit.pascals / BAR
    if not 1.2 <= peak <= 1000:
        raise TribocoreError(
            f"{path}: a peak of {levels.peak:.4g} {unit.name} is {peak:.4g} bar, which no engine has. "
            "Give the right unit with --pressure-unit."
        )
    if unit.gauge:
        notes.append("The unit is a gauge pressure, so one atmosphere is added.")
        return ATMOSPHERE
    if exhaust > 8:
        warnings.append(f"The pressure during exhaust is {exhaust:.1f} bar. Check --pressure-unit and the zero.")
    if exhaust >= 0.5:
        return 0.0
    offset = ATMOSPHERE - min(exhaust + 0.2, 0.0) * BAR
    warnings.append(
        f"The pressure during exhaust is {exhaust:.2f} bar, too low to be absolute, so {offset / BAR:.2f} "
        "bar is added. Check --pressure-unit and the sensor's zero."
    )
    return offset


def _doubts(degrees: Floats, bars: Floats) -> list[str]:
    doubts = []
    peaks = bars.max(axis=1)
    highest = bars[peaks >= peaks.max() * (1 - 1e-9)]
    if any(map(_is_clipped, highest[:20])):
        doubts.append(
            f"The peak is clipped at {peaks.max():.4g} bar in {len(highest)} of {len(bars)} cycle(s): the "
            "sensor or amplifier was saturated, and the true pressure is higher."
        )
    if peaks.max() > 350:
        doubts.append(f"The peak of {peaks.max():.0f} bar is above 350 bar, the highest that the models are tested to.")
    # The work of a cycle with a long connecting rod, over the swept volume.
    imep = np.trapezoid(bars * np.sin(np.radians(degrees)), np.radians(degrees)) / 2
    if imep.std() > max(0.1 * abs(imep.mean()), 0.3) or peaks.std() > 0.15 * peaks.mean():
        doubts.append(
            f"The {len(bars)} cycles differ as load cases do (IMEP about {imep.min():.1f} to "
            f"{imep.max():.1f} bar, peak {peaks.min():.1f} to {peaks.max():.1f} bar), so their mean may be "
            "no real cycle. Pick one with --cycle."
        )
    step = np.diff(degrees)[np.abs(degrees[1:] + degrees[:-1]) < 80].max(initial=0.0)
    if step > 15:
        doubts.append(f"Samples near firing TDC are up to {step:.0f} degrees apart, so the peak may be missed.")
    return doubts


def _is_clipped(pressure: Floats) -> bool:
    """A flat top with shoulders too steep to come from the rounding of a smooth peak."""
    top = np.flatnonzero(pressure >= pressure.max() * (1 - 1e-9))
    if len(top) < 3:
        return False
    resolution = np.diff(np.unique(pressure.round(9))).min(initial=np.inf)
    shoulders = pressure.take([top[0] - len(top), top[-1] + len(top)], mode="wrap")
    return bool(pressure.max() - shoulders.mean() > 15 * resolution)

"""Crank angles, in degrees, for a signal that was recorded against time."""

import math
import re

import numpy as np

from tribocore.errors import TribocoreError
from tribocore.files.tables.data import Floats, Table
from tribocore.files.tables.headings import stated
from tribocore.files.traces.cycles import firing_peaks

_SECONDS = {"ms": (1e-3, "ms|msecs?|milli.*"), "us": (1e-6, "[µμu]s|micro.*"), "ns": (1e-9, "ns"), "min": (60.0, "min")}
_SPEED_TOLERANCE = 0.05
_ENCODERS = (256, 360, 500, 512, 600, 720, 900, 1000, 1024, 1440, 1800, 2000, 2048, 3600, 4096, 7200)  # pulses a turn


def angles_at_speed(
    table: Table, column: int, pressure: Floats, speed: float, period: float, notes: list[str]
) -> Floats:
    """From time 0, or else from the first sample. No engine holds its speed, so the compressions keep the count."""
    time = _times(table, column)
    marks = _compressions(time, pressure)
    cycle = _cycle_time(table, column, time, marks, speed, period, notes)
    origin = 0.0 if time[0] <= 0 <= time[-1] else time[0]
    steady = period / cycle * (time - origin)
    start = "time 0" if origin == 0 else "the first sample"
    counted = marks[:1] + cycle * np.arange(len(marks))
    if np.all(np.abs(marks - counted) < cycle / period):
        notes.append(f"The angle runs at {speed * 30 / math.pi:.6g} rpm from {start}.")
        return steady
    angle = _through(time, marks, period * np.arange(len(marks), dtype=np.float64))
    mean = speed * 30 / math.pi * cycle / np.diff(marks).mean()
    notes.append(f"The angle runs from {start}, and follows the compressions, which give {mean:.6g} rpm.")
    return angle - np.interp(origin, time, angle)


def angles_by_trigger(
    table: Table,
    column: int | None,
    trigger: int,
    pressure: Floats,
    speed: float | None,
    period: float,
    notes: list[str],
) -> tuple[Floats, int]:
    """From the first pulse, and how many pulses make a cycle."""
    time = np.arange(len(pressure), dtype=float) if column is None else _times(table, column)
    pulses = _pulses(time, table.column(trigger))
    place = f"{table.path}: {table.label(trigger)}"
    marks = _compressions(time, pressure)
    if len(pulses) < 2:
        if len(pulses) and speed and column is not None:
            angle = angles_at_speed(table, column, pressure, speed, period, [])
            notes.append(f"The angle runs at the given speed from the pulse in {table.label(trigger)}.")
            return angle - np.interp(pulses[0], time, angle), 1
        raise TribocoreError(
            f"{place} has {len(pulses)} pulse(s), too few to give a speed. Check --trigger, or give --speed."
        )
    teeth = _teeth(place, pulses)
    if len(marks) > 1:
        per_cycle = float(np.diff(_through(marks, pulses, teeth)).mean())
    elif speed and column is not None:
        per_cycle = _cycle_time(table, column, time, marks, speed, period, []) * teeth[-1] / (pulses[-1] - pulses[0])
    else:
        raise TribocoreError(
            f"{table.path} holds one cycle, so it does not show how many pulses make a turn. Give --speed too."
        )
    usual = [n * round(period / 360) for n in (*range(1, 241), *_ENCODERS)]
    count = min([1, *usual], key=lambda n: abs(n - per_cycle))
    if abs(count - per_cycle) > 0.02 * count:
        raise TribocoreError(
            f"{place} has {per_cycle:.3g} pulses for each cycle of the pressure, which is not one a cycle or a whole "
            "number a turn. Check --trigger, and --strokes."
        )
    notes.append(f"The angle runs from the first pulse in {table.label(trigger)}, which has {count} a cycle.")
    return _through(time, pulses, teeth * period / count), count


def _times(table: Table, column: int) -> Floats:
    time = table.column(column)
    steps = np.diff(time)
    if steps.min() < 0:
        raise TribocoreError(
            f"{table.path}, line {table.lines[steps.argmin() + 1]}: the time in {table.label(column)} runs "
            "backwards. Export one recording, in order."
        )
    # Times that are rounded to about a step would make the crank stutter.
    even = np.linspace(time[0], time[-1], len(time))
    return even if np.abs(time - even).max() <= 0.51 * steps.max() < 1.1 * (even[1] - even[0]) else time


def _cycle_time(
    table: Table, column: int, time: Floats, marks: Floats, speed: float, period: float, notes: list[str]
) -> float:
    """How long a cycle takes at this speed, in the unit of the file's times."""
    said = stated(table.headings[column])
    units = {"s": 1.0, "ms": 1e-3, "us": 1e-6}
    if said.quantity == "a time" and said.unit:
        matching = {name: size for name, (size, forms) in _SECONDS.items() if re.fullmatch(forms, said.unit, re.I)}
        units = matching or {"s": 1.0}
    seconds = math.radians(period) / speed
    seen = float(np.median(np.diff(marks))) if len(marks) > 1 else time[-1] - time[0]
    unit = min(units, key=lambda name: abs(math.log(max(seen, 1e-30) * units[name] / seconds)))
    cycle, rpm = seconds / units[unit], speed * 30 / math.pi
    notes.append(f"The time is {table.label(column)}, {'in' if len(units) == 1 else 'taken as'} {unit}.")
    if len(marks) > 1 and abs(seen / cycle - 1) > _SPEED_TOLERANCE:
        raise TribocoreError(
            f"{table.path}: the pressure peaks every {seen:.4g} {unit}, which is {rpm * cycle / seen:.0f} rpm for a "
            f"{period / 180:g}-stroke engine, and not {rpm:.6g} rpm. Check --speed and --strokes."
        )
    if len(marks) > 2 and np.abs(np.diff(marks) / cycle - 1).max() > 3 * _SPEED_TOLERANCE:
        raise TribocoreError(
            f"{table.path}: the peaks come {np.diff(marks).min():.4g} to {np.diff(marks).max():.4g} {unit} apart, so "
            "the speed is not steady. Give --trigger, or export a steady part."
        )
    return cycle


def _compressions(time: Floats, pressure: Floats) -> Floats:
    """When each compression passes one level, low enough not to depend on how the charge burns."""
    peaks = firing_peaks(pressure)
    if not len(peaks):
        return np.zeros(0)
    low = np.percentile(pressure, 30)
    level = low + 0.1 * (np.median(pressure[peaks]) - low)
    below = np.flatnonzero(pressure < level)
    before = np.searchsorted(below, peaks[pressure[peaks] >= level])
    return _crossings(time, pressure, np.unique(below[before[before > 0] - 1]), level)


def _pulses(time: Floats, signal: Floats) -> Floats:
    """When each pulse begins: where the signal leaves the level at which it rests, up or down."""
    low, high = signal.min(), signal.max()
    if low == high:
        return np.zeros(0)
    height = (signal - low) / (high - low)
    if np.mean(height > 0.5) > 0.7:
        height = 1 - height
    # Two thresholds, so that noise on an edge makes no second pulse.
    clear = np.flatnonzero((height < 0.35) | (height > 0.65))
    is_high = height[clear] > 0.5
    risen = clear[1:][is_high[1:] & ~is_high[:-1]]
    below = np.flatnonzero(height < 0.5)
    return _crossings(time, height, below[np.searchsorted(below, risen) - 1], 0.5)


def _crossings(time: Floats, signal: Floats, before: np.ndarray, level: float) -> Floats:
    share = (level - signal[before]) / (signal[before + 1] - signal[before])
    return np.unique(time[before] + share * (time[before + 1] - time[before]))


def _teeth(place: str, pulses: Floats) -> Floats:
    """Each pulse's number, counting the teeth that a wheel lacks."""
    from scipy.ndimage import median_filter

    gaps = np.diff(pulses)
    steps = gaps / median_filter(gaps, size=9, mode="mirror")
    if np.abs(steps - steps.round()).max() > 0.45 or steps.min() < 0.5:
        raise TribocoreError(
            f"{place} has pulses at uneven steps, so it does not follow the crank. Check --trigger, or give --speed "
            "in its place."
        )
    return np.concatenate([[0.0], np.cumsum(steps.round())])


def _through(x: Floats, known_x: Floats, known_y: Floats) -> Floats:
    """Straight lines through the known points, continued past both ends."""
    first, last = (np.diff(known_y) / np.diff(known_x))[[0, -1]]
    beyond = first * np.minimum(x - known_x[0], 0) + last * np.maximum(x - known_x[-1], 0)
    return np.interp(x, known_x, known_y) + beyond

"""Cutting a pressure signal into whole engine cycles. Angles are in degrees here, as files have them."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tribocore.errors import TribocoreError
from tribocore.files.tables.data import Floats

WIDEST_STEP = 60.0
_TWO_STROKE = 'For a two-stroke engine give --strokes 2, or in a model engine.cycle = "two-stroke".'
_AGAINST_TIME = "If this is a signal against time, head its axis 'time [s]', and give --speed or --trigger."
_CLOSED = "If it holds only compression and expansion, --closed-cycle fills in the gas exchange."


class PartialCycleError(TribocoreError):
    """The samples do not cover a cycle."""


class Cycles(NamedTuple):
    angle: Floats  # ascending, on the file's own scale
    pressure: Floats  # a row a cycle
    period: float


def firing_peaks(pressure: Floats) -> NDArray[np.intp]:
    """The sample at the top of each compression, with the signal taken as a loop."""
    smooth = pressure
    if len(pressure) > 300:  # a median of three drops lone spikes
        before, after = np.roll(pressure, 1), np.roll(pressure, -1)
        smooth = np.clip(pressure, np.minimum(before, after), np.maximum(before, after))
        del before, after
    low, shift = np.percentile(smooth, 30), int(smooth.argmin())
    level = np.roll(smooth, -shift) - low
    # A peak must stand clear of the noise, which at low load is a good part of it.
    noise = np.median(np.abs(np.diff(pressure[:100_000], prepend=pressure[-1])))
    trigger = np.clip(7 * noise, 0.25 * level.max(), 0.6 * level.max())
    marked = np.flatnonzero((level > trigger) | (level < 0.08 * level.max()))
    high = level[marked] > trigger
    starts = marked[1:][high[1:] & ~high[:-1]]
    tops = [a + level[a:b].argmax() for a, b in zip(starts, [*starts[1:], len(level)], strict=False)]
    return np.sort((np.array(tops, np.intp) + shift) % len(level))


def even_angles(path: Path, pressure: Floats, period: float, notes: list[str]) -> Floats:
    """Angles for a signal that has none: it must have a usual encoder's count of samples in each cycle."""
    peaks, size = firing_peaks(pressure), len(pressure)
    usual = {round(period / step) for step in (0.025, 0.05, 0.1, 0.125, 0.2, 0.25, 0.4, 0.5, 1, 2, 2.5, 3, 4, 5, 6, 10)}
    usual |= {2**power for power in range(8, 15)} | {2000, 4000, 5000, 10000}
    if len(peaks) > 1:
        spacing = float(np.median(np.diff(peaks)))
        counts = [n for n in usual if abs(n - spacing) < 0.03 * n]
        counts.sort(key=lambda n: (size % n > 1, abs(n - spacing)))
    else:
        counts = [n for n in usual if size - n in (0, 1)]
    if not counts:
        raise PartialCycleError(
            f"{path} has no angle column, and its {size} samples with {len(peaks)} peak(s) are not whole "
            "cycles at a usual step: it may be a partial cycle. Add a column of crank angles. If this is a "
            "signal against time, add a column headed 'time [s]' and give --speed, or give --trigger."
        )
    step = period / counts[0]
    if np.mean(pressure > 0.8 * np.percentile(pressure, 30) + 0.2 * pressure.max()) * period > 200:
        raise TribocoreError(
            f"{path} has no angle column, and its peak is too wide for a cycle of {period:g} degrees: it "
            "may be a partial cycle. Add a column of crank angles, or give --strokes 2 for a two-stroke "
            "engine."
        )
    notes.append(f"There is no angle column: {counts[0]} samples make a cycle, {step:g} degrees apart, from 0.")
    return np.arange(size, dtype=np.float64) * step


def in_degrees(angle: Floats, headed_radians: bool, notes: list[str]) -> Floats:
    turns = np.ptp(angle) / (2 * np.pi)
    slack = 1.01 * np.median(np.abs(np.diff(angle))) / (2 * np.pi)
    if headed_radians or (0.9 < turns < 2.1 and abs(turns - round(turns)) <= slack):
        notes.append("The angle is in radians.")
        return np.degrees(angle)
    return angle


def split_cycles(path: Path, angle: Floats, signals: Floats, strokes: int | None, notes: list[str]) -> Cycles:
    """`signals` has a row for each pressure column of the file."""
    angle, signals, wrapped = _ascending(angle, signals)
    peaks = angle[firing_peaks(signals[0])]
    spacing = float(np.median(np.diff(peaks))) if len(peaks) > 1 else None
    # An angle that starts again every turn may as well be a window on a four-stroke cycle.
    if strokes is None and spacing and abs(spacing - 360) < 30 and not wrapped:
        strokes = 2
        notes.append("A peak comes every 360 degrees, so the engine is a two-stroke.")
    period = 180.0 * (strokes or 4)
    count = _whole_cycles(path, angle, period)
    # The first and the last peak may be cut by the record's ends.
    if spacing and np.abs((peaks - peaks[len(peaks) // 2] + period / 2) % period - period / 2).max() > 60:
        cure = f"{_TWO_STROKE} {_CLOSED}" if abs(spacing - 360) < 30 and period > 360 else ""
        raise TribocoreError(
            f"{path}: the pressure peaks are about {spacing:.4g} apart, and do not repeat every {period:g} "
            f"degrees. They may be partial cycles. {cure or _AGAINST_TIME}"
        )
    if count > 1.5 * len(peaks) + 0.4:
        raise TribocoreError(
            f"{path}: the angle spans {count} cycles of {period:g} degrees, but the pressure has "
            f"{len(peaks)} peak(s). Check --strokes, and that the axis is in crank degrees. {_AGAINST_TIME}"
        )

    edges = np.searchsorted(angle, angle[0] + period * np.arange(count + 1) - 1e-6)
    if len(angle) - edges[-1] > 1:
        notes.append(f"The last {len(angle) - edges[-1]} samples are not a whole cycle, and are left out.")
    typical = int(np.argsort(np.diff(edges), kind="stable")[(count - 1) // 2])
    grid = angle[edges[typical] : edges[typical + 1]] - typical * period
    everywhere = grid + period * np.arange(count)[:, None]
    return Cycles(grid, np.concatenate([np.interp(everywhere, angle, signal) for signal in signals]), period)


def _ascending(angle: Floats, signals: Floats) -> tuple[Floats, Floats, bool]:
    """The samples on one rising scale, without repeats, and whether the file's angle started again."""
    if np.median(np.diff(angle)) < 0:
        angle, signals = angle[::-1], signals[:, ::-1]
    wraps = np.flatnonzero(np.diff(angle) < -90)
    turns = np.zeros(len(angle))
    turns[wraps + 1] = np.ceil((angle[wraps] - angle[wraps + 1]) / 360 - 0.01)
    angle = angle + 360 * np.cumsum(turns)
    if np.diff(angle).min() <= 1e-9:
        order = np.argsort(angle, kind="stable")
        order = order[np.concatenate([[True], np.diff(angle[order]) > 1e-9])]
        angle, signals = angle[order], signals[:, order]
    return angle, signals, len(wraps) > 0


def _whole_cycles(path: Path, angle: Floats, period: float) -> int:
    steps, span = np.diff(angle), angle[-1] - angle[0]
    widest = steps.max(initial=0.0)
    if widest > WIDEST_STEP:
        before = angle[steps.argmax()]
        raise PartialCycleError(
            f"{path}: there is no sample between {before:g} and {before + widest:g} degrees, so this is a "
            f"partial cycle. Export all {period:g} degrees. {_CLOSED} {_AGAINST_TIME}"
        )
    count = int((span + max(1.5 * widest, 3.0)) // period)
    if count == 0:
        cures = [_CLOSED] if 0.24 < span / period < 0.9 else []
        cures += [_TWO_STROKE if abs(span - 360) < 15 and period > 360 else _AGAINST_TIME]
        raise PartialCycleError(
            f"{path}: the angle runs from {angle[0]:g} to {angle[-1]:g}, a partial cycle: a whole one has "
            f"{period:g} degrees. Export all of it. {' '.join(cures)}"
        )
    return count

"""Traces of compression and expansion alone, and the gas exchange that completes them. Angles are in degrees."""

from pathlib import Path

import numpy as np

from tribocore.errors import TribocoreError
from tribocore.files.tables.data import Floats
from tribocore.files.traces.cycles import WIDEST_STEP, Cycles
from tribocore.files.traces.units import ATMOSPHERE, BAR

_SHORTEST_REACH = 85.0  # to either side of firing TDC
_BLOWDOWN = 25.0  # in which the excess over the exhaust falls by a factor e
_OVERLAP = (345.0, 375.0)


def closed_cycles(angle: Floats, signals: Floats, period: float, notes: list[str]) -> Cycles | None:
    """The windows that the signals hold, on one grid; or None if they hold whole cycles."""
    if np.median(np.diff(angle)) < 0:
        angle, signals = angle[::-1], signals[:, ::-1]
    angle = np.unwrap(angle, period=period)
    windows = np.split(np.arange(len(angle)), np.flatnonzero(np.abs(np.diff(angle)) > WIDEST_STEP) + 1)
    spans = np.array([np.ptp(angle[rows]) for rows in windows])
    grid = np.unique(angle[windows[spans.argmax()]].round(6))
    if np.ptp(grid) + max(1.5 * np.diff(grid).max(initial=0.0), 3.0) >= period:
        notes.append("The file holds whole cycles, so --closed-cycle has nothing to fill in.")
        return None
    cycles = []
    for rows in windows:
        rows = rows[np.argsort(angle[rows], kind="stable")]
        own = angle[rows] - period * np.round((angle[rows[0]] - grid[0]) / period)
        if max(own[0] - grid[0], grid[-1] - own[-1]) <= 3:
            cycles += [np.interp(grid, own, signal[rows]) for signal in signals]
    if (short := len(windows) - len(cycles) // len(signals)) > 0:
        notes.append(f"{short} window(s) do not cover {grid[0]:g} to {grid[-1]:g} degrees, and are left out.")
    return Cycles(grid, np.array(cycles), period)


def check_reach(path: Path, degrees: Floats) -> None:
    if min(-degrees[0], degrees[-1]) < _SHORTEST_REACH or np.diff(degrees).max() > WIDEST_STEP:
        raise TribocoreError(
            f"{path}: the samples run from {degrees[0]:g} to {degrees[-1]:g} degrees after firing TDC, and "
            f"--closed-cycle needs them from -{_SHORTEST_REACH:g} to {_SHORTEST_REACH:g} at least, without a hole. "
            "Export more of the cycle."
        )


def with_gas_exchange(degrees: Floats, pressure: Floats, period: float, notes: list[str]) -> tuple[Floats, Floats]:
    """The whole cycle, from absolute pressures in Pa. The samples that were measured stay as they are."""
    first, last = degrees[0], degrees[-1]
    step = float(np.clip(np.median(np.diff(degrees)), 0.5, 2.0))
    added = np.arange(last + step, first + period - step / 2, step)
    opening = degrees <= first + 3  # more than one sample, for noise
    start = max(float(np.mean(pressure[opening])), 0.01 * BAR)
    if period > 360:
        closing = max(first, -180.0)
        intake = start / _compression(np.maximum(degrees[opening], -180.0)).mean()
        exhaust = max(float(intake), ATMOSPHERE)
        filling = intake * _compression(np.clip(added - period, -180.0, closing))
        level = filling + (exhaust - intake) * np.interp(added, _OVERLAP, (1.0, 0.0))
    else:
        intake = exhaust = start  # the ports stay open until the window starts
        level = np.full(len(added), start)
    fading = np.exp(-(added - last) / _BLOWDOWN) * (first + period - added) / (first + period - last)
    excess = pressure[-1] - (level[0] if len(added) else 0.0)
    notes.append(
        f"From {last:g} to {first + period:g} degrees after firing TDC the pressure is not measured. It is filled in: "
        f"a blowdown to {exhaust / BAR:.3g} bar, then an intake at {intake / BAR:.3g} bar."
    )
    whole = (np.concatenate([degrees, added]) + period / 2) % period - period / 2
    order = np.argsort(whole)
    return whole[order], np.concatenate([pressure, level + excess * fading])[order]


def _compression(degrees: Floats) -> Floats:
    """The pressure over that at bottom dead centre in a typical engine, since a trace names no geometry."""
    ratio, crank_over_rod, exponent = 12.0, 0.28, 1.32
    angle = np.radians(degrees)
    travel = (1 - np.cos(angle)) / 2 + crank_over_rod / 4 * np.sin(angle) ** 2
    return (ratio / (1 + (ratio - 1) * travel)) ** exponent

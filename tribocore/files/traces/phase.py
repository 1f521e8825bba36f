"""Where firing top dead centre lies on a file's angle scale, and which way that scale runs. In degrees."""

import math
import re
from pathlib import Path

import numpy as np

from tribocore.errors import TribocoreError
from tribocore.files.tables.data import Floats, Table
from tribocore.files.tables.headings import words
from tribocore.files.traces.cycles import Cycles

_PEAK_WINDOW = (-15.0, 45.0)  # after firing TDC
_BEFORE = words(
    r"(?:deg|cad?)?b[tb]dcf?|b\.t\.d\.c|before[ _](?:firing[ _])?(?:[tb]dc|top dead cent\w+)"
    r"|v(?:or|\.)?[ _]?z?ot|av(?:ant)? pmh"
)
_AFTER = words(r"(?:deg|cad?)?a[tb]dcf?|after|n(?:ach|\.)?[ _]?z?ot|neg\w*")
_EVENT = words(r"spark|ign\w*|inj\w*|soi|timing|advance|valve|[ie]v[oc]|z(?:ü|ue)nd\w*|start|peak|max\w*")
_STATED_TDC = re.compile(
    r"(?:^\W*|[,;] ?|firing )(?:tdc|top dead cent(?:re|er))(?: (?:is|at|angle|position))*(?: ?[\[(]\w*[\])])?[ :=]+"
    r"(-?\d+(?:\.\d+)?)",
    re.IGNORECASE,
)


def counts_before_tdc(table: Table, column: int) -> bool:
    """Whether the file says that its angles are positive before the dead centre."""
    heading = table.headings[column]
    about_angles = [
        line for line in table.preamble if re.search("angle|winkel", line, re.I) and not re.search(r"\d", line)
    ]
    if _BEFORE.search(heading) or _AFTER.search(heading):
        about_angles = [heading]
    return any(_BEFORE.search(line) and not _AFTER.search(line) and not _EVENT.search(line) for line in about_angles)


def runs_backwards(cycles: Cycles, tdc: float | None) -> bool:
    """Whether compression stands well above expansion, as in no engine."""
    mean = cycles.pressure.mean(axis=0)
    origin = _origin(cycles, mean, tdc)
    before, after = (
        np.interp(origin + side * np.linspace(30, 50, 41), cycles.angle, mean, period=cycles.period).mean() - mean.min()
        for side in (-1, 1)
    )
    return bool(before > 1.4 * after)


def from_tdc(
    table: Table, cycles: Cycles, mean: Floats, tdc: float | None, anchored: bool, notes: list[str], warnings: list[str]
) -> Floats:
    """The angles after firing TDC, which files put at a multiple of 180. A scale that is not `anchored` need not."""
    peak, half = float(cycles.angle[mean.argmax()]), cycles.period / 2
    origin = _origin(cycles, mean, tdc)
    lag = (peak - origin + half) % cycles.period - half
    if tdc is None:
        _check_inferred(table.path, peak, lag)
        notes.append(f"Firing TDC is at {origin:g} degrees in the file.")
        warnings += _doubt(table, origin, lag, anchored)
    elif not _PEAK_WINDOW[0] <= lag <= _PEAK_WINDOW[1]:
        warnings.append(f"The pressure peaks {lag:.1f} degrees after firing TDC, which is unusual. Check --tdc.")
    return (np.round(cycles.angle - origin, 9) + half) % cycles.period - half


def _origin(cycles: Cycles, mean: Floats, tdc: float | None) -> float:
    return 180.0 * round(float(cycles.angle[mean.argmax()]) / 180) if tdc is None else math.degrees(tdc)


def _check_inferred(path: Path, peak: float, lag: float) -> None:
    if not _PEAK_WINDOW[0] <= lag <= _PEAK_WINDOW[1]:
        backwards = " If the angles count before TDC, put BTDC in their heading." if -45 <= lag < 0 else ""
        raise TribocoreError(
            f"{path}: the pressure peaks at {peak:g} degrees, which is not just after a multiple of 180. "
            f"Give the angle of firing top dead centre with --tdc.{backwards}"
        )


def _doubt(table: Table, origin: float, lag: float, anchored: bool) -> list[str]:
    for line in table.preamble:
        if (match := _STATED_TDC.search(line[:200])) and (float(match[1]) - origin) % 180:
            return [f"Firing TDC is taken at {origin:g} degrees, but the file says {line[:60]!r}. If so, give --tdc."]
    if not anchored or (lag > 30 and not any(table.headings)):  # an axis without a heading may count samples
        return [
            f"The file does not say where firing TDC is. It is taken at {origin:g} degrees from the start, which puts "
            f"the peak {lag:.1f} degrees after it. Unless the record starts at a dead centre, give --tdc."
        ]
    return [f"The pressure peaks {-lag:.1f} degrees before firing TDC. If not, give --tdc."] if lag < -5 else []

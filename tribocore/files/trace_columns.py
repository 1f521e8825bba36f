"""Which columns of a table hold the crank angle and the cylinder pressure."""

import re

import numpy as np
from numpy.typing import NDArray

from tribocore.errors import TribocoreError
from tribocore.files.table import Table
from tribocore.files.trace_units import unit_in


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])", re.IGNORECASE)


_ANGLE = _words(r"\w*angle\w*|\w*winkel|crank|deg\w*|grad|rad|radians?|cad?|kw|theta|phi|fi|alpha|[ab]tdc|°(?![cf]\b)")
_RADIANS = _words(r"rad|radians?")
_TIME = _words(r"time\w*|zeit|temps|t|[mµu]?s|m?secs?|seconds?")
_COUNTER = _words(r"index|samples?|row|no|nr|n|i|points?")
_CYLINDER_PRESSURE = _words(r"p_?c|p_?[cz]yl\w*|[cz]yl\w*|^p(?=\s*\d*\s*($|[\[(/]))|^pressure|^druck")
_PRESSURE = _words(r"p|\w*press\w*|\w*druck")
_ELSEWHERE = _words(
    r"\w*(intake|inlet|exh|manifold|rail|inj|fuel|oil|crankcase|ring(?![a-z])|vol|temp|rate|rise)\w*|dp\w*"
)


def angle_column(table: Table) -> tuple[int | None, bool]:
    """The column of the crank angle, if any, and whether it is headed as radians."""
    rising = [i for i in range(len(table.headings)) if _is_axis(table.values[:, i])]
    for i in rising:
        if _ANGLE.search(table.headings[i]):
            return i, bool(_RADIANS.search(table.headings[i]))
    timed = [i for i in rising if _TIME.search(table.headings[i])]
    others = [i for i in rising if i not in timed and not _COUNTER.search(table.headings[i])]
    if timed and not others:
        raise TribocoreError(
            f"{table.path}: {table.label(timed[0])} is time, and there is no crank angle. A signal against "
            "time does not say where the piston is: export the pressure against crank angle."
        )
    # Of several, a row counter or a clock is the one that is no angle: its span is not whole turns.
    whole = [i for i in others if abs((_span(table.values[:, i]) + 180) % 360 - 180) < 5 < _span(table.values[:, i])]
    if len(whole) > 1 and np.all(np.diff(table.values[:, whole[0]]) == 1):
        whole = whole[1:]
    return next(iter(whole or others), None), False


def pressure_columns(table: Table, angle: int | None, column: str | int | None) -> list[int]:
    """One column, or several that are cycles of the same cylinder."""
    if column is not None:
        chosen = table.find(column)
        if chosen == angle:
            raise TribocoreError(f"{table.path}: {table.label(chosen)} is the angle. Give the pressure's --column.")
        return [chosen]
    others = [i for i in range(len(table.headings)) if i != angle and np.isfinite(table.values[:, i]).any()]
    if len(others) == 1:
        return others
    ranks = {i: (_rank(table.headings[i]), peaked) for i in others if (peaked := _peakedness(table.values[:, i]))}
    if not ranks:
        raise TribocoreError(
            f"{table.path}: no column looks like a cylinder pressure, with one high peak a cycle. "
            f"Name it with --column: {table.labels(others) or 'there is only the angle'}."
        )
    top = max(ranks.values())
    best = [i for i, rank in ranks.items() if rank == top]
    if len(best) > 1 and not _are_cycles(table, best):
        raise TribocoreError(
            f"{table.path}: several columns could be the cylinder pressure, and they are not cycles of one "
            f"cylinder: {table.labels(best)}. Choose one with --column."
        )
    return best


def _span(values: NDArray[np.float64]) -> float:
    return float(np.nanmax(values) - np.nanmin(values))


def _is_axis(values: NDArray[np.float64]) -> bool:
    steps = np.diff(values[np.isfinite(values)])
    return bool(max((steps > 0).sum(), (steps < 0).sum()) > 0.9 * len(steps))


def _peakedness(values: NDArray[np.float64]) -> int:
    """0 for no peak, 1 for a low one, as the gas temperature has, and 2 for a high one."""
    low, middle, high = np.percentile(values[np.isfinite(values)], [1, 50, 100])
    return int(high > 3.5 * middle) + int(high > 7 * middle) if middle - low < 0.2 * (high - low) else 0


def _rank(heading: str) -> int:
    if _ELSEWHERE.search(heading) and not re.search("fir|motor", heading, re.IGNORECASE):
        return 0
    if _CYLINDER_PRESSURE.search(heading):
        return 3
    return 2 if _PRESSURE.search(heading) or unit_in(heading) else 1


def _are_cycles(table: Table, columns: list[int]) -> bool:
    """Headed alike but for a number that is not a cylinder's, and alike in phase and size."""
    names = [table.headings[i].casefold() for i in columns]
    cylinders = {match[1] for name in names if (match := re.search(r"[cz]yl[a-z]*[\W_]*(\d+)", name))}
    stems = {re.sub(r"[\d\W_]+|mean|average|avg", "", name) for name in names}
    if len(cylinders) > 1 or len(stems - {""}) > 1:
        return False
    signals = [table.column(i) for i in columns]
    sizes = [float(np.ptp(signal)) for signal in signals]
    return max(sizes) < 3 * min(sizes) and all(np.corrcoef(signals[0], other)[0, 1] > 0.85 for other in signals[1:])

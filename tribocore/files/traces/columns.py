"""Which columns of a table hold the cylinder pressure, and which its crank angle or time."""

import re
from typing import Literal, NamedTuple

import numpy as np

from tribocore.errors import TribocoreError
from tribocore.files.tables.data import WIDE, Floats, Table
from tribocore.files.tables.flags import flag_columns
from tribocore.files.tables.headings import COUNTER, TIME, stated, words
from tribocore.files.traces.cases import MOTORED, are_cycles
from tribocore.files.traces.units import not_a_pressure, other_quantity, unit_in

FEWEST_SAMPLES = 24

_ANGLE = words(r"\w*angle\w*|\w*winkel|crank|deg\w*|grad|rad|radians?|cad?|kw|theta|phi|fi|alpha|[ab]tdcf?|°(?![cf]\b)")
_CYLINDER_PRESSURE = words(r"p_?c|p_?[cz]yl\w*|[cz]yl\w*|^p(?=\s*\d*\s*($|[\[(/]))|^pressure|^druck")
_PRESSURE = words(r"p|\w*press\w*|\w*druck")
_ELSEWHERE = words(
    r"\w*(intake|inlet|exh|manifold|rail|inj|fuel|oil|crankcase|ring(?![a-z])|vol(?!t)|temp|rate|rise)\w*|dp\w*"
)


class Axis(NamedTuple):
    column: int
    kind: Literal["angle", "time", "unlabelled"]


def oriented(table: Table) -> Table:
    """With the samples down the columns, however many cycles stand in the rows."""
    rows, columns = table.values.shape
    if rows < WIDE or columns < FEWEST_SAMPLES:
        return table.upright()
    inner = table.values[3:, 3:]  # without angles and labels
    inner = inner[np.isfinite(inner).all(axis=1)]
    if len(inner) < 2 or len({re.sub(r"[-\d.]", "", heading) for heading in table.headings[3:]}) > 1:
        return table
    across, down = inner.mean(axis=0), inner.mean(axis=1)
    is_smooth = np.diff(across).std() < across.std()
    return table.transposed() if across.std() > 3 * down.std() and is_smooth else table


def holds_a_trace(table: Table, column: str | int | None) -> bool:
    """Whether a sheet could be the one with the pressure, if need be with further options."""
    table = oriented(table)
    columns = [i for i in table.filled(FEWEST_SAMPLES) if column is None or i == table.find(column)]
    signals = ("", "a pressure", "a voltage", "a charge", "a current", "a count")
    return any(
        _rank(table.headings[i]) and stated(table.headings[i]).quantity in signals and _has_a_peak(table.numbers(i))
        for i in columns
    )


def pressure_columns(table: Table, column: str | int | None, trigger: int | None, sign: float | None) -> list[int]:
    """One column, or several that are cycles of the same cylinder. `sign` is the gain's, if there is one."""
    axes = _axes(table)
    if column is not None:
        chosen = table.find(column)
        if chosen == trigger or (chosen in axes and axes[chosen] != "unlabelled") or list(axes) == [chosen]:
            role = "trigger" if chosen == trigger else "time" if axes[chosen] == "time" else "angle"
            raise TribocoreError(f"{table.path}: {table.label(chosen)} is the {role}. Give the pressure's --column.")
        return [chosen]
    spare = {trigger, *flag_columns(table), *axes}
    others = [i for i in table.filled(FEWEST_SAMPLES) if i not in spare] or [
        i for i in table.filled() if i not in spare
    ]
    if len(others) == 1:
        return others
    peaks = {i: height for i in others if (height := _peakedness(table.numbers(i), sign))}
    if not peaks:
        raise TribocoreError(
            f"{table.path}: no column looks like a cylinder pressure, with one high peak a cycle. "
            f"Name it with --column: {table.labels(others) or 'there is only the angle'}."
        )
    best = _best(table, peaks, sign is not None)
    if len(best) > 1 and not (are_cycles(table, best) and _share_an_axis(table, best)):
        raise TribocoreError(
            f"{table.path}: several columns could be the cylinder pressure, and they are not cycles of one "
            f"cylinder at one operating point: {table.labels(best)}. Choose one with --column."
        )
    return best


def axis_of(table: Table, signal: int) -> Axis | None:
    """A signal's crank angle, or else its time. A row counter is neither."""
    axes = {i: kind for i, kind in _axes(table).items() if i != signal and kind != "counter"}
    covering = table.covering(list(axes), signal)

    def of_kind(kind: str) -> list[int]:
        return [i for i in covering if axes[i] == kind]

    angles = of_kind("angle")
    # Of several, a row counter or a clock is the one that is no angle: its span is not whole turns.
    spans = {i: float(np.ptp(table.numbers(i))) for i in of_kind("unlabelled")}
    whole = [i for i, span in spans.items() if abs((span + 180) % 360 - 180) < 5 < span]
    if angles:
        return Axis(table.nearest(angles, signal)[0], "angle")
    if spans:
        scales = [i for i in whole if not _counts_rows(table.numbers(i))]
        if any(table.extent(i) == table.extent(signal) for i in scales):
            # A count in steps of 1 may be the angle too, but not beside a scale with other steps.
            whole = scales + [i for i in whole if i not in scales and abs(spans[i] - spans[scales[0]]) < 1e-6]
        near = table.nearest(sorted(whole) or list(spans), signal)
        return Axis(near[len(near) > 1 and _counts_rows(table.numbers(near[0]))], "unlabelled")
    if times := of_kind("time"):
        return Axis(table.nearest(times, signal)[0], "time")
    return next((Axis(i, "angle") for i, kind in axes.items() if kind == "angle"), None)


def _counts_rows(values: Floats) -> bool:
    return values[0] in (0, 1) and bool(np.all(np.diff(values) == 1))


def _axes(table: Table) -> dict[int, str]:
    kinds = {}
    for i in table.filled(3):
        heading, steps = table.headings[i], np.diff(table.numbers(i))
        if max((steps > 0).sum(), (steps < 0).sum()) <= 0.9 * len(steps):
            continue
        said = stated(heading)
        if _ANGLE.search(heading) and not (said.unit and said.quantity not in ("an angle", "a rate")):
            kinds[i] = "angle"
        elif TIME.search(heading):
            kinds[i] = "time"
        else:
            kinds[i] = "counter" if COUNTER.search(heading) else "unlabelled"
    return kinds


def _share_an_axis(table: Table, columns: list[int]) -> bool:
    if columns[-1] - columns[0] == len(columns) - 1:
        return True
    axes = [axis_of(table, i) for i in (columns[0], columns[-1])]
    scales = [table.numbers(axis.column) if axis else np.zeros(0) for axis in axes]
    return bool(np.array_equal(scales[0], scales[1]))


def _best(table: Table, peaks: dict[int, int], has_gain: bool) -> list[int]:
    others = {i: said for i in peaks if (said := other_quantity(table, i))}
    if has_gain:
        peaks = {i: height for i, height in peaks.items() if i in others} or peaks
    elif len(others) < len(peaks):
        peaks = {i: height for i, height in peaks.items() if i not in others}
    ranks = {i: (_rank(table.headings[i]), height) for i, height in peaks.items()}
    if others and not has_gain:
        signal = max(others, key=lambda i: _rank(table.headings[i]))
        # Beside "p [V]", a column with a peak but no word of pressure in its heading is some other channel.
        if max(ranks.values())[0] < min(_rank(table.headings[signal]), 2):
            raise TribocoreError(not_a_pressure(table, signal, others[signal]))
    fired = {i: rank for i, rank in ranks.items() if not MOTORED.search(table.headings[i])}
    if any(rank and height >= max(peaks.values()) for rank, height in fired.values()):
        ranks = fired
    top = max(ranks.values())
    best = [i for i, rank in ranks.items() if rank == top]
    rivals = [i for i, (rank, height) in ranks.items() if 0 < rank < top[0] and height >= top[1]]
    return sorted(best + [i for i in rivals if _rises_above(table, i, best[0])])


def _rises_above(table: Table, rival: int, chosen: int) -> bool:
    """Whether a column that is less plainly headed is the same cylinder at a higher load."""
    pair = table.values[:, [rival, chosen]]
    pair = pair[np.isfinite(pair.sum(axis=1))]
    if len(pair) < FEWEST_SAMPLES or not np.ptp(pair, axis=0).all():
        return False
    units = [unit_in(table.headings[i]) for i in (rival, chosen)]
    ratio = (
        np.ptp(pair[:, 0]) / np.ptp(pair[:, 1]) * (units[0].pascals / units[1].pascals if units[0] and units[1] else 1)
    )
    return bool(1.15 < ratio < 6 and np.corrcoef(pair.T)[0, 1] > 0.8)


def _has_a_peak(values: Floats) -> bool:
    return bool(_peakedness(values, 1.0) or _peakedness(values, -1.0))


def _peakedness(values: Floats, sign: float | None) -> int:
    """0 for no peak, 1 for a low one, as the gas temperature has, and 2 for a high one."""
    low, middle, high = np.percentile(values * (sign or 1.0), [1, 50, 100])
    if middle - low >= 0.2 * (high - low):
        return 0
    # A sensor's signal has no zero to measure the peak from.
    return 2 if sign else int(high > 3.5 * middle) + int(high > 7 * middle)


def _rank(heading: str) -> int:
    if _ELSEWHERE.search(heading) and not re.search("fir|motor", heading, re.IGNORECASE):
        return 0
    if _CYLINDER_PRESSURE.search(heading):
        return 3
    return 2 if _PRESSURE.search(heading) or unit_in(heading) else 1

"""Points that the file itself marks as not measured: by a column of flags, or by a number that a title names."""

import math
import re
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from tribocore.errors import TribocoreError
from tribocore.files.tables.data import WIDE, Floats, Table
from tribocore.files.tables.headings import words

_GOOD = words(r"(?:is)?valid\w*|ok|good|g(?:ü|ue)ltig\w*")
_BAD = words(
    r"(?:is)?invalid\w*|not[ _]?(?:valid|ok|measured)|non[ _-]?measured|bad|err(?:or)?|outliers?|drop[ _-]?outs?"
    r"|missing|void|rejected|ung(?:ü|ue)ltig|fehler"
)
_EITHER = re.compile(r"\W*(?:(?:data|point|quality|z)[ _]?)?(?:flags?|flagged|status|mask|quality|qc)[\W\d_]*", re.I)
_YES = re.compile(r"true|t|yes|y|ok|good|valid|pass(?:ed)?|wahr|ja", re.IGNORECASE)
_NO = re.compile(r"false|f|no|n|falsch|nein|-", re.IGNORECASE)
_MARKER = re.compile(
    r"(?:no[ _-]?data(?:[ _]?value)?|(?:missing|invalid|bad|void|fill|(?:non|not|un)[ _-]?measured)"
    r"(?:[ _]?(?:data|points?))?[ _]?(?:values?|marker|code|(?:are )?(?:marked|written|set) (?:as|with|by|to)))"
    r"[\s:=]*(-?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)",
    re.IGNORECASE,
)
_MOST_CODES = 6


def heads_flags(heading: str) -> bool:
    return bool(_GOOD.search(heading) or _BAD.search(heading) or _EITHER.fullmatch(heading))


def flag_number(text: str) -> float:
    """A flag that is written as a word."""
    return math.nan if not text else 1.0 if _YES.fullmatch(text) else 0.0 if _NO.fullmatch(text) else -1.0


def flag_columns(table: Table) -> list[int]:
    return [i for i in _headed_as_flags(tuple(table.headings)) if _are_codes(table.numbers(i))]


@lru_cache(maxsize=1)  # each of a thousand cycles asks about the same headings
def _headed_as_flags(headings: tuple[str, ...]) -> list[int]:
    return [i for i, heading in enumerate(headings) if heads_flags(heading)]


def flagged(table: Table, signal: int, warnings: list[str]) -> tuple[NDArray[np.bool_], str]:
    """The rows in which a signal's number is marked as not measured, and what marks them."""
    values = table.values[:, signal]
    flags = [i for i in flag_columns(table) if i != signal]
    known = np.isfinite(values)
    marked, causes = np.zeros(len(values), bool), []
    each_has_its_own = signal + 1 in flags and any(abs(i - signal - 1) > 1 for i in flags)
    for flag in [signal + 1] if each_has_its_own else flags:
        bad = _bad_rows(table, flag, values, warnings) & known
        if bad.any():
            marked |= bad
            causes.append(table.label(flag))
    if len(table.headings) <= WIDE and not marked.any():
        warnings += [doubt for i in table.filled() if i != signal and (doubt := _unnamed_flag(table, i, values))][:1]
    for line in table.preamble:
        if (match := _MARKER.search(line[:200])) and known.any():
            marker = float(match[1].replace(",", "."))
            if marker in (np.nanmin(values), np.nanmax(values)):  # or it may be a count of such points
                marked |= values == marker
                causes.append(f"the text above the data ({match[0]!r})")
    return marked, " and ".join(causes)


def refuse_flagged(table: Table, signal: int, marked: NDArray[np.bool_], cause: str) -> None:
    if marked.any():
        raise TribocoreError(
            f"{table.path}, line {table.lines[marked.argmax()]}: {table.label(signal)} has a gap, a point that "
            f"{cause} marks as not valid ({marked.sum()} in all). Fill the gaps and clear their marks, or use one "
            "side of them."
        )


def _unnamed_flag(table: Table, column: int, values: Floats) -> str:
    """A column that is zero just where the signal leaves its range may be a flag, whatever its heading."""
    codes, known = table.values[:, column], np.isfinite(values)
    zero = known & (codes == 0)
    if not 1 < zero.sum() < 0.2 * known.sum() or np.nanmin(codes) < 0:
        return ""
    usual = values[known & ~zero]
    if np.any(np.abs(values[zero] - (usual.max() + usual.min()) / 2) <= 0.6 * np.ptp(usual)):
        return ""
    return (
        f"From line {table.lines[zero.argmax()]}, {zero.sum()} points lie far from the rest, and {table.label(column)} "
        "is 0 there. They are used like the others. If they are not valid, fill them or cut them off."
    )


def _are_codes(values: Floats) -> bool:
    return len(values) > 0 and bool(np.all(values == values.round())) and len(np.unique(values)) <= _MOST_CODES


def _bad_rows(table: Table, flag: int, values: Floats, warnings: list[str]) -> NDArray[np.bool_]:
    codes, heading = table.values[:, flag], table.headings[flag]
    if _BAD.search(heading):
        return np.isfinite(codes) & (codes != 0)
    if _GOOD.search(heading):
        return codes <= 0
    # "Flag" or "status" does not say which code is good, nor that any is bad: the marked numbers have to show it.
    known = np.isfinite(values)
    codes = np.nan_to_num(codes, nan=0.5)
    kinds, counts = np.unique(codes[known], return_counts=True)
    if len(kinds) < 2:
        return np.zeros(len(codes), bool)
    rare = known & (codes != kinds[counts.argmax()])
    odd, usual = values[rare], values[known & ~rare]
    margin = 0.1 * np.ptp(usual)
    is_filler = len(odd) > 1 and np.ptp(odd) == 0 and np.mean(usual == odd[0]) < 0.05
    if is_filler or odd.min() < usual.min() - margin or odd.max() > usual.max() + margin:
        return rare
    warnings.append(
        f"{table.label(flag).replace('c', 'C', 1)} marks {rare.sum()} point(s), from line "
        f"{table.lines[rare.argmax()]}, and they are used like the others. If they are not valid, fill them or cut "
        "them off."
    )
    return np.zeros(len(codes), bool)

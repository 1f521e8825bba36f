"""Whether columns side by side are cycles of one operating point, which may be averaged, or different cases."""

import re

import numpy as np

from tribocore.files.tables.data import Table
from tribocore.files.tables.headings import words

MOTORED = words(
    r"\w*motor(?:ed|ing)\w*|p?_?mot|(?:ge)?schlepp\w*|(?:un|non[ -]?)fired|no[ _](?:fuel|combustion)|compression only"
)
_CYCLE = words(r"cycles?|cyc|zykl\w*|ciclo|arbeitsspiel|asp")
_CASE = (
    r"(?:rpm|u?/min|speed|drehzahl|load|last|case|nm|kw|%|egr|lambda|boost|[ib]mep|pm[ie]|sensor|ch|channel"
    r"|soi|spark|ign|timing|cr)"
)
_CASE_NUMBER = re.compile(
    rf"\d+\s*(?:{_CASE}|bar|mpa)(?![a-z])|(?<![a-z])(?<!full )(?<!part ){_CASE}[\W_]*\d+(?:\s*{_CASE})?"
)
_SETTING = words(r"rpm|u?/min|speed|drehzahl|load|last|case|%|nm|torque|egr")
_NUMBER = re.compile(r"(?:(?<!\w)-)?\d+(?:\.\d+)?")


def are_cycles(table: Table, columns: list[int]) -> bool:
    """Headed alike but for a count that is not the cylinders', and alike in phase and size."""
    names = [table.headings[i].casefold() for i in columns]
    cylinders = {match[1] for name in names if (match := re.search(r"[cz]yl[a-z]*[\W_]*(\d+)", name))}
    if len(cylinders) > 1 or len(_stems(names)) > 1 or not _count_cycles(names):
        return False
    captions = [(row[0], cells) for row in table.above if (cells := [row[i].casefold() for i in columns]) != names]
    if any(_names_cases(corner, cells) for corner, cells in captions):
        return False
    signals = table.values[:, columns]
    lengths = np.isfinite(signals).sum(axis=0)
    signals = signals[:, lengths >= 0.9 * lengths.max()]  # an incomplete cycle is left out later
    signals = signals[np.isfinite(signals).all(axis=1)].T
    if signals.shape[1] < 3:
        return False
    sizes = np.ptp(signals, axis=1)
    return sizes.max() < 3 * sizes.min() and all(np.corrcoef(signals[0], other)[0, 1] > 0.85 for other in signals[1:])


def _stems(names: list[str]) -> set[str]:
    return {re.sub(r"[\d\W_]+|mean|average|avg", "", name.casefold()) for name in names} - {""}


def _varying_numbers(names: list[str]) -> list[list[float]]:
    """For each place where the names hold different numbers, those numbers."""
    found = [[float(number) for number in _NUMBER.findall(name[:200])] for name in names]
    most = max(map(len, found))
    places = zip(*(numbers for numbers in found if len(numbers) == most), strict=True)
    return [list(place) for place in places if len(set(place)) > 1]


def _is_count(numbers: list[float]) -> bool:
    return all(number % 1 == 0 for number in numbers) and np.diff(sorted(set(numbers))).min() == 1


def _count_cycles(names: list[str]) -> bool:
    places = _varying_numbers(names)
    if not places or (len(places) == 1 and _numbers_a_cycle(names[-1], places[0])):
        return True
    cases = {tuple(_CASE_NUMBER.findall(name[:200])) for name in names}
    return all(map(_is_count, places)) and len(cases - {()}) < 2


def _numbers_a_cycle(name: str, numbers: list[float]) -> bool:
    match = re.search(rf"{_CYCLE.pattern}\D{{0,8}}(\d+)", name[:200])
    return bool(match and float(match[1]) in numbers)


def _names_cases(corner: str, cells: list[str]) -> bool:
    """Whether a row above the headings sets the columns apart, as "Speed, 1500, 2500" or ", Fired, Motored" does."""
    if not all(cells):
        return False
    if len(_stems(cells)) > 1:
        return not corner or any(map(MOTORED.search, cells)) or bool(_SETTING.search(" ".join([corner, *cells])))
    places = _varying_numbers(cells)
    differ = any(np.ptp(place) > 0.05 * np.abs(place).max() for place in places)
    if _SETTING.search(f"{corner} {cells[0]}"):
        return differ
    return differ and not corner and not _count_cycles(cells)

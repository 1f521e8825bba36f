"""The unit and the zero of a pressure trace, from its labels or from what an engine can do."""

import re
from pathlib import Path
from typing import NamedTuple

from tribocore.errors import TribocoreError
from tribocore.files.tables.data import Table
from tribocore.files.tables.headings import Stated, declared_units, stated, without_multiple, words

BAR = 1e5
ATMOSPHERE = 101_325.0
UNITS = {"bar": BAR, "kPa": 1e3, "MPa": 1e6, "Pa": 1.0, "psi": 6894.757293168}
_LABELLED = UNITS | {
    "mbar": 100.0,
    "hPa": 100.0,
    "atm": ATMOSPHERE,
    "N/m2": 1.0,
    "N/mm2": 1e6,
    "kgf/cm2": 98066.5,
    "GPa": 1e9,
    "ksi": 6894757.293168,
    "kN/m2": 1e3,
    "MN/m2": 1e6,
    "N/cm2": 1e4,
    "torr": ATMOSPHERE / 760,
    "inHg": 3386.389,
}
_SPELLINGS = {
    "kg/cm2": "kgf/cm2",
    "kp/cm2": "kgf/cm2",
    "mmhg": "torr",
    "lbf/in2": "psi",
    "bars": "bar",
    "pascal": "Pa",
    "kilopascal": "kPa",
    "megapascal": "MPa",
    "\u0431\u0430\u0440": "bar",  # in Cyrillic
    "\u043a\u043f\u0430": "kPa",
    "\u043c\u043f\u0430": "MPa",
}
_NAMES = {name.lower(): name for name in _LABELLED} | _SPELLINGS
_LABEL = re.compile(rf"(?<![a-z])({'|'.join(_NAMES)})(?:[ _]?\(?(g|gauge|rel|a|abs)\)?)?(?![a-z])", re.IGNORECASE)
_GAUGE = words(r"ga(?:u)?ge[ _]p\w*|(?<=[\[(])ga(?:u)?ge|p\w*[ _,]+ga(?:u)?ge|(?:ü|ue)berdruck")
_PRESSURE = r"(?:(?:in-)?cyl\w*[ _.]*)?pressures?|(?:zylinder)?druck|p(?:_?[cz]yl)?"
_IN_VOLTS = re.compile(r"(?:[\[(]|\bin |unit\W+)(?:m?V|(?:milli)?volts?)\b(?!\W*\d|/)", re.IGNORECASE)
_SENSOR_SIGNALS = ("a voltage", "a force", "a charge", "a current", "a count")


class Unit(NamedTuple):
    name: str
    gauge: bool = False
    multiple: float = 1.0

    @property
    def pascals(self) -> float:
        return _LABELLED[self.name] * self.multiple

    def __str__(self) -> str:
        return self.name if self.multiple == 1 else f"{self.multiple:g} {self.name}"


class Levels(NamedTuple):
    """Landmarks of the mean cycle, in the file's unit."""

    peak: float
    intake: float
    exhaust: float
    fired: bool
    closed: bool = False  # then `intake` and `exhaust` are both the pressure when compression starts


def unit_in(text: str) -> Unit | None:
    text, multiple = without_multiple(text.replace("²", "2"))
    matches = _LABEL.findall(text.replace("^", ""))
    name = _NAMES.get(matches[-1][0].lower()) if matches else None
    if name is None or stated(text).quantity == "a rate":
        return None
    return Unit(name, matches[-1][1].lower().startswith(("g", "r")) or bool(_GAUGE.search(text)), multiple)


def other_quantity(table: Table, column: int) -> Stated | None:
    """What the file says that a column holds, if that is no pressure."""
    heading = table.headings[column]
    own = stated(heading)
    if unit_in(heading) and not (own.quantity in _SENSOR_SIGNALS and own.unit):
        return None
    is_named = re.search("pressure|druck", heading, re.IGNORECASE)  # then "(s)" or "(K)" is a mark, and no unit
    if own.quantity in (*_SENSOR_SIGNALS, "a rate") or not (is_named or own.quantity in ("", "a pressure")):
        return own
    declared = declared_units(table, _PRESSURE)
    if any(map(unit_in, declared)):
        return None
    return next((said for said in map(stated, declared) if said.quantity in _SENSOR_SIGNALS), None)


def not_a_pressure(table: Table, column: int, said: Stated) -> str:
    what = f"is in {said.unit}, which is no pressure unit" if said.unit else f"is {said.quantity}, and no pressure"
    if said.quantity not in _SENSOR_SIGNALS:
        return f"{table.path}: {table.label(column)} {what}. Name the pressure with --column."
    signal = said.unit or {"a voltage": "V", "a force": "kN", "a charge": "pC", "a current": "mA"}.get(said.quantity)
    return (
        f"{table.path}: {table.label(column)} {what}. Give the pressure that each unit of it stands for, as in "
        f"--gain 20bar/{signal or 'count'}, or name the pressure with --column."
    )


def named_unit(text: str) -> Unit:
    unit = unit_in(text) if _LABEL.fullmatch(text.strip()) else None
    if unit is None:
        raise TribocoreError(f"--pressure-unit {text[:40]!r} is not known. Use one of {', '.join(UNITS)}.")
    return unit


def plausible_units(levels: Levels) -> list[str]:
    """The units in which these levels could be an engine's, as absolute or as gauge pressures."""

    def fits(pascals: float) -> bool:
        peak, intake, exhaust = (level * pascals / BAR for level in levels[:3])
        absolute = (0.15 if levels.closed else 0.7) <= exhaust <= 7
        # Compression alone multiplies the intake pressure by 9 or more.
        gauge = abs(exhaust) <= 0.2 and peak + 1 > (15 if levels.fired else 9) * (intake + 1)
        return 3 <= peak <= 400 and (absolute or gauge)

    found = [name for name, pascals in UNITS.items() if fits(pascals)]
    return found or [name for name, pascals in UNITS.items() if 8 <= levels.peak * pascals / BAR <= 400]


def find_unit(table: Table, column: int, levels: Levels, notes: list[str], warnings: list[str]) -> Unit:
    if unit := unit_in(table.headings[column]):
        notes.append(f"The pressure is in {unit}, as its heading says.")
        return unit
    # Any other title may name the unit of something else, such as the rail pressure, so it only breaks a tie.
    titled = {unit for line in declared_units(table, _PRESSURE) if (unit := unit_in(line))} or {
        unit for line in table.preamble if (unit := unit_in(line)) and unit.name in plausible_units(levels)
    }
    if len(titled) == 1:
        unit = titled.pop()
        notes.append(f"The pressure is in {unit}, as the text above the data says.")
        return unit
    names, when = plausible_units(levels), "before compression" if levels.closed else "during exhaust"
    landmarks = f"a peak of {levels.peak:.4g} and {levels.exhaust:.3g} {when}"
    if len(names) != 1:
        raise TribocoreError(
            f"{table.path}: the pressure has no unit, and {landmarks} fit "
            f"{' and '.join(names) or 'no engine in any usual unit'}. Give --pressure-unit ({', '.join(UNITS)}), "
            "or --gain for a sensor's signal."
        )
    unknown = re.search(r"\[(?!abs|cyl)[^\]\d]*[^\W\d][^\]]*\]", table.headings[column][:200], re.IGNORECASE)
    (warnings if unknown else notes).append(
        f"The pressure has {f'the unknown unit {unknown[0]}' if unknown else 'no unit'}. It is taken as {names[0]}, "
        f"the only one in which {landmarks} fit an engine; --pressure-unit overrides that."
    )
    if line := next((line for line in table.titles() if _IN_VOLTS.search(line[:200])), None):
        warnings.append(f"The text above the data says {line[:60]!r}. If the trace is in volts, give --gain.")
    return Unit(names[0], bool(_GAUGE.search(table.headings[column])))


def zero_offset(path: Path, unit: Unit, levels: Levels, notes: list[str], warnings: list[str]) -> float:
    """What makes the pressure absolute. No engine exhausts into a vacuum."""
    peak, exhaust = levels.peak * unit.pascals / BAR, levels.exhaust * unit.pascals / BAR
    if not 1.2 <= peak <= 1000:
        raise TribocoreError(
            f"{path}: a peak of {levels.peak:.4g} {unit} is {peak:.4g} bar, which no engine has. "
            "Give the right unit with --pressure-unit, or the right --gain for a sensor's signal."
        )
    if unit.gauge:
        notes.append("The unit is a gauge pressure, so one atmosphere is added.")
        return ATMOSPHERE
    when, lowest = ("before compression", 0.15) if levels.closed else ("during exhaust", 0.5)
    if exhaust > 8:
        warnings.append(f"The pressure {when} is {exhaust:.1f} bar. Check --pressure-unit and the zero.")
    if exhaust >= lowest:
        return 0.0
    offset = ATMOSPHERE - min(exhaust + 0.2, 0.0) * BAR
    warnings.append(
        f"The pressure {when} is {exhaust:.2f} bar, too low to be absolute, so {offset / BAR:.2f} "
        "bar is added. Check --pressure-unit and the sensor's zero."
    )
    return offset

"""The units, the spacing and the sense of a surface's numbers, as its headings and titles state them."""

import math
import re
from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from tribocore.errors import TribocoreError
from tribocore.files.tables.data import Table
from tribocore.files.tables.headings import COUNTER, declared_units, stated, without_multiple, words

_AFTER_A_SIGN = r"(?:^|(?<=[\[(:=/_])|(?<=[:=] )|(?<=in )|(?<=unit )|(?<=units ))"
_UNITS = {
    "nm": (1e-9, r"nm|nanomet(?:er|re)s?|\u043d\u043c"),
    "um": (1e-6, r"[uµμæ\ufffd]m|microns?|mi[ck]romet(?:er|re)s?|\u043c\u043a\u043c"),
    "mm": (1e-3, r"mm|millimet(?:er|re)s?|\u043c\u043c"),
    "m": (1.0, r"m|met(?:er|re)s?"),
    "uin": (25.4e-9, r"[uµμ]in(?:ch)?|micro-?inch(?:es)?"),
    "angstrom": (1e-10, r"å|[aå]ngstr[oö]ms?"),
    "inch": (25.4e-3, r"(?<!micro-)inch(?:es)?|(?<=[\[(])in(?=[\])])"),
    "pm": (1e-12, rf"{_AFTER_A_SIGN}pm|picomet(?:er|re)s?"),
    "cm": (1e-2, r"cm|centimet(?:er|re)s?"),
    "mil": (25.4e-6, r"mils?"),
}
METRES = {name: metres for name, (metres, _) in _UNITS.items()}
_UNIT = re.compile(
    rf"(?<![^\W_])(?:{'|'.join(f'(?P<{name}>{forms})' for name, (_, forms) in _UNITS.items())})(?![^\W_])", re.I
)

HEIGHT = words(r"z|heights?|h[öo]e?he|profile|raw|primary|depths?|tiefe")
POSITION = words(r"x|pos\w*|lateral|horizontal|distance|length|travel|weg")
Y = words("y")
_VERTICAL = words(r"z|heights?|h[öo]e?he\w*|vertical|depths?|tiefe|amplitudes?|elevation|ordinates?")
_SETTING = words(
    r"length|l[äa]e?nge|width|spacing|step|pitch|interval|cut-?off|speed|radius|diameter|stylus|size|l[cs]|filter"
)
_DATA = words(r"profile?|raw|primary|data|\w*values?|\w*werte|\w*units?|\w*einheit\w*|roughness|scan|readings|all")
_TIME = words(r"time\w*|\w*zeit|^t$")  # and not "s", which also stands for a path
_DEPTH = words(r"depths?|\w*tiefe|penetration|profondeur|profundidad|profondit[aà]")
_DOWN = r"(?:down\w*|in(?:to)? (?:the )?(?:material|surface|part)|inwards?|valleys?)"
_DOWNWARD = re.compile(rf"(?:positive|\+z)[\w ,:=]{{0,25}}?{_DOWN}|{_DOWN}\W+(?:is |are )?positive", re.IGNORECASE)
_SPACING = re.compile(
    r"(spacing|pitch|step|interval|increment|resolution|pixel[ _]size|dx)(?![a-z])([^\d]{0,20})"
    r"(\d[\d.,]{0,20}(?:e[-+]?\d\d?)?) ?(\S*)",
    re.IGNORECASE,
)
_NUMBER_BEFORE = re.compile(r"(?:(?<![^\W_])\d+|\de\d+) $", re.IGNORECASE)
_SCALE = re.compile(r"(?:scale|scaling|multiplier|factor)\D{0,20}(?!1(?:\.0*)?(?![\d.,e]))\d", re.IGNORECASE)


class Statement(NamedTuple):
    """A unit in the text above the data."""

    unit: str
    subject: str  # the words that lead up to it
    is_setting: bool  # a number follows, as in "Range [um]: 80"
    line: str


def unit_in(text: str) -> str | None:
    """The last length unit that is a label, and not part of a quantity such as "0.8 mm"."""
    return next((match.lastgroup for match in reversed(list(_labels(text)))), None)


def named_unit(text: str) -> str:
    if len(text.split()) != 1 or not (unit := unit_in(f"[{text}]")):
        raise TribocoreError(f"--height-unit {text[:40]!r} is not known. Use one of {', '.join(_UNITS)}.")
    return unit


def other_quantity(heading: str) -> str:
    """What a heading says that its column holds, if that is no length."""
    said = stated(heading)
    is_clear = bool(said.unit) or said.quantity in ("a voltage", "a count", "a time", "an angle")
    is_other = is_clear and said.quantity != "a length" and not unit_in(without_multiple(heading)[0])
    return said.quantity if is_other or said.quantity == "a rate" else ""


def height_scale(table: Table, column: int, notes: list[str], warnings: list[str]) -> float:
    """Metres for each unit of a column of heights."""
    heading, multiple = without_multiple(table.headings[column])
    if unit := unit_in(heading):
        notes.append(f"The heights are {table.label(column)}, in {f'{multiple:g} ' * (multiple != 1)}{unit}.")
        return METRES[unit] * multiple
    statements = [s for s in _statements(table) if not _is_lateral(s.subject, len(table.headings))]
    labels = [s for s in statements if not s.is_setting]
    for found in (
        [s for s in labels if _VERTICAL.search(s.subject)],
        [s for s in labels if _DATA.search(s.subject) or not re.search(r"\w", s.subject.replace("in ", ""))],
    ):
        if found:
            (notes if len({s.unit for s in found}) == 1 else warnings).append(
                f"The heights are {table.label(column)}, in {found[-1].unit}, as the text above the data says "
                f"({found[-1].line[:60]!r}); --height-unit overrides that."
            )
            return METRES[found[-1].unit]
    said = [other_quantity(text) for text in (heading, *declared_units(table, "z|heights?"))]
    if quantity := next(filter(None, said), None):
        raise TribocoreError(
            f"{table.path}: the file says that {table.label(column)} is {quantity}, and no height. Name the heights "
            "with --column, or convert the signal to a length."
        )
    ranges = [s for s in statements if _VERTICAL.search(s.subject)]
    # A title that ends in a unit, as "Liner 3 (nm)" does, probably gives the heights'.
    ranges = ranges or [s for s in labels if len(labels) == 1 and unit_in(s.line.split()[-1])]
    unit = ranges[-1].unit if ranges else "um"
    hints = [s.line for s in ranges or labels if s.unit != "um"] + list(filter(_SCALE.search, table.preamble))
    hints += re.findall(r"\[[^\]\d]*[^\W\d][^\]]*\]", heading[:200])
    doubt = f" (the file says {hints[0][:60]!r})" if hints else ""
    (warnings if hints else notes).append(
        f"The heights have no unit, and are taken as {unit}{doubt}; --height-unit overrides that."
    )
    return METRES[unit]


def says_depth(table: Table, column: int) -> str:
    """The words by which a file says that its numbers point into the material, if it does."""
    heading = table.headings[column]
    name = _UNIT.sub("", re.sub(r"[\[(].*|\bin\b|\d", "", heading[:200])).replace("_", " ").split()
    may_be_a_title = len(table.headings) == 1 and not unit_in(heading)
    if any(map(_DEPTH.search, name[:1] + name[-1:] if may_be_a_title else name)) or _DOWNWARD.search(heading):
        return heading
    labelled = [s.line for s in _statements(table) if _DEPTH.search(s.subject) and not s.is_setting]
    labelled += [line for line in table.preamble if re.search(r"(?:values|data) (?:are|is) depths?", line, re.I)]
    is_named = bool(HEIGHT.search(heading)) or any(map(_DEPTH.search, table.headings))
    downward = [line for line in table.preamble if _DOWNWARD.search(line[:200]) and "negative" not in line.lower()]
    return next(iter(downward + ([] if is_named else labelled)), "")


def position_step(table: Table, column: int, step: float, notes: list[str], warnings: list[str]) -> float | None:
    """The step of a column of positions in metres, or None if it gives none."""
    heading, multiple = without_multiple(table.headings[column])
    if other_quantity(heading) or (_TIME.search(heading) and not unit_in(heading)):
        return None
    if unit := unit_in(heading):
        notes.append(f"The positions are {table.label(column)}, in {unit}.")
        return step * multiple * METRES[unit]
    if COUNTER.search(heading):
        return None
    labels = [s for s in _statements(table) if not s.is_setting]
    spacing = _stated_spacing(table, with_resolution=False)
    titled = [s.unit for s in labels if POSITION.search(s.subject) and not _SETTING.search(s.subject)]
    titled += [name for name in ("um", "mm", "nm", "m") if spacing and abs(step * METRES[name] / spacing - 1) < 0.05]
    general = [s.unit for s in labels if _DATA.search(s.subject) and not _VERTICAL.search(s.subject)]
    if spacing and math.isclose(step, 1) and not titled:
        return None  # a row counter
    if titled := titled or (general if step >= 50 else []):
        notes.append(f"The positions are {table.label(column)}, in {titled[0]}, as the text above the data says.")
        return step * METRES[titled[0]]
    if not 2e-8 <= step < 50:
        return None
    unit = "um" if step >= 0.02 else "mm" if step >= 2e-5 else "m"
    # A step of 1 may be a row counter, and one near 0.02 fits two units.
    doubtful = math.isclose(step, 1) or 0.0081 < step < 0.05 or bool(spacing)
    doubtful |= any(name != unit and 1e-8 <= step * METRES[name] < 5e-5 for name in general)
    (warnings if doubtful else notes).append(
        f"The positions have no unit, and are taken as {unit}, since their step is {step:.4g}; "
        "--spacing overrides that."
    )
    return step * METRES[unit]


def stated_spacing(table: Table, notes: list[str]) -> float | None:
    spacing = _stated_spacing(table, with_resolution=False) or _stated_spacing(table, with_resolution=True)
    if spacing:
        notes.append(f"The spacing is {spacing * 1e6:.6g} um, as the text above the data says.")
    return spacing


def _stated_spacing(table: Table, with_resolution: bool) -> float | None:
    """A resolution may be the heights', so it counts only where nothing else does."""
    for line in table.preamble:
        match = _SPACING.search(line[:200])
        if not match or re.search(r"vertical|height|(?<![a-z])[yz](?![a-z])", line[: match.end()], re.IGNORECASE):
            continue
        unit = unit_in(f"[{match[4]}]") or unit_in(match[2])
        number = match[3].replace(",", ".").rstrip(".")
        if unit and number.count(".") < 2 and (with_resolution or match[1].lower() != "resolution"):
            spacing = float(number) * METRES[unit]
            if 1e-10 <= spacing <= 1e-3:
                return spacing
    return None


def _labels(text: str) -> Iterator[re.Match[str]]:
    return (match for match in _UNIT.finditer(text) if not _NUMBER_BEFORE.search(text[: match.start()]))


def _statements(table: Table) -> Iterator[Statement]:
    for line, below in zip_longest(table.titles(), table.titles()[1:], fillvalue=""):
        text, start, subject = line[:200], 0, ""
        for match in _UNIT.finditer(text):
            lead, rest = text[start : match.start()], text[match.end() :]
            start = match.end()
            before = r"(?:[\[(]|\bin|units?)\W*$" if match[0] == "M" else r"(?:[\[(:=]|\bin|units?)\W*$"
            is_stray = match[0] in "mM" and not re.search(before, lead, re.IGNORECASE)  # as in "M. Smith"
            if is_stray or _NUMBER_BEFORE.search(lead) or rest.startswith("/"):
                continue
            subject = lead if re.search(r"\w", lead) else subject  # "Units: mm um"
            follower = re.match(r" ?(?:\(|for )([xz])\b\)?", rest, re.IGNORECASE)  # "mm (x), um (z)"
            start += follower.end() if follower else 0
            is_setting = bool(re.match(r"[\])]?[\s:=]*[-+]?\.?\d", rest))
            is_setting |= (
                bool(re.fullmatch(r"[\d., ]+", below)) and not _DATA.search(subject) and not _VERTICAL.search(subject)
            )
            yield Statement(match.lastgroup or "", follower[1] if follower else subject, is_setting, line)


def _is_lateral(subject: str, columns: int) -> bool:
    """Beside x alone, y is the height."""
    is_across = columns > 2 and Y.search(subject)
    return bool(POSITION.search(subject) or _SETTING.search(subject) or is_across) and not _VERTICAL.search(subject)

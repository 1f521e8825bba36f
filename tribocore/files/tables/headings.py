"""What a heading, or the text above the data, says that a column holds."""

import math
import re
from typing import NamedTuple

from tribocore.files.tables.data import Table


def words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-zà-ÿ])(?:{pattern})(?![a-zà-ÿ])", re.IGNORECASE)


TIME = words(r"time\w*|\w*zeit|temps|tiempo|tempo|t|[mµμu]?s|m?secs?|seconds?")
COUNTER = words(r"index|samples?|row|no|nr|n|i|points?")

# Each quantity's units, and the names that stand for it.
_QUANTITIES = {
    "a voltage": (r"(?i:[mµμu]?v|vdc|(?:milli)?volts?)", r"voltage|volts?|spannung"),
    "a force": (r"[kMm]?N|daN|lbf|kgf|(?i:(?:kilo)?newtons?)", r"force|kraft"),
    "a charge": (r"(?-i:[pn]C)", r"ladung"),
    "a current": (r"(?-i:mA|(?<=\[)A(?=\]))", r"strom"),
    "a count": (r"(?i:counts?|cts|digits?|lsb|adc|bits?|px|pixels?)", r"counts|adc"),
    "a temperature": (r"K|(?i:[°º] ?[cf]|deg ?[cf]|kelvin)", r"temperature?"),
    "a time": (r"[mµμun]?s|(?i:m?secs?|(?:milli|micro)?seconds?)|(?<=[\[(])min", r"time|zeit"),
    "an angle": (r"(?i:[°º] ?(?:ca|kw)?|deg(?:rees?)?|rad)", r"angle|winkel"),
    "a length": (r"[cmµμun]m|(?<=[\[(])m", r"lift"),
    "a volume": (r"[cdm]?m\^?[3³]|ccm?|ml", r"volumen?"),
    "an energy or a torque": (r"k?J|N[.·*]?m", r"torque|hrr|rohr"),
    "a pressure": (r"(?i:m?bar|[hkm]?pa|psi)", r"pressure|druck"),
    "a rate": (r"\w{1,4} ?/ ?(?i:m?s|min|deg\w*|°\w{0,3}|cad?|rad|kw)|(?i:rpm|k?hz)", r"velocity"),
    "a share": (r"%", r"percent"),
}
_BRACKETED = r"[\[(]\s*({})\s*[\])]"
# Without brackets case counts, and a lone letter needs more to go by: "Pc" is no charge, and "Liner N" no force.
_TRAILING = (
    r"(?:[ ,_](?=..)|/ ?| in |_(?=[vV]$)|^(?=V$|m[vV]$)|(?i:pressure|signal|sensor|height|\b[puz])\d* (?=[vV]$))({})$"
)
# "Pressure 1500 rpm" names a case, and no unit; "Cylinder 1 mV" does.
_SETTING = re.compile(r"(?<![\w.])(?<!cyl )(?<!cylinder )(?<!sensor )(?<!channel )\d[\d.,]* ?[^\s\[\]()]+$", re.I)
_PATTERNS = [
    (quantity, re.compile(form.format(units), flags))
    for form, flags in ((_BRACKETED, re.NOFLAG), (_BRACKETED, re.IGNORECASE), (_TRAILING, re.NOFLAG))
    for quantity, (units, _) in _QUANTITIES.items()
]
_NAMES = [(quantity, words(names)) for quantity, (_, names) in _QUANTITIES.items()]
_MULTIPLE = re.compile(
    r"[\[(]\s*[x\u00d7*]?\s*(?:10(?:\^|\*\*)\(?([-+]?\d\d?)\)?|(1(?:\.0)?e[-+]?\d\d?|10{1,6}|0[.,]0{0,8}1))"
    r"\s*[x\u00d7*]?\s*([^\W\d][^\s\])]*)\s*[\])]",
    re.IGNORECASE,
)


class Stated(NamedTuple):
    quantity: str = ""  # a key of _QUANTITIES, or "" if nothing is stated
    unit: str = ""  # as it is written, or "" if only the name tells


def stated(heading: str) -> Stated:
    """A unit counts first. A name counts if it stands alone, since "Max torque" may well head a pressure."""
    heading = _SETTING.sub("", heading[:200].strip()).strip()
    for quantity, pattern in _PATTERNS:
        if match := pattern.search(heading):
            return Stated(quantity, match[1])
    named = [quantity for quantity, pattern in _NAMES if pattern.search(heading)]
    is_all = len(named) == 1 and len(re.findall(r"[^\W\d_]+", heading)) == 1
    return Stated(named[0]) if is_all or named[:1] == ["a voltage"] or named == ["a force"] else Stated()


def without_multiple(heading: str) -> tuple[str, float]:
    """Takes the power of ten out of a unit: "p [10^5 Pa]" is "p [Pa]" and 1e5."""
    match = _MULTIPLE.search(heading[:200])
    if not match:
        return heading, 1.0
    factor = math.pow(10, int(match[1])) if match[1] else float(match[2].replace(",", "."))
    return heading.replace(match[0], f"[{match[3]}]"), factor


def declared_units(table: Table, subject: str) -> list[str]:
    """What follows "Units:", "SUBJECT unit", "SUBJECT in" or "SUBJECT [" above the data, each as a heading."""
    unit = r"(?:units?|einheit(?:en)?)(?:[ _]?(?:label|string))?"
    start = r"^\W*(?:all )?|(?<=[\])] )|(?<= )(?=cyl)"
    opening = rf"(?:{start})(?:(?:{subject}|data|values?|signal|y)[ _]?(?:{unit}|in\b|(?=[\[(]))|{unit})"
    # A number after the unit makes the line a setting, as in "Pressure [kPa]: 101".
    pattern = re.compile(rf"{opening}[\s:=\"']*((?:[^\d]|(?<=[m^])2)+?)[\s\"',.]*$", re.IGNORECASE)
    found = [match[1] for line in table.titles() if (match := pattern.search(line[:200])) and match[1].strip()]
    return [f"{units} in {units.split()[-1]}" for units in found]

"""The unit and the zero of a pressure trace, from its labels or from what an engine can do."""

import re
from pathlib import Path
from typing import NamedTuple

from tribocore.errors import TribocoreError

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
}
_NAMES = {name.lower(): name for name in _LABELLED}
_LABEL = re.compile(rf"(?<![a-z])({'|'.join(_NAMES)})(?:[ _]?\(?(g|gauge|a|abs)\)?)?(?![a-z])", re.IGNORECASE)


class Unit(NamedTuple):
    name: str
    gauge: bool = False

    @property
    def pascals(self) -> float:
        return _LABELLED[self.name]


class Levels(NamedTuple):
    """Landmarks of the mean cycle, in the file's unit."""

    peak: float
    intake: float
    exhaust: float
    fired: bool


def unit_in(text: str) -> Unit | None:
    matches = _LABEL.findall(text.replace("²", "2").replace("^", ""))
    return Unit(_NAMES[matches[-1][0].lower()], matches[-1][1].lower().startswith("g")) if matches else None


def named_unit(text: str) -> Unit:
    unit = unit_in(text) if _LABEL.fullmatch(text.strip()) else None
    if unit is None:
        raise TribocoreError(f"--pressure-unit {text[:40]!r} is not known. Use one of {', '.join(UNITS)}.")
    return unit


def plausible_units(levels: Levels) -> list[str]:
    """The units in which these levels could be an engine's, as absolute or as gauge pressures."""

    def fits(pascals: float) -> bool:
        peak, intake, exhaust = (level * pascals / BAR for level in levels[:3])
        absolute = 0.7 <= exhaust <= 7
        # Compression alone multiplies the intake pressure by 9 or more.
        gauge = abs(exhaust) <= 0.2 and peak + 1 > (15 if levels.fired else 9) * (intake + 1)
        return 3 <= peak <= 400 and (absolute or gauge)

    found = [name for name, pascals in UNITS.items() if fits(pascals)]
    return found or [name for name, pascals in UNITS.items() if 8 <= levels.peak * pascals / BAR <= 400]


def infer_unit(path: Path, levels: Levels) -> Unit:
    names = plausible_units(levels)
    if len(names) != 1:
        raise TribocoreError(
            f"{path}: the pressure has no unit, and a peak of {levels.peak:.4g} with {levels.exhaust:.3g} "
            f"during exhaust fits {' and '.join(names) or 'no engine in any usual unit'}. Give "
            f"--pressure-unit ({', '.join(UNITS)})."
        )
    return Unit(names[0])

"""The signals of a log: which column holds each, and in which unit."""

import math
import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from tribocore.errors import TribocoreError
from tribocore.files.tables.data import Floats, Table
from tribocore.files.tables.headings import without_multiple, words
from tribocore.schema.table import Range, nearest

_PSI, _ATMOSPHERE = 6894.757, 101325.0


class Unit(NamedTuple):
    """A value in SI is `factor * value + offset`."""

    name: str
    spellings: str
    factor: float
    offset: float = 0.0


class Signal(NamedTuple):
    names: tuple[str, ...]  # patterns of its headings, from the best down
    others: str  # words that make a heading something else's
    units: tuple[Unit, ...]
    limits: Range
    unit_by_size: Callable[[Floats], str]  # of numbers that come with none; "" if more than one is plausible


_TIMES = (
    Unit("ms", r"ms|msecs?|millis(?:econds?)?", 1e-3),
    Unit("s", r"s|se[ck]s?|seconds?", 1),
    Unit("min", r"mins?|minutes?", 60),
    Unit("h", r"h|hrs?|hours?", 3600),
)
_SPEEDS = (
    Unit("rpm", r"rpm|(?:1|u|r|rev|tr) ?[/_] ?min|min\^?-1|min⁻¹", math.pi / 30),
    Unit("rad/s", r"rad ?[/_]? ?s(?:ec)?", 1),
)
_TEMPERATURES = (
    Unit("degC", r"(?:deg(?:rees?)? ?|grad ?)?c|℃|celsius", 1, 273.15),
    Unit("degF", r"(?:deg(?:rees?)? ?)?f|℉|fahrenheit", 5 / 9, 459.67 * 5 / 9),
    Unit("K", r"k|kelvin", 1),
)
_PRESSURES = (
    Unit("bar", r"bara?", 1e5),
    Unit("kPa", r"k[ _]?paa?", 1e3),
    Unit("MPa", r"m[ _]?pa", 1e6),
    Unit("hPa", r"hpa|mbar", 1e2),
    Unit("Pa", r"pa", 1),
    Unit("psi", r"psia?", _PSI),
    Unit("inHg", r"inhg", 3386.389),
    Unit("barg", r"barg", 1e5, _ATMOSPHERE),
    Unit("psig", r"psig", _PSI, _ATMOSPHERE),
)
_TORQUES = (
    Unit("N.m", r"n[ .·*_-]?m", 1),
    Unit("kN.m", r"kn[ .·*_-]?m", 1e3),
    Unit("lbf.ft", r"lbf?[ .·*_-]?ft|ft[ .·*_-]?lb[fs]?", 1.355818),
)


def _time_unit(times: Floats) -> str:
    return "s" if np.median(np.diff(times)) < 10 else ""


def _speed_unit(speeds: Floats) -> str:
    """An engine that mostly turns above 700 rad/s is a racing engine."""
    return "rpm" if speeds.max() <= 0 or np.median(speeds[speeds > 0]) > 700 else ""


def _temperature_unit(temperatures: Floats) -> str:
    return "degC" if temperatures.max() < 135 else "K" if temperatures.min() > 265 else ""


def _mep_unit(pressures: Floats) -> str:
    return "bar" if 3 < pressures.max() < 40 else "Pa" if pressures.max() > 5e4 else ""


def _manifold_unit(pressures: Floats) -> str:
    return "kPa" if 50 < pressures.max() < 150 else "Pa" if pressures.max() > 1e4 else ""


_NOT_ACTUAL = r"target|demand\w*|request\w*|set|setpoint|soll\w*|max\w*|min(?:imum)?(?=[ _][a-z])|limit|cov|std"
_MEP = Range.shown_as("bar", -20, 50)

SIGNALS = {
    "time": Signal(
        (r"time(?:stamp)?|zeit|temps|tiempo|tempo|elapsed|seconds", r"^t(?=\W*$|[ _]*[\[(/]?\s*(?:m?s|sec|min|h)\b)"),
        r"injection|dwell|ignition|date",
        _TIMES,
        Range("s"),
        _time_unit,
    ),
    "speed": Signal(
        (r"(?:eng(?:ine)?|crank\w*?|motor)[ _]?(?:speed|rpm)|(?:motor)?drehzahl|n[ _]?(?:mot|eng)", r"speed|rpm|^n"),
        rf"veh\w*|wheel|gps|km ?[/_]?h|kph|mph|m/s|turbo\w*|fan|pump|n[ .·*]?m|{_NOT_ACTUAL}",
        _SPEEDS,
        Range.shown_as("rpm", -50, 25000),  # a sensor at rest reads a little to either side
        _speed_unit,
    ),
    "temperature": Signal(
        (r"oil|t?(?:öl|oel)\w*|toil|sump", r"liner", r"coolant|water|ect|k(?:ü|ue)hl\w*", r"temp(?:eratur[ea]?)?|^t"),
        rf"air|intake|ambient|exhaust|cat\w*|fuel|trans\w*|gear\w*|p|\w*press\w*|\w*druck|bar|kpa|psi|level|flow|m?s"
        rf"|sec|min|h|{_NOT_ACTUAL}",
        _TEMPERATURES,
        Range.shown_as("degC", -60, 300),
        _temperature_unit,
    ),
    "imep": Signal(
        (r"nmep|net[ _]imep|imep[ _]?n(?:et)?", r"imep|pmi"), rf"gross|g|{_NOT_ACTUAL}", _PRESSURES, _MEP, _mep_unit
    ),
    "bmep": Signal((r"bmep|pme",), _NOT_ACTUAL, _PRESSURES, _MEP, _mep_unit),
    "torque": Signal(
        (r"(?:brake|engine|shaft)[ _]?torque", r"torque|(?:dreh)?moment|trq"),
        rf"friction|indicated|wheel|axle|reference|percent|pct|{_NOT_ACTUAL}",
        _TORQUES,
        Range("N.m", -1e8, 1e8),
        lambda _: "",
    ),
    "manifold": Signal(
        (r"manifold|map|saugrohr\w*", r"(?:intake|inlet)[ _]?press\w*"),
        rf"exhaust|temp\w*|vacuum|gauge|rel\w*|{_NOT_ACTUAL}",
        _PRESSURES,
        Range.shown_as("bar", 0.05, 10),
        _manifold_unit,
    ),
    "fuel": Signal((r"fuel[ _]?cut\w*|dfco", r"fuel[ _]?(?:flow|rate)"), _NOT_ACTUAL, (), Range(), lambda _: ""),
}
_TITLES = {"imep": "IMEP", "bmep": "BMEP", "torque": "brake torque", "manifold": "manifold pressure"}
_TITLES |= {"fmep": "FMEP", "friction_torque": "friction torque"}
_TITLES |= {"exhaust": "exhaust pressure", "ambient": "ambient pressure"}
MEANS_CUT = words(r"\w*cut\w*|dfco|overrun")


def is_none(column: str | int) -> bool:
    """Whether the user's name for a column leaves the signal out."""
    return str(column).strip().lower() == "none"


def check_names(given: Mapping[str, object], option: str, signals: Mapping[str, Signal] = SIGNALS) -> None:
    for name in given.keys() - signals.keys():
        raise TribocoreError(f"{option} {name}=: there is no signal {name!r}. {nearest(name, list(signals))}")


def find_column(
    table: Table, name: str, named: Mapping[str, str | int], signals: Mapping[str, Signal] = SIGNALS
) -> int | None:
    """The column that the user named, or else the only one with the best heading."""
    if name in named:
        return table.find(named[name], f"--column {name}")
    signal, taken = signals[name], [table.find(column, f"--column {other}") for other, column in named.items()]
    free = {i: spaced(heading) for i, heading in enumerate(table.headings) if i not in taken}
    free = {i: heading for i, heading in free.items() if not words(signal.others).search(heading)}
    for pattern in signal.names:
        found = [i for i, heading in free.items() if words(pattern).search(heading)]
        if len(found) > 1:
            raise TribocoreError(
                f"{table.path}: the {name} could be {table.labels(found)}. Choose one, as with "
                f"--column {name}={found[0] + 1}."
            )
        if found:
            return found[0]
    return None


def read_signal(
    table: Table,
    name: str,
    index: int,
    unit_name: str | None,
    notes: list[str],
    signals: Mapping[str, Signal] = SIGNALS,
) -> Floats:
    """A column in SI. `notes` is told where it came from."""
    signal, label = signals[name], table.label(index)
    if not len(table.numbers(index)):
        cure = "Give the time as a number, such as seconds from the start." if name == "time" else "Export it again."
        raise TribocoreError(f"{table.path}: {label} holds no numbers. {cure}")
    heading, multiple = without_multiple(table.headings[index])
    values = table.column(index) * multiple
    if not signal.units:
        notes.append(f"Fuel cut is told from {label}.")
        return values
    choices = f"--unit {name}=UNIT, one of {', '.join(unit.name for unit in signal.units)}"
    if unit_name and not unit_in(unit_name, signal):
        raise TribocoreError(f"{unit_name!r} is no unit of the {name}. Give {choices}.")
    unit, how = unit_in(unit_name or heading, signal), ""
    if unit is None and not re.search(r"[\[(]\s*[^\s\])-]|%", heading):
        unit, how = unit_in(signal.unit_by_size(values), signal), ", judged by its size"
    if unit is None:
        raise TribocoreError(
            f"{table.path}: {label} is taken for the {name}, but its unit is not clear. Give {choices}; "
            f"or another column with --column {name}=NAME."
        )
    converted = unit.factor * values + unit.offset
    for row in np.flatnonzero((converted < signal.limits.low) | (converted > signal.limits.high))[:1]:
        raise TribocoreError(
            f"{table.path}, line {table.lines[row]}: {label} is {values[row]:g} {unit.name}, outside the range "
            f"{signal.limits}. Mend the row; or, if that is not its unit, give {choices}."
        )
    notes.append(f"The {_TITLES.get(name, name)} is {label}, in {unit.name}{how}.")
    return converted


def unit_in(text: str, signal: Signal) -> Unit | None:
    """One in brackets counts first."""
    for part in (*re.findall(r"[\[(]([^\])]*)", text), text, spaced(text)):
        for unit in signal.units:
            if words(unit.spellings).search(part.replace("º", "°")):
                return unit
    return None


def spaced(heading: str) -> str:
    """With the words of "EngineOilTemp" apart."""
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading[:200])

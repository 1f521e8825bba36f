"""The pressure that a sensor's signal stands for."""

import math
import re
from typing import NamedTuple

from tribocore.errors import TribocoreError
from tribocore.files.tables.data import Table
from tribocore.files.traces.units import Unit, named_unit, other_quantity, unit_in
from tribocore.schema.quantities import split_quantity

# Each unit's quantity, its size, and its spellings.
_SIGNALS = {
    "V": ("a voltage", 1.0, r"v|vdc|volts?"),
    "mV": ("a voltage", 1e-3, r"mv|millivolts?"),
    "uV": ("a voltage", 1e-6, r"[uµμ]v"),
    "N": ("a force", 1.0, r"n|newtons?"),
    "kN": ("a force", 1e3, r"kn|kilonewtons?"),
    "lbf": ("a force", 4.4482216152605, r"lbf"),
    "pC": ("a charge", 1.0, r"pc"),
    "nC": ("a charge", 1e3, r"nc"),
    "mA": ("a current", 1e-3, r"ma"),
    "A": ("a current", 1.0, r"a"),
    "count": ("a count", 1.0, r"counts?|cts|digits?|lsb|adc|bits?"),
}


class Gain(NamedTuple):
    pascals: float  # for each `signal`
    signal: str


def parse_gain(gain: float | str) -> Gain:
    """From Pa/V, or from text such as "20 bar/V" or "25 mV/bar"."""
    number, units = split_quantity(gain) if isinstance(gain, str) else (gain, "")
    top, _, bottom = (part.strip() for part in (units or "Pa/V").partition("/"))
    value = float(number or 0)
    if value and math.isfinite(value) and math.isfinite(1 / value):
        if (signal := _signal(bottom)) and unit_in(top) and top[0].isalpha():
            return Gain(value * named_unit(top).pascals, signal)
        if (signal := _signal(top)) and unit_in(bottom):
            return Gain(named_unit(bottom).pascals / value, signal)
    raise TribocoreError(
        f"--gain is {str(gain)[:40]!r}. Write it as in 20bar/V or 50mV/bar; the signal may be in {', '.join(_SIGNALS)}."
    )


def unit_through(gain: Gain, table: Table, column: int, notes: list[str]) -> Unit:
    """The pressure of one of the column's units, without the gain's sign."""
    quantity, size, _ = _SIGNALS[gain.signal]
    said = other_quantity(table, column)
    if said is None and (unit := unit_in(table.headings[column])):
        raise TribocoreError(f"{table.path}: {table.label(column)} is in {unit} already. Leave out --gain.")
    own = _signal(said.unit) if said and said.unit else gain.signal
    if own is None or (said and said.quantity != quantity):
        raise TribocoreError(
            f"{table.path}: {table.label(column)} is {said and said.quantity}, and --gain is for {gain.signal}. "
            f"Give a gain for the column's own unit ({', '.join(_SIGNALS)}), or another --column."
        )
    notes.append(f"The signal is in {own}, and the gain is {gain.pascals / 1e5:.6g} bar/{gain.signal}.")
    return Unit("Pa", multiple=abs(gain.pascals) * _SIGNALS[own][1] / size)


def _signal(text: str) -> str | None:
    return next((name for name, (*_, spellings) in _SIGNALS.items() if re.fullmatch(spellings, text, re.I)), None)

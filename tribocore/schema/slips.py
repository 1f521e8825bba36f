"""Bare numbers that are within their range, and yet surely not meant in SI."""

import math
import numbers
from collections.abc import Iterable
from typing import Any

_HIGHEST_IMEP = 50  # in bar
_HIGH_PISTON_SPEED = 20.0


def unit_slips(stroke: float, speed: Any = None, imep: Any = None) -> list[str]:
    """A warning for each that was probably meant in rpm or bar. Each is what the user gave: one value, or several.

    >>> unit_slips(0.084, speed=[314.16, "2000 rad/s", 300], imep=1e6)
    []
    """
    warnings = []
    # A speed that was converted to rad/s is no round number.
    for value in [n for n in _bare(speed) if n % 10 == 0 and stroke * n / math.pi > _HIGH_PISTON_SPEED][:1]:
        warnings.append(
            f"A bare number is in rad/s, so the speed {value:g} is {value * 30 / math.pi:.0f} rpm. "
            f'If you meant {value:g} rpm, write "{value:g} rpm".'
        )
    for value in [n for n in _bare(imep) if 0 < n <= _HIGHEST_IMEP][:1]:
        warnings.append(
            f"A bare number is in Pa, so the IMEP {value:g} is next to no load. "
            f'If you meant {value:g} bar, write "{value:g} bar".'
        )
    return warnings


def _bare(given: Any) -> list[Any]:
    values = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return [value for value in values if isinstance(value, numbers.Real)]

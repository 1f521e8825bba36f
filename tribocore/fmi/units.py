"""SI units, spelled as FMI spells them, in terms of base units."""

import re
from collections import Counter

_BASE = ("kg", "m", "s", "A", "K", "mol", "cd", "rad")
_DERIVED = {"N": "kg.m/s2", "Pa": "N/m2", "J": "N.m", "W": "J/s", "Hz": "1/s"}


def base_units(unit: str) -> dict[str, int]:
    """The exponents that are not zero.

    >>> base_units("J/(kg.K)")
    {'m': 2, 's': -2, 'K': -1}
    """
    total: Counter[str] = Counter()
    for position, part in enumerate(unit.split("/")):
        for name, power in re.findall(r"([A-Za-z]+)(-?\d*)", part):
            if name not in _BASE and name not in _DERIVED:
                raise ValueError(f"{name!r} in {unit!r} is neither an SI unit nor one of DISPLAY_UNITS")
            for base, exponent in (base_units(_DERIVED[name]) if name in _DERIVED else {name: 1}).items():
                total[base] += exponent * int(power or 1) * (-1 if position else 1)
    return {base: total[base] for base in _BASE if total[base]}

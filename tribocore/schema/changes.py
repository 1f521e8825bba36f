"""What a change to a model means: which earlier values it supersedes, and changes by a percentage."""

import re
from collections.abc import Mapping
from typing import Any

from tribocore.schema.paths import value_at

_SUPERSEDES = {
    "cylinders": ("firing_order", "firing_intervals"),
    "layout": ("bank_angle", "firing_order", "firing_intervals"),
    "firing_order": ("cylinders",),
    "bank_angle": ("layout",),
    "valve_train": (
        "follower_constant",
        "roller_constant",
        "oscillating_hydrodynamic",
        "oscillating_mixed",
        "camshaft_bearings",
    ),
    "tangential_force": ("elastic_pressure",),
    "elastic_pressure": ("tangential_force",),
}
_ONLY_IF_OTHER = ("cylinders", "layout", "valve_train")
_PERCENT = re.compile(r"\s*([-+\N{MINUS SIGN}])\s*(\d+\.?\d*|\.\d+)\s*%\s*")


def superseded(table: Mapping[str, Any], changes: Mapping[str, Any]) -> set[str]:
    """The keys of a table that no longer hold once `changes` are made to it, and must follow them."""
    keys: set[str] = set()
    for key, value in changes.items():
        same = key in _ONLY_IF_OTHER and table.get(key) == value
        if not same and not (key == "tangential_force" and value == 0):
            keys.update(_SUPERSEDES.get(key, ()))
    return keys - changes.keys()


def superseded_paths(data: dict[str, Any], values: Mapping[str, Any]) -> set[str]:
    """The same for a whole model, and changes by path."""
    changes: dict[str, dict[str, Any]] = {}
    for path, value in values.items():
        table, _, key = path.rpartition(".")
        changes.setdefault(table, {})[key] = value
    tables = {path: table for path in changes if isinstance(table := value_at(data, path), dict)}
    return {f"{path}.{key}" for path, table in tables.items() for key in superseded(table, changes[path])}


def relative_factor(value: Any) -> float | None:
    """The factor that a signed percentage stands for.

    >>> relative_factor("-30%"), relative_factor("+5 %"), relative_factor("5 %")
    (0.7, 1.05, None)
    """
    match = _PERCENT.fullmatch(value) if isinstance(value, str) else None
    return (100 + float(match[2]) * (1 if match[1] == "+" else -1)) / 100 if match else None

"""Paths such as "rings[1].width" in a model's plain data."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any


def locate(data: dict[str, Any], path: str) -> tuple[Any, Any]:
    """The table or list that holds a value of plain data, and its key there. Raises LookupError if there is none."""
    *parents, last = (int(part) - 1 if part.isdigit() else part for part in re.findall(r"\w+", path) or [path])
    if -1 in (*parents, last) or "derived" in (*parents, last):
        raise LookupError
    table: Any = data
    try:
        for part in parents:
            table = table[part]
        table[last]
    except TypeError:
        raise LookupError from None
    if not isinstance(table, dict | list):
        raise LookupError
    return table, last


def value_at(data: dict[str, Any], path: str) -> Any:
    with suppress(LookupError):
        table, key = locate(data, path)
        return table[key]
    return None


def overlaps(path: str, others: Iterable[str]) -> bool:
    """Whether a path is one of the others, lies within one, or holds one."""
    pairs = (pair for other in others for pair in ((path, other), (other, path)))
    return any(f"{inner}.".startswith((f"{outer}.", f"{outer}[")) for inner, outer in pairs)

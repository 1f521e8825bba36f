"""Results as CSV and JSON text."""

import csv
import io
import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

# A spreadsheet takes a cell that starts with one of these for a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_text(columns: Mapping[str, Iterable[Any]]) -> str:
    """A table from equally long columns, by heading."""
    return csv_rows([columns, *zip(*columns.values(), strict=True)])


def csv_rows(rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)
    return text.getvalue()


def json_text(result: Any) -> str:
    """Strict JSON of mappings, sequences, arrays and model tables. A number that is not finite becomes null."""
    return json.dumps(_plain(result), indent=2, allow_nan=False) + "\n"


def json_pieces(result: Mapping[str, Any], key: str, rows: Iterable[Any]) -> Iterator[str]:
    """As `json_text`, with a last `key` whose rows may be too many to hold at once."""
    yield json_text({**result, key: []}).removesuffix("]\n}\n")
    for index, row in enumerate(rows):
        yield f"{',' if index else ''}\n    {json.dumps(_plain(row))}"
    yield "\n  ]\n}\n"


def cell_text(value: Any) -> str:
    """A value for people to read: a float has four digits, or all of those before its point."""
    if not isinstance(value, float):
        return "" if value is None else str(value)
    return f"{value:.0f}" if 1e3 <= abs(value) < 1e7 else f"{value + 0.0:.4g}"


def _csv_cell(value: Any) -> str:
    value = _plain(value)
    if isinstance(value, str):
        value = value.encode(errors="replace").decode()
        return f"'{value}" if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
    return "" if value is None else f"{value + 0:.10g}" if isinstance(value, int | float) else str(value)


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if hasattr(value, "model_dump"):
        return _plain(value.model_dump(mode="json"))
    return os.fspath(value) if isinstance(value, os.PathLike) else value

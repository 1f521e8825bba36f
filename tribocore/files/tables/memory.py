"""Tables from arrays that are already in memory."""

from pathlib import Path
from typing import Any, Protocol, runtime_checkable

import numpy as np

from tribocore.errors import TribocoreError
from tribocore.files.tables.data import Floats, Table


@runtime_checkable
class Columns(Protocol):
    """A dict of arrays by heading, a DataFrame, a list of arrays, or one array."""

    def __getitem__(self, key: Any, /) -> Any: ...

    def __iter__(self) -> Any: ...


def table_of(columns: Columns) -> Table:
    """Its rows count from 1. A single number stands for a column of them, and text for a gap."""
    try:
        if hasattr(columns, "keys"):
            headings, arrays = list(map(str, columns)), [_numbers(columns[heading]) for heading in columns]
        else:
            whole = np.atleast_2d(np.asarray(columns, float))
            arrays = list(whole if len(whole) <= whole.shape[1] else whole.T)
            headings = [""] * len(arrays)
        values = np.column_stack(np.broadcast_arrays(*arrays))
        if values.shape[1] != len(headings) or not values.size or np.isscalar(columns) or columns is None:
            raise ValueError
    except (TypeError, ValueError, LookupError):
        raise TribocoreError(
            'Give a file, or equally long columns of numbers by heading, such as {"speed [rpm]": [...], ...}.'
        ) from None
    return Table(Path("The table"), values, headings, np.arange(1, len(values) + 1, dtype=np.int32))


def _numbers(column: Any) -> Floats:
    array = np.asarray(column)
    if array.dtype.kind in "biuf":
        return array.astype(float)
    return np.vectorize(_number, [float])(np.asarray(column, object))


def _number(cell: Any) -> float:
    try:
        return float(cell)
    except (TypeError, ValueError):
        return np.nan

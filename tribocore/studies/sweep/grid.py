"""The grid of a sweep: which values of a model vary, and how."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

from pydantic import TypeAdapter, ValidationError

from tribocore.errors import TribocoreError
from tribocore.schema.loading import load_model
from tribocore.schema.model import Model
from tribocore.schema.quantities import format_quantity, parse_quantity, split_quantity
from tribocore.schema.slips import unit_slips
from tribocore.schema.table import Range, nearest

MAX_POINTS = 1_000_000
NAMED_TABLES = ("oil", "liner")
_SHORT_NAMES = ("temperature", "imep", "speed")  # of [operation]; the last varies fastest


@dataclass(frozen=True)
class Axis:
    name: str  # "speed", "imep", "temperature", "oil", "liner", or a path in the model
    values: tuple[Any, ...]  # real ones are in SI
    display: str = ""  # empty unless the values are real

    @property
    def path(self) -> str:
        return f"operation.{self.name}" if self.name in _SHORT_NAMES else self.name

    @property
    def heading(self) -> str:
        return f"{self.name} [{Range(self.display).unit}]" if self.display else self.name

    def shown(self, index: int) -> str:
        value = self.values[index]
        return format_quantity(value, self.display) if self.display else str(value)


def grid_axes(model: Model, grid: Mapping[str, Iterable[Any] | str]) -> list[Axis]:
    """Checked axes: designs first, and last the operating point, which is there even if it does not vary."""
    given = {}
    for name, values in grid.items():
        short = name.removeprefix("operation.")
        name = short if short in _SHORT_NAMES else name
        if name in given:
            raise TribocoreError(f"{name} is varied twice. Give all its values in one list.")
        given[name] = values
    motored = model.operation.combustion == "motored" and "operation.combustion" not in given
    if motored and "imep" in given:
        raise TribocoreError("A motored cycle has no load, so imep would have no effect. Leave it out.")
    for name in _SHORT_NAMES:
        if not (motored and name == "imep"):
            given[name] = given.pop(name, [getattr(model.operation, name)])

    axes: list[Axis] = []
    for name, values in given.items():
        axes.append(_axis(model, name, values))
        if not axes[-1].values:
            raise TribocoreError(f"{name} has no values to sweep. Give at least one.")
        _refuse_too_many(math.prod(len(axis.values) for axis in axes))
    return sorted(axes, key=lambda axis: axis.path.startswith("operation."))


def grid_slips(model: Model, grid: Mapping[str, Iterable[Any] | str]) -> list[str]:
    """Warnings about bare speeds and loads that were surely meant in rpm and bar."""
    speeds, loads = (grid.get(name, grid.get(f"operation.{name}")) for name in ("speed", "imep"))
    return unit_slips(model.engine.stroke, speeds, loads)


def _axis(model: Model, name: str, values: Iterable[Any] | str) -> Axis:
    if name in NAMED_TABLES:
        names = tuple(dict.fromkeys(map(str, _items(values))))
        for item in names:
            load_model(model, **{name: item})
        return Axis(name, names)

    entries = {entry.path: entry for entry in model.entries() if "." in entry.path}
    entry = entries.get(Axis(name, ()).path)
    if entry is None:
        known = [*_SHORT_NAMES, *NAMED_TABLES, *entries]
        raise TribocoreError(f"The model has no value {name!r}. {nearest(name, known)}")
    try:
        if entry.limits is None:
            kind: Any = entry.field.annotation
            read = map(TypeAdapter[Any](kind).validate_python, _items(values))
        elif isinstance(values, str):
            read = map(entry.limits.read, _typed_reals(values, entry.limits))
        else:
            read = map(entry.limits.read, _items(values))
        return Axis(name, tuple(dict.fromkeys(read)), entry.display if entry.limits else "")
    except ValidationError as failure:
        error = failure.errors()[0]
        raise TribocoreError(f"{name}: {error['input']!r}: {error['msg']}.") from None
    except ValueError as error:
        raise TribocoreError(f"{name}: {error}.") from None


def _items(values: Iterable[Any] | str) -> list[Any]:
    if isinstance(values, str):
        return [item.strip() for item in values.split(",")]
    items = list(islice(values, MAX_POINTS + 1)) if isinstance(values, Iterable) else [values]
    _refuse_too_many(len(items))
    return [item.item() if hasattr(item, "item") else item for item in items]


def _typed_reals(text: str, limits: Range) -> Iterator[float]:
    """A list such as "800,1000:6000:1000rpm". A bare number has the unit of the last, or else the display unit."""
    unit = split_quantity(re.split("[,:]", text)[-1])[1]
    for item in text.split(","):
        parts = [part if split_quantity(part)[1] else f"{part} {unit}" for part in item.split(":")]
        if len(parts) == 1:
            yield limits.read_typed(parts[0])
            continue
        if len(parts) != 3:
            raise ValueError(f"{item[:60]!r} is not FROM:TO:STEP, as in 1000:6000:500")
        first, last = map(limits.read_typed, parts[:2])
        # A step is a difference, so 10 degC is 10 K.
        zero, step = (
            parse_quantity(end, limits.unit, limits.display) for end in (f"0 {split_quantity(parts[2])[1]}", parts[2])
        )
        step -= zero
        if step <= 0 or last < first:
            raise ValueError(f"{item[:60]!r} must rise from FROM to TO, with a STEP above 0")
        steps = (last - first) / step + 1e-6
        _refuse_too_many(steps + 1)
        yield from (float(f"{min(first + index * step, last):.15g}") for index in range(int(steps) + 1))


def _refuse_too_many(points: float) -> None:
    if points >= MAX_POINTS + 1:
        raise TribocoreError("The sweep has over a million points, which is the limit. Use fewer values, or split it.")


def changed_design(model: Model, changes: Mapping[str, Any]) -> Model:
    """The model with one value of each axis, by its path. An oil or a liner is given by name."""
    named = {path: value for path, value in changes.items() if path in NAMED_TABLES}
    return load_model(model, **named).changed({path: value for path, value in changes.items() if path not in named})

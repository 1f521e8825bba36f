"""A whole model: everything that one model file describes."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from pydantic import Field, PrivateAttr, ValidationError, ValidationInfo, field_validator
from pydantic.fields import FieldInfo

from tribocore.errors import TribocoreError
from tribocore.physics.rings.face import MAX_RINGS
from tribocore.schema.bearing import Bearing, Crank
from tribocore.schema.empirical import Empirical
from tribocore.schema.engine import Engine, Solver
from tribocore.schema.friction_map import FrictionMap
from tribocore.schema.liner import Liner
from tribocore.schema.oil import Oil, implied_by
from tribocore.schema.operation import Operation
from tribocore.schema.rings import DEFAULT_RINGS, Ring, RingPack
from tribocore.schema.skirt import Skirt
from tribocore.schema.table import Range, Table, choice, nearest, several
from tribocore.schema.wear import Wear

FORMAT = 1


class Entry(NamedTuple):
    path: str
    value: Any
    field: FieldInfo

    @property
    def limits(self) -> Range | None:
        """Of a real number."""
        return next((item for item in self.field.metadata if isinstance(item, Range)), None)

    @property
    def display(self) -> str:
        return self.limits.display if self.limits else "1"

    @property
    def optional(self) -> bool:
        """Whether 0 means that the value is not given."""
        return bool(self.limits and self.limits.optional)

    def within(self, paths: Iterable[str]) -> bool:
        """Whether this is one of `paths`, or lies in a table or list that is."""
        return any(f"{self.path}.".startswith((f"{path}.", f"{path}[")) for path in paths)


class Model(Table):
    format: int = choice("Version of the model file's format", FORMAT)
    name: str = choice("Shown in reports and FMUs. Left out: the file's name", "")
    operation: Operation = Operation()
    engine: Engine = Engine()
    oil: Oil
    liner: Liner = Liner()
    rings: tuple[Ring, ...] = several("From the top ring down", MAX_RINGS, default=DEFAULT_RINGS, least=1)
    ring_pack: RingPack = RingPack()
    skirt: Skirt = Field(Skirt(solved=False), validate_default=True)
    wear: Wear = Wear()
    crank: Crank = Crank()
    big_end: Bearing = Bearing()
    main_bearing: Bearing = Bearing()
    bearing: Bearing = Bearing()
    empirical: Empirical = Empirical()
    solver: Solver = Solver()
    friction_map: FrictionMap = FrictionMap()

    _origins: dict[str, str] = PrivateAttr(default_factory=dict)

    @field_validator("skirt")
    @classmethod
    def _size_the_skirt(cls, skirt: Skirt, info: ValidationInfo) -> Skirt:
        return skirt.sized(info.data["engine"].bore) if "engine" in info.data else skirt

    def entries(self) -> Iterator[Entry]:
        """Every single value, under the path that is also its FMU parameter's name."""
        return _entries(self, "")

    def origin(self, path: str) -> str:
        """Where a value came from: "given", "default", or the name of a shipped model, oil or liner."""
        row = path.rpartition(".")[0]  # a row that was written as a list has one origin
        return self._origins.get(path) or self._origins.get(row, "default")

    def changed(self, values: Mapping[str, Any]) -> "Model":
        """A checked copy with other values, such as `{"rings[1].width": "2 mm", "oil": other.oil}`."""
        data = self.model_dump(mode="json")
        data["oil"] |= implied_by({path[4:]: value for path, value in values.items() if path.startswith("oil.")})
        for path, value in values.items():
            *parents, last = (int(part) - 1 if part.isdigit() else part for part in re.findall(r"\w+", path) or [path])
            try:
                table: Any = data
                for part in parents:
                    table = table[part]
                if -1 in (*parents, last):
                    raise IndexError
                table[last]
            except (LookupError, TypeError):
                known = [entry.path for entry in self.entries()]
                raise TribocoreError(f"The model has no value {path!r}. {nearest(path, known)}") from None
            table[last] = value.model_dump(mode="json") if isinstance(value, Table) else value
        for key, size in self.skirt.left_out(self.engine.bore).items() if "skirt" not in values else ():
            path = f"skirt.{key}"
            if path not in values and self.origin(path) == "default" and data["skirt"][key] == size:
                del data["skirt"][key]  # so that it follows the new bore
        model = validate(data, self.name or "model")
        for path in values if not model.skirt.solved and "skirt.solved" not in values else ():
            if path.startswith("skirt."):
                raise TribocoreError(f"{path} has no effect, as the skirts are not solved. Set skirt.solved too.")
        model._origins = self._origins | {entry.path: "given" for entry in model.entries() if entry.within(values)}
        return model


def validate(data: Mapping[str, Any], place: str, from_file: bool = False) -> Model:
    """A model from plain data, or one message about the first thing that is wrong with it."""
    try:
        return Model.model_validate(data, context="file" if from_file else None)
    except ValidationError as failure:
        error = failure.errors()[0]
    path = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in error["loc"])
    if error["type"] == "value_error":
        problem = str(error["ctx"]["error"])
    elif error["type"] == "missing":
        problem = "this key is required"
    elif error["type"] in ("too_long", "too_short"):
        limit = error["ctx"].get("max_length") or error["ctx"]["min_length"]
        problem = f"there must be at {'most' if error['type'] == 'too_long' else 'least'} {limit}"
    else:
        expected = {"tuple_type": "a list", "model_type": "a table"}.get(error["type"])
        problem = f"{repr(error['input'])[:60]} should be {expected or error['msg'].removeprefix('Input should be ')}"
    message = ": ".join(filter(None, (place, path.lstrip("."), problem)))
    raise TribocoreError(message if message[-1] in ".?" else f"{message}.")


def _entries(table: Table, prefix: str) -> Iterator[Entry]:
    for key, field in type(table).model_fields.items():
        value = getattr(table, key)
        items = {f"{key}[{n}]": item for n, item in enumerate(value, 1)} if isinstance(value, tuple) else {key: value}
        for name, item in items.items():
            if isinstance(item, Table):
                yield from _entries(item, f"{prefix}{name}.")
            else:
                yield Entry(prefix + name, item, field)

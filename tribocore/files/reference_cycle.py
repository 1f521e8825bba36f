"""The file of a reference cycle: an FMU's inputs over one cycle, the outputs that they gave, and tolerances."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, FiniteFloat, ValidationError, model_validator

from tribocore.errors import TribocoreError
from tribocore.schema.loading import read_toml
from tribocore.schema.table import Table

FORMAT = 1
_MARK = "# A reference cycle for `tribocore check`"

Samples = Annotated[list[FiniteFloat], Field(min_length=1)]  # one for each step, or a single one for all


class Signal(Table):
    """An output passes while it is within `absolute + relative * |value|` of each value."""

    unit: str
    relative: FiniteFloat = Field(ge=0)
    absolute: FiniteFloat = Field(ge=0)
    values: Samples


class ReferenceCycle(Table):
    format: int = FORMAT
    tribocore: str = "1.0.0"  # the release that recorded it; the first did not say
    fmu: str
    model: str  # a shipped one, or a path from the cycle's folder
    description: str = ""
    period: FiniteFloat = Field(gt=0)  # of the crank angle
    speed: FiniteFloat = Field(gt=0)
    steps: int = Field(ge=1, le=100_000)  # in a cycle
    cycles: int = Field(ge=1, le=1000)  # that are run; the outputs are those of the last
    inputs: dict[str, Samples]  # at the start of each step; the crank follows from period and speed
    outputs: dict[str, Signal] = Field(min_length=1)  # at the end of each step

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name, values in (*self.inputs.items(), *((name, signal.values) for name, signal in self.outputs.items())):
            if len(values) not in (1, self.steps):
                raise ValueError(f"{name} has {len(values)} values, but the cycle has {self.steps} steps")
        return self


def is_recorded(path: Path) -> bool:
    """Whether tribocore wrote this file, though it may since have been through version control."""
    try:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            return file.read(len(_MARK)) == _MARK and not path.is_symlink()
    except OSError:
        return False


def read_reference(path: Path) -> ReferenceCycle:
    data = read_toml(path)
    if data.get("format") != FORMAT:
        raise TribocoreError(
            f"{path}: format = {data.get('format')!r}, but this tribocore reads reference cycles of format {FORMAT}. "
            "If a newer tribocore wrote the file, upgrade."
        )
    try:
        return ReferenceCycle.model_validate(data)
    except ValidationError as failure:
        error = failure.errors()[0]
    problem = ": ".join(filter(None, (".".join(map(str, error["loc"])), error["msg"].removeprefix("Value error, "))))
    raise TribocoreError(f"{path}: {problem.rstrip('.')}. Mend it, or record the cycle again with --record.")


def reference_text(cycle: ReferenceCycle) -> str:
    lines = [f"{_MARK}, in SI. An output's band is absolute + relative * |value|."]
    lines += _assignments(cycle.model_dump(exclude={"inputs", "outputs"}))
    lines += ["", "[inputs]", *_assignments(cycle.inputs)]
    for name, signal in cycle.outputs.items():
        lines += ["", f"[outputs.{json.dumps(name)}]", *_assignments(signal.model_dump())]
    return "\n".join(lines) + "\n"


def _assignments(table: dict[str, Any]) -> Iterator[str]:
    for key, value in table.items():
        yield f"{key} = {json.dumps(value, ensure_ascii=False, separators=(',', ':'))}"

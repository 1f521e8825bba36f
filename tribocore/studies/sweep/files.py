"""A finished sweep on disk: sweep.csv has a row for each point, and sweep.json says what was swept."""

import csv
import hashlib
import json
import math
import os
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from tribocore.errors import TribocoreError
from tribocore.notebook import Result
from tribocore.schema.model import Model, validate
from tribocore.studies.sweep.grid import Axis

FORMAT = 1
TABLE, DESCRIPTION = "sweep.csv", "sweep.json"


@dataclass(frozen=True)
class Sweep(Result):
    directory: Path
    model: Model  # before any value is varied
    fmu: str
    axes: list[Axis]  # the last varies fastest down the table
    computed: int  # by the run that wrote it; the other points were there already
    failed: int
    notes: list[str]
    warnings: list[str]

    @property
    def points(self) -> int:
        return math.prod(len(axis.values) for axis in self.axes)

    def rows(self) -> Iterator[dict[str, Any]]:
        """The points one by one, by column name without its unit. A failed point's results are NaN."""
        with (self.directory / TABLE).open(encoding="utf-8-sig", newline="") as file:
            for row in csv.DictReader(file):
                yield {
                    heading.partition(" [")[0]: float(cell or "nan") if " [" in heading else cell
                    for heading, cell in row.items()
                }

    def summary(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "fmu": self.fmu,
            "points": self.points,
            "computed": self.computed,
            "failed": self.failed,
            "axes": [asdict(axis) for axis in self.axes],
            "notes": self.notes,
            "warnings": self.warnings,
            "model": self.model.model_dump(mode="json"),
        }

    def _headline(self) -> str:
        varied = " by ".join(f"{len(axis.values)} of {axis.name}" for axis in self.axes if len(axis.values) > 1)
        return f"{self.fmu} of {self.model.name} at {varied or 'one point'}, {self.failed} failed, in {self.directory}"

    def _table(self) -> list[dict[str, Any]]:
        with (self.directory / TABLE).open(encoding="utf-8-sig", newline="") as file:
            headings = next(csv.reader(file))
        return [dict(zip(headings, row.values(), strict=True)) for row in self.rows()]


def table_digest(path: Path) -> str:
    """The same whatever the line ends, which version control may change."""
    total = hashlib.sha256()
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        for line in file:
            total.update(line.encode())
    return total.hexdigest()


def read_sweep(directory: str | os.PathLike[str]) -> Sweep:
    """The sweep that `sweep` wrote to a folder."""
    folder = Path(directory)
    again = "Run `tribocore sweep` with --out set to that folder."
    try:
        stored = json.loads((folder / DESCRIPTION).read_bytes())
        if stored["format"] != FORMAT:
            raise TribocoreError(
                f"{folder / DESCRIPTION} has format {stored['format']!r}, but this tribocore reads format {FORMAT}. "
                "If a newer tribocore wrote it, upgrade."
            )
        if table_digest(folder / TABLE) != stored["table_digest"]:
            raise TribocoreError(f"{folder / TABLE} has changed since the sweep wrote it. Move it away. {again}")
        model = validate(stored["model"], str(folder / DESCRIPTION))
        axes = [Axis(axis["name"], tuple(axis["values"]), axis["display"]) for axis in stored["axes"]]
        if any(type(value) not in (int, float) for axis in axes if axis.display for value in axis.values):
            raise ValueError
        rest = {key: stored[key] for key in ("fmu", "computed", "failed", "notes", "warnings")}
    except OSError as error:
        raise TribocoreError(
            f"{folder} holds no finished sweep ({error.filename}: {error.strerror}). {again}"
        ) from None
    except (ValueError, LookupError, TypeError, RecursionError):
        raise TribocoreError(f"{folder / DESCRIPTION} is damaged. Move it away. {again}") from None
    return Sweep(folder, model, axes=axes, **rest)

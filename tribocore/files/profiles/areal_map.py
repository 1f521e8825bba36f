"""Areal maps of a surface, in metres."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from tribocore.errors import TribocoreError
from tribocore.files.profiles.lengths import METRES, height_scale, named_unit, position_step, says_depth, stated_spacing
from tribocore.files.profiles.maps import HeightMap, check_map_size
from tribocore.files.profiles.source import read_surface
from tribocore.files.tables.data import Floats, Table
from tribocore.notebook import Result


@dataclass(frozen=True, eq=False)
class ArealMap(Result):
    """Heights in metres, positive out of the material, with a row for each y. NaN where nothing was measured."""

    heights: Floats
    spacing_x: float
    spacing_y: float
    name: str = "map"
    notes: list[str] = field(default_factory=list)  # what was inferred
    warnings: list[str] = field(default_factory=list)

    def _headline(self) -> str:
        rows, columns = self.heights.shape
        return f"{self.name}, {columns} by {rows} heights, {self.spacing_x * 1e6:.3g} um apart"

    def _table(self) -> dict[str, np.ndarray]:
        y, x = np.indices(self.heights.shape).reshape(2, -1)
        return {"x [m]": x * self.spacing_x, "y [m]": y * self.spacing_y, "height [m]": self.heights.ravel()}


def read_map(
    path: str | os.PathLike[str],
    *,
    spacing: float | None = None,
    height_unit: str | None = None,
    column: str | int | None = None,
    sheet: str | int | None = None,
) -> ArealMap:
    """Read a matrix, a list of x, y and z or, with the `surfaces` extra, an instrument's file.

    The options are those of `read_profile`. `spacing` holds along both x and y.
    """
    found = read_surface(Path(path), sheet, column, whole_map=True)
    if not isinstance(found, HeightMap):
        raise TribocoreError(f"{path} holds no areal map: no matrix, and no x, y and z on a grid. Use read_profile.")
    return in_metres(found, spacing, height_unit)


def in_metres(found: HeightMap, spacing: float | None, height_unit: str | None) -> ArealMap:
    source = found.source
    check_map_size(source.path, found.heights.shape)
    notes, warnings = list(source.notes), list(source.warnings)
    # Units are stated for a map as they are for three columns.
    table = replace(source, values=np.zeros((0, 3)), headings=list(found.headings))
    remarks: tuple[list[str], list[str]] = ([], [])
    scale = METRES[named_unit(height_unit)] if height_unit else height_scale(table, 2, *remarks)
    for said, kept in zip(remarks, (notes, warnings), strict=True):
        kept += [line.replace(f"{table.label(2)}, in ", "in ") for line in said]
    if words := says_depth(table, 2)[:60]:
        is_inverted = bool((found.heights > 0).any())
        scale *= -1 if is_inverted else 1
        outcome = "the numbers are inverted" if is_inverted else "none being positive, they are taken as heights"
        warnings.append(f"The file says {words!r}. A depth points into the material, so {outcome}.")

    along_x = spacing or _step(table, 0, found.x, notes, warnings) or stated_spacing(table, notes)
    if not along_x:
        raise TribocoreError(
            f"{source.path} is an areal map, and does not say how far apart its points are. Give --spacing, such as "
            "--spacing 1um."
        )
    if found.x is not None and table.headings[1] in ("", "y"):  # an unlabelled y is in the unit of x
        along_y = spacing or (None if found.y is None else along_x * _mean_step(found.y) / _mean_step(found.x))
    else:
        along_y = spacing or _step(table, 1, found.y, notes, warnings)
    along_y = along_y or _stated_step_y(found)
    if not along_y:
        notes.append("The file gives no spacing along y, so it is taken to be that along x.")
    for name, positions in (("x", found.x), ("y", found.y)):
        _refuse_uneven(source, name, positions)
    return ArealMap(found.heights * scale, along_x, along_y or along_x, source.path.name, notes, warnings)


def _step(table: Table, column: int, positions: Floats | None, notes: list[str], warnings: list[str]) -> float | None:
    return None if positions is None else position_step(table, column, _mean_step(positions), notes, warnings)


def _mean_step(positions: Floats) -> float:
    return float(abs(positions[-1] - positions[0]) / max(len(positions) - 1, 1))


def _stated_step_y(found: HeightMap) -> float | None:
    length = found.stated_length_y()
    return length / len(found.heights) if length else None


def _refuse_uneven(source: Table, name: str, positions: Floats | None) -> None:
    if positions is None:
        return
    even = np.linspace(positions[0], positions[-1], len(positions))
    step = _mean_step(positions)
    if np.abs(positions - even).max() > step or np.abs(np.diff(positions)).max() > 1.7 * step:
        raise TribocoreError(
            f"{source.path}: the map's lines are not evenly spaced along {name}, or some are missing. Export it on an "
            "even grid, or give --profile for its middle line."
        )

"""Roughness profiles, as profilometers export them."""

import os
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from tribocore.errors import TribocoreError
from tribocore.files.profiles.columns import FEWEST_POINTS, height_column, position_column
from tribocore.files.profiles.lengths import (
    METRES,
    height_scale,
    named_unit,
    other_quantity,
    position_step,
    says_depth,
    stated_spacing,
)
from tribocore.files.profiles.maps import HeightMap
from tribocore.files.profiles.source import read_surface
from tribocore.files.tables.data import Floats, Table
from tribocore.files.tables.flags import flagged, refuse_flagged
from tribocore.notebook import Result

_HEADER_LINES = 12


@dataclass(frozen=True, eq=False)
class Profile(Result):
    """Evenly spaced heights, in metres, positive out of the material."""

    heights: Floats
    spacing: float
    name: str = "profile"
    notes: list[str] = field(default_factory=list)  # what was inferred
    warnings: list[str] = field(default_factory=list)

    @property
    def length(self) -> float:
        return len(self.heights) * self.spacing

    def _headline(self) -> str:
        return f"{self.name}, {len(self.heights)} heights over {self.length * 1e3:.4g} mm"

    def _table(self) -> dict[str, np.ndarray]:
        return {"position [m]": self.spacing * np.arange(len(self.heights)), "height [m]": self.heights}


def read_profile(
    path: str | os.PathLike[str],
    *,
    spacing: float | None = None,
    height_unit: str | None = None,
    column: str | int | None = None,
    sheet: str | int | None = None,
) -> Profile:
    """Read a profile from text, .xlsx, .mat or, with the `surfaces` extra, an instrument's own format.

    `spacing` is in metres. `column` is the heights' heading, or its number from 1, and `sheet` likewise names a
    workbook's sheet. Options override the file. Of an areal map, the middle line is read.
    """
    if spacing is not None and not 1e-10 <= spacing <= 1e-3:
        raise TribocoreError(f"--spacing is {spacing * 1e6:g} um. Give the step between points, 0.1 nm to 1 mm.")
    unit = None if height_unit is None else named_unit(height_unit)
    table = read_surface(Path(path), sheet, column)
    if isinstance(table, HeightMap):
        table = table.middle_line()
        column = len(table.headings)
    notes, warnings = list(table.notes), list(table.warnings)
    height = height_column(table, column)
    position = position_column(table, height, spacing is None, warnings)
    table = _own_rows(table, position, height, notes, warnings)
    heights, header = table.column(height), 0
    if len(table.headings) == 1 and (header := _numeric_header(heights)):
        shown = ", ".join(f"{value:g}" for value in heights[:header])
        notes.append(f"The first {header} number(s) ({shown}) are taken as a header, not as heights.")
    heights = heights[header:]
    if len(heights) < FEWEST_POINTS:
        raise TribocoreError(
            f"{table.path} is too short: it has {len(heights)} point(s), and roughness statistics need at "
            f"least {FEWEST_POINTS}. Measure a longer profile."
        )
    if position is not None:
        heights, step = _evenly_spaced(table, position, heights, warnings)
        spacing = spacing or position_step(table, position, step, notes, warnings)
    spacing = spacing or stated_spacing(table, notes)
    if spacing is None:
        axis = "" if position is None else other_quantity(table.headings[position])
        why = f": {table.label(position or 0)} is {axis}, and no position" if axis else ""
        what = "is an areal map, and " if any("areal map" in note for note in notes) else ""
        raise TribocoreError(
            f"{table.path} {what}does not say how far apart its points are{why}. Give --spacing, such as "
            "--spacing 0.5um."
        )
    if unit and (quantity := other_quantity(table.headings[height])):
        warnings.append(f"The file says that {table.label(height)} is {quantity}, but it is taken as heights.")
    heights = heights * (METRES[unit] if unit else height_scale(table, height, notes, warnings))
    return Profile(_outward(table, height, heights, warnings), spacing, table.path.name, notes, warnings)


def profile_csv(profile: Profile) -> str:
    """A file that `read_profile` reads back."""
    step = profile.spacing * 1e6
    rows = (f"{i * step:.10g},{height:.7g}\n" for i, height in enumerate((profile.heights * 1e6).tolist()))
    return "position [um],height [um]\n" + "".join(rows)


def _own_rows(table: Table, position: int | None, height: int, notes: list[str], warnings: list[str]) -> Table:
    """Without the unmeasured points at either end, and whatever the other columns hold."""
    marked, cause = flagged(table, height, warnings)
    known = np.isfinite(table.values[:, [height] if position is None else [position, height]])
    whole = known.all(axis=1) & ~marked
    if not whole.any():
        refuse_flagged(table, height, marked, cause)
        return table
    rows = range(int(whole.argmax()), len(whole) - int(whole[::-1].argmax()))
    if ends := int(known[: rows.start].any(axis=1).sum() + known[rows.stop :].any(axis=1).sum()):
        notes.append(f"{ends} incomplete or invalid row(s) at the ends are left out.")
    own = table.rows(rows)
    refuse_flagged(own, height, marked[rows.start : rows.stop], cause)
    return own


def _outward(table: Table, column: int, heights: Floats, warnings: list[str]) -> Floats:
    """Depths point into the material. Those that are all negative have been given that sign already."""
    words = says_depth(table, column)[:60]
    if not words:
        return heights
    if heights.max() <= 0:
        warnings.append(
            f"The file says {words!r}, but no number is positive, so they are taken as heights. If greater numbers "
            "lie deeper in the material, turn their sign and head them 'height'."
        )
        return heights
    warnings.append(
        f"The file says {words!r}. A depth points into the material, so the numbers are inverted. If greater "
        "numbers stand higher, call them 'height' instead."
    )
    return -heights


def _numeric_header(values: Floats) -> int:
    """How many leading numbers are a count, a length or the like, and no heights."""
    if len(values) < FEWEST_POINTS:
        return 0
    head, body = values[:_HEADER_LINES], values[_HEADER_LINES:]
    counted = [len(values) - int(n) for i, n in enumerate(head) if n % 1 == 0 and i < len(values) - n <= len(head)]
    if counted:
        return counted[0]
    jump = np.abs(np.diff(body)).max()
    jumps = np.flatnonzero(np.abs(np.diff(values[: _HEADER_LINES + 1])) > 3 * jump)
    return int(jumps[-1]) + 1 if len(jumps) else 0


def _evenly_spaced(table: Table, column: int, heights: Floats, warnings: list[str]) -> tuple[Floats, float]:
    """The heights on an even, ascending grid, and its step. Positions may be rounded to more than a step."""
    positions, lines = table.column(column), table.lines
    if positions[-1] < positions[0]:
        positions, heights, lines = positions[::-1], heights[::-1], lines[::-1]
    steps = np.diff(positions)
    usual, widest = np.median(steps[steps > 0]), int(steps.argmax())
    even = np.linspace(positions[0], positions[-1], len(positions))
    step = float(even[1] - even[0])
    if steps[widest] > min(1.6 * np.percentile(steps[steps > 0], 99), 3.5 * usual):
        raise TribocoreError(
            f"{table.path}, line {lines[widest + 1]}: the profile has a gap, from position "
            f"{positions[widest]:g} to {positions[widest + 1]:g}, where the usual step is {usual:g}. Fill "
            "the gap, or use one side of it."
        )
    if np.abs(positions - even).max() > 1.01 * steps[widest]:
        warnings.append("The positions are uneven, so the heights are interpolated; that smooths them a little.")
        heights = np.interp(even, positions, heights)
    return heights, step

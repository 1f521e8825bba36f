"""Roughness profiles, as profilometers export them."""

import math
import os
import re
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tribocore.errors import TribocoreError
from tribocore.files.table import Table, check_file, read_table

Floats = NDArray[np.float64]

FEWEST_POINTS = 100
_INSTRUMENT_SUFFIX = re.compile(
    r"\.(al3d|bcrf?|datx?|frt|gwy|ibw|lext|mnt|nc|nms|oir|opdx?|os3d|plux?|poir|sdf|spm|sur|tmd|vk\d|x3p|zmg|zon)"
)

_LENGTHS = {
    "nm": (1e-9, r"nm|nanomet(?:er|re)s?"),
    "um": (1e-6, r"[uµμæ\ufffd]m|microns?|micromet(?:er|re)s?"),
    "mm": (1e-3, r"mm|millimet(?:er|re)s?"),
    "m": (1.0, r"m|met(?:er|re)s?"),
    "uin": (25.4e-9, r"[uµμ]in(?:ch)?|microinch(?:es)?"),
    "angstrom": (1e-10, r"å|angstroms?"),
    "inch": (25.4e-3, r"inch(?:es)?|(?<=[\[(])in(?=[\])])"),
}
_SPACING = re.compile(
    r"(?:spacing|pitch|step|interval|resolution|dx)\b[^\d]{0,20}(\d[\d.,]{0,20}(?:e[-+]?\d)?) ?(\S+)", re.IGNORECASE
)
_HEIGHT = re.compile(r"(?<![a-z])(z|height|h[öo]e?he|profile|raw|primary|depth)(?![a-z])", re.IGNORECASE)
_COUNTER = re.compile(r"(?<![a-z])(index|samples?|points?|no|nr|n|i)(?![a-z])", re.IGNORECASE)
_HEADER_LINES = 12


@dataclass(frozen=True, eq=False)
class Profile:
    """Evenly spaced heights, in metres, positive out of the material."""

    heights: Floats
    spacing: float
    name: str = "profile"
    notes: list[str] = field(default_factory=list)  # what was inferred
    warnings: list[str] = field(default_factory=list)

    @property
    def length(self) -> float:
        return len(self.heights) * self.spacing


def read_profile(
    path: str | os.PathLike[str],
    *,
    spacing: float | None = None,
    height_unit: str | None = None,
    column: str | int | None = None,
) -> Profile:
    """Read a profile from text, .xlsx, .mat or, with the `surfaces` extra, an instrument's own format.

    `spacing` is in metres. `column` is the heights' heading, or its number from 1. Options override the file.
    """
    if spacing is not None and not 1e-10 <= spacing <= 1e-3:
        raise TribocoreError(f"--spacing is {spacing * 1e6:g} um. Give the step between points, 0.1 nm to 1 mm.")
    if height_unit is not None and (len(height_unit.split()) != 1 or not _unit_in(f"[{height_unit}]")):
        raise TribocoreError(f"--height-unit {height_unit[:40]!r} is not known. Use one of {', '.join(_LENGTHS)}.")
    table = _trimmed(_read(Path(path)).upright())
    notes, warnings = list(table.notes), list[str]()
    position, height = _columns(table, column)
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
        spacing = spacing or _position_step(table, position, step, notes, warnings)
    spacing = spacing or _stated_spacing(table, notes)

    unit = _unit_in(f"[{height_unit}]") if height_unit else _stated_height_unit(table, height)
    if unit is None:
        notes.append("The heights have no unit, and are taken as um; --height-unit overrides that.")
    elif not height_unit:
        notes.append(f"The heights are {table.label(height)}, in {unit}.")
    return Profile(heights * _LENGTHS[unit or "um"][0], spacing, table.path.name, notes, warnings)


def profile_csv(profile: Profile) -> str:
    """A file that `read_profile` reads back."""
    step = profile.spacing * 1e6
    rows = (f"{i * step:.10g},{height:.7g}\n" for i, height in enumerate((profile.heights * 1e6).tolist()))
    return "position [um],height [um]\n" + "".join(rows)


def _read(path: Path) -> Table:
    suffix = path.suffix.lower()
    if not _INSTRUMENT_SUFFIX.fullmatch(suffix):
        return read_table(path)
    check_file(path)
    if suffix == ".dat":  # Zygo's binary format, but far more often plain text
        try:
            return read_table(path)
        except TribocoreError as error:
            if "binary file" not in str(error):
                raise
    if find_spec("SurfaceTopography") is None:
        raise TribocoreError(
            f'{path} is in an instrument\'s format. Install its reader with `pip install "tribocore[surfaces]"`, '
            "or export the profile as text."
        )
    from tribocore.files.profile_instrument import read_instrument

    return read_instrument(path)


def _unit_in(text: str) -> str | None:
    """The last length unit that is a label, and not part of a quantity such as "0.8 mm"."""
    found = [
        (match.start(), name)
        for name, (_, pattern) in _LENGTHS.items()
        for match in re.finditer(rf"(?<![^\W_])(?<!\d )(?:{pattern})(?![^\W_])", text, re.IGNORECASE)
    ]
    return max(found)[1] if found else None


def _trimmed(table: Table) -> Table:
    """Without the unmeasured points at either end."""
    counts = np.isfinite(table.values).sum(axis=1)
    full = counts == counts.max()
    start, end = int(full.argmax()), len(full) - int(full[::-1].argmax())
    if end - start == len(full):
        return table
    notes = [*table.notes, f"{len(full) - end + start} incomplete row(s) at the ends are left out."]
    return Table(table.path, table.values[start:end], table.headings, table.lines[start:end], table.preamble, notes)


def _columns(table: Table, column: str | int | None) -> tuple[int | None, int]:
    chosen = None if column is None else table.find(column)
    filled = [i for i in range(len(table.headings)) if i != chosen and np.isfinite(table.values[:, i]).any()]
    varying = [i for i in filled if np.nanmax(table.values[:, i]) > np.nanmin(table.values[:, i])]
    axes = [i for i in varying if _is_position(table.values[:, i])] if len(filled) > 1 or chosen is not None else []
    if len(axes) > 1 and np.all(np.diff(table.values[:, axes[0]]) == 1) and len(filled) > 2:
        filled.remove(axes.pop(0))  # a row counter
    position = axes[0] if axes else None
    if chosen is not None:
        return position, chosen
    others = [i for i in filled if i != position]
    others = [i for i in others if i in varying] or others[-1:]
    named = others if len(others) == 1 else [i for i in others if _HEIGHT.search(table.headings[i])]
    if len(named) != 1:
        raise TribocoreError(
            f"{table.path}: it is not clear which column holds the heights: "
            f"{table.labels(others) or 'none does'}. Choose one with --column."
        )
    return position, named[0]


def _is_position(values: Floats) -> bool:
    steps = np.diff(values[np.isfinite(values)])
    return bool((steps >= 0).all() or (steps <= 0).all())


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


def _position_step(table: Table, column: int, step: float, notes: list[str], warnings: list[str]) -> float | None:
    unit = _unit_in(table.headings[column])
    if unit:
        notes.append(f"The positions are {table.label(column)}, in {unit}.")
    elif _COUNTER.search(table.headings[column]) or not 2e-8 <= step < 50:
        return None
    else:
        unit = "um" if step >= 0.02 else "mm" if step >= 2e-5 else "m"
        # A step of 1 may be a row counter, and one near 0.02 fits two units.
        doubtful = math.isclose(step, 1) or 0.008 < step < 0.05
        (warnings if doubtful else notes).append(
            f"The positions have no unit, and are taken as {unit}, since their step is {step:.4g}; "
            "--spacing overrides that."
        )
    return step * _LENGTHS[unit][0]


def _stated_spacing(table: Table, notes: list[str]) -> float:
    for line in table.preamble:
        match = _SPACING.search(line[:200])
        if match and (unit := _unit_in(match[2])) and not re.search(r"vertical|height|\bz\b", line, re.IGNORECASE):
            try:
                spacing = float(match[1].replace(",", ".")) * _LENGTHS[unit][0]
            except ValueError:
                continue
            if 1e-10 <= spacing <= 1e-3:
                notes.append(f"The spacing is {match[1]} {unit}, as the text above the data says.")
                return spacing
    raise TribocoreError(
        f"{table.path} does not say how far apart its points are. Give --spacing, such as --spacing 0.5um."
    )


def _stated_height_unit(table: Table, column: int) -> str | None:
    about_heights = [line for line in table.preamble if _HEIGHT.search(line) or re.match(r"\W*units?\b", line.lower())]
    return next(filter(None, map(_unit_in, [table.headings[column], *reversed(about_heights)])), None)

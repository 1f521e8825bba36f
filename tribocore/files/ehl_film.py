"""A measured film of a point contact: a map or a centre line, at one or more speeds or times."""

import os
import re
import unicodedata
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from tribocore.errors import TribocoreError
from tribocore.files.profiles.maps import without_coordinates
from tribocore.files.tables.data import Table
from tribocore.files.tables.flags import flag_columns, flagged
from tribocore.files.tables.reading import read_table
from tribocore.notebook import Result
from tribocore.physics.kernel import Floats
from tribocore.schema.quantities import parse_quantity

_NAMES = {
    "x": r"x|r|radius|position|distance",
    "y": r"y",
    "film": r"h|(?:oil[ _])?film(?:[ _]thickness)?|thickness|gap",
    "time": r"t|time",
    "speed": r"u|speed|velocity",
}
_HEADING = re.compile(rf"\W*(?:{'|'.join(f'(?P<{key}>{names})' for key, names in _NAMES.items())})(?![^\W_])", re.I)
_SMALLEST_IMAGE = 16
_LAYOUT = "Head the columns as in 'x (um)', 'y (um)', 'film (nm)'; y, 'time (s)' and 'speed (m/s)' are optional."


@dataclass(frozen=True)
class MeasuredFilm(Result):
    """One value a point, in SI. The origin is the contact's centre, and the oil enters at negative x."""

    x: Floats
    film: Floats
    y: Floats | None = None  # None for a centre line
    time: Floats | None = None  # of each point's frame, in pure squeeze
    speed: Floats | None = None  # of each point's frame, where there are several
    name: str = "The film"
    notes: list[str] = field(default_factory=list)

    def _headline(self) -> str:
        return f"{self.name}, {self.film.size} points, least film {self.film.min() * 1e9:.3g} nm"

    def _table(self) -> dict[str, Floats]:
        columns = {"x (m)": self.x, "film (m)": self.film, "y (m)": self.y}
        columns |= {"time (s)": self.time, "speed (m/s)": self.speed}
        return {heading: values for heading, values in columns.items() if values is not None}


def read_film(
    path: str | os.PathLike[str],
    *,
    length_unit: str | None = None,
    film_unit: str | None = None,
    pixel: float | None = None,
    sheet: str | int | None = None,
) -> MeasuredFilm:
    """Read columns of x, film, and any of y, time and speed. The units given here override the headings'.

    With `pixel` [m], the file is an image instead: a block of films centred on the contact, with x along its rows.
    `sheet` is a sheet's name, or its number from 1.
    """
    table = read_table(
        path, sheet, lambda each: min(each.values.shape) >= _SMALLEST_IMAGE if pixel else _has_film(each)
    )
    notes = [*table.notes, *table.warnings]
    columns = _image(table, pixel, film_unit, notes) if pixel else _columns(table, length_unit, film_unit, notes)
    return MeasuredFilm(**columns, name=table.path.name, notes=notes)


def _named(table: Table) -> list[tuple[int, re.Match[str]]]:
    headings = [unicodedata.normalize("NFKC", text) for text in table.headings]
    flags = flag_columns(table)
    return [(i, match) for i, text in enumerate(headings) if (match := _HEADING.match(text)) and i not in flags]


def _has_film(table: Table) -> bool:
    return {"x", "film"} <= {match.lastgroup for _, match in _named(table)}


def _note_unknown(known: NDArray[np.bool_], notes: list[str]) -> None:
    if not known.all():
        notes.append(f"{(~known).sum()} of {known.size} points have no film, and are left out.")


def _columns(table: Table, length_unit: str | None, film_unit: str | None, notes: list[str]) -> dict[str, Floats]:
    columns: dict[str, Floats] = {}
    units = {
        "x": ("m", length_unit, " or give --length-unit"),
        "y": ("m", length_unit, " or give --length-unit"),
        "film": ("m", film_unit, " or give --film-unit"),
        "time": ("s", None, ""),
        "speed": ("m/s", None, ""),
    }
    matches = _named(table)
    keys = [match.lastgroup or "" for _, match in matches]
    for key in _NAMES:
        if keys.count(key) > 1 or (key in ("x", "film") and key not in keys):
            found = table.labels(list(range(len(table.headings))))
            raise TribocoreError(
                f"{table.path} has {'more than one' if key in keys else 'no'} {key} column among {found}. "
                f"{_LAYOUT} For an image of films, give --pixel."
            )
    x, film = (matches[keys.index(key)][0] for key in ("x", "film"))
    table = table.rows(range(table.extent(x).stop))
    known = np.isfinite(table.values[:, film]) & ~flagged(table, film, notes)[0]
    _note_unknown(known, notes)
    table = table.rows(known)
    for key, (index, match) in zip(keys, matches, strict=True):
        si, given, option = units[key]
        unit = given or _unit_after(match)
        place = f"{table.path}: {table.label(index)}"
        if not unit:
            raise TribocoreError(f"{place} has no unit. Add one in brackets{option}.")
        columns[key] = table.column(index) * _factor(unit, si, place)
    if "time" in columns and "speed" in columns:
        raise TribocoreError(f"{table.path} has both times and speeds. Keep time for a squeeze, or speed for rolling.")
    return columns


def _image(table: Table, pixel: float, film_unit: str | None, notes: list[str]) -> dict[str, Floats]:
    rows, columns = table.values.shape
    if min(rows, columns) < _SMALLEST_IMAGE:
        raise TribocoreError(f"{table.path} has {rows} by {columns} values: too few for an image. Leave out --pixel.")
    if not film_unit:
        raise TribocoreError(f"{table.path} is an image, which states no unit. Give --film-unit.")
    image = without_coordinates(table.values)[0]
    if image.shape != table.values.shape:
        notes.append("A first row or column of even steps is taken as the image's coordinates, and left out.")
    rows, columns = image.shape
    known = np.isfinite(image)
    _note_unknown(known, notes)
    y, x = np.nonzero(known)
    film = image[known] * _factor(film_unit, "m", "--film-unit")
    return {"x": (x - (columns - 1) / 2) * pixel, "y": (y - (rows - 1) / 2) * pixel, "film": film}


def _unit_after(name: re.Match[str]) -> str:
    """From "x (um)", "x [um]", "x/um", "x_um" or "x in um"."""
    rest = name.string[name.end() :]
    bracketed = re.search(r"[(\[]([^)\]]*)[)\]]", rest)
    return (bracketed[1] if bracketed else re.sub(r"^[\s_/,:]*(?:in\s+)?", "", rest)).strip()


def _factor(unit: str, si: str, place: str) -> float:
    # Capitals would turn milli into mega, and the capital of the micro sign is a Greek letter that looks like M.
    unit = re.sub("[\N{MICRO SIGN}\N{GREEK SMALL LETTER MU}]", "u", unit.lower())
    if unit.startswith(("px", "pix")):  # which would otherwise be read as the typographer's pixel
        raise TribocoreError(f"{place} is in pixels. Multiply it by the pixel's size, and give it that unit.")
    try:
        return parse_quantity(f"1 {unit}", si)
    except ValueError as error:
        raise TribocoreError(f"{place}: {error}. {_LAYOUT}") from None

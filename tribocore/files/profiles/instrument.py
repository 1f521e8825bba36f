"""Instruments' own formats, through the optional SurfaceTopography package."""

import re
import shutil
import tempfile
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from tribocore.errors import TribocoreError
from tribocore.files.profiles.maps import HeightMap, check_map_size
from tribocore.files.tables.data import Table
from tribocore.files.tables.kinds import Kind
from tribocore.files.tables.refusals import EXPORT, check_extra, parsing

_SUFFIX = re.compile(
    r"\.(al3d|bcrf?|datx|frt|gwy|ibw|lext|mnt|nc|nms|oir|opdx?|os3d|plux?|poir|sdf|spm|sur|tmd|vk\d|x3p|zmg|zon)"
)
_UNSIGNED = ("xyz", "asc", "hgt", "nms")  # formats without a signature, whose readers accept nearly anything


def is_instruments(path: Path, kind: Kind) -> bool:
    """Whether a file is for SurfaceTopography to try."""
    by_content = kind in (Kind.INSTRUMENT, Kind.BINARY, Kind.ARCHIVE)
    return by_content or (kind in (Kind.TEXT, Kind.WORKBOOK) and bool(_SUFFIX.fullmatch(path.suffix.lower())))


def read_instrument(
    path: Path, kind: Kind, format_name: str | None = None, whole_map: bool = False
) -> Table | HeightMap:
    """A profile or a map, in um if the file has units."""
    is_named = kind is Kind.INSTRUMENT or bool(format_name or _SUFFIX.fullmatch(path.suffix.lower()))
    what = "in an instrument's format" if is_named else f"{kind.value}, perhaps an instrument's"
    check_extra(path, what, "SurfaceTopography", "surfaces")
    with (
        parsing(path, "an instrument's file"),
        warnings.catch_warnings(action="ignore"),
        _unwrapped(path, kind) as readable,
    ):
        reader = _open(path, readable, kind, format_name)
        channel = reader.default_channel
        if whole_map:
            check_map_size(path, channel.nb_grid_pts)
        has_size, has_unit = channel.physical_sizes is not None, channel.unit is not None
        surface = reader.topography(physical_sizes=None if has_size else channel.nb_grid_pts)
        surface = surface.to_unit("um") if has_unit else surface
        positions, heights = surface.positions(), np.ma.filled(surface.heights().astype(float), np.nan)
        notes = [f"The file is in the format {reader.name()!r}."]
    unit = " [um]" if has_unit else ""
    x, y, z = (f"x{unit}", f"y{unit}", f"z{unit}") if has_size else ("index", "index", f"z{unit}")
    points = np.arange(1, len(heights) + 1, dtype=np.int32)
    if heights.ndim == 1:
        return Table(path, np.column_stack([positions, heights]), [x, z], points, notes=notes)
    source = Table(path, np.zeros((0, 0)), [], points[:0], notes=notes)
    return HeightMap(source, heights.T, positions[0][:, 0], positions[1][0], (x, y, z), points)


def _open(path: Path, readable: Path, kind: Kind, format_name: str | None) -> Any:
    from SurfaceTopography.Exceptions import CannotDetectFileFormat
    from SurfaceTopography.IO import MagicMatch, open_topography, readers

    suffix = path.suffix.lower().removeprefix(".")
    try:
        reader = open_topography(str(readable), format=format_name)
        if kind is Kind.TEXT or reader.format() not in _UNSIGNED or suffix == reader.format():
            return reader
    except CannotDetectFileFormat:
        pass
    # The reader that the signature or the suffix points to can say what is wrong.
    with readable.open("rb") as file:
        start = file.read(512)
    signed = [reader for reader in readers if reader.can_read(start) == MagicMatch.YES]
    named = [reader for reader in readers if suffix in reader.file_extensions() and _SUFFIX.fullmatch(f".{suffix}")]
    for expected in (signed + named)[:1]:
        with parsing(path, f"an instrument's file in the format {expected.name()!r}"):
            return expected(str(readable))
    cure = "Unpack it, and give the file inside." if kind is Kind.ARCHIVE else EXPORT
    raise TribocoreError(f"{path} is {kind.value}, and no instrument reader of SurfaceTopography knows it. {cure}")


@contextmanager
def _unwrapped(path: Path, kind: Kind) -> Iterator[Path]:
    """An archive that was unpacked and zipped again has its members inside a folder; this copy has not."""
    if kind is not Kind.ARCHIVE:
        yield path
        return
    with zipfile.ZipFile(path) as archive, tempfile.TemporaryDirectory() as scratch:
        members = {
            name: PurePosixPath(name.replace("\\", "/"))
            for name in archive.namelist()
            if not re.search(r"[/\\]$|^__MACOSX|\.DS_Store$", name)
        }
        folder = min((member.parent for member in members.values()), key=lambda p: len(p.parts), default=None)
        if not folder or not folder.parts or not all(member.is_relative_to(folder) for member in members.values()):
            yield path
            return
        with zipfile.ZipFile(copy := Path(scratch) / path.name, "w") as flat:
            for name, member in members.items():
                with archive.open(name) as source, flat.open(str(member.relative_to(folder)), "w") as target:
                    shutil.copyfileobj(source, target)
        yield copy

"""Two text layouts of stylus instruments and reference profiles: SMD (ISO 5436-2) and PRF.

Both open with a line for each axis: its name, type, count of points, unit, scale factor and kind of number.
docs/surfaces.md names the descriptions that they were checked against.
"""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tribocore.files.profiles.lengths import METRES, unit_in
from tribocore.files.tables.data import Floats, Table
from tribocore.files.tables.kinds import Kind, text_encoding
from tribocore.files.tables.refusals import parsing
from tribocore.files.tables.text import tidied

_CURE = "Export the profile as columns of positions and heights."


class _Axis(NamedTuple):
    type: str
    points: int
    unit: float  # in um
    scale: float
    increment: float | None


def read_stylus(path: Path, kind: Kind) -> Table:
    """Positions and heights in um."""
    with parsing(path, kind.value, _CURE), np.errstate(all="raise", under="ignore"):
        text = tidied(path.read_text(text_encoding(path), "replace").replace("\0", " "))
        positions, heights, first_line = _smd(text) if kind is Kind.SMD else _prf(text)
        values = np.column_stack([positions, heights])
        warnings = _checksum_doubt(path.read_bytes()) if kind is Kind.SMD else []
    lines = np.arange(first_line, first_line + len(values), dtype=np.int32)
    return Table(path, values, ["x [um]", "z [um]"], lines, notes=[f"The file is {kind.value}."], warnings=warnings)


def _smd(text: str) -> tuple[Floats, Floats, int]:
    """Four records, each closed by ETX: the axes, remarks, the heights, and a checksum."""
    records = text.split("\x03")
    if len(records) < 4:
        raise ValueError("it is cut short")
    axes = _axes(records[0])
    x, z = axes["CX"], axes["CZ"]
    if x.type != "I" or x.increment is None or z.type != "A":
        raise ValueError("only absolute heights at even steps are supported")
    heights = _heights(records[2], z)
    return np.arange(len(heights)) * x.increment * x.scale * x.unit, heights, "".join(records[:2]).count("\n") + 2


def _prf(text: str) -> tuple[Floats, Floats, int]:
    """Three records, each closed by the line EOR: the axes, settings with the spacing, and the heights."""
    records = re.split(r"(?im)^EOR", text)
    if len(records) < 4:
        raise ValueError("it is cut short")
    axes = _axes(records[0])
    spacing = re.search(r"(?im)^SPACING +CX +(\S+)", records[1])
    if not spacing or axes["CX"].scale != 1:
        raise ValueError("only heights at a stated SPACING are supported")
    heights = _heights(records[2], axes["CZ"])
    return np.arange(len(heights)) * float(spacing[1]) * axes["CX"].unit, heights, "".join(records[:2]).count("\n") + 2


def _axes(record: str) -> dict[str, _Axis]:
    axes = {}
    for fields in map(str.split, record.upper().split("\n")):
        if len(fields) >= 6 and fields[0] in ("CX", "CY", "CZ"):
            unit = unit_in(f"[{fields[3]}]")
            if unit is None:
                raise ValueError(f"the unit {fields[3]!r} is not known")
            increment = float(fields[6]) if len(fields) > 6 else None
            axes[fields[0]] = _Axis(fields[1], round(float(fields[2])), METRES[unit] * 1e6, float(fields[4]), increment)
    if axes.keys() != {"CX", "CZ"}:
        raise ValueError("only a profile with the axes CX and CZ is supported")
    return axes


def _heights(record: str, axis: _Axis) -> Floats:
    heights = np.array(record.split(), float)
    if len(heights) != axis.points:
        raise ValueError(f"it holds {len(heights)} numbers, and its header says {axis.points}")
    return heights * axis.scale * axis.unit


def _checksum_doubt(content: bytes) -> list[str]:
    """The sum of the bytes before it. Writers differ on its modulus."""
    match = re.search(rb"\x03\s*?\n\s*(\d{1,9})[\s\0]*\x03[\s\0\x1a]*$", content[-100:])
    if not match or not int(match[1]):
        return []
    before = content[: content.rindex(match[1])]
    total = int(np.frombuffer(before, np.uint8).sum(dtype=np.int64))
    if int(match[1]) in (total % 65535, total % 65536):
        return []
    return ["The file's checksum does not match: it may have been edited or damaged since it was written."]

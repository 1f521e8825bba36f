"""Instruments' own formats, through the optional SurfaceTopography package."""

from pathlib import Path

import numpy as np

from tribocore.files.table import Table
from tribocore.files.table_binary import parsing


def read_instrument(path: Path) -> Table:
    """Positions and heights in um. Of an areal measurement, the middle line along x."""
    from SurfaceTopography import open_topography

    with parsing(path, "an instrument's file"):
        reader = open_topography(str(path))
        surface = reader.topography().to_unit("um")
        positions, heights = surface.positions(), np.ma.filled(surface.heights().astype(float), np.nan)
        notes = [f"The file is in the format {reader.name()!r}."]
    if heights.ndim == 2:
        middle = heights.shape[1] // 2
        notes.append(f"It is an areal measurement: line {middle + 1} of {heights.shape[1]} along x is used.")
        positions, heights = positions[0][:, middle], heights[:, middle]
    points = np.arange(1, len(heights) + 1, dtype=np.int32)
    return Table(path, np.column_stack([positions, heights]), ["x [um]", "z [um]"], points, notes=notes)

"""One way for Python users to write the files that the commands write."""

import importlib
import os
from pathlib import Path

from tribocore.errors import TribocoreError
from tribocore.output import write_files
from tribocore.schema.model import Model
from tribocore.schema.template import model_template

# By the result's class. Only the module that is needed is imported, with its solvers.
_WRITERS = {
    "Run": ("run", "write_run"),
    "Trace": ("trace", "write_trace"),
    "FrictionFit": ("fit", "write_fit"),
    "RunningIn": ("wear", "write_wear"),
    "BearingStudy": ("bearing", "write_bearing"),
    "RingDesign": ("ring_design", "write_ring_design"),
    "SurfaceAnalysis": ("surface", "write_surface"),
    "MapAnalysis": ("areal_map", "write_map"),
    "Sweep": ("sweep", "write_sweep_report"),
    "Comparison": ("comparison", "write_comparison"),
    "Drive": ("drive", "write_drive"),
    "Uncertainty": ("uncertainty", "write_uncertainty"),
    **dict.fromkeys(("RollingFilm", "SqueezeFilm", "InverseResult"), ("ehl", "write_ehl")),
}


def save(result: object, out: str | os.PathLike[str]) -> list[Path]:
    """Write a result's tables and its report to the folder `out`, as its command does, and return their paths.

    A model is written as TOML: to `out` itself if that ends in .toml, and else to model.toml in that folder.
    """
    if isinstance(result, Model):
        path = Path(out) if Path(out).suffix.lower() == ".toml" else Path(out, "model.toml")
        return write_files(path.parent, {path.name: model_template(result, result.name)})
    kind = type(result).__name__
    if kind not in _WRITERS:
        raise TribocoreError(f"A {kind} cannot be saved. Give the result of run, wear, sweep or another study.")
    module, writer = _WRITERS[kind]
    return getattr(importlib.import_module(f"tribocore.report.{module}"), writer)(result, Path(out))

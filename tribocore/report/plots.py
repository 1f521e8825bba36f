"""One plot of a result, for a notebook. It is taken from the result's report, so that each is drawn once."""

import importlib
from itertools import pairwise
from typing import Any

import plotly.graph_objects as go

from tribocore.errors import TribocoreError
from tribocore.files.profiles.areal_map import ArealMap
from tribocore.notebook import Result
from tribocore.report.page import figure, label, plots_drawn

# By the result's class: the module and function of its report, and how its main plot's title starts.
_REPORTS = {
    "Run": ("run", "run_report", "Friction torque"),
    "Trace": ("trace", "trace_page", ""),
    "FrictionFit": ("fit", "fit_report", ""),
    "RunningIn": ("wear", "wear_report", ""),
    "BearingStudy": ("bearing", "bearing_report", "Friction against speed"),
    "RingDesign": ("ring_design", "ring_design_report", ""),
    "SurfaceAnalysis": ("surface", "surface_page", ""),
    "MapAnalysis": ("areal_map", "map_page", ""),
    "Sweep": ("sweep", "sweep_report", ""),
    "Comparison": ("comparison", "comparison_report", ""),
    "Drive": ("drive", "drive_report", ""),
    "Uncertainty": ("uncertainty", "band_page", "Values"),
    **dict.fromkeys(("RollingFilm", "SqueezeFilm", "InverseResult"), ("ehl", "ehl_page", "")),
}


def plot_of(result: Result, title: str | None) -> go.Figure:
    if type(result).__name__ in _REPORTS:
        module, report, main = _REPORTS[type(result).__name__]
        with plots_drawn() as plots:
            getattr(importlib.import_module(f"tribocore.report.{module}"), report)(result)
    elif isinstance(result, ArealMap):
        plots, main = {"Heights": _heights(result)}, ""
    else:
        plots, main = _plots_of_columns(result), ""
    if not plots:
        raise TribocoreError(f"{result!r} has nothing to plot. Its to_dataframe() has the figures.")
    wanted = str(main if title is None else title).casefold()
    found = sorted((name for name in plots if name.casefold().startswith(wanted)), key=lambda n: n.casefold() != wanted)
    if not found:
        raise TribocoreError(f"There is no plot {title!r}. Choose from: {', '.join(map(repr, plots))}.")
    return plots[found[0]].update_layout(title_text=label(found[0]), title_y=0.97, margin_t=80)


def _plots_of_columns(result: Result) -> dict[str, go.Figure]:
    """Each column against the first: as a line if that rises, as bars if it is text, and else as points."""
    table: Any = result._table()
    columns = {key: [row[key] for row in table] for key in table[0]} if isinstance(table, list) else table
    (across, x), *others = columns.items()
    if isinstance(x[0], str):
        return {name: figure(across, name).add_bar(x=list(map(label, x)), y=y) for name, y in others}
    mode = "lines" if all(a < b for a, b in pairwise(x)) else "markers"
    return {name: figure(across, name).add_scatter(x=x, y=y, mode=mode) for name, y in others}


def _heights(areal: ArealMap) -> go.Figure:
    return figure("x (um)", "y (um)", yaxis_scaleanchor="x").add_heatmap(
        z=areal.heights * 1e6, dx=areal.spacing_x * 1e6, dy=areal.spacing_y * 1e6, colorbar_title=label(" um")
    )

"""The files of a run or a comparison, with the band on its result."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import plotly.graph_objects as go

from tribocore.files.results import json_text
from tribocore.harness.run import Run
from tribocore.output import write_files
from tribocore.report.comparison import comparison_files, percent
from tribocore.report.cycle_plots import colour
from tribocore.report.page import GREY, INK, Page, figure, label
from tribocore.report.run import run_files
from tribocore.schema.quantities import format_quantity, to_display
from tribocore.studies.uncertainty.band import Influence, Uncertainty


def write_uncertainty(band: Uncertainty, directory: Path) -> list[Path]:
    result, extend = replace(band.result, warnings=band.warnings), partial(_add_band, band)
    files = run_files(result, extend) if isinstance(result, Run) else comparison_files(result, extend)
    summary = next(name for name in files if name.endswith(".json"))
    return write_files(directory, files | {summary: json_text(band.summary())})


def band_page(band: Uncertainty) -> Page:
    """The band's part of a report, alone."""
    page = Page("")
    _add_band(band, page)
    return page


def _add_band(band: Uncertainty, page: Page) -> None:
    span, _, unit = _span(band, band.low, band.high).rpartition(" ")
    page.headline(f"{100 * band.level:.0f} % band", f"{span}\N{NO-BREAK SPACE}{unit}", _quantity(band))
    page.section("How sure it is", " ".join(band_lines(band)))
    page.plot("Plausible engines", _histogram(band), "The line is the result, and the dashed lines bound the band.")
    page.plot("Values most worth measuring", _tornado(band), "The result at each end of a value's plausible range.")
    page.table(*influence_table(band, band.worth_measuring))
    page.details("All the sampled values, with their illustrative ranges", *influence_table(band, band.influences))


def band_lines(band: Uncertainty) -> list[str]:
    return [
        f"{_quantity(band)}: {_value(band, band.nominal)}, and {_span(band, band.low, band.high)} in "
        f"{100 * band.level:.0f} % of plausible engines.",
        *band.notes,
    ]


def influence_table(band: Uncertainty, influences: list[Influence]) -> tuple[list[str], list[list[Any]]]:
    rows = [
        [
            influence.title,
            influence.path,
            _plausible(influence),
            _span(band, influence.result_at_low, influence.result_at_high),
            round(100 * influence.share),
        ]
        for influence in influences
    ]
    return ["", "Path", "Plausible range", "Result at its ends", "Share of variance (%)"], rows


def _plausible(influence: Influence) -> str:
    unit = influence.display
    return f"{to_display(influence.low, unit):.3g} to {format_quantity(influence.high, unit, 3)}"


def _histogram(band: Uncertainty) -> go.Figure:
    counts, edges = np.histogram(_plotted(band, band.draws), 40)
    plot = figure(_axis(band), "Share of engines (%)", bargap=0.05)
    plot.add_bar(x=(edges[1:] + edges[:-1]) / 2, y=100 * counts / counts.sum(), name="", marker_color=colour(5))
    for value, line in (
        (band.nominal, {"color": INK}),
        *((end, {"color": GREY, "dash": "dash"}) for end in (band.low, band.high)),
    ):
        plot.add_vline(_plotted(band, value), line=line)
    return plot


def _tornado(band: Uncertainty) -> go.Figure:
    middle, named = _plotted(band, band.nominal), band.worth_measuring
    plot = figure(_axis(band), barmode="overlay", yaxis_autorange="reversed")
    for index, end in enumerate(("low", "high")):
        lengths = [_plotted(band, getattr(influence, f"result_at_{end}")) - middle for influence in named]
        paths = [label(influence.path) for influence in named]
        plot.add_bar(x=lengths, base=middle, y=paths, name=f"{end} end", orientation="h", marker_color=colour(index))
    return plot


def _quantity(band: Uncertainty) -> str:
    return "Change of total FMEP" if band.quantity == "change" else "Total FMEP"


def _axis(band: Uncertainty) -> str:
    return f"{_quantity(band)} ({'%' if band.quantity == 'change' else 'bar'})"


def _plotted(band: Uncertainty, value: Any) -> Any:
    return value * (100 if band.quantity == "change" else 1e-5)


def _value(band: Uncertainty, value: float) -> str:
    return percent(value) if band.quantity == "change" else f"{value / 1e5:#.3g} bar"


def _span(band: Uncertainty, low: float, high: float) -> str:
    return f"{_value(band, low).split()[0]} to {_value(band, high)}"

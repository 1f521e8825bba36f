"""The files and the report of a running-in."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from tribocore.files.results import cell_text, csv_text, json_text
from tribocore.output import write_files
from tribocore.physics.kernel import Floats
from tribocore.report.page import COLOURS, GREY, INK, Page, figure, label
from tribocore.schema.operation import DutyPoint
from tribocore.schema.quantities import format_quantity
from tribocore.studies.surface.analysis import liner_text
from tribocore.studies.wear.running_in import RunningIn
from tribocore.studies.wear.worn_surface import MATERIAL_RATIOS, WornSurface, worn_model_text

WEAR_FILES = ("wear.csv", "wear.json", "report.html", "worn.toml", "worn-liner.toml")

_HOURS = "Operating time (h)"
_ALONG = "Below the top ring's upper reversal (mm)"
_HEIGHT = "Height above the mean plane (um)"


def write_wear(result: RunningIn, directory: str | os.PathLike[str]) -> list[Path]:
    """Write the history, the summary, the report and the worn surfaces: all, or none."""
    contents = [csv_text(result.columns()), json_text(result.summary()), wear_report(result)]
    contents += [worn_model_text(result.worn_model), *([liner_text(result.worn_liner)] if result.worn_liner else [])]
    return write_files(Path(directory), dict(zip(WEAR_FILES, contents, strict=False)))


def conditions(result: RunningIn) -> str:
    hours = np.ptp(result.history["operating_time"]) / 3600
    duty = f"at {_point_name(result.duty[0])}" if len(result.duty) == 1 else f"over {len(result.duty)} operating points"
    return f"{hours:.6g} h {duty}"


def history_table(result: RunningIn) -> tuple[list[str], list[list[float]]]:
    """The history at the times of the surfaces."""
    columns = {
        "Hours": ("operating_time", 1 / 3600),
        "Rq (um)": ("roughness", 1e6),
        "Skewness": ("skewness", 1),
        "Deepest wear (um)": ("wear_depth", 1e6),
        "On rings (um)": ("ring_wear_depth", 1e6),
        "Power loss (W)": ("power_loss", 1),
        "On asperities (W)": ("boundary_loss", 1),
    }
    history = result.history
    rows = np.searchsorted(history["operating_time"], [surface.operating_time for surface in result.surfaces])
    values = [[round(float(history[name][row] * scale), 6) for name, scale in columns.values()] for row in rows]
    return list(columns), values


def wear_report(result: RunningIn) -> str:
    history = result.history
    page = Page(f"Running-in of {result.model.name}", conditions(result), result.warnings)
    roughness, skewness, loss = history["roughness"], history["skewness"].round(2) + 0, history["power_loss"]
    page.headline("Mean Rq", _microns(roughness[-1]), f"from {_microns(roughness[0])}")
    page.headline("Mean skewness", f"{skewness[-1]:.2f}", f"from {skewness[0]:.2f}")
    place = f"{result.deepest_position * 1e3:.1f} mm below the top ring's upper reversal"
    page.headline("Deepest wear", _microns(history["wear_depth"][-1]), place)
    page.headline("Power loss", f"{cell_text(float(loss[-1]))} W", f"from {cell_text(float(loss[0]))} W, one cylinder")
    _add_history(page, result)
    _add_liner(page, result)
    _add_faces(page, result)
    page.inputs(result.model, "wear", "liner", "operation", "engine", "oil", "rings", "ring_pack", "solver")
    return page.html()


def _add_history(page: Page, result: RunningIn) -> None:
    history, model = result.history, result.model
    hours = history["operating_time"] / 3600
    steps = f"Steps of time twice as long change the result by {result.step_error:.2%}."
    fitted = "The wear coefficient is the default, fitted to one liner of one engine: fit it to your own measurements."
    page.section(
        "Over time", " ".join([*result.notes, steps, *[fitted] * (model.origin("wear.coefficient") == "default")])
    )
    page.table(*history_table(result))

    plot = figure(_HOURS, "Rq (um)").add_scatter(x=hours, y=history["roughness"] * 1e6, name="Model", mode="lines")
    if states := model.wear.states:
        measured = {"x": [state.time / 3600 for state in states], "y": [s.liner.roughness * 1e6 for s in states]}
        plot.add_scatter(**measured, name="Measured", mode="markers", marker={"color": INK, "size": 9})
    page.plot("Roughness", plot.update_yaxes(rangemode="tozero"), "Averaged over the length that the rings sweep.")
    plot = figure(_HOURS, "Rsk").add_scatter(x=hours, y=history["skewness"].round(6), mode="lines")
    page.plot("Skewness", plot, "It falls as tops go and valleys stay, and returns to 0 once the valleys go too.")

    plot = figure(_HOURS, "Power loss (W)").update_yaxes(rangemode="tozero")
    total, boundary = history["power_loss"], history["boundary_loss"]
    for name, values in {"Total": total, "In the oil": total - boundary, "On the asperities": boundary}.items():
        plot.add_scatter(x=hours, y=values, name=name, mode="lines")
    page.plot("Ring friction", plot, "Of one cylinder, as a mean over the duty.")
    plot = figure(_HOURS, "Depth (um)")
    for name, output in {"Liner": "wear_depth", "Ring faces": "ring_wear_depth"}.items():
        plot.add_scatter(x=hours, y=history[output] * 1e6, name=name, mode="lines")
    page.plot("Deepest wear", plot)
    if len(result.duty) > 1:
        rows = zip(result.duty, result.point_losses[0].tolist(), result.point_losses[-1].tolist(), strict=True)
        page.table(
            ["Operating point", "Share of the time (%)", "Loss at the start (W)", "Loss at the end (W)"],
            [(_point_name(point), 100 * point.share, first, last) for point, first, last in rows],
        )


def _add_liner(page: Page, result: RunningIn) -> None:
    page.section("Along the liner", "Wear is how far the mean plane of the surface has sunk.")
    plot = _over_time(result, figure(_ALONG, "Depth (um)"), lambda at: (at.position * 1e3, at.depth * 1e6))
    page.plot("Wear depth", plot, "Rings wear most where they turn, because the oil carries least there.")
    plot = _over_time(result, figure(_ALONG, "Rq (um)"), lambda at: (at.position * 1e3, at.roughness * 1e6))
    page.plot("Roughness", plot.update_yaxes(rangemode="tozero"))
    for place in result.surfaces[0].abbott_curves:
        _add_heights(page, result, place)


def _add_heights(page: Page, result: RunningIn, place: str) -> None:
    def density(surface: WornSurface) -> tuple[Floats, Floats]:
        heights = surface.abbott_curves[place] * 1e6
        return (heights[1:] + heights[:-1]) / 2, -np.diff(MATERIAL_RATIOS) / np.diff(heights)

    def abbott(surface: WornSurface) -> tuple[Floats, Floats]:
        return MATERIAL_RATIOS * 100, surface.abbott_curves[place] * 1e6

    page.plot(f"Height distribution {place}", _over_time(result, figure(_HEIGHT, "Density (per um)"), density))
    page.plot(f"Abbott curve {place}", _over_time(result, figure("Material ratio (%)", _HEIGHT), abbott))


def _add_faces(page: Page, result: RunningIn) -> None:
    page.section("Ring faces", "A face wears as if the ring rocked through wear.ring_tilt, which keeps it curved.")
    first, last, across = result.surfaces[0], result.surfaces[-1], "From the land's upper edge (mm)"
    shapes, depths = figure(across, "Behind the unworn crest (um)"), figure(across, "Depth (um)")
    for ring, positions in enumerate(last.face_positions):
        line: dict[str, Any] = {"x": positions * 1e3, "name": f"Ring {ring + 1}", "mode": "lines"}
        shapes.add_scatter(
            **line, y=first.face_drops[ring] * 1e6, line={"color": GREY, "dash": "dot"}, showlegend=False
        )
        shapes.add_scatter(**line, y=last.face_drops[ring] * 1e6, line_color=COLOURS[ring])
        depths.add_scatter(**line, y=last.face_depths[ring] * 1e6, line_color=COLOURS[ring])
    page.plot("Shape at the end", shapes.update_yaxes(autorange="reversed"), "Dotted: at the start.")
    page.plot("Wear at the end", depths)


def _over_time(result: RunningIn, plot: go.Figure, curve: Callable[[WornSurface], tuple[Floats, Floats]]) -> go.Figure:
    colours = sample_colorscale("Viridis", np.linspace(0.85, 0, len(result.surfaces)))
    for surface, colour in zip(result.surfaces, colours, strict=True):
        x, y = curve(surface)
        plot.add_scatter(
            x=x, y=y, name=label(f"{surface.operating_time / 3600:.4g} h"), mode="lines", line_color=colour
        )
    return plot


def _point_name(point: DutyPoint) -> str:
    load = f"IMEP {round(point.imep / 1e5, 1) + 0:.1f} bar"
    return f"{format_quantity(point.speed, 'rpm')}, {load}, {format_quantity(point.temperature, 'degC')}"


def _microns(value: float) -> str:
    return format_quantity(value, "um", 3)

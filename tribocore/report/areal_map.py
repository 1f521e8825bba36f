"""The tables and pictures of an areal map, and of what was resolved on it."""

import math
from pathlib import Path

import numpy as np
import plotly.graph_objects as go

from tribocore.files.results import json_text
from tribocore.output import write_files
from tribocore.physics.kernel import Floats
from tribocore.report.page import COLOURS, INK, Page, figure, label
from tribocore.report.surface import SURFACE_FILES
from tribocore.studies.surface.patch.analysis import MapAnalysis
from tribocore.studies.surface.patch.areal import DIRECTIONS, groove_spectrum
from tribocore.studies.surface.roughness import abbott_heights

_UM = 1e6
_LIFT = 7e-3 * 10 / 1e6  # MPa at 7 mPa s and 10 m/s
_PARAMETERS = {
    "sa": ("Mean height, Sa (um)", _UM),
    "sq": ("Root mean square, Sq (um)", _UM),
    "ssk": ("Skewness, Ssk", 1),
    "sku": ("Kurtosis, Sku", 1),
    "sp": ("Highest peak, Sp (um)", _UM),
    "sv": ("Deepest pit, Sv (um)", _UM),
    "sz": ("Total height, Sz (um)", _UM),
    "sdq": ("Root mean square slope, Sdq", 1),
    "sal": ("Correlation length, Sal (um)", _UM),
    "sk": ("Core height, Sk (um)", _UM),
    "spk": ("Reduced peak height, Spk (um)", _UM),
    "svk": ("Reduced pit depth, Svk (um)", _UM),
    "smr1": ("Material ratio, Smr1 (%)", 100),
    "smr2": ("Material ratio, Smr2 (%)", 100),
}
_COLUMNS = {
    "pressure_flow": ("Pressure flow", 1),
    "shear_flow": ("Shear flow (um)", _UM),
    "shear": ("Shear", 1),
    "lift_90": ("Lift at 90 % (MPa)", _LIFT),
    "contact_pressure": ("Contact (MPa)", 1e-6),
}
FACTOR_HEADINGS = ["Gap (um)", *(heading for heading, _ in _COLUMNS.values())]
FACTOR_TITLE = "Under a smooth ring, with the quarters' spread. The lift is at 7 mPa.s and 10 m/s"


def write_map(result: MapAnalysis, directory: Path) -> list[Path]:
    contents = (result.liner_toml(), json_text(result.summary()), map_page(result))
    return write_files(directory, dict(zip(SURFACE_FILES, contents, strict=True)))


def extent(result: MapAnalysis) -> str:
    heights, spacing = result._patch
    along, across = (count * step * 1e3 for count, step in zip(heights.shape, spacing, strict=True))
    cutoff = result._conditions["cutoff"]
    filtered = f"cutoff {cutoff * 1e3:g} mm" if cutoff else "with its waviness"
    points = f"{heights.shape[1]} by {heights.shape[0]} points"
    return f"{result.name}: {points} over {across:.3g} by {along:.3g} mm, {filtered}"


def areal_rows(result: MapAnalysis) -> list[tuple[str, float | str]]:
    angle = result.areal.honing_angle
    rows = [(name, getattr(result.areal, key) * scale) for key, (name, scale) in _PARAMETERS.items()]
    return [*rows, ("Honing angle (deg)", "no cross-hatch" if angle is None else math.degrees(angle))]


def factor_rows(result: MapAnalysis) -> list[list[str]]:
    columns = [[f"{gap * _UM:.3f}" for gap in result.gaps]]
    for key, (_, scale) in _COLUMNS.items():
        pairs = zip(getattr(result.resolved, key) * scale, getattr(result.spread, key) * scale, strict=True)
        columns.append([f"{mean:.3f} +- {spread:.3f}" for mean, spread in pairs])
    return [list(row) for row in zip(*columns, strict=True)]


def map_page(result: MapAnalysis) -> str:
    page, areal, solution = Page("Surface", extent(result), result.warnings), result.areal, result._solution
    page.headline("Sq", f"{areal.sq * _UM:.3g} um", f"Sa {areal.sa * _UM:.3g} um")
    page.headline("Sk", f"{areal.sk * _UM:.3g} um", f"Spk {areal.spk * _UM:.2g}, Svk {areal.svk * _UM:.3g} um")
    page.headline("Skewness", f"{areal.ssk:.3g}", f"kurtosis {areal.sku:.3g}")
    page.headline(
        "Honing angle", "none" if areal.honing_angle is None else f"{math.degrees(areal.honing_angle):.0f} deg"
    )

    page.section("The patch", " ".join(result.notes))
    heights = result._patch.heights
    page.plot("Heights", _picture(result, heights * _UM, label(" um"), "Cividis"), "Without form, waviness and spikes.")
    flow = f"Over its mean, when driven along the axis at a gap of {result.gaps[solution.flow_row] * _UM:.3g} um."
    page.plot("Oil flow", _picture(result, solution.flow, "", "Inferno"), flow)
    ratios = np.linspace(0, 1, 501)
    curve = figure("Material ratio (%)", "Height (um)")
    curve.add_scatter(x=100 * ratios, y=abbott_heights(heights.ravel(), ratios) * _UM, line_color=INK)
    page.plot("Abbott curve", curve)
    lay = figure("Direction from the circumference (deg)", "Power over its median", xaxis_dtick=30)
    lay.add_scatter(x=np.degrees(DIRECTIONS), y=groove_spectrum(result._patch), line_color=INK)
    page.plot("Directions of the grooves", lay, "A cross-hatch has two peaks.")

    page.section("Resolved against the gap", f"{FACTOR_TITLE}.")
    factors = {"pressure_flow": "Pressure flow", "pressure_shear": "Pressure shear", "shear": "Sliding shear"}
    page.plot("Flow and shear factors", _curves(result, "Over a smooth gap's", 1, factors))
    carried = {"shear_flow": "Shear flow", "excess": "Excess volume"}
    page.plot("Oil that the roughness carries", _curves(result, "Film (um)", _UM, carried))
    fills = {f"lift_{fill}": f"{fill} % filled" for fill in (99, 90, 70)}
    page.plot("Lift by cavitation", _curves(result, "Pressure (MPa)", _LIFT, fills))
    contact = _curves(result, "Pressure (MPa)", 1e-6, {"contact_pressure": "Contact"}).update_yaxes(type="log", dtick=1)
    page.plot("Contact", contact.update_xaxes(type="linear", tickvals=None))
    page.section("Parameters")
    page.table(["", "Roughness"], areal_rows(result), wide=False)
    page.table(FACTOR_HEADINGS, factor_rows(result))
    return page.html()


def _picture(result: MapAnalysis, values: Floats, unit: str, colours: str) -> go.Figure:
    plot = figure("Around the bore (mm)", "Along the axis (mm)", height=460)
    (along, across), (low, high) = result._patch.spacing, np.quantile(values, [0.002, 0.998])
    plot.add_heatmap(
        z=values.astype(np.float32),
        dx=across * 1e3,
        dy=along * 1e3,
        zmin=low,
        zmax=high,
        colorscale=colours,
        colorbar={"ticksuffix": unit, "thickness": 14},
    )
    return plot.update_xaxes(constrain="domain").update_yaxes(scaleanchor="x", constrain="domain")


def _curves(result: MapAnalysis, title: str, scale: float, names: dict[str, str]) -> go.Figure:
    plot = figure("Gap (um)", title, xaxis_type="log", xaxis_tickvals=np.outer([0.01, 0.1, 1, 10], [1, 2, 5]).ravel())
    for colour, (key, name) in zip(COLOURS, names.items(), strict=False):
        mean, spread = (getattr(table, key) * scale for table in (result.resolved, result.spread))
        shown = mean > 0 if key == "contact_pressure" else slice(None)
        bars = {"array": spread[shown], "thickness": 1, "width": 2}
        plot.add_scatter(x=result.gaps[shown] * _UM, y=mean[shown], error_y=bars, name=name, line_color=colour)
    return plot

"""The tables and the page of `tribocore ehl`."""

from pathlib import Path
from typing import Any

from tribocore.files.results import csv_text, json_text
from tribocore.output import write_files
from tribocore.report import ehl_plots
from tribocore.report.page import Page
from tribocore.schema.oil import Oil
from tribocore.schema.quantities import format_quantity
from tribocore.studies.ehl.inverse import InverseResult
from tribocore.studies.ehl.squeeze import SqueezeFilm
from tribocore.studies.ehl.steady import RollingFilm

Result = RollingFilm | SqueezeFilm | InverseResult
Rows = list[tuple[Any, ...]]

FILM_FILES = ("film.csv", "ehl.json", "ehl.html")
INVERSE_FILES = ("pressure.csv", "ehl.json", "ehl.html", "oil.toml")

_FITTED = {
    "roelands_index": ("Roelands' z", "1"),
    "layer_thickness": ("Layer thickness", "nm"),
    "layer_viscosity_ratio": ("Layer viscosity ratio", "1"),
    "gap": ("Starting gap", "um"),
}


def write_ehl(result: Result, directory: Path, oil: Oil | None = None) -> list[Path]:
    """An inverse that determined z also gives an oil file: `oil` with that z."""
    names: tuple[str, ...] = FILM_FILES
    contents = [csv_text(result.columns()), json_text(result.summary()), ehl_page(result)]
    if isinstance(result, InverseResult):
        names = INVERSE_FILES
        contents += [result.oil_toml(oil)] if result.estimates["roelands_index"].value else []
    return write_files(directory, dict(zip(names, contents, strict=False)))


def _shown(value: float, unit: str, digits: int = 4) -> str:
    return format_quantity(float(f"{value:.{digits}g}"), unit)


def contact_rows(result: Result) -> Rows:
    """What was given, and what follows from it at once."""
    contact = result.contact
    fitted = result.estimates if isinstance(result, InverseResult) else {}
    rows: Rows = [("Load", _shown(contact.load, "N"))]
    if isinstance(result, SqueezeFilm):
        rows.append(("Starting gap", _shown(result.gap, "um")))
    elif isinstance(result, RollingFilm):
        rows += [("Mean speed", _shown(contact.speed, "m/s")), ("Moes' M, L", "{:.4g}, {:.4g}".format(*contact.moes))]
    elif result.frames[0].speed:
        rows.append(("Mean speed", ", ".join(_shown(frame.speed, "m/s") for frame in result.frames)))
    rows += [
        ("Reduced radius, modulus", f"{_shown(contact.radius, 'mm')}, {_shown(contact.modulus, 'GPa')}"),
        ("Hertz radius, pressure", f"{_shown(contact.hertz_radius, 'um')}, {_shown(contact.hertz_pressure, 'MPa')}"),
        ("Viscosity", _shown(contact.viscosity, "mPa.s")),
    ]
    if not fitted:
        alpha = _shown(contact.pressure_coefficient, "1/GPa")
        rows.append(("Roelands' z, alpha", f"{contact.roelands_index:.4g}, {alpha}"))
    if contact.layer_thickness and "layer_thickness" not in fitted:
        ratio = f"viscosity ratio {contact.layer_viscosity_ratio:g}"
        rows.append(("Wall layers", f"{_shown(contact.layer_thickness, 'nm')}, {ratio}"))
    if contact.hamaker or contact.solvation_pressure:
        rows.append(("Surface forces", f"A = {contact.hamaker:g} J, c = {_shown(contact.solvation_pressure, 'MPa')}"))
    return rows


def result_table(result: Result) -> tuple[list[str], Rows]:
    if isinstance(result, RollingFilm):
        pairs = zip((result.central_film, result.minimum_film), result.contact.hamrock_dowson(), strict=True)
        return ["", "Film (nm)", "h R / a^2", "Hamrock-Dowson (nm)"], [
            (name, film * 1e9, film / result.contact.film_unit, estimate * 1e9)
            for name, (film, estimate) in zip(("Central", "Minimum"), pairs, strict=True)
        ]
    if isinstance(result, SqueezeFilm):
        return ["Time (s)", "Central film (nm)", "Least film (nm)", "Peak pressure (MPa)"], [
            (time, film[0] * 1e9, film.min() * 1e9, pressure.max() / 1e6)
            for time, film, pressure in zip(result.times, result.film, result.pressure, strict=True)
        ]
    rows: Rows = []
    for name, estimate in result.estimates.items():
        title, unit = _FITTED[name]
        if estimate.value is None or estimate.uncertainty is None:
            rows.append((title, "not determined", ""))
        else:
            rows.append((title, _shown(estimate.value, unit), _shown(estimate.uncertainty, unit, 2)))
    return ["", "Fitted value", "Standard uncertainty"], rows


def remarks(result: Result) -> list[str]:
    """How far the result can be trusted, as sentences."""
    if isinstance(result, InverseResult):
        fit, index = result.fit, result.estimates["roelands_index"].value
        lines = [*result.notes, f"The fit leaves {_shown(fit.residual * result.contact.film_unit, 'nm', 2)} RMS."]
        if index:
            lines += [
                "The uncertainty covers noise, misfit and the grid, but no error in the inputs: a film that reads "
                f"1 % high moves z by {fit.film_sensitivity:+.1f} %.",
                f'For an oil file: pressure_law = "roelands" and roelands_index = {index:.3f}.',
            ]
        return lines
    error = "unknown" if result.grid_error is None else f"about {100 * result.grid_error:.1f} %"
    grid = f" of {result.x.size} nodes each way" if isinstance(result, RollingFilm) else ""
    return [f"The error due to the grid{grid} is {error}."]


def ehl_page(result: Result) -> str:
    if isinstance(result, InverseResult):
        page = Page("Oil from a measured film", result.name, result.warnings)
        for name, value, uncertainty in result_table(result)[1]:
            page.headline(name, value, uncertainty and f"± {uncertainty}")
    else:
        title = "Rolling point contact" if isinstance(result, RollingFilm) else "Point contact in pure squeeze"
        page, summary = Page(title, "Smooth, isothermal and Newtonian", result.warnings), result.summary()
        when = f"after {result.times[-1]:.3g} s" if isinstance(result, SqueezeFilm) else ""
        page.headline("Central film", _shown(summary["central_film"], "nm", 3), when)
        page.headline("Minimum film", _shown(summary["minimum_film"], "nm", 3), when)
        hertz = f"Hertz: {_shown(result.contact.hertz_pressure, 'MPa', 3)}"
        page.headline("Peak pressure", _shown(summary["peak_pressure"], "MPa", 3), hertz)
    page.section("Result", " ".join(remarks(result)))
    page.table(*result_table(result), wide=False)
    page.table(["Contact", ""], contact_rows(result), wide=False)
    if isinstance(result, RollingFilm):
        ehl_plots.add_rolling(page, result)
    elif isinstance(result, SqueezeFilm):
        ehl_plots.add_squeeze(page, result)
    else:
        ehl_plots.add_inverse(page, result)
    return page.html()

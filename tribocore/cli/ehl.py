"""`tribocore ehl`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tribocore.cli import common
from tribocore.errors import TribocoreError
from tribocore.output import check_writable
from tribocore.schema.table import Range

if TYPE_CHECKING:
    from tribocore.schema.oil import Oil
    from tribocore.studies.ehl.contact import PointContact


def _quantity(description: str, unit: str, low: float, high: float) -> Any:
    return common.quantity_option(description, Range.shown_as(unit, low, high))


Number = float | None


def ehl(
    moes: Annotated[
        tuple[float, float] | None, typer.Option(metavar="M L", help="In place of load, speed and viscosity.")
    ] = None,
    load: Annotated[Number, _quantity("Normal load.", "N", 1e-6, 1e8)] = None,
    speed: Annotated[Number, _quantity("Mean of the two surface speeds.", "m/s", 1e-9, 500)] = None,
    radius: Annotated[Number, _quantity("Reduced radius: 12.7 mm by default.", "mm", 1e-3, 1e4)] = None,
    modulus: Annotated[Number, _quantity("Reduced modulus E': 226 GPa, steel on steel.", "GPa", 1e-4, 2e3)] = None,
    viscosity: Annotated[Number, _quantity("At ambient pressure.", "mPa.s", 0.2, 1e6)] = None,
    oil: common.OilName = None,
    temperature: Annotated[Number, common.quantity_option("Of --oil.", common.TEMPERATURE)] = None,
    roelands_index: Annotated[Number, _quantity("Roelands' z: the oil's, or 0.68.", "1", 0, 1.5)] = None,
    pressure_coefficient: Annotated[Number, _quantity("Alpha: sets z. With --moes, 22.", "1/GPa", 1, 100)] = None,
    grid: Annotated[int | None, typer.Option(metavar="N", help="Nodes each way; chosen to suit the load.")] = None,
    inlet: Annotated[Number, _quantity("Flooded length upstream: 4.5 Hertz radii.", "1", 1.5, 1000)] = None,
    squeeze: Annotated[bool, typer.Option("--squeeze", help="Pure squeeze in time, in place of rolling.")] = False,
    duration: Annotated[Number, _quantity("Of the squeeze.", "s", 1e-9, 1e7)] = None,
    gap: Annotated[Number, _quantity("When the squeeze starts.", "um", 1e-4, 1e6)] = None,
    surface_forces: Annotated[
        bool, typer.Option("--surface-forces", help="Add the van der Waals and solvation pressures.")
    ] = False,
    layer_thickness: Annotated[Number, _quantity("Of an adsorbed layer on each wall.", "nm", 0, 1000)] = None,
    layer_viscosity_ratio: Annotated[Number, _quantity("Film's viscosity over the layers'.", "1", 1e-4, 1)] = None,
    film: Annotated[Path | None, typer.Option(metavar="FILE", help="A measured film: recover pressure and z.")] = None,
    fit_layers: Annotated[bool, typer.Option("--fit-layers", help="Recover the wall layers too.")] = False,
    length_unit: Annotated[str | None, typer.Option(metavar="UNIT", help="Of x and y in the film file.")] = None,
    film_unit: Annotated[str | None, typer.Option(metavar="UNIT", help="Of the film in the film file.")] = None,
    pixel: Annotated[Number, _quantity("Pixel size, if the film file is an image.", "um", 1e-3, 1e4)] = None,
    sheet: common.Sheet = None,
    out: common.OptionalOut = None,
    as_json: common.Json = False,
) -> None:
    """A circular elastohydrodynamic contact, rolling or in squeeze; or an oil's z from a measured film.

    With --out, also write ehl.html, ehl.json and film.csv; for --film, pressure.csv and oil.toml in place of the last.
    """
    _check_options({name for name, value in locals().items() if value is not None and value is not False})

    from tribocore.files.ehl_film import read_film
    from tribocore.report import ehl as report
    from tribocore.studies.ehl.contact import HAMAKER, SOLVATION_PRESSURE
    from tribocore.studies.ehl.inverse import invert_film
    from tribocore.studies.ehl.squeeze import USUAL_DURATION, solve_squeeze, usual_times
    from tribocore.studies.ehl.steady import solve_contact

    if out:
        check_writable(out, report.INVERSE_FILES if film else report.FILM_FILES)
    oil_table = common.chosen_model(common.DEFAULT_MODEL, oil).oil if oil else None
    given = _given(load=load, speed=speed, radius=radius, modulus=modulus, viscosity=viscosity)
    given |= _given(roelands_index=roelands_index, pressure_coefficient=pressure_coefficient)
    contact, oil_warnings = _contact(moes, oil_table, temperature, given)
    contact = replace(contact, **_given(layer_thickness=layer_thickness, layer_viscosity_ratio=layer_viscosity_ratio))
    if surface_forces:
        contact = replace(contact, hamaker=HAMAKER, solvation_pressure=SOLVATION_PRESSURE)

    result: Any
    if film:
        measured = read_film(film, length_unit=length_unit, film_unit=film_unit, pixel=pixel, sheet=sheet)
        result = invert_film(measured, contact, layers=fit_layers, gap=gap, grid=grid, **_given(inlet=inlet))
    elif squeeze:
        times = usual_times(duration or USUAL_DURATION * contact.time_unit)
        result = solve_squeeze(contact, times.tolist(), gap=gap, grid=grid)
    else:
        result = solve_contact(contact, grid=grid, **_given(inlet=inlet))
    result.warnings.extend(oil_warnings)

    written = report.write_ehl(result, out, oil_table) if out else []
    common.print_result(
        result,
        as_json,
        common.Listing([], report.contact_rows(result)),
        common.Listing(*report.result_table(result)),
        report.remarks(result),
        written=written,
        hint="Give --out DIR for plots and tables.",
    )


# An option, and those of which it needs one.
_NEEDS = {
    "oil": ("temperature",),
    "temperature": ("oil",),
    "duration": ("squeeze",),
    "gap": ("squeeze", "film"),
    "layer_thickness": ("layer_viscosity_ratio",),
    "layer_viscosity_ratio": ("layer_thickness",),
    **dict.fromkeys(("fit_layers", "length_unit", "film_unit", "pixel", "sheet"), ("film",)),
}
_EXCLUDES = {
    "moes": ("load", "speed", "viscosity", "oil", "squeeze"),
    "oil": ("viscosity",),
    "squeeze": ("speed", "inlet", "film"),
    "fit_layers": ("layer_thickness",),
    "pixel": ("length_unit",),
}


def _check_options(given: set[str]) -> None:
    """An option that would have no effect is refused, so that nobody believes that it had one."""

    def flag(name: str) -> str:
        return f"--{name.replace('_', '-')}"

    for name in sorted(given):
        if name in _NEEDS and given.isdisjoint(_NEEDS[name]):
            raise TribocoreError(f"{flag(name)} needs {' or '.join(map(flag, _NEEDS[name]))}. Add it.")
        for other in sorted(given.intersection(_EXCLUDES.get(name, ()))):
            raise TribocoreError(f"{flag(name)} and {flag(other)} do not go together. Leave one out.")
    if "moes" in given:
        return
    if "load" not in given or given.isdisjoint(("viscosity", "oil")):
        raise TribocoreError(
            "Describe the contact: --moes 20 10, or as in --load 20N --speed 1m/s --viscosity 40mPa.s. "
            "--oil and --temperature can stand for --viscosity."
        )
    if {"roelands_index", "pressure_coefficient"} <= given:
        raise TribocoreError("At a given viscosity, --pressure-coefficient sets --roelands-index. Leave one out.")
    if "film" in given and not given.isdisjoint(("roelands_index", "pressure_coefficient")):
        raise TribocoreError("--film finds the index itself. Leave out --roelands-index and --pressure-coefficient.")


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _contact(
    moes: tuple[float, float] | None, oil: "Oil | None", temperature: Number, given: dict[str, Any]
) -> tuple["PointContact", list[str]]:
    from tribocore.studies.ehl.contact import PointContact
    from tribocore.studies.ehl.oils import index_for, oil_constants

    if moes:
        return PointContact.from_moes(*moes, **given), []
    warnings: list[str] = []
    if oil and temperature:
        viscosity, index, warnings = oil_constants(oil, temperature)
        given = {"viscosity": viscosity, "roelands_index": index} | given
    if "pressure_coefficient" in given:
        given["roelands_index"] = index_for(given.pop("pressure_coefficient"), given["viscosity"])
    return PointContact(**given), warnings

"""`tribocore surface`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from tribocore.cli import common
from tribocore.errors import TribocoreError
from tribocore.output import check_writable
from tribocore.schema.table import Range

if TYPE_CHECKING:
    from tribocore.studies.surface.patch.analysis import MapAnalysis

SPACING = Range.shown_as("um", 1e-4, 1000)
HARDNESS = Range.shown_as("GPa", 0.1, 50)
_HINT = "Give --out DIR for plots, and for a liner file that a model can use."


def surface(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A profile or an areal map: text, .xlsx, .mat or an instrument's.")
    ],
    spacing: Annotated[float | None, common.quantity_option("Step between points.", SPACING, "--spacing")] = None,
    height_unit: Annotated[
        str | None, typer.Option(metavar="UNIT", help="nm, um, mm, m or uin. Unlabelled heights are taken as um.")
    ] = None,
    column: Annotated[str | None, typer.Option(metavar="NAME", help="The heights' heading or number.")] = None,
    sheet: common.Sheet = None,
    cutoff: Annotated[
        float | None,
        common.quantity_option(
            "Of the Gaussian filter: 0.8 mm by default, 0 for none.", Range.shown_as("mm", 0, 100), "--cutoff"
        ),
    ] = None,
    form_degree: Annotated[
        int | None,
        typer.Option(metavar="N", help="Form to remove: 0 mean, 1 line, 2 arc, up to 6. Left out: 1, or 2 of a map."),
    ] = None,
    suppress_valleys: Annotated[
        bool, typer.Option("--suppress-valleys", help="Filter twice, as ISO 13565-1 does for plateau surfaces.")
    ] = False,
    distribution: Annotated[
        Literal["measured", "plateau", "pearson", "gaussian"], typer.Option(help="The heights' shape in liner.toml.")
    ] = "measured",
    profile: Annotated[bool, typer.Option("--profile", help="Of an areal map, take only the middle line.")] = False,
    axis: Annotated[
        Literal["x", "y"] | None, typer.Option(help="The map's direction along the cylinder's axis. Left out: y.")
    ] = None,
    hardness: Annotated[
        float | None,
        common.quantity_option(
            "Of the liner, which caps a map's contact pressure. Left out: 2.5.", HARDNESS, "--hardness"
        ),
    ] = None,
    out: common.OptionalOut = None,
    as_json: common.Json = False,
) -> None:
    """Roughness statistics of a profile or an areal map, and a map's flow factors, lift and contact.

    With --out, also write liner.toml for a model's liner, surface.json, and plots in surface.html.
    """
    from tribocore.files.profiles.reading import read_profile
    from tribocore.report.surface import SURFACE_FILES, amplitude_rows, conditions, detail_rows, write_surface
    from tribocore.studies.surface.analysis import analyse_profile
    from tribocore.studies.surface.patch.analysis import MapAnalysis, analyse_file
    from tribocore.studies.surface.patch.prepare import FEWEST_LINES

    if out:
        check_writable(out, SURFACE_FILES)
    reading: dict[str, Any] = {"spacing": spacing, "height_unit": height_unit, "column": column, "sheet": sheet}
    filters = _given(cutoff=cutoff, form_degree=form_degree, suppress_valleys=suppress_valleys)
    resolving = _given(axis=axis, hardness=hardness)
    is_areal = not profile and distribution == "measured"
    found = analyse_file(file, reading, filters, resolving) if is_areal else None
    if isinstance(found, MapAnalysis):
        _print_map(found, out, as_json)
        return
    if resolving:
        raise TribocoreError(
            f"--{next(iter(resolving))} is for an areal map of at least {FEWEST_LINES} points each way, without "
            "--profile and with the measured distribution. Leave it out."
        )
    result = found or analyse_profile(read_profile(file, **reading), distribution=distribution, **filters)
    if not (profile or found) and any("is an areal map" in note for note in result.notes):
        result.notes.append(f"Areal results need {FEWEST_LINES} points each way, and the measured distribution.")
    written = write_surface(result, out) if out else []
    common.print_result(
        result,
        as_json,
        result.notes,
        common.Listing(["", "Roughness (R)", "Primary (P)"], amplitude_rows(result), conditions(result)),
        common.Listing([], detail_rows(result)),
        written=written,
        hint=_HINT,
    )


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _print_map(result: "MapAnalysis", out: Path | None, as_json: bool) -> None:
    from tribocore.report.areal_map import FACTOR_HEADINGS, FACTOR_TITLE, areal_rows, extent, factor_rows, write_map

    common.print_result(
        result,
        as_json,
        result.notes,
        common.Listing([], areal_rows(result), extent(result)),
        common.Listing(FACTOR_HEADINGS, factor_rows(result), FACTOR_TITLE),
        written=write_map(result, out) if out else [],
        hint=_HINT,
    )

"""`tribocore surface`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from tribocore.cli import common
from tribocore.output import check_writable
from tribocore.schema.table import Range

SPACING = Range.shown_as("um", 1e-4, 1000)


def surface(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A profile: text, .xlsx, .mat or an instrument's.")],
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
    form_degree: Annotated[int, typer.Option(metavar="N", help="Form to remove: 0 mean, 1 line, 2 arc, up to 6.")] = 1,
    suppress_valleys: Annotated[
        bool, typer.Option("--suppress-valleys", help="Filter twice, as ISO 13565-1 does for plateau surfaces.")
    ] = False,
    distribution: Annotated[
        Literal["measured", "plateau", "pearson", "gaussian"], typer.Option(help="The heights' shape in liner.toml.")
    ] = "measured",
    out: common.OptionalOut = None,
    as_json: common.Json = False,
) -> None:
    """Roughness statistics of a profile.

    With --out, also write liner.toml for a model's liner, surface.json, and plots in surface.html.
    """
    from tribocore.files.profile import read_profile
    from tribocore.report.surface import SURFACE_FILES, amplitude_rows, conditions, detail_rows, write_surface
    from tribocore.studies.surface import analyse_profile

    if out:
        check_writable(out, SURFACE_FILES)
    result = analyse_profile(
        read_profile(file, spacing=spacing, height_unit=height_unit, column=column, sheet=sheet),
        cutoff=cutoff,
        form_degree=form_degree,
        suppress_valleys=suppress_valleys,
        distribution=distribution,
    )
    written = write_surface(result, out) if out else []
    common.print_result(
        result,
        as_json,
        result.notes,
        common.Listing(["", "Roughness (R)", "Primary (P)"], amplitude_rows(result), conditions(result)),
        common.Listing([], detail_rows(result)),
        written=written,
        hint="Give --out DIR for plots, and for a liner file that a model can use.",
    )

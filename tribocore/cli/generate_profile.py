"""`tribocore generate-profile`."""

from pathlib import Path
from typing import Annotated

import typer

from tribocore.cli import common
from tribocore.cli.surface import SPACING
from tribocore.output import check_writable, write_files
from tribocore.schema.table import Range

_LENGTH = Range.shown_as("um", 1e-4, 1e5)


def generate_profile(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The CSV file to write.")],
    roughness: Annotated[float, common.quantity_option("Rq.", _LENGTH, "--roughness")] = 0.4,
    skewness: Annotated[float, typer.Option(metavar="NUMBER", help="Rsk.")] = 0.0,
    kurtosis: Annotated[float, typer.Option(metavar="NUMBER", help="Rku; 3 for a Gaussian.")] = 3.0,
    correlation_length: Annotated[
        float, common.quantity_option("Where the autocorrelation falls to 0.2.", _LENGTH, "--correlation-length")
    ] = 15,
    spacing: Annotated[float, common.quantity_option("Step between points.", SPACING, "--spacing")] = 0.5,
    points: Annotated[int, typer.Option(metavar="N", help="Number of points.")] = 20_000,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same profile.")] = 0,
    as_json: common.Json = False,
) -> None:
    """Write a random profile with given moments and correlation length."""
    from tribocore.files.profiles.reading import profile_csv
    from tribocore.studies.surface import synthetic_profile

    check_writable(file.parent, [file.name])
    profile = synthetic_profile.generate_profile(
        roughness, correlation_length, skewness=skewness, kurtosis=kurtosis, points=points, spacing=spacing, seed=seed
    )
    written = write_files(file.parent, {file.name: profile_csv(profile)})
    common.print_files(written, profile.warnings, as_json)

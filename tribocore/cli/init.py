"""`tribocore init`."""

from pathlib import Path
from typing import Annotated

import typer

from tribocore.cli.common import (
    Json,
    LinerName,
    OilName,
    Settings,
    chosen_changes,
    chosen_model,
    print_blocks,
    print_files,
)
from tribocore.output import write_new


def init(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The file to write, such as my-engine.toml.")],
    model: Annotated[
        str | None,
        typer.Option("--from", metavar="MODEL", help="A shipped model, or a file, whose values it starts with."),
    ] = None,
    oil: OilName = None,
    liner: LinerName = None,
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Write a commented model file to start from.

    It gives a data sheet's few values. The rest are comments, and follow the bore, the fuel and the cycle.
    """
    from tribocore.schema.loading import data_sheet
    from tribocore.schema.model import FORMAT
    from tribocore.schema.template import model_template

    source = chosen_model(model or str(data_sheet()), oil, liner)
    written = source.changed({"format": FORMAT} | chosen_changes(settings))
    write_new(file, model_template(written))
    moved = (
        f"{model} is of format {source.format}. {file} keeps what that gives, but is of format {written.format}, which "
        f"has more parts and other defaults, so its results differ. --set format={source.format} keeps them."
    )
    print_files([file], [moved] if written.format > source.format else [], as_json)
    if not as_json:
        print_blocks([f"Put in your engine's values, then: tribocore run {file}"])

"""`tribocore init`."""

from pathlib import Path
from typing import Annotated

import typer

from tribocore.cli.common import (
    DEFAULT_MODEL,
    Json,
    LinerName,
    OilName,
    Settings,
    chosen_model,
    print_blocks,
    print_files,
)
from tribocore.output import write_new


def init(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The file to write, such as my-engine.toml.")],
    model: Annotated[
        str, typer.Option("--from", metavar="MODEL", help="The shipped model, or file, whose values it starts with.")
    ] = DEFAULT_MODEL,
    oil: OilName = None,
    liner: LinerName = None,
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Write a commented model file to start from."""
    from tribocore.schema.template import model_template

    write_new(file, model_template(chosen_model(model, oil, liner, settings)))
    print_files([file], [], as_json)
    if not as_json:
        print_blocks([f"Put in your engine's values, then: tribocore run {file}"])

"""`tribocore build`"""

from pathlib import Path
from typing import Annotated

import typer

from tribocore.cli.common import (
    DEFAULT_MODEL,
    Json,
    LinerName,
    ModelName,
    OilName,
    Out,
    Settings,
    chosen_model,
    print_json,
    print_written,
)


def build(
    model: ModelName = DEFAULT_MODEL,
    fmus: Annotated[
        list[str] | None, typer.Option("--fmu", metavar="NAME", help="Which FMU; repeats. The default is RingPack.")
    ] = None,
    runtime: Annotated[
        str, typer.Option(metavar="native|python", help="native runs in any tool; python only in a Python process.")
    ] = "native",
    fmi: Annotated[int, typer.Option(metavar="2|3", help="Version of the standard. python has only 2.")] = 2,
    platforms: Annotated[
        list[str] | None,
        typer.Option("--platform", metavar="linux,windows,macos", help="Binaries to hold. The default is this system."),
    ] = None,
    out: Out = Path(),
    oil: OilName = None,
    liner: LinerName = None,
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Write FMUs for use in other tools."""
    from tribocore.fmi.build import build as build_files

    loaded = chosen_model(model, oil, liner, settings)
    paths = build_files(loaded, fmus or "RingPack", out=out, runtime=runtime, fmi=fmi, platforms=platforms or None)
    if as_json:
        print_json({"fmus": {path.stem: str(path) for path in paths}})
    else:
        print_written(paths)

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
    fmus_option,
    print_files,
)
from tribocore.errors import TribocoreError
from tribocore.output import check_writable


def build(
    model: ModelName = DEFAULT_MODEL,
    fmus: Annotated[list[str] | None, fmus_option("Which FMU; Engine by default.")] = None,
    runtime: Annotated[
        str, typer.Option(metavar="native|python", help="native runs in any tool; python only in a Python process.")
    ] = "native",
    fmi: Annotated[int, typer.Option(metavar="2|3", help="Version of the standard. python has only 2.")] = 2,
    platforms: Annotated[
        list[str] | None,
        typer.Option("--platform", metavar="linux,windows,macos", help="Binaries to hold. The default is this system."),
    ] = None,
    sweep: Annotated[
        Path | None,
        typer.Option("--map", metavar="DIR", help="The sweep that FrictionMap is made from. Left out: one is run."),
    ] = None,
    out: Out = Path(),
    oil: OilName = None,
    liner: LinerName = None,
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Write FMUs for use in other tools."""
    from tribocore.fmi.build import build as build_files

    loaded, warnings = chosen_model(model, oil, liner, settings), list[str]()
    fmus = fmus or (["FrictionMap"] if sweep else None)
    mapped = "frictionmap" in map(str.lower, fmus or ())
    if sweep and (not mapped or model != DEFAULT_MODEL or oil or liner or settings):
        raise TribocoreError("--map builds FrictionMap from the sweep's own model. Give it no other model or setting.")
    if mapped:
        from tribocore.studies.friction_map import with_friction_map
        from tribocore.studies.sweep_files import read_sweep

        check_writable(out, ["FrictionMap.fmu"])
        loaded, warnings = with_friction_map(read_sweep(sweep) if sweep else loaded)
    paths = build_files(loaded, fmus or "Engine", out=out, runtime=runtime, fmi=fmi, platforms=platforms or None)
    print_files(paths, warnings, as_json, fmus={path.stem: path for path in paths})

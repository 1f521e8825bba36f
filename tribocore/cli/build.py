"""`tribocore build`"""

from pathlib import Path
from typing import Annotated, Any

import typer

from tribocore.cli.common import (
    DEFAULT_MODEL,
    Json,
    LinerName,
    OilName,
    Out,
    Settings,
    chosen_changes,
    fmus_option,
    print_files,
)
from tribocore.errors import TribocoreError
from tribocore.output import check_writable


def build(
    model: Annotated[
        str, typer.Argument(metavar="MODEL", help="A model file, a shipped model's name, or an FMU to build again.")
    ] = DEFAULT_MODEL,
    fmus: Annotated[list[str] | None, fmus_option("Which FMU; Engine by default.")] = None,
    runtime: Annotated[
        str | None,
        typer.Option(metavar="native|python", help="native, the default, runs in any tool; python only in Python."),
    ] = None,
    fmi: Annotated[
        int | None, typer.Option(metavar="2|3", help="Version of the standard; 2 by default. python has only 2.")
    ] = None,
    platforms: Annotated[
        list[str] | None,
        typer.Option(
            "--platform",
            metavar="linux,windows,macos,linux-arm64",
            help="Binaries to hold. The default is this system.",
        ),
    ] = None,
    name: Annotated[
        str | None, typer.Option("--name", metavar="NAME", help="Of the file and the model, to tell variants apart.")
    ] = None,
    outputs: Annotated[
        str | None, typer.Option(metavar="all|main", help="main leaves out those of single parts; all by default.")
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
    from tribocore.fmi.build import earlier_build, fmu_files, write_fmus
    from tribocore.schema.loading import load_model

    fmus = fmus or (["FrictionMap"] if sweep else None)
    given = {"fmus": fmus, "runtime": runtime, "fmi": fmi, "platforms": platforms or None}
    given |= {"name": name, "outputs": outputs}
    options: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    source, earlier = earlier_build(model, options)
    options = earlier | options
    loaded, changes, warnings = load_model(source, oil=oil, liner=liner), chosen_changes(settings), list[str]()
    loaded = loaded.changed(changes) if changes else loaded

    files = fmu_files(options.get("fmus", "Engine"), options.get("name"))
    mapped = "FrictionMap" in files.values()
    if sweep and (not mapped or model != DEFAULT_MODEL or oil or liner or settings):
        raise TribocoreError("--map builds FrictionMap from the sweep's own model. Give it no other model or setting.")
    if mapped:
        from tribocore.studies.sweep.files import read_sweep
        from tribocore.studies.sweep.friction_map import with_friction_map

        if earlier and loaded.friction_map.fmeps and (oil or liner or settings):
            raise TribocoreError(
                f"The map in {model} was swept for its own model, so a change would not reach it. "
                "Build FrictionMap from a model file."
            )
        check_writable(out, files)
        loaded, warnings = with_friction_map(read_sweep(sweep) if sweep else loaded)
    paths = write_fmus(loaded, out, **options)
    print_files(paths, warnings, as_json, fmus={path.stem: path for path in paths})

"""`tribocore sweep`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from tribocore.cli import common, many_points
from tribocore.errors import TribocoreError
from tribocore.files.results import json_pieces
from tribocore.output import check_writable

_MOST_ROWS = 30


def sweep(
    model: common.ModelName = common.DEFAULT_MODEL,
    speed: Annotated[list[str] | None, many_points.values_option("Crank speeds, in rpm.")] = None,
    imep: Annotated[list[str] | None, many_points.values_option("Loads, in bar.")] = None,
    temperature: Annotated[list[str] | None, many_points.values_option("Temperatures, in degC.")] = None,
    oil: Annotated[list[str] | None, many_points.values_option("Shipped oils, or files with [oil].")] = None,
    liner: Annotated[list[str] | None, many_points.values_option("Shipped liners, or files with [liner].")] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="PATH=LIST", help="Any value of the model, as in 'rings[1].crown=5:20:5um'. Repeats."),
    ] = None,
    settings: common.Settings = None,
    fmu: Annotated[str | None, typer.Option(metavar="NAME", help="Which FMU to run; Engine by default.")] = None,
    step: common.Step = 1,
    runtime: common.Runtime = None,
    workers: many_points.Workers = None,
    scheduler: many_points.Scheduler = None,
    out: common.Out = Path("sweep"),
    as_json: common.Json = False,
) -> None:
    """Run many operating points or designs.

    A LIST is A,B,C or FROM:TO:STEP, and may end in a unit. Every combination is run; with no list, six speeds.
    Writes sweep.csv, sweep.json and report.html. After a break, the same command goes on where it stopped.
    """
    from tribocore.harness.units import DEFAULT_FMU
    from tribocore.report.sweep import REPORT, point_table, write_sweep_report
    from tribocore.studies.sweep.files import DESCRIPTION, TABLE
    from tribocore.studies.sweep.points import sweep as run_sweep

    lists = {"oil": oil, "liner": liner, "speed": speed, "imep": imep, "temperature": temperature}
    grid: dict[str, Any] = {name: ",".join(texts) for name, texts in lists.items() if texts}
    for path, values in (common.assignment(item, "--vary") for item in vary or ()):
        if path in grid:
            raise TribocoreError(f"{path} is varied twice. Give all its values in one list.")
        grid[path] = values
    # An oil that is swept replaces the whole table, so a setting within it has to be made afterwards.
    changes = common.chosen_changes(settings)
    for path in [path for path in changes if path.partition(".")[0] in grid]:
        grid.setdefault(path, [changes.pop(path)])
    check_writable(out, [REPORT])
    done = run_sweep(
        common.chosen_model(model).changed(changes),
        grid,
        out=out,
        fmu=fmu or DEFAULT_FMU,
        step=step,
        runtime=runtime,
        workers=workers,
        scheduler=scheduler,
    )
    written = [out / TABLE, out / DESCRIPTION, *write_sweep_report(done)]
    common.print_warnings(done.warnings)
    if as_json:
        sys.stdout.writelines(json_pieces(done.summary(), "results", done.rows()))
    else:
        shown = f", of which the first {_MOST_ROWS} are shown" if done.points > _MOST_ROWS else ""
        common.print_blocks(
            done.notes,
            common.Listing(*point_table(done, _MOST_ROWS), f"{done.fmu} of {done.model.name}"),
            [f"{done.points} points{shown}: {done.computed} run now, {done.points - done.computed} kept from before."],
            common.wrote(written),
        )
    if done.failed:
        raise typer.Exit(1)

"""`tribocore drive`."""

from pathlib import Path
from typing import Annotated

import typer

from tribocore.cli import common, many_points
from tribocore.output import check_writable


def drive(
    model: common.ModelName,
    log: Annotated[Path, typer.Argument(metavar="FILE", help="The log: text, .xlsx, .mat, TDMS or MDF.")],
    column: many_points.Columns = None,
    unit: many_points.Units = None,
    sheet: common.Sheet = None,
    temperature: Annotated[
        float | None, common.quantity_option("Throughout, in place of the log's.", common.TEMPERATURE, "--temperature")
    ] = None,
    oil: common.OilName = None,
    liner: common.LinerName = None,
    settings: common.Settings = None,
    runtime: common.Runtime = None,
    workers: many_points.Workers = None,
    scheduler: many_points.Scheduler = None,
    out: common.Out = Path("drive"),
    as_json: common.Json = False,
) -> None:
    """Friction energy over a log of time, speed, load and temperature.

    The load may be IMEP, BMEP, brake torque or manifold pressure. Writes drive.csv, drive.json and report.html.
    """
    from tribocore.report import drive as report
    from tribocore.studies.drive import energy

    loaded = common.chosen_model(model, oil, liner, settings)
    check_writable(out, energy.DRIVE_FILES)
    options = many_points.log_options(column, unit, sheet)
    result = energy.drive(
        loaded, log, **options, temperature=temperature, runtime=runtime, workers=workers, scheduler=scheduler
    )
    figures = [(name, f"{value}: {note}") for name, value, note in report.drive_figures(result)]
    common.print_result(
        result,
        as_json,
        result.notes,
        common.Listing((), figures, f"{loaded.name} {report.drive_conditions(result)}"),
        common.Listing(*report.part_table(result), "By part"),
        common.Listing(*report.phase_table(result), "By phase"),
        written=report.write_drive(result, out),
    )

"""`tribocore compare`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from tribocore.cli import common, many_points
from tribocore.output import check_writable

_MOST_DIFFERENCES, _MOST_POINTS = 12, 30


def compare(
    a: Annotated[str, typer.Argument(metavar="A", help="A model file, or the name of a shipped model.")],
    b: Annotated[str | None, typer.Argument(metavar="[B]", help="Another. Left out: A, with the changes.")] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="PATH=VALUE", help="Change a value of B, as in 'rings[3].elastic_pressure=-30%'. Repeats."
        ),
    ] = None,
    oil: Annotated[str | None, typer.Option(metavar="NAME", help="B's oil: a shipped one, or a file.")] = None,
    liner: Annotated[str | None, typer.Option(metavar="NAME", help="B's liner: a shipped one, or a file.")] = None,
    speed: Annotated[list[str] | None, many_points.values_option("Crank speeds, in rpm.")] = None,
    imep: Annotated[list[str] | None, many_points.values_option("Loads, in bar.")] = None,
    temperature: Annotated[list[str] | None, many_points.values_option("Temperatures, in degC.")] = None,
    drive: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Compare over this log, as `drive` reads it.")
    ] = None,
    column: many_points.Columns = None,
    unit: many_points.Units = None,
    sheet: common.Sheet = None,
    uncertainty: many_points.WithBand = False,
    step: common.Step = 1,
    runtime: common.Runtime = None,
    workers: many_points.Workers = None,
    scheduler: many_points.Scheduler = None,
    out: common.Out = Path("comparison"),
    as_json: common.Json = False,
) -> None:
    """What a change saves, and at what risk.

    Runs A and B at A's operating point, at every combination of the LISTs (as for sweep), or over a drive.
    --set, --oil and --liner change B alone. Writes compare.csv, compare.json and report.html.
    """
    from tribocore.report import comparison as report
    from tribocore.studies import comparison

    changes = {key: name for key, name in (("oil", oil), ("liner", liner)) if name} | common.chosen_changes(settings)
    lists = {"speed": speed, "imep": imep, "temperature": temperature}
    where: dict[str, Any] = {name: ",".join(texts) for name, texts in lists.items() if texts}
    where |= many_points.log_options(column, unit, sheet)
    running: dict[str, Any] = {"runtime": runtime, "workers": workers, "scheduler": scheduler}
    check_writable(out, comparison.COMPARISON_FILES)
    result = comparison.compare(a, b, changes=changes, drive=drive, step=step, **where, **running)

    title = f"{report.comparison_title(result)}: {report.comparison_conditions(result)}"
    blocks: list[common.Block] = [
        result.notes,
        common.Listing(*report.difference_table(result, _MOST_DIFFERENCES), title),
        common.Listing(*report.point_table(result, _MOST_POINTS)) if len(result.points) > 1 else [],
        common.Listing(*report.part_table(result)),
        ["{}: {}, {}.".format(*report.loss_headline(result))],
        common.Listing(*report.risk_table(result), "Risks"),
    ]
    many_points.finish(result, blocks, uncertainty, out, as_json, **running)

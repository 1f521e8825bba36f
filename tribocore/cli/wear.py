"""`tribocore wear`."""

from pathlib import Path
from typing import Annotated

import typer

from tribocore.cli import common
from tribocore.errors import TribocoreError
from tribocore.output import check_writable
from tribocore.schema.table import Range

_IMEP = Range.shown_as("bar", 0, 50)
_SHARE = Range("1", 1e-9, 1e9)


def wear(
    model: common.ModelName = common.DEFAULT_MODEL,
    hours: Annotated[
        float, common.quantity_option("How long to run.", Range.shown_as("h", 1e-3, 1e6), "--hours")
    ] = 100,
    speed: common.Speed = None,
    temperature: common.Temperature = None,
    imep: Annotated[float | None, common.quantity_option("Load, where there is no trace.", _IMEP, "--imep")] = None,
    pressure: common.Pressure = None,
    pressure_unit: common.PressureUnit = None,
    tdc: common.Tdc = None,
    column: common.Column = None,
    cycle: common.CycleNumber = None,
    sheet: common.Sheet = None,
    gain: common.Gain = None,
    trigger: common.Trigger = None,
    closed_cycle: common.ClosedCycle = False,
    points: Annotated[
        list[str] | None,
        typer.Option(
            "--point",
            metavar="RPM,BAR,DEGC[,SHARE]",
            help="A point of the duty cycle: speed, IMEP, temperature and share of the time. Repeats.",
        ),
    ] = None,
    oil: common.OilName = None,
    liner: common.LinerName = None,
    settings: common.Settings = None,
    out: common.Out = Path("wear"),
    as_json: common.Json = False,
) -> None:
    """Run a liner in, and report its wear, roughness and friction.

    A shipped engine starts with the liner "new". What neither the options nor the model's [operation] give is
    3000 rpm, 11.6 bar and 120 degC. Writes wear.csv, wear.json, report.html, and the worn surfaces: worn.toml is a
    model to go on from, and worn-liner.toml the mean finish, for --liner.
    """
    from tribocore.report.wear import WEAR_FILES, conditions, history_table, write_wear
    from tribocore.studies.wear import running_in as study

    loaded = common.chosen_model(model, oil, liner or study.starting_liner(model), settings)
    if liner and loaded.wear.mode == "measured":
        raise TribocoreError(f"{loaded.name} follows its wear.states, so --liner would have no effect. Leave it out.")
    check_writable(out, WEAR_FILES)
    result = study.wear(
        loaded,
        hours=hours / 3600,
        speed=speed,
        temperature=temperature,
        imep=imep,
        pressure=common.chosen_trace(
            loaded, pressure, pressure_unit, tdc, column, cycle, speed, sheet, gain, trigger, closed_cycle
        ),
        duty=[_point(text) for text in points or ()],
    )
    written = write_wear(result, out)
    history = common.Listing(*history_table(result), f"{loaded.name}, one cylinder: {conditions(result)}")
    common.print_result(result, as_json, result.notes, history, written=written)


def _point(text: str) -> list[float]:
    parts = text.split(",")
    try:
        if len(parts) not in (3, 4):
            raise ValueError("it needs three or four values")
        ranges = (common.SPEED, _IMEP, common.TEMPERATURE, _SHARE)
        return [limits.read_typed(part.strip()) for limits, part in zip(ranges, [*parts, "1"], strict=False)]
    except ValueError as error:
        raise TribocoreError(
            f"--point {text[:60]!r}: {str(error).rstrip('.')}. Write it as in --point 2000rpm,4bar,90degC,0.7."
        ) from None

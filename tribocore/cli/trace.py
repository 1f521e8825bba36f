"""`tribocore trace`."""

import math
from pathlib import Path
from typing import Annotated

import typer

from tribocore.cli import common
from tribocore.output import check_writable


def trace(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A pressure trace: text, .xlsx, .mat, TDMS or MDF.")],
    pressure_unit: common.PressureUnit = None,
    tdc: common.Tdc = None,
    column: common.Column = None,
    cycle: common.CycleNumber = None,
    sheet: common.Sheet = None,
    gain: common.Gain = None,
    trigger: common.Trigger = None,
    closed_cycle: common.ClosedCycle = False,
    speed: Annotated[float | None, common.quantity_option("Crank speed of a trace against time.", common.SPEED)] = None,
    strokes: Annotated[int | None, typer.Option(metavar="2|4", help="Of the engine's cycle.")] = None,
    out: common.OptionalOut = None,
    as_json: common.Json = False,
) -> None:
    """Show how a pressure trace is understood.

    With --out, also write the cycle as trace.csv, and plot it in trace.html.
    """
    from tribocore.files.traces.reading import read_trace
    from tribocore.report.trace import TRACE_FILES, write_trace

    if out:
        check_writable(out, TRACE_FILES)
    result = read_trace(
        file,
        pressure_unit=pressure_unit,
        tdc=tdc,
        column=column,
        cycle=cycle,
        strokes=strokes,
        sheet=sheet,
        gain=gain,
        speed=speed,
        trigger=trigger,
        closed_cycle=closed_cycle,
    )
    written = write_trace(result, out, file.name) if out else []
    rows = [
        ("Peak pressure (bar)", result.peak_pressure / 1e5),
        ("Peak angle (deg after firing TDC)", math.degrees(result.peak_angle)),
        ("Cycles", result.cycles),
        ("Samples in a cycle", len(result.angle)),
    ]
    common.print_result(result, as_json, result.notes, common.Listing([], rows), written=written)

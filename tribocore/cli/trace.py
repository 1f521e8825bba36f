"""`tribocore trace`."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tribocore.cli import common
from tribocore.errors import TribocoreError
from tribocore.output import check_writable
from tribocore.schema.table import Range

if TYPE_CHECKING:
    from tribocore.files.traces.reading import Trace
    from tribocore.harness.indication import Indication

_LENGTH = Range.shown_as("mm", 10, 10000)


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
    model: Annotated[
        str | None, typer.Option("--model", metavar="MODEL", help="The engine, whose geometry gives the IMEP.")
    ] = None,
    stroke: Annotated[float | None, common.quantity_option("With --rod-length, in place of --model.", _LENGTH)] = None,
    rod_length: Annotated[float | None, common.quantity_option("Of the rod, between centres.", _LENGTH)] = None,
    out: common.OptionalOut = None,
    as_json: common.Json = False,
) -> None:
    """Show how a pressure trace is understood.

    With the engine's geometry, also give its IMEP.
    With --out, also write the cycle as trace.csv, and plot it in trace.html.
    """
    from tribocore.files.traces.reading import read_trace
    from tribocore.report.trace import TRACE_FILES, imep_rows, write_trace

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
    work = _indication(result, model, stroke, rod_length)
    written = write_trace(result, out, file.name, work) if out else []
    rows: list[tuple[str, float]] = [
        ("Peak pressure (bar)", result.peak_pressure / 1e5),
        ("Peak angle (deg after firing TDC)", math.degrees(result.peak_angle)),
        ("Cycles", result.cycles),
        ("Samples in a cycle", len(result.angle)),
    ]
    if as_json:
        common.print_warnings(result.warnings)
        common.print_json(result.summary() | (work.summary() if work else {}))
        return
    hint = "" if work else "For the IMEP, give --model, or --stroke and --rod-length."
    listing = common.Listing([], rows + (imep_rows(work) if work else []))
    common.print_result(result, False, result.notes, listing, written=written, hint=hint)


def _indication(
    trace: "Trace", model: str | None, stroke: float | None, rod_length: float | None
) -> "Indication | None":
    sizes = {f"engine.{key}": size for key, size in (("stroke", stroke), ("rod_length", rod_length)) if size}
    if not (model or sizes):
        return None
    if not model and len(sizes) < 2:
        raise TribocoreError("The IMEP needs both --stroke and --rod-length, or --model.")
    from tribocore.harness.indication import indicate

    engine = common.chosen_model(model or common.DEFAULT_MODEL).changed(sizes)
    if not model and trace.period < 3 * math.pi:
        engine = engine.changed({"engine.cycle": "two-stroke"})
    return indicate(engine, trace)

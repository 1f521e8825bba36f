"""`tribocore design-ring`."""

from pathlib import Path
from typing import Annotated

import typer

from tribocore.cli import common
from tribocore.output import check_writable
from tribocore.schema.quantities import to_display
from tribocore.schema.table import Range

_ANGLE, _FILM = Range.shown_as("deg", -720, 720), Range.shown_as("um", 0.001, 1000)


def design_ring(
    model: common.ModelName = common.DEFAULT_MODEL,
    ring: Annotated[int, typer.Option(metavar="N", help="Which ring, counted from the top.")] = 1,
    min_film: Annotated[
        float | None, common.quantity_option("Least film. Left out: the present face's.", _FILM, "--min-film")
    ] = None,
    at: Annotated[
        float | None, common.quantity_option("Design for most load at this crank angle instead.", _ANGLE, "--at")
    ] = None,
    degree: Annotated[int, typer.Option(metavar="N", help="Of the face's polynomial, 2 to 12.")] = 4,
    speed: common.Speed = None,
    temperature: common.Temperature = None,
    pressure: common.Pressure = None,
    pressure_unit: common.PressureUnit = None,
    tdc: common.Tdc = None,
    column: common.Column = None,
    cycle: common.CycleNumber = None,
    sheet: common.Sheet = None,
    gain: common.Gain = None,
    trigger: common.Trigger = None,
    closed_cycle: common.ClosedCycle = False,
    oil: common.OilName = None,
    liner: common.LinerName = None,
    settings: common.Settings = None,
    out: common.Out = Path("ring-design"),
    as_json: common.Json = False,
) -> None:
    """Find the ring face with the least loss over a cycle.

    Writes rings.toml, design.json and report.html. A model file uses the result with: rings = "rings.toml"
    """
    from tribocore.report.ring_design import DESIGN_FILES, FIGURES, aim, write_ring_design
    from tribocore.studies.ring_design import design as ring_design

    given = {"operation.speed": speed, "operation.temperature": temperature}
    loaded = common.chosen_model(model, oil, liner, settings)
    loaded = loaded.changed({path: value for path, value in given.items() if value is not None})
    check_writable(out, DESIGN_FILES)
    trace = common.chosen_trace(
        loaded, pressure, pressure_unit, tdc, column, cycle, speed, sheet, gain, trigger, closed_cycle
    )
    design = ring_design.design_ring(loaded, ring=ring, at=at, min_film=min_film, degree=degree, pressure=trace)
    written = write_ring_design(design, out)
    figures = [design.figures(design.before), design.figures(design.after)]
    rows = [
        (f"{name} ({display})", *(to_display(each[key], display) for each in figures))
        for key, (name, display) in FIGURES.items()
    ]
    common.print_result(design, as_json, common.Listing(["", "Before", "After"], rows, aim(design)), written=written)

"""`tribocore bearing`."""

from typing import Annotated

import typer

from tribocore.cli import common
from tribocore.errors import TribocoreError
from tribocore.output import check_writable
from tribocore.schema.bearing_point import LOAD, LOAD_ANGLE, STEADY_SPEED, BearingName


def bearing(
    model: common.ModelName = common.DEFAULT_MODEL,
    table: Annotated[BearingName, typer.Option("--bearing", help="Which of the model's bearings.")] = "bearing",
    speed: Annotated[
        list[float] | None, common.quantity_option("Of the journal. Repeats.", STEADY_SPEED, "--speed")
    ] = None,
    load: Annotated[
        list[float] | None, common.quantity_option("Repeats. Left out: 2 MPa over the projected area.", LOAD, "--load")
    ] = None,
    load_angle: Annotated[
        float, common.quantity_option("The load's direction in the shell.", LOAD_ANGLE, "--load-angle")
    ] = 0,
    temperature: Annotated[
        float | None, common.quantity_option("Of the oil supply.", common.TEMPERATURE, "--temperature")
    ] = None,
    oil: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A shipped oil, or a file with [oil]. Repeat it to compare."),
    ] = None,
    settings: common.Settings = None,
    stribeck: Annotated[bool, typer.Option("--stribeck", help="Print the Stribeck curves too.")] = False,
    out: common.OptionalOut = None,
    as_json: common.Json = False,
) -> None:
    """Solve a journal bearing's steady operating points and Stribeck curves.

    With --out, also write bearing.csv, stribeck.csv, bearing.json and the report bearing.html.
    """
    from tribocore.report import bearing as report
    from tribocore.studies.bearing.stribeck import study_bearing

    oils = oil or []
    if len(oils) > 1 and any(path.startswith("oil") for path in common.chosen_changes(settings)):
        raise TribocoreError("--set cannot change the oil when several are compared. Put the changed oil in a file.")
    loaded = common.chosen_model(model, oils[0] if oils else None, None, settings)
    if out:
        check_writable(out, report.BEARING_FILES)
    study = study_bearing(
        loaded,
        bearing=table,
        speed=speed or (),
        load=load or (),
        load_angle=load_angle,
        temperature=temperature,
        oils=oils if len(oils) > 1 else (),
    )
    written = report.write_bearing(study, out) if out else []
    tables = {
        report.description(study): report.film_table(study),
        "Friction": report.friction_table(study),
        "Stiffness K (MN/m) and damping B (kN s/m); x is along the load": report.coefficient_table(study),
    }
    if stribeck:
        tables["Stribeck curves"] = report.stribeck_table(study)
    listings = [common.Listing(*table, title) for title, table in tables.items()]
    notes = []
    if table == "bearing" and loaded.origin("bearing.diameter") == "default":
        notes = ["The model has no [bearing], so one is assumed. For the engine's: --bearing big_end or main_bearing."]
    common.print_result(study, as_json, notes, *listings, report.onset_lines(study), written=written)

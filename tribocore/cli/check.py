"""`tribocore check`."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tribocore import __version__
from tribocore.cli import common
from tribocore.errors import TribocoreError

if TYPE_CHECKING:
    from tribocore.studies.regression import Verdict


def check(
    directory: Annotated[
        Path | None,
        typer.Argument(metavar="DIR", help="Reference cycles: a folder or a file. Left out: those shipped."),
    ] = None,
    record: Annotated[bool, typer.Option("--record", help="Write reference cycles to DIR instead.")] = False,
    model: Annotated[
        str | None, typer.Option("--model", metavar="MODEL", help="To record; or to check in place of the cycles' own.")
    ] = None,
    pressure: Annotated[
        Path | None, typer.Option(metavar="FILE", help="With --record: a trace for the fired cycle.")
    ] = None,
    fmu: Annotated[list[str] | None, common.fmus_option("Only this FMU.")] = None,
    settings: common.Settings = None,
    runtime: common.Runtime = None,
    fmi: common.Fmi = 2,
    as_json: common.Json = False,
) -> None:
    """Replay reference cycles, and exit with status 1 on a difference."""
    from tribocore.studies import regression

    if record:
        if directory is None or settings:
            raise TribocoreError("--record needs a folder, and a model with no --set: tribocore check DIR --record.")
        written, warnings = regression.record_cycles(
            directory, model or common.DEFAULT_MODEL, pressure=pressure, fmus=fmu or (), runtime=runtime, fmi=fmi
        )
        common.print_files(written, warnings, as_json)
        return
    if pressure:
        raise TribocoreError("--pressure goes only with --record: a reference cycle holds its own pressure.")

    changes = common.chosen_changes(settings)
    verdicts = regression.check(directory, model=model, changes=changes, fmus=fmu or (), runtime=runtime, fmi=fmi)
    passed = all(verdict.passed for verdict in verdicts)
    common.print_warnings(f"{verdict.file.stem}: {warning}" for verdict in verdicts for warning in verdict.warnings)
    if as_json:
        common.print_json({"passed": passed, "cycles": [verdict.summary() for verdict in verdicts]})
    else:
        common.print_blocks(*(_failure(verdict) for verdict in verdicts if not verdict.passed), *_tally(verdicts))
    common.print_warnings(_upgrade_advice(verdicts))
    if not passed:
        raise typer.Exit(1)


def _upgrade_advice(verdicts: list["Verdict"]) -> list[str]:
    others = {verdict.recorded_by for verdict in verdicts if verdict.departures} - {__version__}
    return [
        f"Cycles that drift were recorded by tribocore {release}, and this is {__version__}. "
        "docs/upgrading.md says which results were corrected, by how much, and how to record again."
        for release in sorted(others)
    ]


def _failure(verdict: "Verdict") -> common.Block:
    if verdict.error:
        return [f"{verdict.file.stem}: {verdict.error}"]
    headings = ["Signal", "Steps outside", "From (deg)", "Worst at (deg)", "Expected", "Found", "Tolerance", "Unit"]
    rows = [
        (d.signal, d.steps, _degrees(d.first_angle), _degrees(d.angle), d.expected, d.found, d.tolerance, d.unit)
        for d in verdict.departures
    ]
    return common.Listing(headings, rows, verdict.file.stem)


def _tally(verdicts: list["Verdict"]) -> list[common.Block]:
    rows = [
        (v.file.stem, "passed" if v.passed else "FAILED", "" if v.error else f"{100 * v.band_used:.0f}")
        for v in verdicts
    ]
    passed = sum(verdict.passed for verdict in verdicts)
    return [
        common.Listing(["Cycle", "Result", "Band used (%)"], rows),
        [f"{passed} of {len(verdicts)} reference cycles passed."],
    ]


def _degrees(angle: float) -> float:
    return round(math.degrees(angle), 6)

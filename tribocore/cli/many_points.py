"""What the commands share that run many points: where they run, and the options of a log."""

import logging
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tribocore.cli import common
from tribocore.errors import TribocoreError

if TYPE_CHECKING:
    from tribocore.harness.run import Run
    from tribocore.studies.comparison import Comparison


def _quietly(address: str | None) -> str | None:
    if address:
        logging.disable(logging.ERROR)  # Dask logs a lost connection with a traceback; one message is enough
    return address


def values_option(description: str) -> Any:
    return typer.Option(metavar="LIST", help=description)


Workers = Annotated[int | None, typer.Option("--workers", min=1, metavar="N", help="Processes. Left out: all cores.")]
Scheduler = Annotated[
    str | None,
    typer.Option(
        "--scheduler", metavar="ADDRESS", callback=_quietly, help="Run on the Dask cluster with this scheduler."
    ),
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="SIGNAL=NAME",
        help="The log's column, by heading or number, for time, speed, temperature, fuel, or a load: imep, bmep, "
        "torque or manifold. Repeats.",
    ),
]
Units = Annotated[
    list[str] | None,
    typer.Option("--unit", metavar="SIGNAL=UNIT", help="The unit of one of the log's signals, as in time=ms. Repeats."),
]
WithBand = Annotated[
    bool,
    typer.Option("--uncertainty", help="Sample the assumed values: a band on the result, and what is worth measuring."),
]


def log_options(columns: Iterable[str] | None, units: Iterable[str] | None, sheet: str | None) -> dict[str, Any]:
    return {
        "columns": _by_signal(columns, "--column", "speed=n_engine"),
        "units": _by_signal(units, "--unit", "time=ms"),
        "sheet": sheet,
    }


def _by_signal(items: Iterable[str] | None, option: str, example: str) -> dict[str, str]:
    pairs = {}
    for item in items or ():
        signal, _, value = (part.strip() for part in item.partition("="))
        if not (signal and value):
            raise TribocoreError(f"{option} {item[:60]!r} names no signal. Write it as in {option} {example}.")
        pairs[signal.lower()] = value
    return pairs


def finish(
    result: "Run | Comparison", blocks: list[common.Block], with_band: bool, out: Path, as_json: bool, **running: Any
) -> None:
    """Write and print a result. It is written before its band is sought, so that a failure there loses nothing."""
    from tribocore.report.saving import save

    written = save(result, out)
    if not with_band:
        common.print_result(result, as_json, *blocks, written=written)
        return
    from tribocore.report.uncertainty import band_lines, influence_table
    from tribocore.studies.uncertainty.band import uncertainty

    band = uncertainty(result, **running)
    worth = common.Listing(*influence_table(band, band.worth_measuring), "Most worth measuring")
    common.print_result(band, as_json, *blocks, band_lines(band), worth, written=save(band, out))

"""The whole engine's part of a run's report: where the friction goes."""

from tribocore.harness.cycle import Cycle
from tribocore.harness.run import Run
from tribocore.report.cycle_plots import colour
from tribocore.report.page import GREY, Page, figure

_SOLVED = {"Rings": "ring_loss", "Big ends": "big_end_loss", "Main bearings": "main_bearing_loss"}
_EMPIRICAL = {"Skirts": "skirt", "Valve train": "valve_train", "Auxiliaries": "auxiliary", "Seals": "seal"}

BREAKDOWN_HEADINGS = ("", "Loss (W)", "FMEP (bar)", "Share (%)", "Method")


def breakdown(run: Run, cycle: Cycle) -> list[tuple[str, float, float, float, str]]:
    """A row for each part of the engine; none for a unit that is not a whole engine."""
    if "ring_loss" not in cycle.outputs:
        return []
    parts = [(name, float(cycle.outputs[output].mean()), "solved") for name, output in _SOLVED.items()]
    for name, part in _EMPIRICAL.items():
        torque = float(cycle.outputs[f"empirical.{part}_torque"].mean())
        parts.append((name, torque * run.model.operation.speed, "empirical"))
    total, to_bar = sum(loss for _, loss, _ in parts), cycle.duration / cycle.displacement / 1e5
    return [(name, loss, loss * to_bar, round(100 * loss / total, 1), method) for name, loss, method in parts]


def add_breakdown(page: Page, run: Run, cycle: Cycle) -> None:
    rows = breakdown(run, cycle)
    if not rows:
        return
    page.section(
        "Friction breakdown",
        "Rings and bearings are solved, and make up the headline figures. The rest is Sandoval and Heywood's "
        "correlation for petrol car engines, and only an estimate. Pumping is in neither.",
    )
    plot = figure("FMEP (bar)", yaxis_autorange="reversed")
    for method, shade in (("solved", colour(0)), ("empirical", GREY)):
        names, _, pressures, *_ = zip(*(row for row in rows if row[-1] == method), strict=True)
        plot.add_bar(x=pressures, y=names, name=method, orientation="h", marker_color=shade)
    page.plot("Friction by part", plot)
    total = ("All", sum(row[1] for row in rows), sum(row[2] for row in rows), 100, "")
    page.table(BREAKDOWN_HEADINGS, [*rows, total], wide=False)

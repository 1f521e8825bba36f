"""The piston skirts' part of a run's report."""

import math

import numpy as np

from tribocore.harness.cycle import Cycle
from tribocore.harness.run import Run
from tribocore.report.cycle_plots import add_line, over_angle
from tribocore.report.page import GREY, Page

_FULL_FILM = 3  # film over combined roughness, above which asperities rarely touch


def add_skirt(page: Page, run: Run, cycle: Cycle) -> None:
    """The first cylinder's."""
    skirt, prefix = run.model.skirt, "cylinders[1].skirt."
    signals = {name.removeprefix(prefix): signal for name, signal in cycle.outputs.items() if name.startswith(prefix)}
    film, shift, tilt = signals["least_film"], signals["shift"], signals["tilt"]

    page.section(
        "Piston skirt",
        "Of one cylinder. The skirt is flooded with oil and the bore is round. "
        "The thrust side is that against which the rod pushes the piston on the power stroke.",
    )
    plot = over_angle(cycle, "Side force", "N", {}, signals["side_force"])
    page.plot("Side force on the liner", plot, "Positive on the thrust side.")
    edges = {"top edge": shift + tilt * skirt.top, "pin": shift, "bottom edge": shift + tilt * skirt.bottom}
    caption = "Toward the thrust side. Beyond its clearance, the skirt yields."
    page.plot("Lateral motion", over_angle(cycle, "Shift", "um", edges), caption)
    plot = over_angle(cycle, "Film", "um", {"least film": film}).update_layout(yaxis_rangemode="tozero")
    full = np.full_like(film, _FULL_FILM * skirt.roughness * 1e6)
    add_line(plot, cycle, f"{_FULL_FILM} x roughness", full, color=GREY, dash="dash")
    page.plot("Skirt film against roughness", plot, "The thinnest place on either panel.")
    plot = over_angle(cycle, "Friction", "N", {}, signals["friction_force"])
    page.plot("Skirt friction", plot, "Positive while the piston moves away from the head.")

    loss = float(signals["power_loss"].mean())
    figures = {
        "Mean loss (W)": loss,
        "In asperity contact (%)": round(100 * float(signals["boundary_loss"].mean()) / loss, 1),
        "Peak side force (N)": float(np.abs(signals["side_force"]).max()),
        "Least film (um)": float(film.min() * 1e6),
        "At (deg)": math.degrees(cycle.angle[film.argmin()]),
        "Travel (um)": float(np.ptp(shift) * 1e6),
        "Range of tilt (mrad)": float(np.ptp(tilt) * 1e3),
    }
    page.table(["", *figures], [("skirt", *figures.values())])

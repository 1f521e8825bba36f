"""The files of a ring design: rings.toml, design.json and report.html."""

import os
from pathlib import Path

from tribocore.files.results import json_text
from tribocore.output import write_files
from tribocore.report.cycle_plots import over_angle
from tribocore.report.page import Page, figure
from tribocore.report.run import conditions
from tribocore.schema.quantities import format_quantity
from tribocore.schema.template import rings_text
from tribocore.studies.ring_design.design import RingDesign

DESIGN_FILES = ("rings.toml", "design.json", "report.html")
FIGURES = {
    "power_loss": ("Loss of the pack", "W"),
    "ring_power_loss": ("Loss of the ring", "W"),
    "film_thickness": ("Least film of the ring", "um"),
}


def write_ring_design(design: RingDesign, directory: str | os.PathLike[str]) -> list[Path]:
    contents = (rings_text(design.after.model), json_text(design.summary()), ring_design_report(design))
    return write_files(Path(directory), dict(zip(DESIGN_FILES, contents, strict=True)))


def aim(design: RingDesign) -> str:
    predicted = design.predicted
    if "min_film" in predicted:
        return (
            f"Designed for the least loss over the cycle, with a film of at least "
            f"{format_quantity(predicted['min_film'], 'um', 3)}. The search expects {predicted['power_loss']:.4g} W."
        )
    return (
        f"Designed for the most load at {format_quantity(predicted['crank_angle'], 'deg')}: W h0^2 / (mu U b^2) is "
        f"{predicted['load_capacity']:.4f}, for a steady, smooth and flooded film of "
        f"{format_quantity(predicted['film_thickness'], 'um', 3)}."
    )


def ring_design_report(design: RingDesign) -> str:
    runs = {"before": design.before, "after": design.after}
    page = Page(
        f"A face for ring {design.ring} of {design.before.model.name}", conditions(design.before), design.warnings
    )
    before, after = map(design.figures, runs.values())
    for key, (name, display) in FIGURES.items():
        page.headline(name, format_quantity(after[key], display, 4), f"was {format_quantity(before[key], display, 4)}")
    page.section("Before and after", f"{aim(design)} All curves are from the RingPack FMU.")

    faces = figure("From the upper edge (mm)", "Drop (um)")
    for name, run in runs.items():
        positions, drops = design.face(run)
        faces.add_scatter(x=positions * 1e3, y=drops * 1e6, name=name, mode="lines")
    page.plot("Face", faces, "The liner lies along the bottom.")
    for title, output, display in (
        ("Film", f"rings[{design.ring}].film_thickness", "um"),
        ("Asperity load", f"rings[{design.ring}].asperity_load", "N"),
        ("Loss of the pack", "power_loss", "W"),
    ):
        signals = {name: run.fmus["RingPack"].outputs[output] for name, run in runs.items()}
        page.plot(title, over_angle(design.before.fmus["RingPack"], title, display, signals))
    page.inputs(design.before.model, "operation", *design.before.fmus["RingPack"].tables)
    return page.html()

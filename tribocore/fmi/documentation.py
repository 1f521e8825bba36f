"""What an FMU carries for people: its page of variables, its licences and its icon."""

import math
import re
import struct
import zlib
from html import escape
from importlib import metadata

import numpy as np

from tribocore import __version__
from tribocore.components.declaration import Variable
from tribocore.fmi.description import printable
from tribocore.fmi.native import sources
from tribocore.fmi.recipe import Recipe
from tribocore.fmi.toolchain import fmi_headers
from tribocore.schema.quantities import format_quantity

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2430; max-width: 75em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; width: 100% }
th, td { text-align: left; vertical-align: top; padding: .3em .8em .3em 0; border-bottom: 1px solid #dde2e8 }
td:not(:last-child) { white-space: nowrap }
"""
_SECTIONS = {"input": "Inputs", "output": "Outputs", "parameter": "Parameters", "calculatedParameter": "Values in use"}
_NOTES = (
    "Subtract total_friction_torque from the torque on the shaft.",
    "Every value is set and read in SI. The tables show values in the display unit, which is in brackets.",
    "Inputs are those at the start of a step, and outputs belong to its end.",
    "A parameter takes effect if it is set before initialisation ends, and friction_scale at any time. Counts were "
    "fixed when the FMU was built.",
    "resources/build.json holds the model, from which `tribocore build THIS.fmu` builds the FMU again.",
    "Warnings and errors go to the importer's log. A step that fails leaves the state as it was.",
    "extra/org.fmi-standard.fmi-ls-ref holds inputs for the default experiment, and the outputs that they give.",
)


def index_page(recipe: Recipe, needs: list[str]) -> bytes:
    """`needs` says what each of the FMU's binaries runs on."""
    component, model, variables = recipe.component, recipe.model, recipe.variables()
    tables = "".join(
        f"<h2>{title}</h2>\n{_table(listed, role in ('input', 'parameter'))}"
        for role, title in _SECTIONS.items()
        if (listed := [variable for variable in variables if variable.scalar.role == role])
    )
    return (
        f'<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n<title>{recipe.name}</title>\n'
        f"<style>{_STYLE}</style>\n<h1>{recipe.name}</h1>\n<p>{escape(component.description.rstrip('.'))}. "
        f"Built by tribocore {__version__} from the model <b>{escape(printable(model.name)) or 'unnamed'}</b>.</p>\n"
        f"<ul>{''.join(f'<li>{escape(note)}</li>' for note in (*needs, *_NOTES))}</ul>\n{tables}</html>\n"
    ).encode()


def licences(runtime: str, fmi: int) -> bytes:
    """tribocore's, and those of what is compiled or copied into the FMU."""
    texts = {"tribocore": sources()["LICENSE.txt"].decode()}
    if runtime == "native":
        header = fmi_headers(fmi)[f"fmi{fmi}FunctionTypes.h"].decode(errors="replace")
        texts["The FMI headers"] = "".join(re.findall(r"Copyright.*?SUCH DAMAGE\.", header, re.DOTALL))
    package = "numba" if runtime == "native" else "pythonfmu"
    texts[package] = metadata.distribution(package).read_text("licenses/LICENSE") or "See the package's licence."
    return "\n\n".join(f"{name}\n{'=' * len(name)}\n\n{text.strip()}\n" for name, text in texts.items()).encode()


def icon(size: int = 128) -> bytes:
    """A PNG of a journal riding on its oil film."""
    y, x = np.meshgrid(*[np.linspace(-1, 1, size)] * 2, indexing="ij")

    def disc(centre_x: float, centre_y: float, radius: float) -> np.ndarray:
        return np.clip((radius - np.hypot(x - centre_x, y - centre_y)) * size / 2 + 0.5, 0, 1)[..., None]

    colour = np.zeros((size, size, 3)) + np.array([43, 58, 78])
    for cover, paint in ((disc(0, 0, 0.76), [240, 170, 40]), (disc(0.08, 0.1, 0.58), [214, 221, 229])):
        colour += cover * (paint - colour)
    pixels = np.concatenate([colour, 255 * disc(0, 0, 0.97)], axis=2).round().astype(np.uint8)
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", size, size, 8, 6, 0, 0, 0),
        b"IDAT" + zlib.compress(b"".join(b"\0" + row.tobytes() for row in pixels)),
        b"IEND",
    )
    framed = (struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


def _table(variables: list[Variable], settable: bool) -> str:
    columns = ["Name", "Unit", *(["Start", "Range"] if settable else []), "Meaning"]
    rows = ["".join(f"<th>{column}</th>" for column in columns)]
    for variable in variables:
        cells = _cells(variable)
        rows.append("".join(f"<td>{escape(cells[column])}</td>" for column in columns))
    return "<table>\n" + "".join(f"<tr>{row}</tr>\n" for row in rows) + "</table>\n"


def _cells(variable: Variable) -> dict[str, str]:
    scalar, limits = variable.scalar, variable.scalar.range
    unit = limits.unit if limits.display == limits.unit else f"{limits.unit} ({limits.display})"
    start, span = format_quantity(variable.start, limits.display), ""
    if limits.optional and variable.start == 0:
        start = "0 (not given)"
    if scalar.choices:
        span = ", ".join(f"{value} = {choice}" for value, choice in enumerate(scalar.choices, 1))
    elif scalar.kind == "boolean":
        start = str(bool(variable.start)).lower()
    elif math.isfinite(limits.low):
        span = str(limits)
    unit = unit if scalar.kind == "real" else scalar.kind
    return {"Name": variable.name, "Unit": unit, "Start": start, "Range": span, "Meaning": scalar.description}

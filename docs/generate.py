"""Write the reference pages that follow from the declarations: python docs/generate.py"""

import re
import typing
from pathlib import Path

from tribocore.components.catalogue import NAMES, component
from tribocore.components.declaration import Repeated, Scalar, Unnamed, parameters
from tribocore.schema.model import Model
from tribocore.schema.quantities import format_quantity
from tribocore.schema.table import Row, Table

NOTICE = "Generated from the declarations by `python docs/generate.py`."


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(cell.replace('|', '/') for cell in line)} |" for line in lines)


def scalars(node, name=""):
    """Every variable of a layout, with [i] where items repeat."""
    if isinstance(node, Scalar):
        yield name, node
    elif isinstance(node, Repeated):
        yield from scalars(node.item, f"{name}[i]")
    elif isinstance(node, dict):
        for key, child in node.items():
            yield from scalars(child, name if isinstance(child, Unnamed) else f"{name}.{key}" if name else key)


def top(key):
    return re.split(r"[.\[]", key)[0]


def allowed(scalar):
    if scalar.choices:
        return ", ".join(f"`{choice}`" for choice in scalar.choices)
    if scalar.kind == "boolean":
        return "`true`, `false`"
    return "" if scalar.range.low == -float("inf") else str(scalar.range)


def variables_page():
    parts = [
        "# FMU variables",
        f"{NOTICE} All values are in SI; ranges are shown in display units. Items count from 1. "
        "[other-tools.md](other-tools.md) explains the wiring.",
    ]
    for name in NAMES:
        found = list(scalars(component(name).layout))
        given = [(key, s) for key, s in found if s.causality != "output"]
        from_file = dict.fromkeys(top(key) for key, _ in given if top(key) in Model.model_fields)
        own = [(key, s) for key, s in found if s.causality != "parameter" or top(key) not in from_file]
        own.sort(key=lambda item: ("input", "parameter", "output", "calculatedParameter").index(item[1].role))
        rows = [
            (f"`{key}`", s.role, s.range.unit if s.kind == "real" else s.kind, allowed(s), s.description)
            for key, s in own
        ]
        parts += [
            f"## {name}",
            f"{component(name).description}. Its other parameters are the [keys](model-keys.md) that it uses from "
            f"{', '.join(f'`{key}`' for key in from_file)}.",
            table(["Name", "Role", "Unit", "Range", "Meaning"], rows),
        ]
    return "\n\n".join(parts) + "\n"


def default(field, scalar):
    value = field.default
    if field.is_required():
        return "required"
    if not isinstance(scalar, Scalar) or isinstance(value, str):
        return f"`{list(value) if isinstance(value, tuple) else value}`" if value else ""
    if scalar.kind == "real":
        return "" if scalar.range.optional else format_quantity(value, scalar.range.display)
    return f"`{str(value).lower()}`"


def table_sections(kind, path, seen):
    if kind in seen:
        return [f"## {path}", f"The keys of `{seen[kind]}`."]
    seen[kind], rows, inner, declared = path, [], [], parameters(kind)
    for key, field in kind.model_fields.items():
        node, item = declared.get(key), (typing.get_args(field.annotation) or [field.annotation])[0]
        if isinstance(item, type) and issubclass(item, Table) and not issubclass(item, Row):
            inner += table_sections(item, f"{path}.{key}", seen)
        if isinstance(node, Repeated):
            rows.append((f"`{key}`", default(field, node), f"a list of up to {node.capacity}", field.description))
        elif not isinstance(node, dict):
            rows.append((f"`{key}`", default(field, node), allowed(node) if node else "text", field.description))
    return [f"## {path}", table(["Key", "Default", "Allowed", "Meaning"], rows), *inner]


def keys_page():
    parts, seen = ["# Model keys", f"{NOTICE} [model-file.md](model-file.md) has the rules of the file."], {}
    for key, field in Model.model_fields.items():
        kind = (typing.get_args(field.annotation) or [field.annotation])[0]
        if issubclass(kind, Table):
            parts += table_sections(kind, key, seen)
    return "\n\n".join(parts) + "\n"


PAGES = {"variables.md": variables_page, "model-keys.md": keys_page}

if __name__ == "__main__":
    for file, page in PAGES.items():
        Path(__file__).with_name(file).write_text(page(), encoding="utf-8")

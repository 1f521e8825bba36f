"""A commented model file, generated from the tables' declarations."""

import json
import textwrap
import typing
from collections.abc import Iterator
from typing import Any, Literal

from pydantic.fields import FieldInfo

from tribocore.schema.loading import shipped, shipped_name
from tribocore.schema.model import FIRST_FORMAT, Model
from tribocore.schema.quantities import format_quantity
from tribocore.schema.table import Range, Row, Table

_INTRODUCTION = """\
# A tribocore model. Put in your engine's values, then: tribocore run THIS_FILE
#
# A value has its unit beside it, in quotes; a bare number is in SI. A line that starts with "# key =" shows
# a default: remove the "#" to change it. Where the range does not include it, 0 means "left out".
# The report lists every default that was assumed.
"""
_UNNAMED = '# name = "My engine"  # left out: the name of this file'
_DERIVED = "# Sizes that stay comments follow the bore, the fuel and the cycle, whatever their lines here show."


def model_template(model: Model, name: str = "") -> str:
    """A file that loads as `model`, under another `name` or the file's. Defaults are there as comments."""
    naming = f"name = {_toml(name, Model.model_fields['name'])}" if name else _UNNAMED
    lines = [_INTRODUCTION, f"format = {model.format}", naming]
    if model.format > FIRST_FORMAT:
        lines += ["", _DERIVED]
    tables = {key: value for key, value in model if _is_table(value)}
    if not model.friction_map.fmeps:  # a sweep fills it in
        del tables["friction_map"]
    for key in ("oil", "liner"):
        origins = {model.origin(entry.path) for entry in model.entries() if entry.path.startswith(f"{key}.")}
        if origins == {"default"} and model.format > FIRST_FORMAT and (assumed := shipped_name(model, key)):
            origins = {assumed}
        if len(origins := origins - {"default"}) == 1 and origins <= shipped(key).keys():
            lines += ["", f"# One of {', '.join(shipped(key))};", f"# or remove this line, and fill in [{key}] below."]
            lines.append(f'{key} = "{origins.pop()}"')
            tables[key] = None
    for key, value in tables.items():
        if value is None:
            lines += ["", f"# [{key}]", *_keys(model, getattr(model, key), key, active=False)]
        else:
            lines += _table(model, value, key, key)
    return "\n".join(lines) + "\n"


def rings_text(model: Model) -> str:
    """A file with the model's rings alone."""
    introduction = '# Use these rings in a model file with: rings = "THIS_FILE"'
    fixed = model if model.format == FIRST_FORMAT else model.changed({"rings": model.rings})
    return "\n".join([introduction, f"format = {FIRST_FORMAT}", *_table(fixed, fixed.rings, "rings", "rings")]) + "\n"


def _is_table(value: Any) -> bool:
    first = value[0] if isinstance(value, tuple) and value else value
    return isinstance(first, Table) and not isinstance(first, Row)


def _table(model: Model, value: Any, heading: str, path: str) -> Iterator[str]:
    several = isinstance(value, tuple)
    for number, table in enumerate(value if several else [value], 1):
        place = f"{path}[{number}]" if several else path
        yield from ("", f"[[{heading}]]" if several else f"[{heading}]")
        yield from _keys(model, table, place, brief=number > 1)
        for key, inner in table:
            if _is_table(inner):
                yield from _table(model, inner, f"{heading}.{key}", f"{place}.{key}")


def _keys(model: Model, table: Table, path: str, active: bool = True, brief: bool = False) -> Iterator[str]:
    for key, field in type(table).model_fields.items():
        value = getattr(table, key)
        if _is_table(value):
            continue
        # In format 2, a face that is left out follows the ring's place.
        given = active and (key == "face" or model.states(f"{path}.{key}", value == field.default))
        if brief and not (given or model.is_derived(f"{path}.{key}")):
            continue
        setting = f"{'' if given else '# '}{key} = {_toml(value, field)}"
        if brief or not field.description:
            yield setting
            continue
        first, *rest = textwrap.wrap(_explanation(field), 80)
        yield f"{setting:<36}  # {first}"
        yield from (f"{'':<36}  # {line}" for line in rest)


def _explanation(field: FieldInfo) -> str:
    if limits := _range(field):
        return f"{field.description} ({limits})"
    if typing.get_origin(field.annotation) is Literal:
        return f"{field.description} ({', '.join(typing.get_args(field.annotation))})"
    return str(field.description)


def _range(field: FieldInfo) -> Range | None:
    return next((item for item in field.metadata if isinstance(item, Range)), None)


def _toml(value: Any, field: FieldInfo) -> str:
    if isinstance(value, Row):
        return f"[{', '.join(_toml(item, type(value).model_fields[key]) for key, item in value)}]"
    if isinstance(value, tuple):
        item_field = FieldInfo.from_annotation(typing.get_args(field.annotation)[0])
        return f"[{', '.join(_toml(item, item_field) for item in value)}]"
    if limits := _range(field):
        if limits.optional and value == 0:
            return "0"
        text = format_quantity(value, limits.display, 12)
        return text if limits.display == "1" else f'"{text}"'
    return json.dumps(value, ensure_ascii=False)

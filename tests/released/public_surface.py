"""Everything that users' programs may depend on, a fact a line.

python tests/released/public_surface.py adds what is new to public_surface.txt. Nothing is ever taken out of it.
"""

import dataclasses
import inspect
import re
import typing
from pathlib import Path

import typer

import tribocore
from tribocore.cli.main import application
from tribocore.components.catalogue import NAMES, component
from tribocore.schema.table import Table

PINNED = Path(__file__).with_name("public_surface.txt")

# Reachable from a result, but only there for the reports and solvers.
INTERNAL = {
    "Comparison": {"duties", "titles", "unchanged_b"},
    "Cycle": {"figures", "tables", "used"},
    "Drive": {"duty"},
    "Influence": {"display"},
    "InverseResult": {"fit", "frames"},
    "Plateau": {"heights"},
    "PointContact": {"film_record", "film_unit", "range_warnings", "time_unit"},
    "RingDesign": {"face", "figures"},
    "Run": {"used"},
    "Sweep": {"axes"},
}


def signature(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        where = "keyword" if parameter.kind == parameter.KEYWORD_ONLY else f"argument {place}"
        default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
        yield f"python {name} {where} {parameter.name}{default}"


def members(kind, seen):
    """The attributes of a result's class, and of the results inside it."""
    for inner in typing.get_args(kind):
        yield from members(inner, seen)
    if (
        not (inspect.isclass(kind) and kind.__module__.startswith("tribocore"))
        or kind in seen
        or issubclass(kind, Table)
    ):
        return
    seen.add(kind)
    fields = typing.get_type_hints(kind) if dataclasses.is_dataclass(kind) or issubclass(kind, tuple) else {}
    inherited = {name for name in ("to_dataframe", "plot") if hasattr(kind, name)}
    for name in {*fields, *vars(kind), *inherited} - INTERNAL.get(kind.__name__, set()):
        if not name.startswith("_"):
            yield f"python {kind.__name__}.{name}"
            yield from members(fields.get(name), seen)


def python_api():
    seen = set()
    for name in tribocore.__all__:
        item = getattr(tribocore, name)
        yield f"python {name}"
        if name not in ("Model", "TribocoreError"):
            yield from signature(name, item)
            yield from members(item if inspect.isclass(item) else typing.get_type_hints(item)["return"], seen)
    for method in ("changed", "origin"):
        yield from signature(f"Model.{method}", getattr(tribocore.Model, method))


def commands():
    for name, command in typer.main.get_command(application()).commands.items():
        yield f"command {name}"
        yield from (f"command {name} {option}" for parameter in command.params for option in parameter.opts)


def model_keys(table, prefix=""):
    for key, field in table.model_fields.items():
        yield f"key {prefix}{key}"
        if typing.get_origin(field.annotation) is typing.Literal:
            choices = enumerate(typing.get_args(field.annotation), 1)
            yield from (f"key {prefix}{key} choice {number} {choice}" for number, choice in choices)
        inner = (typing.get_args(field.annotation) or [field.annotation])[0]
        if inspect.isclass(inner) and issubclass(inner, Table):
            yield from model_keys(inner, f"{prefix}{key}.")


def fmu_variables():
    model = tribocore.load_model()
    for name in NAMES:
        for variable in component(name).variables(model):
            if not re.search(r"\[(?!1\])", variable.name):  # the first item of a list stands for all
                kind = f"{variable.scalar.role} {variable.scalar.kind} {variable.scalar.range.unit}"
                yield f"{name} {variable.name} {variable.reference} {kind}"


def present():
    return {*python_api(), *commands(), *model_keys(tribocore.Model), *fmu_variables()}


def pinned():
    return set(PINNED.read_text().splitlines()) if PINNED.exists() else set()


if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in sorted(pinned() | present())))

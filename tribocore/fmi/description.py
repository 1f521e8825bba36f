"""modelDescription.xml and terminalsAndIcons.xml, from a component's declaration."""

import math
import re
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from tribocore import __version__
from tribocore.components.declaration import Component, Variable, value_reference
from tribocore.fmi.recipe import Recipe
from tribocore.fmi.reference import STEPS
from tribocore.fmi.units import base_units
from tribocore.schema.quantities import DISPLAY_UNITS

_TYPES = {
    2: {"real": "Real", "integer": "Integer", "boolean": "Boolean", "enumeration": "Enumeration"},
    3: {"real": "Float64", "integer": "Int32", "boolean": "Boolean", "enumeration": "Enumeration"},
}
_LOG_CATEGORIES = {"logStatusWarning": "A result needs care", "logStatusError": "Why a call failed"}
_LOG_ALL = {"logAll": "Both"}  # to pythonfmu's wrapper it is just one more category, which has no messages
_TERMINALS = {
    "shaft": ("crank_angle", "crank_speed", "total_friction_torque"),
    "load": ("gas_pressure", "crankcase_pressure", "imep", "load_x", "load_y"),
    "heat": ("temperature", "power_loss"),
    "oil_supply": ("oil_temperature", "oil_pressure"),
}


def model_description(recipe: Recipe, guid: str) -> bytes:
    component, model, fmi, runtime = recipe.component, recipe.model, recipe.fmi, recipe.runtime
    variables = recipe.variables()
    root = element(
        None,
        "fmiModelDescription",
        fmiVersion=f"{fmi}.0",
        modelName=recipe.name,
        **{"guid" if fmi == 2 else "instantiationToken": guid},
        description=f"{component.description.rstrip('.')}. Model: {printable(model.name) or 'unnamed'}.",
        version=__version__,
        license="MIT",
        generationTool=f"tribocore {__version__} ({runtime} runtime)",
        variableNamingConvention="structured",
    )
    state = "FMUstate" if fmi == 2 else "FMUState"
    element(
        root,
        "CoSimulation",
        modelIdentifier=recipe.name,
        needsExecutionTool=runtime == "python",
        canHandleVariableCommunicationStepSize=True,
        canNotUseMemoryManagementFunctions=True if fmi == 2 else None,
        **{f"canGetAndSet{state}": True, f"canSerialize{state}": True},
    )
    _add_units(root, variables)
    types = _add_enumerations(root, variables, fmi)
    categories = element(root, "LogCategories")
    for name, meaning in (_LOG_CATEGORIES | (_LOG_ALL if runtime == "native" else {})).items():
        element(categories, "Category", name=name, description=meaning)
    stop = float(f"{STEPS * component.step_size:.12g}")
    element(root, "DefaultExperiment", startTime=0, stopTime=stop, stepSize=component.step_size)
    listed = element(root, "ModelVariables")
    if fmi == 3:
        time = {"name": "time", "valueReference": value_reference("time"), "causality": "independent"}
        element(listed, "Float64", **time, variability="continuous", unit="s", description="Simulated time")
    for variable in variables:
        identity, value = _identity(variable), _value(variable) | {"declaredType": types.get(variable.scalar.choices)}
        tag = _TYPES[fmi][variable.scalar.kind]
        if fmi == 2:
            element(element(listed, "ScalarVariable", **identity), tag, **value)
        else:
            element(listed, tag, **identity, **value)
    _add_structure(root, component, variables, fmi)
    return xml_bytes(root)


def terminals(variables: list[Variable]) -> bytes:
    """Groups of signals that belong to one connection."""
    names = {variable.name for variable in variables}
    root = element(None, "fmiTerminalsAndIcons", fmiVersion="3.0")
    element(element(root, "GraphicalRepresentation"), "Icon", x1=-100, y1=-100, x2=100, y2=100)
    listed = element(root, "Terminals")
    for terminal, members in _TERMINALS.items():
        if names.intersection(members):
            group = element(listed, "Terminal", name=terminal, matchingRule="bus")
            for name in filter(names.__contains__, members):
                element(group, "TerminalMemberVariable", variableName=name, memberName=name, variableKind="signal")
    return xml_bytes(root)


def reference_manifest() -> bytes:
    """Says what the reference files are, by the layered standard FMI-LS-REF."""
    standard = {
        "xmlns:fmi-ls": "http://fmi-standard.org/fmi-ls-manifest",
        "fmi-ls:fmi-ls-name": "org.fmi-standard.fmi-ls-ref",
        "fmi-ls:fmi-ls-version": "1.0.0-alpha.1",
        "fmi-ls:fmi-ls-description": "Layered Standard providing information on related files included in an FMU.",
    }
    root = element(None, "fmiReferences", **standard)
    for source, role, meaning in (
        ("inputs.csv", "other", "Inputs for the default experiment; the others keep their start values"),
        ("outputs.csv", "result", "The outputs of the default experiment with inputs.csv"),
    ):
        element(root, "Related", type="text/csv", source=source, role=role, description=meaning)
    return xml_bytes(root)


def printable(text: str) -> str:
    """XML has no way to write control characters."""
    return "".join(character if character.isprintable() else " " for character in text)


def element(parent: Element | None, tag: str, /, **attributes: Any) -> Element:
    """A new element. Attributes that are None are left out."""
    given = {key: value for key, value in attributes.items() if value is not None}
    new = Element(tag, {key: str(v).lower() if isinstance(v, bool) else str(v) for key, v in given.items()})
    if parent is not None:
        parent.append(new)
    return new


def xml_bytes(root: Element) -> bytes:
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'.encode()


def _add_units(root: Element, variables: list[Variable]) -> None:
    ranges = [variable.scalar.range for variable in variables if variable.scalar.kind == "real"]
    definitions = element(root, "UnitDefinitions")
    for name in sorted({"s", *(limits.unit for limits in ranges)}):
        unit = element(definitions, "Unit", name=name)
        element(unit, "BaseUnit", **base_units(name))
        for display, shown in DISPLAY_UNITS.items():
            if shown.si == name:
                element(unit, "DisplayUnit", name=display, factor=shown.factor, offset=shown.offset or None)


def _add_enumerations(root: Element, variables: list[Variable], fmi: int) -> dict[tuple[str, ...], str]:
    """Returns the name of the type for each set of choices."""
    types: dict[tuple[str, ...], str] = {}
    for variable in variables:
        if variable.scalar.choices:
            words = variable.name.replace("[", ".").replace("_", ".").split(".")
            types.setdefault(variable.scalar.choices, "".join(word.title() for word in words if word[-1] != "]"))
    if types:
        definitions = element(root, "TypeDefinitions")
        for choices, name in types.items():
            declared = element(definitions, "SimpleType" if fmi == 2 else "EnumerationType", name=name)
            items = element(declared, "Enumeration") if fmi == 2 else declared
            for value, choice in enumerate(choices, 1):
                # Modelica tools make identifiers of these.
                element(items, "Item", name=re.sub(r"\W", "_", choice), value=value, description=choice)
    return types


def _identity(variable: Variable) -> dict[str, Any]:
    scalar = variable.scalar
    changing = "continuous" if scalar.kind == "real" else "discrete"
    constant = scalar.causality == "parameter" or scalar.calculated
    return {
        "name": variable.name,
        "valueReference": variable.reference,
        "description": scalar.description,
        "causality": scalar.role,
        "variability": "tunable" if scalar.tunable else "fixed" if constant else changing,
    }


def _value(variable: Variable) -> dict[str, Any]:
    scalar, limits = variable.scalar, variable.scalar.range
    start = None if scalar.causality == "output" else variable.start
    if scalar.kind == "boolean":
        return {"start": None if start is None else bool(start)}
    low, high = (min(limits.low, 0), max(limits.high, 0)) if limits.optional else (limits.low, limits.high)
    number = float if scalar.kind == "real" else int
    value = {key: number(end) for key, end in (("min", low), ("max", high)) if math.isfinite(end)}
    if scalar.kind != "real":
        return value | {"start": start}
    shown = DISPLAY_UNITS.get(limits.display)
    # With no start value to go by, one display unit is the scale on which engineers read the quantity.
    nominal = abs(start or 0) or (abs(shown.offset) or 1 / shown.factor if shown else 1.0)
    return {"unit": limits.unit, "displayUnit": shown and limits.display, **value, "nominal": nominal, "start": start}


def _add_structure(root: Element, component: Component, variables: list[Variable], fmi: int) -> None:
    """Once initialisation has ended, outputs change only in a step, so they depend directly on no input."""
    structure = element(root, "ModelStructure")
    keys = {v.name: index if fmi == 2 else v.reference for index, v in enumerate(variables, 1)}
    outputs: dict[str, list[Variable]] = {v.name: [] for v in variables if v.scalar.role == "output"}
    at_start = {
        v.name: component.needed_at_start(v.name, variables) for v in variables if v.scalar.causality == "output"
    }
    for tag, unknowns in (("Output", outputs), ("InitialUnknown", at_start)):
        group = element(structure, f"{tag}s") if fmi == 2 else structure
        for name, needs in unknowns.items():
            dependencies = " ".join(str(keys[need.name]) for need in needs)
            if fmi == 2:
                element(group, "Unknown", index=keys[name], dependencies=dependencies)
            else:
                element(group, tag, valueReference=keys[name], dependencies=dependencies)

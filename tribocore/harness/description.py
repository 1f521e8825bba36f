"""A model in words: its layout and oil, and the derived values that matter."""

import math
from collections.abc import Collection

from tribocore.harness.pressure import cycle_period
from tribocore.schema.engine import Engine
from tribocore.schema.loading import shipped_name
from tribocore.schema.model import FIRST_FORMAT, Entry, Model
from tribocore.schema.quantities import format_quantity

# Of the values that may be derived, those that move the results most. docs/model-file.md says by how much.
_INFLUENTIAL = (
    "engine.stroke",
    "engine.compression_ratio",
    "rings[3].tangential_force",
    "skirt.bottom",
    "big_end.diameter",
    "main_bearing.diameter",
    "empirical.valve_train",
    "empirical.valve_lift",
    "empirical.pin_coefficient",
)


def engine_sentence(model: Model) -> str:
    engine = model.engine
    size = f"{engine.bore * 1e3:g} x {engine.stroke * 1e3:g} mm"
    return f"The engine is a {engine.cycle} {engine.fuel} {_layout(engine, size)}. Its oil is {_oil(model)}."


def crank_pin_split(engine: Engine) -> float:
    """The greatest angle between the crank pins of an odd cylinder and the next; 0 if there is one bank."""
    from tribocore.components.declaration import table_record  # late, as they bring in numba
    from tribocore.physics.crank.banks import bank_lean

    return bank_lean(table_record(engine), cycle_period(engine))[1] if engine.bank_angle else 0.0


def influential(model: Model, tables: Collection[str]) -> list[Entry]:
    """The derived values within `tables` that are most worth replacing with the engine's own."""
    entries = (entry for entry in model.entries() if entry.path in _INFLUENTIAL and model.format > FIRST_FORMAT)
    unused = [] if model.skirt.solved else ["skirt"]
    return [e for e in entries if e.within(tables) and not e.within(unused) and model.is_derived(e.path)]


def _layout(engine: Engine, size: str) -> str:
    if engine.cylinders == 1:
        return f"single of {size}"
    split = round(math.degrees(crank_pin_split(engine)), 1)
    name, pins = {
        "in-line": (f"in-line {engine.cylinders}", "a crank pin for each cylinder"),
        "boxer": (f"boxer {engine.cylinders}", f"opposite crank pins {split:g} deg apart"),
        "V": (
            f"{math.degrees(engine.bank_angle):g} deg V{engine.cylinders}",
            f"crank pins split by {split:g} deg" if split else "shared crank pins (split by 0 deg)",
        ),
    }[engine.layout]
    firing = "-".join(map(str, engine.firing_order))
    if engine.firing_intervals:
        firing += f" at intervals of {', '.join(f'{math.degrees(gap):g}' for gap in engine.firing_intervals)} deg"
    return f"{name} of {size}, firing {firing}, with {pins} and {engine.main_bearings} main bearings"


def _oil(model: Model) -> str:
    oil = model.oil
    if name := shipped_name(model, "oil"):
        return name
    if oil.kv100:
        return f"one of {format_quantity(oil.kv100, 'mm2/s', 3)} at 100 degC"
    if oil.viscosity:
        return f"one of a constant {format_quantity(oil.viscosity, 'mPa.s', 3)}"
    point = oil.viscosity_points[-1]
    return f"one of {format_quantity(point.viscosity, 'mPa.s', 3)} at {format_quantity(point.temperature, 'degC')}"

"""Every component, by its FMU's name. A module is imported only when its component is wanted."""

import importlib

from tribocore.components.declaration import Component
from tribocore.errors import TribocoreError
from tribocore.schema.table import nearest

# Each module defines COMPONENT.
_MODULES = {
    "Engine": "engine",
    "RingPack": "ring_pack",
    "LinerWear": "liner_wear",
    "CrankBearings": "crank_bearings",
    "JournalBearing": "journal_bearing",
    "FrictionMap": "friction_map",
}
NAMES = tuple(_MODULES)


def component(name: str) -> Component:
    for known, module in _MODULES.items():
        if known.lower() == name.lower():
            return importlib.import_module(f"tribocore.components.units.{module}").COMPONENT
    raise TribocoreError(f"There is no FMU named {name!r}. {nearest(name, list(NAMES))}")

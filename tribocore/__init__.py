"""Engine friction physics as FMI co-simulation units.

The names in `__all__` are the public API; the modules behind them may change.
"""

import importlib
from typing import Any

__version__ = "1.1.0.dev0"

# Imported on first use, since numba, fmpy and plotly take seconds to load.
_HOMES = {
    "TribocoreError": "errors",
    "Model": "schema.model",
    "load_model": "schema.loading",
    "build": "fmi.build",
    "python_slave": "fmi.slave",
    "run": "harness.run",
    "save": "report.saving",
    "read_trace": "files.trace",
    "sweep": "studies.sweep",
    "with_friction_map": "studies.friction_map",
    "check": "studies.regression",
    "record_cycles": "studies.regression",
    "study_bearing": "studies.bearing",
    "wear": "studies.wear",
    "read_profile": "files.profile",
    "analyse_profile": "studies.surface",
    "read_map": "files.areal_map",
    "analyse_map": "studies.patch.analysis",
    "generate_profile": "studies.synthetic_profile",
    "Pearson": "studies.pearson",
    "design_ring": "studies.ring_design",
    "PointContact": "studies.ehl.contact",
    "solve_contact": "studies.ehl.steady",
    "solve_squeeze": "studies.ehl.squeeze",
    "read_film": "files.ehl_film",
    "invert_film": "studies.ehl.inverse",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tribocore' has no attribute {name!r}")
    return getattr(importlib.import_module(f"tribocore.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

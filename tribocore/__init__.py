"""Engine friction physics as FMI co-simulation units.

The names in `__all__` are the public API; the modules behind them may change.
"""

import importlib
from typing import Any

__version__ = "1.0.0"

# Imported on first use, since numba, fmpy and plotly take seconds to load.
_HOMES = {
    "TribocoreError": "errors",
    "Model": "schema.model",
    "load_model": "schema.loading",
    "build": "fmi.build",
    "read_trace": "files.trace",
    "run": "harness.run",
    "sweep": "studies.sweep",
    "check": "studies.regression",
    "record_cycles": "studies.regression",
    "wear": "studies.wear",
    "design_ring": "studies.ring_design",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tribocore' has no attribute {name!r}")
    return getattr(importlib.import_module(f"tribocore.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

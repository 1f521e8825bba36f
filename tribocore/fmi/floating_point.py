"""Shielding the python runtime's kernels from an importer's floating-point traps, as fmu_src/floating_point.h does."""

import ctypes
import sys

# A PyDLL keeps the interpreter's lock, which makes its calls cheaper.
_C_LIBRARY = ctypes.PyDLL("ucrtbase" if sys.platform == "win32" else None)
_hold, _restore = _C_LIBRARY.feholdexcept, _C_LIBRARY.fesetenv
_ROOM = 64  # bytes; more than any system's fenv_t


class TrapsOff:
    """A context in which nothing traps. It leaves the environment as it found it, flags included."""

    def __init__(self) -> None:
        self._host = ctypes.create_string_buffer(_ROOM)

    def __enter__(self) -> None:
        _hold(self._host)

    def __exit__(self, *_: object) -> None:
        _restore(self._host)

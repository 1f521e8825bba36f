"""What a steady bearing study may be asked for. The command line reads it without importing numba."""

from typing import Literal

from tribocore.schema.table import Range

BearingName = Literal["bearing", "big_end", "main_bearing"]

STEADY_SPEED = Range.shown_as("rpm", 0.001, 25000)
LOAD = Range("N", 1e-3, 1e9)
LOAD_ANGLE = Range.shown_as("deg", -360, 360)

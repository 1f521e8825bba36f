"""One cylinder's pressure over its last cycle, by crank angle, for the other cylinders to repeat."""

import math

import numpy as np

from tribocore.physics.kernel import Record, inlined, kernel, record

HISTORY_BINS = 2880

PRESSURE_HISTORY = record(
    bins_per_radian=float,
    started=int,
    last_place=float,
    last_pressure=float,
    pressures=(float, HISTORY_BINS),
)


@kernel
def start_history(history: Record, period: float, pressure: float) -> None:
    history.bins_per_radian, history.started = HISTORY_BINS / period, 0
    history.pressures[:] = pressure


@inlined
def remember_pressure(history: Record, angle: float, pressure: float) -> None:
    """Fill the bins that the unwrapped angle has passed since the last call, in either direction."""
    place = angle * history.bins_per_radian
    passed = place - history.last_place
    if history.started and passed != 0:
        low = min(place, history.last_place)
        first, slope = _wrapped(low), (pressure - history.last_pressure) / passed
        at_low = history.last_pressure if passed > 0 else pressure
        for index in range(math.ceil(first), int(first + min(abs(passed), HISTORY_BINS)) + 1):
            history.pressures[index % HISTORY_BINS] = at_low + slope * (index - first)
    history.started, history.last_place, history.last_pressure = 1, place, pressure


@inlined
def recall_pressure(history: Record, angle: float) -> float:
    place = _wrapped(angle * history.bins_per_radian)
    index = int(place)
    low, high = history.pressures[index % HISTORY_BINS], history.pressures[(index + 1) % HISTORY_BINS]
    return low + (place - index) * (high - low)


@inlined
def _wrapped(place: float) -> float:
    # The limits only matter for angles so large that a float cannot resolve a cycle.
    return min(max(place - HISTORY_BINS * np.floor(place / HISTORY_BINS), 0.0), HISTORY_BINS)

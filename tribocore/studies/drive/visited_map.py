"""A map of cycle means, of which only the nodes around the conditions that occur are ever run."""

import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy.ndimage import map_coordinates

from tribocore.harness.fmu import Floats
from tribocore.schema.model import Model
from tribocore.studies.sweep.batch import Outcome, Point
from tribocore.studies.sweep.duty import point_at

LOWEST_SPEED = 200 * math.pi / 30  # a starter's; below it the engine has no steady cycle

_SPEED_RATIO, _TEMPERATURE_STEP = 1.4, 15.0  # at most, from node to node
_IMEPS = 1e5 * np.array([0, 2, 4, 6, 9, 12, 16, 20, 25, 30, 40, 50])
_FLOOR = 1e-3  # of a figure's greatest value, which is added so that 0 has a logarithm


class VisitedMap:
    """Logarithms are interpolated linearly, over the logarithm of speed, IMEP and temperature."""

    def __init__(
        self, model: Model, speeds: Floats, temperatures: Floats, run: Callable[[Sequence[Point]], list[Outcome]]
    ) -> None:
        self._model, self._run = model, run
        log_speeds = _spanning(np.log(np.maximum(speeds, LOWEST_SPEED)), math.log(_SPEED_RATIO))
        self._axes = (log_speeds, _IMEPS, _spanning(temperatures, _TEMPERATURE_STEP))
        self._shape = tuple(map(len, self._axes))
        self.nodes: dict[tuple[int, ...], Outcome] = {}

    def place(self, speeds: Floats, imeps: Floats, temperatures: Floats) -> Floats:
        """As fractional indices, a row an axis. Beyond the map it is the edge."""
        values = (np.log(np.maximum(speeds, LOWEST_SPEED)), imeps, temperatures)
        indices = [np.interp(value, axis, np.arange(len(axis))) for value, axis in zip(values, self._axes, strict=True)]
        return np.round(indices, 6)  # so that what lies on a node needs no neighbours

    def fill(self, *places: Floats) -> None:
        """Run the nodes around these places, where that has not been done."""
        needed = np.zeros(self._shape, bool)
        for place, corner in itertools.product(places, itertools.product((np.floor, np.ceil), repeat=3)):
            needed[tuple(side(row).astype(int) for side, row in zip(corner, place, strict=True))] = True
        new = [node for node in map(tuple, np.argwhere(needed).tolist()) if node not in self.nodes]
        log_speeds, imeps, temperatures = self._axes
        points = [point_at(self._model, math.exp(log_speeds[i]), imeps[j], temperatures[k]) for i, j, k in new]
        self.nodes.update(zip(new, self._run(points) if new else (), strict=True))

    def figure(self, name: str, place: Floats) -> Floats:
        values = np.array([outcome.figures[name] for outcome in self.nodes.values()])
        if name.endswith("blow_by") or values.min() < 0 or values.max() == 0:  # a throttled engine draws gas back up
            return self._between(values, place)
        floor = _FLOOR * values.max()
        return np.maximum(np.exp(self._between(np.log(values + floor), place)) - floor, 0)

    def nearness(self, warning: str, place: Floats) -> Floats:
        """The share that nodes with this warning have in each place's figures."""
        return self._between(np.array([warning in outcome.warnings for outcome in self.nodes.values()], float), place)

    def _between(self, values: Floats, place: Floats) -> Floats:
        table = np.zeros(self._shape)
        table[tuple(np.transpose(list(self.nodes)))] = values
        return map_coordinates(table, place, order=1, mode="nearest")


def _spanning(values: Floats, longest_step: float) -> Floats:
    return np.linspace(values.min(), values.max(), 1 + math.ceil(np.ptp(values) / longest_step - 1e-6))

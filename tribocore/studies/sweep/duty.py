"""A model over many operating points, summed up in one outcome."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tribocore.files.traces.reading import Trace
from tribocore.harness.doubts import model_doubts
from tribocore.harness.fmu import Floats
from tribocore.schema.model import Model
from tribocore.studies.sweep.batch import Outcome, Point

# Changes of log speed, IMEP and temperature that move friction about equally.
_ALIKE = np.array([0.5, 10e5, 25.0])


@dataclass(frozen=True, eq=False)
class Duty:
    model: Model
    conditions: Floats  # rows of speed, IMEP and temperature
    weights: Floats  # of each row in the mean FMEP
    mean: Outcome
    trace: Trace | None = None

    def few_points(self, most: int) -> tuple[Floats, Floats]:
        """Conditions and weights that stand for all: the widest group is halved until there are so many."""
        places = np.column_stack([np.log(self.conditions[:, 0]), self.conditions[:, 1:]]) / _ALIKE

        def centre(rows: Floats, group: np.ndarray) -> Floats:
            return np.average(rows[group], axis=0, weights=self.weights[group])

        groups = [np.flatnonzero(self.weights > 0)]
        while len(groups) < most:
            spreads = np.array([self.weights[group] @ (places[group] - centre(places, group)) ** 2 for group in groups])
            if spreads.max() < 1e-9 * self.weights.sum():
                break
            widest, axis = np.unravel_index(spreads.argmax(), spreads.shape)
            group = groups.pop(widest)
            below = places[group, axis] < centre(places, group)[axis]
            groups += [group[below], group[~below]]
        weights = np.array([self.weights[group].sum() for group in groups])
        return np.array([centre(self.conditions, group) for group in groups]), weights / weights.sum()


def point_at(model: Model, speed: float, imep: float, temperature: float, trace: Trace | None = None) -> Point:
    """The numbers must be within the ranges of [operation]."""
    values = {"speed": float(speed), "imep": float(imep), "temperature": float(temperature)}
    return Point(model.model_copy(update={"operation": model.operation.model_copy(update=values)}), trace)


def engine_doubts(model: Model, own_speed: bool) -> list[str]:
    """Those that `run` has about a model. Its speed is in doubt only if it is run at that."""
    known = model if own_speed else model.changed({"operation.speed": model.operation.speed})
    return model_doubts(known, Model.model_fields.keys() - {"bearing"})


def mean_figures(figures: Mapping[str, Floats], times: Floats, cycles: Floats) -> dict[str, float]:
    """Mean pressures count by cycles and rates by time; a film ratio is the least of all."""

    def mean(name: str, values: Floats) -> float:
        if name.endswith("film_ratio"):
            return float(values[cycles > 0].min())
        return float(np.average(values, weights=cycles if name.endswith("fmep") else times))

    return {name: mean(name, values) for name, values in figures.items()}

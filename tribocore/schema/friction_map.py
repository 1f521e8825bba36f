"""The [friction_map] table: cycle means on a grid. A sweep fills it in."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import model_validator

from tribocore.schema.table import Range, Table, choice, optional_quantity, several

MAX_ALONG = 32
MAX_POINTS = 2048
SWEEP_SOURCE = "A sweep of {fmu} over"  # how the source of a swept map begins, in every release

_ORDER = "at each point; speed varies fastest, then IMEP"


class FrictionMap(Table):
    source: str = choice("Where the figures come from", "")
    swept_volume: float = optional_quantity("Of the cylinders that the map covers", "cm3", 1, 1e8)
    speeds: tuple[Annotated[float, Range.shown_as("rpm", 1, 25000)], ...] = several("Rising crank speeds", MAX_ALONG)
    imeps: tuple[Annotated[float, Range.shown_as("bar", 0, 50)], ...] = several("Rising loads", MAX_ALONG)
    temperatures: tuple[Annotated[float, Range.shown_as("degC", -60, 300)], ...] = several(
        "Rising temperatures", MAX_ALONG
    )
    fmeps: tuple[Annotated[float, Range("bar", 1e-6, 1e10)], ...] = several(f"FMEP {_ORDER}", MAX_POINTS)
    films: tuple[Annotated[float, Range("um", 1e-15, 1)], ...] = several(f"Least film {_ORDER}", MAX_POINTS)
    empirical_fmeps: tuple[Annotated[float, Range("bar", 1e-6, 1e10)], ...] = several(
        f"What the totals add to fmeps, {_ORDER}. Left out: the correlation's for a sweep of Engine, or else nothing",
        MAX_POINTS,
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        axes = (self.speeds, self.imeps, self.temperatures)
        if not all(low < high for axis in axes for low, high in pairwise(axis)):
            raise ValueError("speeds, imeps and temperatures must each rise")
        points = len(self.speeds) * len(self.imeps) * len(self.temperatures)
        if not len(self.fmeps) == len(self.films) == points:
            raise ValueError(f"fmeps and films must each have a value for all {points} points of the grid")
        if len(self.empirical_fmeps) not in (0, points):
            raise ValueError(f"empirical_fmeps must have a value for all {points} points of the grid, or be left out")
        if points and not self.swept_volume:
            raise ValueError("a map needs its swept_volume")
        return self

"""The [engine] and [solver] tables."""

import math
from contextlib import suppress
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from tribocore.schema.table import Range, Table, choice, quantity, several

MAX_CYLINDERS = 16
SHORTEST_ROD = 0.55  # over the stroke


class Engine(Table):
    bore: float = quantity("Cylinder bore", "mm", 30, 1000, default=88)
    stroke: float = quantity("Piston stroke", "mm", 10, 4000, default=84)
    rod_length: float = quantity(
        "Connecting rod, between centres. Left out, it scales with the stroke", "mm", 10, 10000, default=136
    )
    compression_ratio: float = quantity("Geometric compression ratio", "1", 4, 30, default=10.5)
    crankcase_pressure: float = quantity("Absolute pressure below the pistons", "bar", 0.1, 5, default=1)
    cycle: Literal["four-stroke", "two-stroke"] = choice("Working cycle", "four-stroke")
    firing_order: tuple[Annotated[int, Field(ge=1, le=MAX_CYLINDERS, strict=True)], ...] = several(
        "Cylinder numbers in the order of firing; its length is the number of cylinders",
        MAX_CYLINDERS,
        default=(1,),
        least=1,
    )
    firing_intervals: tuple[Annotated[float, Range.shown_as("deg", 0, 720)], ...] = several(
        "Crank angles from each firing to the next, repeated as needed. Left out: even firing", MAX_CYLINDERS
    )
    bank_angle: float = quantity(
        "Makes it a V: even cylinders lean this far forward of odd ones, and each pair shares a throw", "deg", 0, 180, 0
    )
    liner_wear: bool = choice("Whether the liners and ring faces wear in the Engine FMU", False)

    @property
    def main_bearings(self) -> int:
        return math.ceil(len(self.firing_order) / (2 if self.bank_angle else 1)) + 1

    @model_validator(mode="before")
    @classmethod
    def _scale_the_rod(cls, data: Any) -> Any:
        if isinstance(data, dict) and "stroke" in data and "rod_length" not in data:
            stroke, rod = cls.model_fields["stroke"], cls.model_fields["rod_length"]
            with suppress(ValueError):  # the stroke's own check reports it
                return data | {"rod_length": stroke.metadata[-1].read(data["stroke"]) * rod.default / stroke.default}
        return data

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.rod_length < SHORTEST_ROD * self.stroke:
            raise ValueError(
                f"a rod_length of {self.rod_length * 1e3:g} mm is too short for a stroke of "
                f"{self.stroke * 1e3:g} mm. It must be at least {SHORTEST_ROD} times the stroke"
            )
        if sorted(self.firing_order) != list(range(1, len(self.firing_order) + 1)):
            raise ValueError(
                f"firing_order {list(self.firing_order)} must name each cylinder "
                f"from 1 to {len(self.firing_order)} once"
            )
        intervals, cycle = self.firing_intervals, 720 if self.cycle == "four-stroke" else 360
        if intervals:
            total = math.degrees(sum(intervals[turn % len(intervals)] for turn in range(len(self.firing_order))))
            if abs(total - cycle) > 0.05:
                raise ValueError(f"the firing_intervals of all cylinders add up to {total:g} degrees, not {cycle}")
        return self


class Solver(Table):
    max_angle_step: float = quantity("Longest internal step of the crank", "deg", 0.01, 5, default=1)

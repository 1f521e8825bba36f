"""The [engine] and [solver] tables."""

import math
from contextlib import suppress
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationInfo, model_validator

from tribocore.schema.layouts import usual_bank_angle, usual_firing_intervals, usual_firing_order
from tribocore.schema.table import Range, Table, choice, quantity, several, whole

MAX_CYLINDERS = 16
SHORTEST_ROD = 0.55  # over the stroke
LAYOUT_KEYS = ("cylinders", "layout", "bank_angle", "firing_order", "firing_intervals")  # each may follow the others


class Engine(Table):
    bore: float = quantity("Cylinder bore", "mm", 30, 1000, default=88)
    stroke: float = quantity("Piston stroke", "mm", 10, 4000, default=84)
    rod_length: float = quantity(
        "Connecting rod, between centres. Left out, it scales with the stroke", "mm", 10, 10000, default=136
    )
    compression_ratio: float = quantity("Geometric compression ratio", "1", 4, 30, default=10.5)
    crankcase_pressure: float = quantity("Absolute pressure below the pistons", "bar", 0.1, 5, default=1)
    cycle: Literal["four-stroke", "two-stroke"] = choice("Working cycle", "four-stroke")
    fuel: Literal["petrol", "diesel"] = choice("In format 2, what is left out follows it", "petrol")
    cylinders: int = whole("How many. Left out: as many as firing_order has", 1, MAX_CYLINDERS, default=1)
    layout: Literal["in-line", "V", "boxer"] = choice(
        "In a V each pair of cylinders shares a throw; otherwise each has its own. Left out, it follows bank_angle",
        "in-line",
    )
    firing_order: tuple[Annotated[int, Field(ge=1, le=MAX_CYLINDERS, strict=True)], ...] = several(
        "Cylinder numbers in the order of firing. Left out: the usual order for the layout",
        MAX_CYLINDERS,
        default=(1,),
        least=1,
    )
    firing_intervals: tuple[Annotated[float, Range.shown_as("deg", 0, 720)], ...] = several(
        "Crank angles from each firing to the next, repeated as needed. Left out: even firing", MAX_CYLINDERS
    )
    bank_angle: float = quantity(
        "Between the bank of odd cylinders and that of even ones. Left out: the usual one", "deg", 0, 180, default=0
    )
    liner_wear: bool = choice("Whether the liners and ring faces wear in the Engine FMU", False)

    @property
    def cylinders_per_throw(self) -> int:
        return 2 if self.layout == "V" else 1

    @property
    def main_bearings(self) -> int:
        return math.ceil(len(self.firing_order) / self.cylinders_per_throw) + 1

    @model_validator(mode="before")
    @classmethod
    def _complete_the_layout(cls, data: Any, info: ValidationInfo) -> Any:
        """A file must agree with itself. In data that a program has edited, the order and the angle hold."""
        if not isinstance(data, dict):
            return data
        data, strict = dict(data), info.context == "file"
        if isinstance(order := data.get("firing_order"), list | tuple) and not (strict and "cylinders" in data):
            data["cylinders"] = min(max(len(order), 1), MAX_CYLINDERS)
        cylinders, layout = data.get("cylinders", 1), data.get("layout", "in-line")
        if not (type(cylinders) is int and 1 <= cylinders <= MAX_CYLINDERS and layout in ("in-line", "V", "boxer")):
            return data  # their own checks report it
        data.setdefault("bank_angle", f"{usual_bank_angle(layout, cylinders)} deg")
        try:
            angle = cls.model_fields["bank_angle"].metadata[-1].read(data["bank_angle"])
        except ValueError:
            return data
        if not (strict and "layout" in data) and not _fits(layout, angle):
            layout = data["layout"] = "V" if angle else "in-line"
        if "firing_order" not in data:
            two_stroke = data.get("cycle") == "two-stroke"
            data["firing_order"] = usual_firing_order(layout, cylinders, two_stroke)
            intervals = usual_firing_intervals(layout, cylinders, two_stroke, angle)
            data.setdefault("firing_intervals", [f"{gap!r} rad" for gap in intervals])  # a file takes no bare angle
        return data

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
        if self.cylinders != len(self.firing_order):
            raise ValueError(
                f"cylinders is {self.cylinders}, but firing_order has {len(self.firing_order)}. Leave one of them out"
            )
        if not _fits(self.layout, self.bank_angle):
            raise ValueError(
                f'layout = "{self.layout}" contradicts a bank_angle of {math.degrees(self.bank_angle):g} deg. '
                "Leave one of them out"
            )
        if self.layout == "boxer" and self.cylinders % 2:
            raise ValueError(f"a boxer needs an even number of cylinders, not {self.cylinders}. Give cylinders")
        intervals, cycle = self.firing_intervals, 720 if self.cycle == "four-stroke" else 360
        if intervals:
            total = math.degrees(sum(intervals[turn % len(intervals)] for turn in range(len(self.firing_order))))
            if abs(total - cycle) > 0.05:
                raise ValueError(f"the firing_intervals of all cylinders add up to {total:g} degrees, not {cycle}")
        return self


def _fits(layout: str, bank_angle: float) -> bool:
    return math.isclose(bank_angle, math.pi) if layout == "boxer" else (layout == "V") == (bank_angle > 0)


class Solver(Table):
    max_angle_step: float = quantity("Longest internal step of the crank", "deg", 0.01, 5, default=1)

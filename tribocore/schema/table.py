"""How a table of the model file declares its keys. The FMUs' parameters are generated from the same lines."""

import difflib
import math
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, model_validator
from pydantic_core import core_schema

from tribocore.schema.quantities import DISPLAY_UNITS, format_quantity, from_display, parse_quantity


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        for key in data if isinstance(data, dict) else ():
            if key not in cls.model_fields:
                raise ValueError(f"unknown key {key!r}. {nearest(str(key), list(cls.model_fields))}")
        return data


def nearest(name: str, known: list[str]) -> str:
    """The cure for a misspelt name, as a sentence."""
    lowered = {candidate.lower(): candidate for candidate in known}
    close = difflib.get_close_matches(name.lower(), lowered, n=1)
    return f"Did you mean {lowered[close[0]]!r}?" if close else f"Choose from: {', '.join(known[:40])}."


@dataclass(frozen=True)
class Range:
    """The unit and limits of a real number. The limits are in SI."""

    display: str = "1"
    low: float = -math.inf
    high: float = math.inf
    optional: bool = False  # whether 0 is allowed too, and means "not given"

    @classmethod
    def shown_as(cls, display: str, low: float, high: float, optional: bool = False) -> "Range":
        return cls(display, from_display(low, display), from_display(high, display), optional)

    @property
    def unit(self) -> str:
        return DISPLAY_UNITS[self.display].si if self.display in DISPLAY_UNITS else self.display

    def admits(self, value: float) -> bool:
        return (self.low <= value <= self.high and math.isfinite(value)) or (self.optional and value == 0)

    def __str__(self) -> str:
        return f"{format_quantity(self.low, self.display)} to {format_quantity(self.high, self.display)}"

    def read(self, given: Any, from_file: bool = False) -> float:
        """A number in SI, or text with a unit, as a checked number in SI."""
        if isinstance(given, bool) or not isinstance(given, int | float | str):
            raise ValueError(f"{str(given)[:60]} is not a number")
        value = parse_quantity(str(given), self.unit)
        # A limit that was written in another unit must not fail by rounding.
        value = next((end for end in (self.low, self.high) if math.isclose(value, end, rel_tol=1e-12)), value)
        bare = not isinstance(given, str) and self.display != self.unit
        if bare and from_file and self.unit == "rad" and value != 0:
            raise ValueError(f'{given} could be degrees or radians. Write "{given} deg" or "{given} rad"')
        if not self.admits(value):
            cure = f'. A bare number is in {self.unit}: did you mean "{given} {self.display}"?' if bare else ""
            raise ValueError(f"{given!r} is outside the range {self}{cure}")
        return value

    def read_typed(self, text: str) -> float:
        """As `read`, for a command line, where a bare number is in the display unit."""
        value = parse_quantity(text, self.unit, self.display)
        try:
            return self.read(value)
        except ValueError:
            raise ValueError(f"{format_quantity(value, self.display)} is outside the range {self}") from None

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        def validate(given: Any, info: ValidationInfo) -> float:
            return self.read(given, from_file=info.context == "file")

        return core_schema.with_info_before_validator_function(validate, handler(source))


def quantity(description: str, display: str, low: float, high: float, default: float | None = None) -> Any:
    """A real key, with its limits and default in the `display` unit. Without a default it is required."""
    start = ... if default is None else float(from_display(default, display))
    return _with_range(Field(start, description=description), Range.shown_as(display, low, high))


def optional_quantity(description: str, display: str, low: float, high: float) -> Any:
    """A real key that may be left out. It is then 0, in Python and as an FMU parameter."""
    return _with_range(Field(0.0, description=description), Range.shown_as(display, low, high, optional=True))


def whole(description: str, low: int, high: int, default: int) -> Any:
    return Field(default, description=description, ge=low, le=high, strict=True)


def choice(description: str, default: Any) -> Any:
    """A `Literal` or `bool` key. A `Literal`'s FMU enumeration counts from 1, so only ever append to one."""
    return Field(default, description=description)


def several(description: str, capacity: int, default: Any = (), least: int = 0) -> Any:
    """A tuple of tables or numbers. FMU records have room for `capacity` of them."""
    return Field(default, description=description, min_length=least, max_length=capacity)


class Row(Table):
    """A small table that may be written as a list, in the order of its keys."""

    @model_validator(mode="before")
    @classmethod
    def _from_list(cls, data: Any) -> Any:
        if not isinstance(data, list | tuple):
            return data
        if len(data) != len(cls.model_fields):
            raise ValueError(f"expected [{', '.join(cls.model_fields)}], not {len(data)} values")
        return dict(zip(cls.model_fields, data, strict=True))


def _with_range(field: Any, limits: Range) -> Any:
    field.metadata.append(limits)
    return field

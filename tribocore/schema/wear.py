"""The [wear] table: how the liner and the ring faces change with use, and how worn they start."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import model_validator

from tribocore.physics.rings.face import MAX_NODES, MAX_RINGS
from tribocore.physics.rings.liner_oil import LINER_CELLS
from tribocore.schema.liner import Liner
from tribocore.schema.table import Range, Table, choice, quantity, several, whole

MAX_STATES = 12

_Depth = Annotated[float, Range.shown_as("um", 0, 1e5)]
_Position = Annotated[float, Range.shown_as("mm", 0, 1e4)]


def _check_positions(positions: tuple[float, ...], depths: tuple[float, ...], key: str) -> None:
    if positions and (len(positions) != len(depths) or any(a >= b for a, b in pairwise(positions))):
        raise ValueError(f"{key} must rise, and have one value for each of the {len(depths)} depths")


class MeasuredState(Table):
    time: float = quantity("Operating time at which the liner was measured", "h", 0, 1e6)
    liner: Liner


class WornFace(Table):
    depths: tuple[_Depth, ...] = several("Depth lost across a land, from its upper edge down", MAX_NODES)
    positions: tuple[_Position, ...] = several(
        "Of those depths, from the upper edge. Left out: steps that shorten toward the crest", MAX_NODES
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_positions(self.positions, self.depths, "positions")
        return self


class WornStart(Table):
    """What an earlier run has worn off the model's liner and rings."""

    operating_time: float = quantity("Operating time before the start", "h", 0, 1e9, default=0)
    liner_depths: tuple[_Depth, ...] = several(
        "Depth lost, from the top ring's upper reversal to the last ring's lower", LINER_CELLS
    )
    liner_positions: tuple[_Position, ...] = several("Of those depths. Left out: even steps", LINER_CELLS)
    faces: tuple[WornFace, ...] = several("From the top ring down", MAX_RINGS)

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_positions(self.liner_positions, self.liner_depths, "liner_positions")
        return self


class Wear(Table):
    mode: Literal["archard", "measured"] = choice(
        "Whether the liner's finish follows from its wear, or follows wear.states in time", "archard"
    )
    coefficient: float = quantity(
        "Archard's K for the liner, on the asperity load. The default is fitted to one engine", "1", 0, 1e-2, 1.74e-7
    )
    hardness: float = quantity("Of the liner", "GPa", 0.1, 50, default=2.5)
    ring_ratio: float = quantity(
        "Volume that a ring's face loses, over what it wears off the liner", "1", 0, 100, default=0.01
    )
    ring_tilt: float = quantity(
        "How far a ring rocks each way, by twist and piston tilt, which keeps its face curved", "deg", 0, 2, 0.15
    )
    plateau_roughness: float = quantity("Rq of the finish that the rings leave where they cut", "um", 0.005, 5, 0.1)
    stations: int = whole(
        "Stations along the liner's swept length, closer toward its top", 16, LINER_CELLS, default=200
    )
    states: tuple[MeasuredState, ...] = several("The liner as measured, in order of time", MAX_STATES)
    start: WornStart = WornStart()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.mode == "measured" and len(self.states) < 2:
            raise ValueError(
                'mode = "measured" needs two or more [[wear.states]], each like time = "10 h", liner = "run-in-10h"'
            )
        if any(a.time >= b.time for a, b in pairwise(self.states)):
            raise ValueError("the times of the states must rise")
        return self

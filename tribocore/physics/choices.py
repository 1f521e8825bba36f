"""The choices that both the physics and the model file name. Kernels and FMUs know a choice by its number."""

import typing
from typing import Any, Literal

Face = Literal["barrel", "taper", "twin-land", "points"]
PressureLaw = Literal["none", "barus", "roelands"]


def choice_numbers(choices: Any, *names: str) -> list[int]:
    """The places of some names among a Literal's, counted from 1 as FMI's enumerations are."""
    return [typing.get_args(choices).index(name) + 1 for name in names]

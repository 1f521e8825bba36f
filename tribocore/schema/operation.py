"""The [operation] table: the steady point at which the harness runs an engine. No FMU reads it."""

from typing import Literal

from tribocore.schema.table import Row, Table, choice, optional_quantity, quantity, several

MAX_DUTY_POINTS = 32


class DutyPoint(Row):
    speed: float = quantity("Crank speed", "rpm", 1, 25000)
    imep: float = quantity("Load", "bar", 0, 50)
    temperature: float = quantity("Of the liner at mid-stroke", "degC", -60, 300)
    share: float = quantity("Of the time, relative to the other points' shares", "1", 1e-9, 1e9)


class Operation(Table):
    speed: float = quantity("Crank speed", "rpm", 1, 25000, default=3000)
    temperature: float = quantity("Of the liner at mid-stroke, and of the oil supply", "degC", -60, 300, default=100)
    combustion: Literal["petrol", "diesel", "motored"] = choice("Which cycle is made without a trace", "petrol")
    imep: float = quantity("Load of a fired cycle: net indicated mean effective pressure", "bar", 0, 50, default=10)
    intake_pressure: float = optional_quantity(
        "Absolute. Left out: what the load needs, by throttle or boost; 1 bar if motored", "bar", 0.1, 10
    )
    exhaust_pressure: float = optional_quantity(
        "Absolute. Left out: 1 bar, or the intake pressure if that is higher", "bar", 0.5, 10
    )
    burn_midpoint: float = quantity("When half the fuel has burnt, after top dead centre", "deg", -20, 50, default=10)
    burn_duration: float = optional_quantity(
        "Of Wiebe's burn, to 99.9 %. Left out: 55 deg for petrol, 70 deg for diesel", "deg", 5, 100
    )
    burn_shape: float = optional_quantity("Wiebe's m. Left out: 2 for petrol, 0.9 for diesel", "1", 0.1, 5)
    duty: tuple[DutyPoint, ...] = several(
        "[speed, imep, temperature, share] rows, which `tribocore wear` runs in place of one point", MAX_DUTY_POINTS
    )

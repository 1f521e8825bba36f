"""A unit whose every torque is a constant: a brake of 3 N m that counts as solved, two empirical parts, and a lip."""

from toy_part import LIP, advance_lip

from tribocore.components.declaration import Component, Part, output
from tribocore.components.parts.drive import (
    DRIVE_FAULTS,
    GAS_PRESSURE,
    count_friction,
    plan_step,
    reset_drive,
    shaft_variables,
    temperature_input,
)
from tribocore.physics.kernel import kernel


def _own(key, solved):
    return Part(key, key.capitalize(), f"{key}_torque", {f"{key}_torque": output("A constant", "N.m")}, solved=solved)


@kernel
def initialise(unit):
    reset_drive(unit.shaft, unit.drive, unit.status)
    unit.brake_torque, unit.seals_torque, unit.pump_torque = 3.0, 1.0, 4.0
    unit.shaft.film_thickness = 1e-6
    return 0


@kernel
def step(unit, duration):
    fault = plan_step(unit.shaft, unit.drive, unit.status, duration)
    fault = fault or advance_lip(unit.lip, unit.drive.speed, unit.status)
    for _ in range(0 if fault else unit.drive.substeps):
        count_friction(unit.shaft, unit.drive, unit.brake_torque + unit.lip.torque, unit.pump_torque)
    return fault


COMPONENT = Component(
    name="ToyCrank",
    description="Constant torques",
    layout={**shaft_variables("Unused"), "gas_pressure": GAS_PRESSURE, "temperature": temperature_input("Unused")},
    initialise=initialise,
    step=step,
    faults=DRIVE_FAULTS,
    parts=(_own("brake", True), _own("seals", False), _own("pump", False), LIP),
)

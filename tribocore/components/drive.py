"""What the crank-resolved units share: their inputs and outputs, and turning angles into internal steps."""

import math

from tribocore.components.declaration import Node, Scalar, Slip, output, parameters, real_input
from tribocore.physics.kernel import Record, inlined, kernel, record
from tribocore.physics.status import ANGLE_IGNORES_SPEED, COARSE_STEP
from tribocore.schema.engine import Solver
from tribocore.schema.table import Range

MAX_SPEED = 25000 * math.pi / 30
_TURN = 2 * math.pi
_COARSE_ANGLE = math.radians(15) * (1 + 1e-6)
_WRAPPED_WITHIN = 3 * _TURN  # no wrapped angle lies beyond this; 180 to 900 degrees is the widest in use
_MAX_SUBSTEPS = 1_000_000

TOO_FAST, BAD_SPEED, ANGLE_IN_DEGREES = 1, 2, 3
DRIVE_FAULTS = {
    TOO_FAST: "crank_angle changes at {} rpm, above the limit of 25000 rpm. It is probably in degrees; give it in rad.",
    BAD_SPEED: "crank_speed = {} is outside its range, -2618 to 2618 rad/s (25000 rpm). "
    "If it is in rpm, give it in rad/s.",
    ANGLE_IN_DEGREES: "crank_angle advances {} times as fast as crank_speed says. "
    "It is probably in degrees; give it in rad.",
}

DRIVE = record(
    # The plan for the present step: `substeps` internal steps of `substep` seconds, from `angle` at `speed`.
    angle=float,
    speed=float,
    substeps=int,
    substep=float,
    unwrapped=float,  # `angle`, continued through any wraps
    duration=float,  # of the last step; 0 before the first
    travel=float,  # by the speed input, since the angle last agreed with it
)


def temperature_input(description: str, optional: bool = False) -> Scalar:
    limits = Range.shown_as("degC", -60, 300, optional)
    return real_input(description, limits, 0 if optional else 363.15, Slip(-60, 213, "degC"))


def pressure_input(description: str, highest_bar: float, optional: bool = False) -> Scalar:
    limits = Range.shown_as("bar", 0.01, highest_bar, optional)
    return real_input(description, limits, 0 if optional else 1e5, Slip(1e-3, 1e3, "bar"))


CRANK: dict[str, Node] = {
    "crank_angle": real_input(
        "0 at firing top dead centre of cylinder 1; unwrapped, or wrapped at 360 or 720 degrees", Range("deg")
    ),
    "crank_speed": real_input(
        "Read only when use_speed_input is true", Range("rpm", -MAX_SPEED, MAX_SPEED), checked=False
    ),
    "use_speed_input": Scalar("parameter", "boolean", "Read crank_speed, instead of deriving it from the angle"),
    "solver": parameters(Solver),
    "drive": DRIVE,
}
GAS_PRESSURE = pressure_input("Absolute pressure in the cylinder", 1000)
CRANKCASE_PRESSURE = pressure_input("Absolute; 0 leaves it at engine.crankcase_pressure", 5, optional=True)


def friction_outputs(force: str) -> dict[str, Node]:
    """The outputs of every crank-resolved unit; `force` says what its friction_force is."""
    return {
        "friction_force": output(force, "N"),
        "friction_torque": output("At the crankshaft, positive when it resists forward rotation", "N.m"),
        "film_thickness": output("The least gap between mean planes in the unit", "um"),
        "power_loss": output("friction_torque times crank speed", "W"),
        "friction_energy": output("Integral of power_loss over all internal steps", "J"),
        "overloaded": Scalar("output", "boolean", "Whether a contact was overloaded during the last step"),
    }


@kernel
def reset_drive(unit: Record) -> None:
    """Start a unit that has the CRANK variables and the friction outputs."""
    unit.drive.speed = unit.drive.duration = unit.drive.travel = 0.0
    unit.friction_force = unit.friction_torque = unit.power_loss = unit.friction_energy = 0.0
    unit.overloaded = 0
    unit.status.warnings = unit.status.logged = 0


@inlined
def _advance_since_last_step(drive: Record, angle: float) -> float:
    """A leap of over half a turn is either a wrap or a very long step."""
    change, expected = angle - drive.angle, drive.speed * drive.duration
    if min(abs(change), abs(change - expected)) <= math.pi or max(abs(angle), abs(drive.angle)) > _WRAPPED_WITHIN:
        return change
    across_wrap = change - math.copysign(2 * _TURN if abs(change) > _TURN + 1e-9 else _TURN, change)
    short = 1e-9 < abs(across_wrap) < math.radians(150)  # a step of whole turns is not a short one
    as_before = expected != 0 and abs(across_wrap - expected) <= math.pi
    return across_wrap if short or as_before or abs(change) > MAX_SPEED * drive.duration else change


@inlined
def plan_step(unit: Record, duration: float) -> int:
    """Fill in `unit.drive` from the inputs, or return a fault and leave it as it was."""
    drive, status = unit.drive, unit.status
    started = drive.duration > 0
    advance = _advance_since_last_step(drive, unit.crank_angle) if started else 0.0
    if unit.use_speed_input:
        speed = unit.crank_speed
        if not abs(speed) <= MAX_SPEED:
            status.culprit = speed
            return BAD_SPEED
        expected = 0.5 * (speed + drive.speed) * drive.duration
        change = unit.crank_angle - drive.angle
        if started and abs(change) > 0.01 and abs(change - math.degrees(expected)) < 0.01 * abs(change):
            status.culprit = change / expected
            return ANGLE_IN_DEGREES
        drive.travel = drive.travel + expected if abs(advance - expected) > 0.5 * abs(expected) else 0.0
        if abs(drive.travel) > _TURN:
            status.warnings |= ANGLE_IGNORES_SPEED
    else:
        speed = advance / drive.duration if started else 0.0
        if not abs(speed) <= MAX_SPEED * (1 + 1e-6):
            status.culprit = speed * 30 / math.pi
            return TOO_FAST

    sweep = abs(speed) * duration
    if sweep > _COARSE_ANGLE:
        status.warnings |= COARSE_STEP
    # The slack keeps a step of nominally one internal step from splitting through jitter.
    substeps = max(1, int(min(sweep / unit.solver.max_angle_step + 0.98, _MAX_SUBSTEPS)))
    drive.substeps = substeps if started or unit.use_speed_input else 0
    drive.substep = duration / substeps
    drive.unwrapped = drive.unwrapped + advance if started else unit.crank_angle
    drive.angle, drive.speed, drive.duration = unit.crank_angle, speed, duration
    return 0


@inlined
def angle_after(drive: Record, index: int) -> float:
    """The crank angle at the end of the internal step `index`, counted from 0."""
    return drive.angle + drive.speed * drive.substep * (index + 1)

"""What the crank-resolved units share: their inputs and outputs, and turning angles into internal steps."""

import math

from tribocore.components.declaration import (
    NOT_YET_GIVEN,
    Node,
    Scalar,
    Slip,
    Unnamed,
    output,
    parameters,
    real_input,
)
from tribocore.components.faults import Faults
from tribocore.physics.crank.shaft import (
    SIGNAL,
    TRACKER,
    is_lost,
    judge_reading,
    lies_between,
    start_tracking,
    steer,
    track_reading,
)
from tribocore.physics.kernel import Record, inlined, kernel, record
from tribocore.physics.status import (
    ANGLE_IGNORES_SPEED,
    ANGLE_JUMPED,
    ANGLE_LOST,
    ANGLE_TRACKED,
    COARSE_STEP,
    SPEED_CLAMPED,
)
from tribocore.schema.engine import Solver
from tribocore.schema.table import Range

MAX_SPEED = 25000 * math.pi / 30
_TURN = 2 * math.pi
_COARSE_ANGLE = math.radians(40) * (1 + 1e-6)
_WRAPPED_WITHIN = 3 * _TURN  # no wrapped angle lies beyond this; 180 to 900 degrees is the widest in use
_COARSEST_COUNT = math.radians(12)  # of an encoder, whose first may come after any time at all
_MAX_SUBSTEPS = 1_000_000

_LATE_START = (
    "crank_angle jumps from 0 to {}, faster than 25000 rpm. If the model upstream gives 0 until its first step, "
    "give it a start value, or set clamp_inputs."
)
DRIVE_FAULTS = Faults()
TOO_FAST = DRIVE_FAULTS.declare(
    "crank_angle changes at {} rpm, above the limit of 25000 rpm. If it is in degrees, give it in rad. "
    "If it is meant to jump, set clamp_inputs."
)
BAD_SPEED = DRIVE_FAULTS.declare(
    "crank_speed = {} is outside its range, -2618 to 2618 rad/s (25000 rpm). If it is in rpm, give it in rad/s."
)
ANGLE_IN_DEGREES = DRIVE_FAULTS.declare(
    "crank_angle advances {} times as fast as crank_speed says. It is probably in degrees; give it in rad."
)
LATE_START = DRIVE_FAULTS.declare(_LATE_START)
LATE_START_OR_DEGREES = DRIVE_FAULTS.declare(f"{_LATE_START} If it is in degrees, give it in rad.")

DRIVE = record(
    # The plan for the present step: `substeps` internal steps of `substep` seconds, from `angle` at `speed`.
    angle=float,
    speed=float,
    substeps=int,
    substep=float,
    unwrapped=float,  # `angle`, continued through any wraps
    advance=float,  # since the last step began, without any leap
    duration=float,  # of the last step; 0 before the first
    reading=float,  # crank_angle in that step
    offset=float,  # `angle`, less `reading`
    said_speed=float,  # crank_speed in that step; `speed` may differ while it steers
    leapt=int,  # whether crank_angle's last change was too fast to be motion
    # How far each input says that the crank has turned since they last agreed
    by_speed=float,
    by_angle=float,
    signal=SIGNAL,
    tracker=TRACKER,
)


def temperature_input(description: str, optional: bool = False) -> Scalar:
    limits = Range.shown_as("degC", -60, 300, optional)
    return real_input(description, limits, 0 if optional else 363.15, NOT_YET_GIVEN, Slip(-60, 213, "degC"))


def pressure_input(description: str, highest_bar: float, optional: bool = False) -> Scalar:
    limits = Range.shown_as("bar", 0.01, highest_bar, optional)
    return real_input(description, limits, 0 if optional else 1e5, NOT_YET_GIVEN, Slip(1e-3, 1e3, "bar"))


COUPLING: dict[str, Node] = {
    "clamp_inputs": Scalar(
        "parameter", "boolean", "Hold an input that is outside its range at the limit, with one warning, and go on"
    ),
    "friction_scale": Scalar(
        "parameter", "real", "Multiplies the outputs named total_", Range("1", 0, 100), start=1, tunable=True
    ),
    "total_friction_torque": output(
        "The torque to wire: all of the unit's friction, averaged over the last step; positive when it resists", "N.m"
    ),
}
SHAFT_INERTIA = Scalar(
    "parameter",
    "real",
    "The inertia that the importer integrates. Above 0, a stopped engine holds still",
    Range("kg.m2", 0, 1e8),
)
_CRANK: dict[str, Node] = {
    "crank_angle": real_input(
        "0 at firing top dead centre of cylinder 1; unwrapped, or wrapped at 360 or 720 degrees", Range("deg")
    ),
    "crank_speed": real_input(
        "Read only when use_speed_input is true, or use_angle_input is false",
        Range("rpm", -MAX_SPEED, MAX_SPEED),
        checked=False,
    ),
    "use_speed_input": Scalar("parameter", "boolean", "Read crank_speed, instead of deriving it from the angle"),
    "use_angle_input": Scalar(
        "parameter", "boolean", "Read crank_angle. If false, crank_speed is integrated from start_angle", start=1
    ),
    "start_angle": Scalar("parameter", "real", "Where the crank starts if use_angle_input is false", Range("deg")),
    **COUPLING,
    "solver": parameters(Solver),
}
GAS_PRESSURE = pressure_input("Absolute pressure in the cylinder", 1000)
CRANKCASE_PRESSURE = pressure_input("Absolute; 0 leaves it at engine.crankcase_pressure", 5, optional=True)


def shaft_variables(force: str, **instead: Node) -> dict[str, Node]:
    """The records `shaft` and `drive` of every crank-resolved unit; `force` says what its friction_force is."""
    outputs = {
        "friction_force": output(force, "N"),
        "friction_torque": output("At the crankshaft, positive when it resists forward rotation", "N.m"),
        "film_thickness": output("The least gap between mean planes in the unit", "um"),
        "power_loss": output("friction_torque times crank speed", "W"),
        "friction_energy": output("Integral of power_loss over all internal steps", "J"),
        "overloaded": Scalar("output", "boolean", "Whether a contact was overloaded during the last step"),
    }
    return {"shaft": Unnamed(_CRANK | outputs | instead), "drive": DRIVE}


@kernel
def reset_drive(shaft: Record, drive: Record, status: Record) -> None:
    drive.speed = drive.duration = drive.advance = drive.offset = drive.by_speed = drive.by_angle = 0.0
    drive.leapt = 0
    start_tracking(drive.signal, drive.tracker)
    shaft.friction_force = shaft.friction_torque = shaft.power_loss = shaft.friction_energy = 0.0
    shaft.total_friction_torque = 0.0
    shaft.overloaded = 0
    status.warnings = status.logged = 0


@kernel
def plan_step(shaft: Record, drive: Record, status: Record, duration: float) -> int:
    """Fill in `drive` from the inputs, or return a fault and leave it as it was."""
    has_speed = shaft.use_speed_input != 0 or shaft.use_angle_input == 0
    speed = shaft.crank_speed if has_speed else 0.0
    if not (abs(speed) <= MAX_SPEED or (shaft.clamp_inputs and math.isfinite(speed))):
        status.culprit = speed
        return BAD_SPEED
    clamped = abs(speed) > MAX_SPEED
    speed = math.copysign(MAX_SPEED, speed) if clamped else speed

    started = drive.duration > 0
    if not started:
        drive.reading = drive.angle = drive.unwrapped = (
            shaft.crank_angle if shaft.use_angle_input else shaft.start_angle
        )
        drive.speed = speed
    elif shaft.use_angle_input:
        fault = _follow_angle(shaft, drive, status, speed, has_speed, duration)
        if fault:
            return fault
    else:
        drive.advance = 0.5 * (speed + drive.said_speed) * drive.duration
        drive.angle = drive.unwrapped = drive.unwrapped + drive.advance
        drive.speed = speed

    drive.said_speed = speed if has_speed else drive.speed
    sweep = abs(drive.speed) * duration
    status.warnings |= (COARSE_STEP if sweep > _COARSE_ANGLE else 0) | (SPEED_CLAMPED if clamped else 0)
    # The slack keeps a step of nominally one internal step from splitting through jitter.
    substeps = max(1, int(min(sweep / shaft.solver.max_angle_step + 0.98, _MAX_SUBSTEPS)))
    drive.substeps = substeps if started or has_speed else 0
    drive.substep, drive.duration = duration / substeps, duration
    shaft.total_friction_torque = 0.0
    return 0


@inlined
def angle_after(drive: Record, index: int) -> float:
    """The crank angle at the end of the internal step `index`, counted from 0."""
    return drive.angle + drive.speed * drive.substep * (index + 1)


@inlined
def count_friction(shaft: Record, drive: Record, solved: float, empirical: float) -> None:
    """Publish the torques of one internal step, and add them to the energy and to the whole step's mean."""
    shaft.friction_torque, shaft.power_loss = solved, solved * drive.speed
    shaft.friction_energy += shaft.power_loss * drive.substep
    shaft.total_friction_torque += shaft.friction_scale * (solved + empirical) / drive.substeps


@inlined
def _follow_angle(
    shaft: Record, drive: Record, status: Record, said_speed: float, has_speed: bool, duration: float
) -> int:
    tracker, interval = drive.tracker, drive.duration
    advance, travel = _advance_of_reading(drive, shaft.crank_angle), 0.5 * (said_speed + drive.said_speed) * interval
    # The longest time to which the advance may belong.
    span = max(tracker.waited + interval, duration, tracker.longest_step if drive.signal.doubt else 0.0)
    leaps = abs(advance) > MAX_SPEED * (1 + 1e-6) * span
    fault = (
        _degrees_fault(shaft, drive, status, travel)
        if has_speed
        else _leap_fault(shaft, drive, status, advance, span)
        if leaps
        else 0
    )
    if fault:
        return fault

    speed, offset = said_speed if has_speed else drive.speed, 0.0
    if leaps:
        tracker.offset = tracker.waited = 0.0
        status.warnings |= ANGLE_JUMPED if not has_speed and abs(advance) > _COARSEST_COUNT else 0
    else:
        vouched = has_speed and lies_between(advance / interval, drive.said_speed, said_speed)
        smooth = judge_reading(drive.signal, advance, interval, duration, vouched)
        track_reading(tracker, advance, interval, duration, travel, has_speed)
        if smooth and abs(advance) <= MAX_SPEED * (1 + 1e-6) * interval:
            speed = speed if has_speed else advance / interval
        else:
            reached = drive.offset + drive.speed * interval - advance
            offset, speed = steer(tracker, reached, speed if has_speed else tracker.speed, duration)
        if drive.signal.doubt:
            lost = is_lost(tracker) or (abs(advance) > 2 * _COARSE_ANGLE and not has_speed)
            status.warnings |= ANGLE_TRACKED | (ANGLE_LOST if lost else 0)
    if has_speed:
        status.warnings |= _compare_inputs(drive, advance, travel)
    drive.leapt = leaps or (drive.leapt != 0 and advance == 0)
    turned = advance + (offset - drive.offset)
    drive.advance, drive.unwrapped = speed * interval if leaps else turned, drive.unwrapped + turned
    drive.reading, drive.offset, drive.angle, drive.speed = shaft.crank_angle, offset, shaft.crank_angle + offset, speed
    return 0


@inlined
def _advance_of_reading(drive: Record, angle: float) -> float:
    """A leap of over half a turn is either a wrap or a very long step."""
    change, expected = angle - drive.reading, drive.offset + drive.speed * drive.duration
    if min(abs(change), abs(change - expected)) <= math.pi or max(abs(angle), abs(drive.reading)) > _WRAPPED_WITHIN:
        return change
    across_wrap = change - math.copysign(2 * _TURN if abs(change) > _TURN + 1e-9 else _TURN, change)
    short = 1e-9 < abs(across_wrap) < math.radians(150)  # a step of whole turns is not a short one
    as_before = expected != 0 and abs(across_wrap - expected) <= math.pi
    return across_wrap if short or as_before or abs(change) > MAX_SPEED * drive.duration else change


@inlined
def _degrees_fault(shaft: Record, drive: Record, status: Record, travel: float) -> int:
    change = shaft.crank_angle - drive.reading
    # An angle that was held for 57 steps catches up by just as much.
    if drive.tracker.waited > 0 or drive.signal.doubt:
        return 0
    if abs(change) > 0.01 and abs(change - math.degrees(travel)) < 0.01 * abs(change):
        status.culprit = change / travel
        return ANGLE_IN_DEGREES
    return 0


@inlined
def _leap_fault(shaft: Record, drive: Record, status: Record, advance: float, span: float) -> int:
    """One leap may be passed over. Two in a row are a speed that is too high."""
    if not drive.leapt and (shaft.clamp_inputs or abs(advance) <= _COARSEST_COUNT):
        return 0
    if drive.reading == 0 and drive.tracker.largest_advance == 0 and not drive.leapt:
        status.culprit = shaft.crank_angle
        return LATE_START if math.radians(abs(shaft.crank_angle)) > MAX_SPEED * span else LATE_START_OR_DEGREES
    status.culprit = advance / span * 30 / math.pi
    return TOO_FAST


@inlined
def _compare_inputs(drive: Record, advance: float, travel: float) -> int:
    """A warning, once crank_speed has made a whole turn in which crank_angle never agreed with it."""
    drive.by_speed, drive.by_angle = drive.by_speed + travel, drive.by_angle + advance
    if abs(advance - travel) <= 0.5 * abs(travel) or abs(drive.by_angle - drive.by_speed) <= 0.5 * abs(drive.by_speed):
        drive.by_speed = drive.by_angle = 0.0
    return ANGLE_IGNORES_SPEED if abs(drive.by_speed) > _TURN else 0

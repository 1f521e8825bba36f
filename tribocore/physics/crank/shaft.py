"""A shaft's motion from readings of its angle, which may be held, counted, rounded or taken at uneven times.

Differences of a smooth signal are exact, and are left alone. A rough one is followed by an alpha-beta filter with
fading memory. Whatever made it rough, a reading that has just changed is right to within about one step's time, so
the filter takes only those, and remembers for a few steps. The rings keep account of the oil in their path, so the
crank must not jump to each new estimate: it is steered there by its speed.
"""

import math

from tribocore.physics.kernel import Record, inlined, record

# A differenced speed surprises if it changes by more than all three of these together.
_SURPRISING_SHARE = 0.05
_SURPRISING_CHANGE = 0.5  # rad/s
_USUAL_ACCELERATION = 1e3  # rad/s2
_SLOWEST_HOLD = 1e-3  # rad/s; below it, an angle that halts may only have run out of digits
_FIERCEST_ACCELERATION = 1e5  # rad/s2, which no crank reaches
_READINGS_TO_TRUST = 500

_MEMORY = 6.0  # in steps
_STEP_KEPT, _ADVANCE_KEPT = 0.98, 0.995  # of the longest step and the largest advance, at each new reading
_COASTING = 2.0  # times the largest advance: an angle that is later than this has stopped
_MOST_STEERING = 0.25  # of the speed
_MOST_LAG = 1.0  # rad, beyond which the crank jumps after all
_MISFIT_MEMORIES = 16
_MOST_MISFIT = 0.3  # at which noise on the angle costs about 3 % of the rings' friction

SIGNAL = record(
    readings=int,
    speed=float,  # by the last difference
    early_speed=float,  # the same, had the crank been stepped first
    surprise=float,  # its change, if that was surprising
    steady_speed=float,  # the size of the last one that was not
    doubt=int,  # how many more smooth readings it takes to be trusted again
)

TRACKER = record(
    offset=float,  # the angle, less the last reading
    speed=float,
    waited=float,  # since the reading changed
    longest_step=float,
    largest_advance=float,
    misfit=float,  # a running mean of the filter's error, over the angle that it remembers
)


@inlined
def start_tracking(signal: Record, tracker: Record) -> None:
    signal.readings = signal.doubt = 0
    signal.speed = signal.early_speed = signal.surprise = signal.steady_speed = 0.0
    tracker.offset = tracker.speed = tracker.waited = 0.0
    tracker.longest_step = tracker.largest_advance = tracker.misfit = 0.0


@inlined
def lies_between(speed: float, first: float, last: float) -> bool:
    """Whether a step's mean speed agrees with those at its two ends."""
    slack = _SURPRISING_SHARE * abs(speed)
    return min(first, last) - slack <= speed <= max(first, last) + slack


@inlined
def judge_reading(signal: Record, advance: float, interval: float, next_interval: float, vouched: bool) -> bool:
    """Whether `advance` over `interval` can be taken as the speed. `signal.doubt` shows a signal that is rough.

    A real shaft may stop dead, but its speed does not leap one way and then straight back, unless it is
    `vouched` for by a speed signal.
    """
    speed, earlier = advance / interval, signal.speed
    change, size = speed - earlier, max(abs(speed), abs(earlier))
    allowed = _SLOWEST_HOLD if speed == 0 or earlier == 0 else _SURPRISING_CHANGE + _USUAL_ACCELERATION * interval
    surprise = change if signal.readings > 0 and abs(change) > _SURPRISING_SHARE * size + allowed else 0.0
    surprise = 0.0 if vouched and signal.surprise == 0 else surprise
    # Two kinds of impossible leap are not believed until the next reading bears them out: the end of a first hold,
    # and the advance of a crank that is stepped first, and so has been through the step to come.
    early_speed, known = advance / next_interval, earlier if signal.steady_speed else signal.early_speed
    bolts = earlier == 0 and size > 1.5 * signal.steady_speed
    is_early = abs(early_speed - known) < _SURPRISING_SHARE * abs(early_speed)
    suspect = abs(surprise) > _FIERCEST_ACCELERATION * interval and (bolts or is_early)

    if surprise * signal.surprise < 0:
        signal.doubt = _READINGS_TO_TRUST
    elif surprise == 0 and advance != 0:
        signal.doubt = max(signal.doubt - 1, 0)
        signal.steady_speed = abs(speed) if signal.readings > 0 else 0.0
    signal.speed, signal.early_speed, signal.surprise = speed, early_speed, surprise
    signal.readings += 1
    return signal.doubt == 0 and not suspect


@inlined
def track_reading(
    tracker: Record, advance: float, interval: float, next_interval: float, travel: float, has_speed: bool
) -> None:
    """Follow a reading that moved by `advance` in `interval`. With `has_speed`, a speed signal moved by `travel`."""
    tracker.offset += (travel if has_speed else tracker.speed * interval) - advance
    tracker.waited += interval
    if advance != 0 or tracker.speed != 0:  # long steps at rest say nothing of those in motion
        tracker.longest_step = max(tracker.longest_step, interval, next_interval)
    if advance == 0:
        if not has_speed and abs(tracker.offset) > _COASTING * tracker.largest_advance:
            tracker.offset = tracker.speed = 0.0
        return
    if tracker.largest_advance == 0:  # the reading before the first change is of unknown age
        tracker.offset = 0.0
    memory, error = _MEMORY * tracker.longest_step, -tracker.offset
    kept = math.exp(-tracker.waited / memory)
    tracker.offset *= kept * kept
    tracker.speed += (1 - kept) ** 2 * error / tracker.waited
    remembered = abs(travel / interval if has_speed else tracker.speed) * (memory + tracker.waited)
    misfit = abs(error) / max(remembered, abs(error), 1e-300)
    tracker.misfit += (misfit - tracker.misfit) * (1 - kept) / _MISFIT_MEMORIES
    if has_speed:
        tracker.speed = travel / interval
    tracker.largest_advance = max(_ADVANCE_KEPT * tracker.largest_advance, abs(advance))
    tracker.longest_step *= _STEP_KEPT
    tracker.waited = 0.0


@inlined
def steer(tracker: Record, offset: float, speed: float, duration: float) -> tuple[float, float]:
    """The offset and speed for a crank that is at `offset` from the reading, and is meant to turn at `speed`."""
    lag = tracker.offset - offset
    if speed == 0 or abs(lag) > _MOST_LAG:
        return tracker.offset, speed
    most = _MOST_STEERING * abs(speed)
    return offset, speed + min(max(lag / max(_MEMORY * tracker.longest_step, duration), -most), most)


@inlined
def is_lost(tracker: Record) -> bool:
    return tracker.misfit > _MOST_MISFIT

"""The massless journal: at the end of each step its centre lies where film and asperities carry the load.

Its velocity is the backward difference of second order (BDF2), so a step of any length is stable. Newton's
method finds the centre; its steps follow the shell's curve, and never close more than part of the gap.
"""

import math

from tribocore.physics.bearings.field import solve_field
from tribocore.physics.bearings.film import FILM, MEMORY, carried_load, flood, recall, remember, summarise_field
from tribocore.physics.bearings.gradient import foresee_pressure, load_gradient
from tribocore.physics.bearings.map import MAP, mapped_load, squeeze_size, summarise_map
from tribocore.physics.bearings.shell import SHELL, least_rigid_gap
from tribocore.physics.kernel import Record, inlined, kernel, record

_MAX_TRIALS = 300
_MAX_BISECTIONS = 25
_MAX_RETREATS = 6
_MAX_UNSETTLED = 10  # fields that did not converge, each of which is dear
# After this many trials, steps shorten when they turn back, and one that leads uphill follows the force instead.
_PATIENCE = 30
_LONGEST_STEP, _SHORTEST_REACH = 0.5, 0.003  # in clearances
_NARROWING = 0.97  # of the longest step, with each further trial of a field
_NEAR_SHELL = 0.8  # the eccentricity beyond which steps are bent
_MAX_STEP_GROWTH = 2.0  # beyond this ratio of successive steps, BDF2 gives way to backward Euler

SUPPORT = record(
    shell=SHELL,
    mapped=int,
    tolerance=float,  # the share of the load that may be left unbalanced
    map=MAP,
)

JOURNAL = record(
    x=float,  # of its centre, in clearances
    y=float,
    moved_x=float,  # in the last step
    moved_y=float,
    duration=float,  # of the last step; 0 before the first
    anchor_x=float,  # its velocity is the field's rate times its distance from here
    anchor_y=float,
    touch_x=float,  # the load that the asperities carry
    touch_y=float,
    film=FILM,
    memory=MEMORY,  # untouched on the map
)


@kernel
def centre_journal(journal: Record, support: Record) -> None:
    journal.x = journal.y = journal.moved_x = journal.moved_y = journal.duration = 0.0
    journal.anchor_x = journal.anchor_y = journal.touch_x = journal.touch_y = 0.0
    flood(journal.memory, support.shell)


@kernel
def move_journal(journal: Record, support: Record, field: Record, load_x: float, load_y: float, step: float) -> bool:
    """Advance by `step` seconds, or to the steady state if that is infinite. False if no balance was found.

    The caller sets the field's viscosity, speed and supply.
    """
    shell, start_x, start_y = support.shell, journal.x, journal.y
    step_x, step_y = _begin_step(journal, support, field, step)
    area, load = 2 * shell.radius * shell.width, math.sqrt(load_x * load_x + load_y * load_y)
    film_scale = field.viscosity * area * (shell.radius / shell.clearance) ** 2
    allowed = support.tolerance * (load + 1e-4 * (film_scale * abs(field.speed) + area * field.supply))
    # A faint drag gives a journal that has left its pad a definite place.
    drag = 1e-7 * film_scale * (field.rate + abs(field.speed))
    give = 0.5 * shell.compliance * load / area

    # Each Newton step starts from a base, and is taken to a `share` that lies between `short` and `long`.
    base_x, base_y, base_error, base_push = start_x, start_y, math.inf, 0.0
    share, short, long, tries, unsettled, balanced = 1.0, 0.0, math.inf, 0, 0, False
    reach = _LONGEST_STEP
    for trial in range(_MAX_TRIALS):
        x, y, safe = _stepped(support, base_x, base_y, share * step_x, share * step_y, give)
        journal.x, journal.y, share, settled = x, y, share * safe, True
        if support.mapped:
            film_x, film_y, journal.touch_x, journal.touch_y = _on_map(journal, support, field, x, y)
        else:
            if trial > 0:
                foresee_pressure(field, shell, x - base_x, y - base_y)
            settled = solve_field(field, shell, x, y)
            film_x, film_y, journal.touch_x, journal.touch_y = carried_load(field, shell)
        carried_x, carried_y = film_x + journal.touch_x, film_y + journal.touch_y
        lack_x = load_x - carried_x - drag * (x - journal.anchor_x)
        lack_y = load_y - carried_y - drag * (y - journal.anchor_y)
        error = math.sqrt(lack_x * lack_x + lack_y * lack_y)
        balanced, unsettled = error <= allowed and settled, unsettled + (not settled)
        if trial > _PATIENCE and settled and not support.mapped:
            # Among the streaks of a starved film the drag's own place is hard to find, and any as good will do.
            faint = drag * math.hypot(x - journal.anchor_x, y - journal.anchor_y)
            balanced |= math.hypot(load_x - carried_x, load_y - carried_y) <= allowed + faint
        if balanced or unsettled > _MAX_UNSETTLED:
            break

        # A ruptured film can be a million times softer than a whole one, so the error may have to grow on the way.
        # The step is then judged by the unbalanced force along it, which falls steadily in a squeezed film.
        if trial > 0 and not (settled and error < 0.9 * base_error):
            push, tries = lack_x * step_x + lack_y * step_y, tries + 1
            if settled and base_push > 0:
                overshot = push < -0.5 * base_push
                if tries < _MAX_BISECTIONS and (overshot or (push > 0.8 * base_push and long < math.inf)):
                    short, long = (short, share) if overshot else (share, long)
                    share = 0.5 * (short + long) if short > 0 else 0.25 * long
                    continue
            elif tries < _MAX_RETREATS and not (settled and error < base_error):
                share *= 0.4
                continue

        if support.mapped:
            xx, yx, xy, yy = _map_gradient(journal, support, field, carried_x, carried_y)
        else:
            xx, yx, xy, yy = load_gradient(field, shell)
        xx, yy = xx + drag, yy + drag
        determinant = abs(xx * yy - xy * yx)  # if it is negative, Newton's own step leads uphill
        step_x, step_y = (yy * lack_x - xy * lack_y) / determinant, (xx * lack_y - yx * lack_x) / determinant
        size = abs(step_x) + abs(step_y)
        if size < 1e-11:
            balanced = settled
            break
        if not size < math.inf or (trial > _PATIENCE and lack_x * step_x + lack_y * step_y <= 0):
            step_x, step_y = _LONGEST_STEP * lack_x / error, _LONGEST_STEP * lack_y / error
        if trial > _PATIENCE:
            turns_back = (x - base_x) * step_x + (y - base_y) * step_y < 0
            reach = max(0.5 * reach, _SHORTEST_REACH) if turns_back else min(1.2 * reach, _LONGEST_STEP)
            if not support.mapped:  # a starved film can lead the steps round a loop, with few turns back
                reach = min(reach, _LONGEST_STEP * _NARROWING ** (trial - _PATIENCE))
        # A coating that is still pressed in leaves room, though the load may have gone.
        give = 0.5 * shell.compliance * max(load, math.sqrt(carried_x * carried_x + carried_y * carried_y)) / area
        base_x, base_y, base_error, base_push = x, y, error, lack_x * step_x + lack_y * step_y
        share, short, long, tries = min(1.0, reach / math.sqrt(step_x * step_x + step_y * step_y)), 0.0, math.inf, 0

    journal.moved_x, journal.moved_y, journal.duration = journal.x - start_x, journal.y - start_y, step
    if support.mapped:
        speed_x, speed_y = field.rate * (journal.x - journal.anchor_x), field.rate * (journal.y - journal.anchor_y)
        summarise_map(journal.film, support.map, field, shell, journal.x, journal.y, speed_x, speed_y)
    else:
        summarise_field(journal.film, field, shell)
        remember(journal.memory, field, shell)
    return balanced


@inlined
def _begin_step(journal: Record, support: Record, field: Record, step: float) -> tuple[float, float]:
    """Set the rate and the anchors of the time derivative, and return a guess at the journal's move."""
    shell = support.shell
    closing = (journal.moved_x * journal.x + journal.moved_y * journal.y) * shell.clearance
    # The last step foretells nothing of a much longer one, nor after the journal has struck the shell.
    smooth = step <= _MAX_STEP_GROWTH * journal.duration and step < math.inf and closing < 0.5 * journal.film.thickness
    growth = step / journal.duration if smooth else 0.0
    ratio = 0.0 if shell.conserves_mass else growth  # oil fractions could turn negative at second order
    lead = ratio * ratio / (1 + 2 * ratio)
    field.rate = (1 + 2 * ratio) / ((1 + ratio) * step)
    journal.anchor_x, journal.anchor_y = journal.x + lead * journal.moved_x, journal.y + lead * journal.moved_y
    if not support.mapped:
        recall(field, journal.memory, shell, lead)
    return growth * journal.moved_x, growth * journal.moved_y


@kernel
def _stepped(
    support: Record, x: float, y: float, step_x: float, step_y: float, give: float
) -> tuple[float, float, float]:
    """Where a step leads, and the share of it that was safe to take. A coating adds `give` to the room."""
    radius, length = math.sqrt(x * x + y * y), math.sqrt(step_x * step_x + step_y * step_y)
    room = _room(support, x, y)
    share = min(1.0, _LONGEST_STEP / length)
    for _ in range(60):
        new_x, new_y = x + share * step_x, y + share * step_y
        if radius > _NEAR_SHELL:
            # Bend the step around the shell, so that only its outward part changes the eccentricity.
            bend = (radius + share * (step_x * x + step_y * y) / radius) / math.sqrt(new_x * new_x + new_y * new_y)
            new_x, new_y = bend * new_x, bend * new_y
        if _room(support, new_x, new_y) > room - 0.7 * abs(room) - give:
            return new_x, new_y, share
        share *= 0.5
    return x, y, 0.0


@inlined
def _room(support: Record, x: float, y: float) -> float:
    if support.mapped:
        return support.shell.clearance * (1 - math.sqrt(x * x + y * y))
    return least_rigid_gap(support.shell, x, y)


@inlined
def _on_map(journal: Record, support: Record, field: Record, x: float, y: float) -> tuple[float, float, float, float]:
    speed_x, speed_y = field.rate * (x - journal.anchor_x), field.rate * (y - journal.anchor_y)
    return mapped_load(support.map, field, support.shell, x, y, speed_x, speed_y)


@inlined
def _map_gradient(
    journal: Record, support: Record, field: Record, carried_x: float, carried_y: float
) -> tuple[float, float, float, float]:
    """By differences over a distance that is small beside both the gap and the step's squeeze."""
    x, y = journal.x, journal.y
    speed_x, speed_y = field.rate * (x - journal.anchor_x), field.rate * (y - journal.anchor_y)
    travel = squeeze_size(support.map, field, x, y, speed_x, speed_y) / (field.rate + abs(field.speed))
    nudge = max(1e-6 * min(1 - math.sqrt(x * x + y * y), travel), 1e-14)
    film_x, film_y, touch_x, touch_y = _on_map(journal, support, field, x + nudge, y)
    xx, yx = (film_x + touch_x - carried_x) / nudge, (film_y + touch_y - carried_y) / nudge
    film_x, film_y, touch_x, touch_y = _on_map(journal, support, field, x, y + nudge)
    return xx, yx, (film_x + touch_x - carried_x) / nudge, (film_y + touch_y - carried_y) / nudge

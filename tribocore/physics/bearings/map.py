"""The film of a bearing that is the same all round, tabulated by the field solver.

Seen from a frame that turns at half the journal's speed, there is only squeeze. The film's force is then
proportional to the viscosity and to the journal's speed in that frame, and depends otherwise on just the
eccentricity (the rows) and the direction of that motion (the columns).
"""

import math

from tribocore.physics.bearings.block_cycle import LANES
from tribocore.physics.bearings.field import column_mean, measure_gaps, measure_slopes, solve_field
from tribocore.physics.bearings.film import FILM, carried_load, summarise_field
from tribocore.physics.bearings.shell import describe_grid, neighbours
from tribocore.physics.bearings.stations import SHARES, STATIONS, station_shift
from tribocore.physics.kernel import Record, inlined, kernel, record
from tribocore.physics.surfaces.contact import CONTACT, CONTACT_STEPS, asperity_area, asperity_pressure
from tribocore.physics.surfaces.flow_factors import between

ROWS, DIRECTIONS = 48, 40  # intervals
OUTWARD, ONWARD, PEAK, FLOW = range(4)
_NODES = 96
_CONTACT_POINTS = 48

MAP = record(
    cushion=float,  # roughness over clearance, which keeps the scales finite as the gap closes
    first_place=float,
    rows_per_place=float,
    squeeze=(float, (ROWS + 1, DIRECTIONS + 1, 4)),
    wedge=(float, ROWS + 1),  # rough surfaces drag along more or less oil than half their speed would
    shear=(float, ROWS + 1),
    line=CONTACT,  # against the least gap: the asperities' force and area, summed around the shell
    film=FILM,  # scratch
)


@kernel
def tabulate_map(table: Record, field: Record, shell: Record) -> bool:
    """Fill the table, using the shell's grid as scratch. False if a solution did not settle."""
    table.cushion = shell.contact.roughness / shell.clearance
    table.first_place = (1 + table.cushion) ** 0.25
    table.rows_per_place = ROWS / (table.first_place - (1.01 * table.cushion) ** 0.25)
    field.viscosity, field.supply, shell.count = 1.0, 0.0, _NODES
    for i in range(_NODES):
        for j in range(LANES):
            field.pressure[i, j], field.fraction[i, j] = 0.0, 1.0
    settled = True
    for row in range(ROWS + 1):
        room = (table.first_place - row / table.rows_per_place) ** 4
        eccentricity, root = max(1 + table.cushion - room, 0.0), math.sqrt(room)
        _focus_grid(shell, room)
        for count in range(DIRECTIONS + 2):
            # To and fro, so that each solution starts from a close one; pure rotation comes last.
            turning = count > DIRECTIONS
            column = DIRECTIONS // 2 if turning else count if row % 2 else DIRECTIONS - count
            outward = 2 * column / DIRECTIONS - 1
            field.speed, field.rate = (-1.0, 0.0) if turning else (0.0, 1.0)
            _squeeze(field, shell, eccentricity, outward * root, 1 - abs(outward))
            settled &= solve_field(field, shell, eccentricity, 0.0)
            load_x, load_y, _, _ = carried_load(field, shell)
            summarise_field(table.film, field, shell)
            entry = table.squeeze[row, column]
            if turning:
                squeezed = 0.5 * eccentricity * math.hypot(entry[OUTWARD] / room, entry[ONWARD] / root)
                table.wedge[row] = math.hypot(load_x, load_y) / squeezed if row > 0 else 1.0
                table.shear[row] = table.film.shear_torque * root
            else:
                entry[OUTWARD], entry[ONWARD] = load_x * room, load_y * root
                entry[PEAK], entry[FLOW] = table.film.peak_pressure * room * root, table.film.side_flow
    table.wedge[0] = table.wedge[1]
    # A centred journal has no direction of its own, so the grid must leave no trace of one.
    damping = table.squeeze[0, DIRECTIONS // 2, ONWARD]
    for column in range(DIRECTIONS + 1):
        outward = 2 * column / DIRECTIONS - 1
        table.squeeze[0, column, OUTWARD] = damping * outward * (1 + table.cushion)
        table.squeeze[0, column, ONWARD] = damping * (1 - abs(outward))
    _tabulate_line_contact(table.line, shell)
    return settled


@kernel
def mapped_load(
    table: Record, field: Record, shell: Record, x: float, y: float, speed_x: float, speed_y: float
) -> tuple[float, float, float, float]:
    """`carried_load` for a journal at (x, y) clearances that moves at the given clearances a second."""
    eccentricity, out_x, out_y = _line_of_centres(x, y)
    room, root, row, down = _row(table, eccentricity)
    outward, onward = _squeeze_speed(table, field, eccentricity, out_x, out_y, speed_x, speed_y, row, down)
    size, column, along = _column(outward, onward, root)
    radial = field.viscosity * size * _entry(table, row, down, column, along, OUTWARD) / room
    lateral = math.copysign(field.viscosity * size, onward) * _entry(table, row, down, column, along, ONWARD) / root
    if shell.uneven:
        touch_x, touch_y = _uneven_touch(table, shell, x, y)
    else:
        touch = asperity_pressure(table.line, shell.clearance * (1 - eccentricity))[0]
        touch_x, touch_y = touch * out_x, touch * out_y
    return radial * out_x - lateral * out_y, radial * out_y + lateral * out_x, touch_x, touch_y


@kernel
def squeeze_size(table: Record, field: Record, x: float, y: float, speed_x: float, speed_y: float) -> float:
    """How fast the journal squeezes the film, in clearances a second."""
    eccentricity, out_x, out_y = _line_of_centres(x, y)
    _, _, row, down = _row(table, eccentricity)
    outward, onward = _squeeze_speed(table, field, eccentricity, out_x, out_y, speed_x, speed_y, row, down)
    return abs(outward) + abs(onward)


@kernel
def summarise_map(
    film: Record, table: Record, field: Record, shell: Record, x: float, y: float, speed_x: float, speed_y: float
) -> None:
    eccentricity, out_x, out_y = _line_of_centres(x, y)
    room, root, row, down = _row(table, eccentricity)
    outward, onward = _squeeze_speed(table, field, eccentricity, out_x, out_y, speed_x, speed_y, row, down)
    size, column, along = _column(outward, onward, root)
    gap, viscosity = shell.clearance * (1 - eccentricity), field.viscosity
    film.thickness, film.thinnest_x, film.thinnest_y, film.unresolved = gap, out_x, out_y, 0
    film.peak_pressure = viscosity * size * _entry(table, row, down, column, along, PEAK) / (room * root)
    film.side_flow = size * _entry(table, row, down, column, along, FLOW)
    if shell.groove_share > 0:
        cube = shell.clearance**3 * (1 + 1.5 * eccentricity**2)
        lands = shell.width * (1 - shell.groove_share)
        film.side_flow += 2 * math.pi * shell.radius * cube * field.supply / (3 * viscosity * lands)
    film.shear_torque = viscosity * abs(field.speed) * between(table.shear[row], table.shear[row + 1], down) / root
    work = outward * _entry(table, row, down, column, along, OUTWARD) / room
    work += abs(onward) * _entry(table, row, down, column, along, ONWARD) / root
    film.pumping_loss = max(viscosity * size * work * shell.clearance, 0.0)
    film.contact_load, film.contact_area = asperity_pressure(table.line, gap)[0], asperity_area(table.line, gap)
    film.contact_pressure = asperity_pressure(shell.contact, gap)[0]
    film.middle_gap = gap
    if shell.uneven:
        _summarise_stations(film, table, shell, x, y)


@inlined
def _station(shell: Record, station: int, x: float, y: float) -> tuple[float, float, float]:
    """The least gap at a station across the width, and the direction toward it."""
    shift_x, shift_y, depth = station_shift(shell, station)
    eccentricity, out_x, out_y = _line_of_centres(x + shift_x, y + shift_y)
    return shell.clearance * (1 - eccentricity) + depth, out_x, out_y


@kernel
def _uneven_touch(table: Record, shell: Record, x: float, y: float) -> tuple[float, float]:
    touch_x = touch_y = 0.0
    for station in range(STATIONS):
        gap, out_x, out_y = _station(shell, station, x, y)
        touch = SHARES[station] * asperity_pressure(table.line, gap)[0]
        touch_x, touch_y = touch_x + touch * out_x, touch_y + touch * out_y
    return touch_x, touch_y


@kernel
def _summarise_stations(film: Record, table: Record, shell: Record, x: float, y: float) -> None:
    """Replace the middle plane's least gap and contact with those of the whole width."""
    film.contact_load = film.contact_area = film.contact_pressure = 0.0
    for station in range(STATIONS):
        gap, out_x, out_y = _station(shell, station, x, y)
        film.contact_load += SHARES[station] * asperity_pressure(table.line, gap)[0]
        film.contact_area += SHARES[station] * asperity_area(table.line, gap)
        film.contact_pressure += SHARES[station] * asperity_pressure(shell.contact, gap)[0]
        if gap < film.thickness:
            film.thickness, film.thinnest_x, film.thinnest_y = gap, out_x, out_y


@inlined
def _line_of_centres(x: float, y: float) -> tuple[float, float, float]:
    eccentricity = math.sqrt(x * x + y * y)
    return (eccentricity, x / eccentricity, y / eccentricity) if eccentricity > 1e-100 else (0.0, 1.0, 0.0)


@inlined
def _row(table: Record, eccentricity: float) -> tuple[float, float, int, float]:
    """The cushioned gap and its root, by which the entries are scaled; the row, and the next one's weight."""
    room = 1 - eccentricity + table.cushion
    root = math.sqrt(room)
    place = (table.first_place - math.sqrt(root)) * table.rows_per_place
    row = min(max(int(place), 0), ROWS - 1)
    return room, root, row, min(place - row, 1.0)


@inlined
def _squeeze_speed(
    table: Record,
    field: Record,
    eccentricity: float,
    out_x: float,
    out_y: float,
    speed_x: float,
    speed_y: float,
    row: int,
    down: float,
) -> tuple[float, float]:
    whirl = 0.5 * field.speed * between(table.wedge[row], table.wedge[row + 1], down)
    return speed_x * out_x + speed_y * out_y, speed_y * out_x - speed_x * out_y - whirl * eccentricity


@inlined
def _column(outward: float, onward: float, root: float) -> tuple[float, int, float]:
    """Directions lie on a diamond, which makes the interpolation exact for a force linear in the velocity."""
    size = abs(outward) / root + abs(onward) + 1e-100
    place = (outward / (root * size) + 1) * (DIRECTIONS / 2)
    column = min(max(int(place), 0), DIRECTIONS - 1)
    return size, column, place - column


@inlined
def _entry(table: Record, row: int, down: float, column: int, along: float, channel: int) -> float:
    near = between(table.squeeze[row, column, channel], table.squeeze[row, column + 1, channel], along)
    far = between(table.squeeze[row + 1, column, channel], table.squeeze[row + 1, column + 1, channel], along)
    return between(near, far, down)


@kernel
def _focus_grid(shell: Record, room: float) -> None:
    """Crowd the columns around the thinnest film, at angle 0."""
    crowding = min(room, 1.0) ** 0.35
    for i in range(shell.count):
        half = math.pi * ((i + 0.5) / shell.count - 0.5)
        shell.angle[i] = 2 * math.atan2(crowding * math.sin(half), math.cos(half))
    describe_grid(shell)


@kernel
def _squeeze(field: Record, shell: Record, eccentricity: float, speed_x: float, speed_y: float) -> None:
    """Anchor the film so that, at a rate of 1, the journal moves at this velocity."""
    measure_gaps(field, shell, eccentricity, 0.0)
    measure_slopes(field, shell)
    for i in range(shell.count):
        _, _, behind, ahead = neighbours(field, shell, i)
        back = shell.clearance * (speed_x * shell.face_cosine[behind] + speed_y * shell.face_sine[behind])
        front = shell.clearance * (speed_x * shell.face_cosine[ahead] + speed_y * shell.face_sine[ahead])
        back = field.value[behind].held + field.slope[behind].held * back
        front = field.value[ahead].held + field.slope[ahead].held * front
        for j in range(LANES):
            field.anchor[i, j] = column_mean(shell, behind, ahead, back, front)


@kernel
def _tabulate_line_contact(line: Record, shell: Record) -> None:
    contact, clearance = shell.contact, shell.clearance
    strip = shell.radius * shell.width * (1 - shell.groove_share)
    line.reach, line.steps_per_metre, line.closest = contact.reach, contact.steps_per_metre, contact.closest
    line.barrier = contact.barrier * strip * math.sqrt(2 * contact.closest / clearance)
    for index in range(CONTACT_STEPS + 2):
        least = index / contact.steps_per_metre
        offset = max(clearance - least, 1e-3 * clearance)
        step = math.acos(min(max(1 - (contact.reach - least) / offset, -1.0), 1.0)) / _CONTACT_POINTS
        force = area = 0.0
        for point in range(_CONTACT_POINTS):
            cosine = math.cos((point + 0.5) * step)
            gap = max(least + offset * (1 - cosine), contact.closest)
            force += asperity_pressure(contact, gap)[0] * cosine
            area += asperity_area(contact, gap)
        line.pressure[index], line.area[index] = 2 * step * strip * max(force, 0.0), 2 * step * strip * area

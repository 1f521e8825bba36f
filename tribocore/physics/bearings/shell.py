"""A bearing's shell: its shape, its surfaces, and a grid that follows its features.

Angles run from the shell's x axis toward its y axis. Columns of nodes stand around the shell, with a face
midway between each pair; face i follows column i. Lanes run from the mid-plane to just short of the edge.
"""

import math

import numpy as np

from tribocore.physics.bearings.block_cycle import LANES
from tribocore.physics.bearings.limits import MAX_COLUMNS, MAX_PATCHES
from tribocore.physics.bearings.stations import STATIONS, station_opening
from tribocore.physics.kernel import Record, inlined, kernel, record
from tribocore.physics.surfaces.contact import CONTACT
from tribocore.physics.surfaces.flow_factors import FLOW_FACTORS

PAD, FEED, RECESS = range(3)
TURN = 2 * math.pi

AROUND = (float, MAX_COLUMNS)

PATCH = record(
    kind=int,
    angle=float,  # of its middle
    arc=float,
    size=float,  # a feed's share of the width, or a recess's depth
)

SHELL = record(
    radius=float,
    width=float,
    clearance=float,
    ovality=float,
    two_arcs=int,  # whether that is a lemon bore's
    split_angle=float,
    wave_amplitude=float,
    wave_count=float,
    wave_angle=float,
    compliance=float,  # of the coating: deflection over pressure
    uneven=int,  # whether the gap changes across the width, by the next three
    edge_shift_x=float,  # of a misaligned journal's centre at one edge, in clearances
    edge_shift_y=float,
    crown=float,
    sealed=int,  # whether no oil passes the edges
    micropolar_length=float,
    coupling_number=float,
    conserves_mass=int,
    groove_share=float,  # of the width, for a circumferential groove
    patch_count=int,
    patches=(PATCH, MAX_PATCHES),
    contact=CONTACT,
    flow=FLOW_FACTORS,
    # Columns
    count=int,
    angle=(float, MAX_COLUMNS + 1),
    cosine=AROUND,
    sine=AROUND,
    fed=(int, MAX_COLUMNS),  # how many lanes, from the middle, are at supply pressure
    vented=(int, MAX_COLUMNS),  # at or beyond a pad's end, so flooded at ambient pressure
    # Faces
    length=AROUND,  # from column to column
    face_cosine=AROUND,
    face_sine=AROUND,
    centred_gap=AROUND,
    land=AROUND,  # the share of the width that is not groove
    on_pad=AROUND,
    # Lanes, each standing for itself and its mirror image
    position=(float, LANES + 1),  # from the mid-plane; the last is the edge
    breadth=(float, LANES),
    weight=(float, LANES),  # for integrating pressure over the width
    leak=(float, LANES),  # 2 / the distance to the next lane out
)

# Closer toward the edge, where a thin film's pressure falls steeply. It does so beside a groove or a hole too.
_LANE_PLACES = np.array([0.0, 0.3, 0.56, 0.76, 0.89, 0.96, 1.0])
_LAND_PLACES = np.array([0.0, 0.14, 0.44, 0.76, 0.95, 1.0])
_OFF_PAD_DENSITY = 0.15
_SLACK = 1e-4  # rad, within which two edges are one; an importer may keep only six digits of each


@kernel
def add_patch(shell: Record, kind: int, angle: float, arc: float, size: float) -> None:
    patch = shell.patches[shell.patch_count]
    patch.kind, patch.angle, patch.arc, patch.size = kind, angle, min(arc, TURN), size
    shell.patch_count += 1


@inlined
def wrapped(angle: float) -> float:
    """The same direction, from -pi to pi."""
    return angle - TURN * math.floor(angle / TURN + 0.5)


@kernel
def lay_grid(shell: Record, nodes: int) -> None:
    """About `nodes` columns, with one on every edge of a feature and few between the pads."""
    edges = shell.length  # free until the grid is described
    count = 0
    for index in range(2 * shell.patch_count):
        patch = shell.patches[index // 2]
        edge = wrapped(patch.angle + (index % 2 - 0.5) * patch.arc)
        known = False
        for other in range(count):
            known |= abs(wrapped(edge - edges[other])) < _SLACK
        if not known:
            place = count
            while place > 0 and edges[place - 1] > edge:
                edges[place] = edges[place - 1]
                place -= 1
            edges[place] = edge
            count += 1
    if count == 0:
        edges[0], count = -math.pi, 1
    edges[count] = edges[0] + TURN

    total = 0.0
    for index in range(count):
        total += _weighted_arc(shell, edges[index], edges[index + 1])
    shell.count = 0
    for index in range(count):
        start, end = edges[index], edges[index + 1]
        parts = max(1, int(nodes * _weighted_arc(shell, start, end) / total + 0.5))
        for part in range(parts):
            shell.angle[shell.count] = start + (end - start) * part / parts
            shell.count += 1
    _lay_lanes(shell)
    describe_grid(shell)


@kernel
def describe_grid(shell: Record) -> None:
    """Work out the columns and faces from the columns' angles."""
    shell.angle[shell.count] = shell.angle[0] + TURN
    for i in range(shell.count):
        angle, middle = shell.angle[i], 0.5 * (shell.angle[i] + shell.angle[i + 1])
        shell.cosine[i], shell.sine[i] = math.cos(angle), math.sin(angle)
        shell.face_cosine[i], shell.face_sine[i] = math.cos(middle), math.sin(middle)
        shell.length[i] = shell.radius * (shell.angle[i + 1] - angle)
        shell.vented[i], shell.on_pad[i] = not _on_pad(shell, angle), _on_pad(shell, middle)
        from_wave = wrapped(middle - shell.wave_angle - math.pi) + math.pi
        gap = shell.clearance + shell.ovality * bore_relief(middle - shell.split_angle, shell.two_arcs)
        gap -= shell.wave_amplitude * math.sin(shell.wave_count * from_wave)
        fed, land = 0, 1.0
        for index in range(shell.patch_count):
            patch = shell.patches[index]
            if patch.kind == FEED and _inside(patch, angle) > -_SLACK:
                fed = max(fed, _nearest_lane(shell, patch.size) + 1)
            if patch.kind == FEED and _inside(patch, middle) > -_SLACK:
                land = min(land, 1 - patch.size)
            if patch.kind == RECESS and _inside(patch, middle) > 0:
                gap += patch.size
        shell.centred_gap[i], shell.fed[i], shell.land[i] = gap, fed, land


@inlined
def bore_relief(from_split: float, two_arcs: int) -> float:
    """The share of the ovality that a bore adds to the gap, at an angle a [rad] from its split line.

        an ellipse: cos(a)^2;   two arcs: 1 - |sin(a)|;   both for a clearance much smaller than the radius

    Each arc has the clearance c + ovality, about a centre beyond the shell's: the lemon of Lund and Thomsen (1978).

    >>> round(bore_relief(math.pi / 6, 0), 6), round(bore_relief(math.pi / 6, 1), 6)
    (0.75, 0.5)
    """
    return 1 - abs(math.sin(from_split)) if two_arcs else math.cos(from_split) ** 2


@kernel
def least_rigid_gap(shell: Record, x: float, y: float) -> float:
    """With the journal's centre at (x, y) clearances, before any coating gives way."""
    least = math.inf
    for i in range(shell.count):
        least = min(least, rigid_gap(shell, i, x, y))
    if shell.uneven:
        for i in range(shell.count):
            for station in range(STATIONS):
                least = min(least, rigid_gap(shell, i, x, y) + station_opening(shell, i, station))
    return least


@inlined
def rigid_gap(shell: Record, face: int, x: float, y: float) -> float:
    return shell.centred_gap[face] - shell.clearance * (x * shell.face_cosine[face] + y * shell.face_sine[face])


@inlined
def neighbours(field: Record, shell: Record, i: int) -> tuple[int, int, int, int]:
    """The columns upstream and downstream of column i, and the faces toward them."""
    before, after = i - 1 if i > 0 else shell.count - 1, i + 1 if i < shell.count - 1 else 0
    return (before, after, before, i) if field.speed >= 0 else (after, before, i, before)


@inlined
def _inside(patch: Record, angle: float) -> float:
    return 0.5 * patch.arc - abs(wrapped(angle - patch.angle))


@kernel
def _on_pad(shell: Record, angle: float) -> bool:
    whole = True
    for index in range(shell.patch_count):
        patch = shell.patches[index]
        if patch.kind == PAD:
            if _inside(patch, angle) > _SLACK / 4:
                return True
            whole = False
    return whole


@inlined
def _weighted_arc(shell: Record, start: float, end: float) -> float:
    return (end - start) * (1.0 if _on_pad(shell, 0.5 * (start + end)) else _OFF_PAD_DENSITY)


@kernel
def _nearest_lane(shell: Record, share: float) -> int:
    lane = 1
    while lane < LANES - 1 and shell.position[lane] + shell.position[lane + 1] < share * shell.width:
        lane += 1
    return lane


@inlined
def _narrowest_feed(shell: Record) -> float:
    """Its share of the width, or 0 if every feed reaches the first of the usual lanes."""
    share = math.inf
    for index in range(shell.patch_count):
        if shell.patches[index].kind == FEED:
            share = min(share, shell.patches[index].size)
    return share if share < _LANE_PLACES[1] else 0.0


@kernel
def _lay_lanes(shell: Record) -> None:
    half, groove, position = shell.width / 2, shell.groove_share, shell.position
    core = groove if groove > 0 else _narrowest_feed(shell)
    position[0] = 0.0
    for j in range(1, LANES + 1):
        position[j] = half * (core + (1 - core) * _LAND_PLACES[j - 1] if core > 0 else _LANE_PLACES[j])
    # The nearest lane moves to each other feed's edge.
    for index in range(shell.patch_count):
        patch = shell.patches[index]
        lane = _nearest_lane(shell, patch.size)
        if patch.kind == FEED and not (core > 0 and lane == 1):
            position[lane] = half * patch.size
    for j in range(LANES):
        inner = position[j - 1] + position[j] if j > 0 else 0.0
        shell.weight[j] = position[j] + position[j + 1] - inner
        shell.breadth[j] = shell.weight[j] if j < LANES - 1 else shell.width - inner
        shell.leak[j] = 2 / (position[j + 1] - position[j])
    if shell.sealed:  # the outer lane's pressure then holds to the edge
        shell.weight[LANES - 1] = shell.breadth[LANES - 1]
        shell.leak[LANES - 1] = 0.0
        return

    # Correct the trapezoid rule by each interval's curvature, which is never taken across the groove's edge.
    for interval in range(LANES):
        cube = (position[interval + 1] - position[interval]) ** 3 / 6
        for end in range(2):
            j = min(interval + end, LANES - 1)
            if groove > 0 and j == 1:
                j = 2 * interval
            inward = abs(j - 1)
            before, after = abs(position[j] - position[inward]), position[j + 1] - position[j]
            scale = cube / (before + after)
            shell.weight[j] += scale * (1 / before + 1 / after)
            shell.weight[inward] -= scale / before
            if j < LANES - 1:
                shell.weight[j + 1] -= scale / after

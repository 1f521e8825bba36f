"""Contact, flow, shear and lift of a patch against the gap, and their spread over its quarters."""

from dataclasses import astuple, dataclass, fields
from itertools import product
from typing import NamedTuple

import numpy as np

from tribocore import progress
from tribocore.physics.kernel import Floats
from tribocore.physics.surfaces.resolved import FILLS
from tribocore.studies.surface.patch.contact import HalfSpace
from tribocore.studies.surface.patch.film import CUTOFF, Window, cavitating_film, full_film
from tribocore.studies.surface.patch.prepare import Patch
from tribocore.studies.threads import one_thread

_TOUCHING = (3e-4, 2e-3, 0.008, 0.025, 0.07, 0.15, 0.28)  # material ratios at the gaps that have contact
_CLEAR = (0.2, 0.5, 1.0, 2.0, 4.0, 9.0)  # Rq above the highest point
_NARROWEST, _CLOSEST_ROWS = 0.2, 0.01  # Rq
_TILE = 96  # points each way on which the lift is solved, in each quarter
_NO_LIFT = 1e-3
_LAST_LIFTED = 0.07  # the material ratio below whose gap the lift is held
_PICTURED = 0.008  # the material ratio at which the flow is kept


@dataclass(frozen=True, eq=False)
class Factors:
    """Under a smooth ring, at each gap, in SI."""

    pressure_flow: Floats  # phi_x
    excess: Floats  # the mean local gap less the gap
    shear_flow: Floats  # sigma Phi_s
    shear: Floats  # over that of a smooth gap
    pressure_shear: Floats  # phi_fp
    lift_99: Floats  # over mu U, with 99 % of the void filled
    lift_90: Floats
    lift_70: Floats
    contact_pressure: Floats
    contact_area: Floats


class Resolved(NamedTuple):
    gaps: Floats
    mean: Factors
    spread: Factors  # the standard deviation of the quarters
    flow: Floats
    flow_row: int  # the gap of that flow, at which contact has just begun


@one_thread
def resolve_patch(patch: Patch, modulus: float, hardness: float, warnings: list[str]) -> Resolved:
    """Contact and flow are solved on the whole patch, and the lift on a tile of each quarter."""
    roughness, unit = float(patch.heights.std()), min(patch.spacing)
    heights, spacing = patch.heights / roughness, (patch.spacing[0] / unit, patch.spacing[1] / unit)
    gaps, quarters = _chosen_gaps(heights), _quarters(heights.shape)
    pictured, lifted = (nearest_gap(gaps, heights, ratio) for ratio in (_PICTURED, _LAST_LIFTED))
    half_space = HalfSpace(patch.heights, patch.spacing, hardness / modulus)
    # A row for the whole, and one for each quarter.
    table = Factors(*np.zeros((len(fields(Factors)), 1 + len(quarters), len(gaps))))
    deformed, unsettled = {}, set()

    def means(values: Floats) -> Floats:
        return np.array([values.mean(), *(values[quarter].mean() for quarter in quarters)])

    with progress.task("Resolving contact and flow", len(gaps)) as advance:
        for row, gap in reversed(list(enumerate(gaps))):
            contact = half_space.press(gap * roughness)
            if not contact.settled:
                unsettled.add("contact")
            deformed[row] = contact.gaps / roughness
            film = full_film(deformed[row], spacing, windows=quarters)
            conductance, carried, shear = np.vstack([film[:3], film.parts]).T
            table.pressure_flow[:, row] = conductance / gap**3
            table.excess[:, row] = np.maximum(means(deformed[row] - gap), 0) * roughness
            table.shear_flow[:, row] = (means(np.maximum(deformed[row], CUTOFF)) - carried) * roughness
            table.shear[:, row] = shear * gap
            table.pressure_shear[:, row] = carried / gap
            table.contact_pressure[:, row] = modulus * means(contact.pressures)
            table.contact_area[:, row] = means(np.sign(contact.pressures))
            if row == pictured:
                flow = film.flow
            advance()

    clear = len(gaps) - len(_CLEAR)
    solved = sorted({lifted, (lifted + clear) // 2, *range(clear, len(gaps), 2)})
    beyond = np.minimum(gaps[solved[-1]] / gaps, 1)
    with progress.task("Resolving the lift", len(solved) * len(quarters)) as advance:
        for number, quarter in enumerate(quarters, 1):
            tile = _typical_tile(heights[quarter])
            lifts = _lifts([deformed[row][quarter][tile] for row in solved], spacing, advance, unsettled)
            for column, roots in zip((table.lift_99, table.lift_90, table.lift_70), lifts.T**0.25, strict=True):
                column[number] = (beyond * np.interp(-1 / gaps, -1 / gaps[solved], roots)) ** 4 * unit / roughness**2
                column[0] += column[number] / len(quarters)
    warnings += [f"The {what} did not settle at some gaps, so it is approximate there." for what in sorted(unsettled)]
    columns = np.array(astuple(table))
    whole, spread = Factors(*columns[:, 0]), Factors(*columns[:, 1:].std(axis=1, ddof=1))
    return Resolved(gaps * roughness, whole, spread, flow, pictured)


def nearest_gap(gaps: Floats, heights: Floats, material_ratio: float) -> int:
    return int(np.abs(gaps - np.quantile(heights, 1 - material_ratio)).argmin())


def _chosen_gaps(heights: Floats) -> Floats:
    """Close together where contact begins, since everything changes fastest there."""
    top = max(heights.max(), _NARROWEST + _CLOSEST_ROWS)
    gaps = [top]
    for gap in np.maximum(np.quantile(heights, 1 - np.array(_TOUCHING)), _NARROWEST):
        gaps.append(min(gap, gaps[-1] - _CLOSEST_ROWS))
    return np.array([*(gap for gap in reversed(gaps) if gap >= _NARROWEST), *(top + np.array(_CLEAR))])


def _quarters(shape: tuple[int, ...]) -> list[Window]:
    halves = [(slice(count // 2), slice(count // 2, None)) for count in shape]
    return list(product(halves[0], halves[1]))


def _typical_tile(heights: Floats) -> Window:
    """The tile whose Abbott curve is most like that of all the heights. The plateau counts most, as it lifts."""
    levels = np.array([0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.97, 0.99])
    whole = np.quantile(heights, levels)
    starts = (np.unique(np.linspace(0, max(count - _TILE, 0), 9).astype(int)) for count in heights.shape)
    tiles = [(slice(row, row + _TILE), slice(column, column + _TILE)) for row, column in product(*starts)]
    return min(tiles, key=lambda tile: levels @ (np.quantile(heights[tile], levels) - whole) ** 2)


def _lifts(tiles: list[Floats], spacing: tuple[float, float], advance: progress.Advance, unsettled: set[str]) -> Floats:
    """At rising gaps and each of the FILLS. Each solution starts from that of the next wider gap."""
    lifts = np.zeros((len(tiles), len(FILLS)))
    starts: list[Floats | None] = [None] * len(FILLS)
    for row in reversed(range(len(tiles))):
        for column, fill in enumerate(FILLS):
            lifts[row, column], starts[column], settled = cavitating_film(tiles[row], spacing, fill, starts[column])
            if not settled:
                unsettled.add("lift")
            if lifts[row, column] < _NO_LIFT:  # and less oil lifts less
                lifts[row, column], starts[column] = 0.0, None
                break
        advance()
    return lifts

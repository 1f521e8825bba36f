"""Pure squeeze: a ball at rest above a flat takes a constant load at time 0.

The problem has an axis, so it is solved on rings, by Newton's method inside second-order backward differences.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import lapack

from tribocore.errors import TribocoreError
from tribocore.notebook import Result
from tribocore.physics.ehl.approach import squeeze_equations
from tribocore.physics.ehl.film import DENSITY, properties, surface_pressure
from tribocore.physics.kernel import Floats
from tribocore.progress import task
from tribocore.studies.ehl.contact import PointContact
from tribocore.studies.ehl.elastic import HERTZ_LOAD, ring_compliance
from tribocore.studies.threads import one_thread

RINGS = 129
USUAL_GAP, USUAL_DURATION = 1.0, 100.0  # in a^2 / R and in the contact's time unit
_EVEN_REACH = 1.28  # Hertz radii; rings widen beyond it
_FIRST_STEP, _MOST_STEPS = 1e-3, 20_000


@dataclass(frozen=True)
class SqueezeFilm(Result):
    """In SI. `film` and `pressure` are indexed [frame, radius]; the histories hold every time step."""

    contact: PointContact
    gap: float
    times: Floats
    radius: Floats
    film: Floats
    pressure: Floats
    history_times: Floats
    central_history: Floats
    minimum_history: Floats
    load_error: float
    grid_error: float | None
    warnings: list[str]

    def columns(self) -> dict[str, Floats]:
        """The frames out to four Hertz radii, headed as a film file is."""
        near = self.radius <= 4 * self.contact.hertz_radius
        time, radius = np.meshgrid(self.times, self.radius[near], indexing="ij")
        film, pressure = self.film[:, near].ravel(), self.pressure[:, near].ravel()
        return {"time (s)": time.ravel(), "r (m)": radius.ravel(), "film (m)": film, "pressure (Pa)": pressure}

    def summary(self) -> dict[str, Any]:
        central, minimum = self.film[:, 0], self.film.min(axis=1)
        return {
            "format": 1,
            "contact": self.contact.summary(),
            "gap": self.gap,
            "central_film": float(central[-1]),
            "minimum_film": float(minimum[-1]),
            "central_film_hertz": float(central[-1]) / self.contact.film_unit,
            "minimum_film_hertz": float(minimum[-1]) / self.contact.film_unit,
            "dimple_depth": float(central[-1] - minimum[-1]),
            "peak_pressure": float(self.pressure.max()),
            "frames": {"time": self.times.tolist(), "central_film": central.tolist(), "minimum_film": minimum.tolist()},
            "load_error": self.load_error,
            "grid_error": self.grid_error,
            "warnings": self.warnings,
        }

    def _headline(self) -> str:
        return f"central film {self.film[-1, 0] * 1e9:.4g} nm after {self.times[-1]:.3g} s"


class Instant(NamedTuple):
    """In Hertz's scaling."""

    time: float
    pressure: Floats
    approach: float
    gap: Floats
    mass: Floats


class Squeeze:
    """The rings for one contact and starting gap, and the march in time on them."""

    def __init__(self, contact: PointContact, gap: float, rings: int) -> None:
        self._contact, self._film = contact, contact.film_record(rolling=False)
        self._gap = gap / contact.film_unit
        # A rigid ball carries all but 0.03 % of its load within 60 times sqrt(2 H).
        reach, spacing = 60 * math.sqrt(max(2 * self._gap, 1)), _EVEN_REACH / (rings - 1)
        growth = 1 + 10 * spacing
        widening = growth ** np.arange(1, math.log(1 + 10 * reach, growth) + 1)
        self.radius = spacing * np.cumsum([0, *np.ones(rings - 1), *widening])
        edges = np.concatenate([[0], (self.radius[1:] + self.radius[:-1]) / 2, self.radius[-1:]])
        self.area = np.pi * np.diff(edges**2)
        self._rings = np.array([self.area, np.append(2 * np.pi * edges[1:-1] / np.diff(self.radius), 0)])
        self._compliance = ring_compliance(self.radius, edges)
        self._change = 3 * spacing  # of ln H in a step, so that time and space are refined together

    def march(self, stops: Floats) -> Iterator[Instant]:
        """Every step up to the last of `stops`, which are scaled times that steps end on exactly."""
        gap = self._gap + self.radius**2 / 2
        now, before = Instant(0.0, np.zeros_like(gap), self._gap, gap, gap), None
        step = min(_FIRST_STEP, stops[0] / 100)
        for _ in range(_MOST_STEPS):
            stop = stops[stops > now.time][0]
            pieces = math.ceil((stop - now.time) / step)
            step = (stop - now.time) / pieces
            with np.errstate(all="ignore"):
                after = self._step(now, before, stop if pieces == 1 else now.time + step)
            change = math.inf if after is None else float(np.abs(np.log(after.gap / now.gap)).max())
            if after is None or (change > 3 * self._change and before):
                step /= 4
                if step < 1e-9 * max(now.time, min(_FIRST_STEP, stops[0])):
                    break
                continue
            yield after
            if after.time == stops[-1]:
                return
            step = min(step * min(1.5, self._change / max(change, 1e-12)), 10 * self._change * after.time)
            now, before = after, now
        raise TribocoreError(
            f"The squeeze did not converge after {now.time * self._contact.time_unit:.3g} s, with a least film of "
            f"{now.gap.min() * self._contact.film_unit * 1e9:.3g} nm. Ask for a shorter time or a finer --grid."
        )

    def _step(self, now: Instant, before: Instant | None, time: float) -> Instant | None:
        step = time - now.time
        rate, history, pressure, approach = 1 / step, now.mass / step, now.pressure, now.approach
        if before and before.time > 0:  # the load arrives as a jump, which no formula should reach across
            ratio = step / (now.time - before.time)
            rate = (1 + 2 * ratio) / (1 + ratio) / step
            history = ((1 + ratio) * now.mass - ratio**2 / (1 + ratio) * before.mass) / step
            pressure = pressure + ratio * (pressure - before.pressure)
            approach += ratio * (approach - before.approach)
        converged = False
        for _ in range(30):
            gap = approach + self.radius**2 / 2 + self._compliance @ pressure
            if not gap.min() > 0:
                return None
            forces, slope = surface_pressure(self._film, gap)
            oil = properties(self._film, np.maximum(pressure - forces, 0), gap)
            if converged:
                return Instant(time, pressure, approach, gap, oil[DENSITY] * gap)
            balance, jacobian = squeeze_equations(
                pressure - forces, gap, oil, slope, self._rings, self._compliance, rate, history
            )
            balance[-1], jacobian[-1, :-1] = self.area @ pressure - HERTZ_LOAD, self.area
            change = -lapack.dgetrs(*lapack.dgetrf(jacobian.T, overwrite_a=True)[:2], balance, trans=1)[0]
            size = np.abs((self._compliance @ change[:-1] + change[-1]) / gap).max()
            damping = 1 / max(1, 2 * size)
            pressure, approach = pressure + damping * change[:-1], approach + damping * change[-1]
            converged = size < 1e-4 and np.abs(change[:-1]).max() < 1e-3 * pressure.max()
        return None

    def frames(self, times: Floats) -> list[Instant]:
        stops = times / self._contact.time_unit
        return [instant for instant in self.march(stops) if instant.time in stops]


@one_thread
def solve_squeeze(
    contact: PointContact,
    times: Sequence[float] | None = None,
    *,
    gap: float | None = None,
    grid: int | None = None,
) -> SqueezeFilm:
    """The film at each of `times` [s] after the load is put on a ball that rests `gap` [m] above the flat.

    `grid` is the number of rings within 1.28 Hertz radii.
    """
    gap = USUAL_GAP * contact.film_unit if gap is None else gap
    grid = RINGS if grid is None else grid
    frames = usual_times(USUAL_DURATION * contact.time_unit) if times is None else np.unique(np.array(times, float))
    check_squeeze(contact, frames, gap, grid)
    stops = frames / contact.time_unit
    with task("Squeezing the film"):
        squeeze = Squeeze(contact, gap, grid)
        steps = list(squeeze.march(stops))
        kept = [instant for instant in steps if instant.time in stops]
        error, peak_error = _grid_errors(Squeeze(contact, gap, grid // 2 + 1), frames, kept)
    gaps = np.array([instant.gap for instant in steps]) * contact.film_unit
    kept_pressure = np.array([instant.pressure for instant in kept]) * contact.hertz_pressure
    warnings = contact.range_warnings(gaps.min(), kept_pressure.max())
    if error is None or error > 0.03:
        size = "by an unknown amount" if error is None else f"by about {error:.0%}"
        warnings.append(f"{grid} rings are too few for the dimple's rim: the film is off {size}. Raise --grid.")
    if peak_error > 0.1:
        warnings.append(
            f"The peak pressure is {peak_error:.0%} different on half as many rings. The usual cause is oil trapped "
            "as a solid core, with a singular pressure at its edge that no grid resolves."
        )
    return SqueezeFilm(
        contact=contact,
        gap=gap,
        times=frames,
        radius=squeeze.radius * contact.hertz_radius,
        film=np.array([instant.gap for instant in kept]) * contact.film_unit,
        pressure=kept_pressure,
        history_times=np.array([instant.time for instant in steps]) * contact.time_unit,
        central_history=gaps[:, 0],
        minimum_history=gaps.min(axis=1),
        load_error=max(abs(float(squeeze.area @ instant.pressure) / HERTZ_LOAD - 1) for instant in steps),
        grid_error=error,
        warnings=warnings,
    )


def usual_times(duration: float) -> Floats:
    """Seven frames, two to a decade, that end at `duration`."""
    return duration * np.logspace(-3, 0, 7)


def check_squeeze(contact: PointContact, times: Floats, gap: float, grid: int) -> None:
    if contact.speed != 0:
        raise TribocoreError(f"Pure squeeze has no rolling, but the speed is {contact.speed:g} m/s. Leave it out.")
    if not (0 < times.size <= 1000 and times[0] > 0 and times[-1] < 1e15 * contact.time_unit):
        raise TribocoreError(
            f"A squeeze needs 1 to 1000 times, each above 0 and below {1e15 * contact.time_unit:.2g} s. "
            "Count them from when the load is put on."
        )
    if not 1e-10 <= gap <= contact.radius / 10:
        raise TribocoreError(f"The starting gap is {gap:g} m. Give one from 0.1 nm to a tenth of the radius.")
    if not 33 <= grid <= 1025:
        raise TribocoreError(f"The grid has {grid} rings. Give 33 to 1025.")


def _grid_errors(coarse: Squeeze, times: Floats, fine: list[Instant]) -> tuple[float | None, float]:
    """Richardson's estimate for the central or least film in the worst frame, and the change in peak pressure."""
    try:
        pairs = list(zip(coarse.frames(times), fine, strict=True))
    except TribocoreError:
        return None, 0.0
    films = [(a.gap[0] / b.gap[0], a.gap.min() / b.gap.min()) for a, b in pairs]
    peaks = [a.pressure.max() / b.pressure.max() for a, b in pairs]
    return float(np.abs(np.subtract(films, 1)).max()) / 3, float(np.abs(np.subtract(peaks, 1)).max())

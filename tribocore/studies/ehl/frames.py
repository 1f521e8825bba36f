"""A measured film as frames in Hertz's scaling, and what the solvers predict for them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline, RectBivariateSpline

from tribocore.errors import TribocoreError
from tribocore.files.ehl_film import MeasuredFilm
from tribocore.physics.kernel import Floats
from tribocore.studies.ehl.contact import PointContact
from tribocore.studies.ehl.newton import State
from tribocore.studies.ehl.pressure import REACH
from tribocore.studies.ehl.squeeze import Instant, Squeeze, check_squeeze
from tribocore.studies.ehl.steady import solve_scaled

FIT_REACH = 1.2  # Hertz radii; further out the film is the ball's shape, and says little about the oil
_FEWEST_POINTS, _MOST_FRAMES = 12, 200

Field = Callable[[Floats, Floats], Floats]


@dataclass(frozen=True)
class Frame:
    x: Floats
    y: Floats
    gap: Floats
    speed: float  # m/s; 0 in squeeze
    time: float | None  # s; None in rolling

    def within(self, reach: float) -> "Frame":
        near = np.hypot(self.x, self.y) <= reach
        return replace(self, x=self.x[near], y=self.y[near], gap=self.gap[near])


class Prediction(NamedTuple):
    """The gap on a grid and on one of twice its spacing, and the pressure on the first."""

    fine: Field
    coarse: Field
    pressure: Field

    def gap(self, x: Floats, y: Floats) -> Floats:
        """Extrapolated to a grid of no spacing."""
        return (4 * self.fine(x, y) - self.coarse(x, y)) / 3


def split_frames(measured: MeasuredFilm, contact: PointContact) -> list[Frame]:
    name, size = measured.name, np.size(measured.film)
    given = [
        values
        for values in (measured.x, measured.film, measured.y, measured.time, measured.speed)
        if values is not None
    ]
    if size == 0 or not all(np.shape(values) == (size,) and np.isfinite(values).all() for values in given):
        raise TribocoreError(f"{name} needs a finite position and film for each point, in flat arrays of one length.")
    if measured.time is None and measured.speed is None and contact.speed == 0:
        raise TribocoreError(f"{name} has no time or speed column. Give --speed, or add the times of squeeze frames.")
    if measured.speed is not None and contact.speed != 0:
        raise TribocoreError(f"{name} has its own speeds. Leave out --speed.")
    labels = next((v for v in (measured.time, measured.speed) if v is not None), np.full(size, contact.speed))
    values = np.unique(labels)
    if values.size > _MOST_FRAMES or values[0] <= 0:
        raise TribocoreError(
            f"{name} has {values.size} different times or speeds, from {values[0]:g}. Give at most {_MOST_FRAMES}, "
            "all above 0, with the same one for every point of a frame."
        )
    x, gap = measured.x / contact.hertz_radius, measured.film / contact.film_unit
    y = np.zeros(size) if measured.y is None else measured.y / contact.hertz_radius
    frames = []
    for value in values.tolist():
        speed, time = (value, None) if measured.time is None else (0.0, value)
        frame = Frame(x[labels == value], y[labels == value], gap[labels == value], speed, time)
        _check_frame(frame, contact, name)
        frames.append(frame.within(REACH))
    return frames


def _check_frame(frame: Frame, contact: PointContact, name: str) -> None:
    near, radius = frame.within(FIT_REACH), contact.hertz_radius
    if np.unique(near.x.round(6)).size < _FEWEST_POINTS or np.ptp(near.x) < 0.2:
        raise TribocoreError(
            f"{name} does not resolve the contact, whose Hertz radius is {radius * 1e6:.4g} um: x runs from "
            f"{frame.x.min() * radius * 1e6:.4g} to {frame.x.max() * radius * 1e6:.4g} um, with {near.x.size} points "
            f"in the contact. It needs {_FEWEST_POINTS} along x, with 0 at the centre. Check the units and the load."
        )
    film = float(np.median(near.gap)) * contact.film_unit
    if not 1e-10 < film < contact.radius / 100:
        raise TribocoreError(f"{name} has a film of {film:.3g} m in the contact. Check its unit and its sign.")


def predict_rolling(contact: PointContact, frames: list[Frame], grid: int | None, inlet: float) -> list[Prediction]:
    predictions = []
    for frame in frames:
        rolling = replace(contact, speed=frame.speed)
        # By M alone, which no fitted value moves: a change of grid would be a jump in the misfit.
        m = rolling.moes[0]
        nodes = grid or (129 if m < 150 else 257 if m < 700 else 513)
        fine, coarse = solve_scaled(rolling, nodes, inlet)
        if coarse is None:
            raise TribocoreError(f"{nodes} nodes are too few to fit a film at M = {m:.4g}. Raise --grid.")
        predictions.append(
            Prediction(_on_map(fine, fine.gap), _on_map(coarse, coarse.gap), _on_map(fine, fine.pressure))
        )
    return predictions


def predict_squeeze(contact: PointContact, frames: list[Frame], grid: int | None, gap: float) -> list[Prediction]:
    times, rings = np.array([frame.time for frame in frames]), grid or 65
    check_squeeze(contact, times, gap, rings)
    fine, coarse = Squeeze(contact, gap, rings), Squeeze(contact, gap, rings // 2 + 1)

    def predicted(a: Instant, b: Instant) -> Prediction:
        return Prediction(_on_rings(fine, a.gap), _on_rings(coarse, b.gap), _on_rings(fine, a.pressure))

    return list(map(predicted, fine.frames(times), coarse.frames(times)))


def _on_map(state: State, values: Floats) -> Field:
    spline = RectBivariateSpline(state.grid.x, state.grid.y, values)
    return lambda x, y: spline.ev(x, np.abs(y))


def _on_rings(squeeze: Squeeze, values: Floats) -> Field:
    spline = CubicSpline(squeeze.radius, values)
    return lambda x, y: spline(np.hypot(x, y))

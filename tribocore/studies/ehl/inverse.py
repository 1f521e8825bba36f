"""From a measured film to the pressure, Roelands' index and the wall layers."""

import json
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from tribocore.errors import TribocoreError
from tribocore.files.ehl_film import MeasuredFilm
from tribocore.notebook import Result
from tribocore.physics.kernel import Floats
from tribocore.progress import task
from tribocore.schema.oil import Oil
from tribocore.studies.ehl.contact import PointContact
from tribocore.studies.ehl.elastic import HERTZ_LOAD
from tribocore.studies.ehl.fit import Estimate, Fit, Unknown, fit_unknowns
from tribocore.studies.ehl.frames import FIT_REACH, Frame, Prediction, predict_rolling, predict_squeeze, split_frames
from tribocore.studies.ehl.pressure import PressureField, line_pressure, map_pressure, radial_pressure
from tribocore.studies.ehl.steady import INLET, starvation_warnings
from tribocore.studies.threads import one_thread

_TOLERATED_MISFIT = 0.03
_UNDETERMINED = {
    "roelands_index": "Roelands' index. It needs a film whose pressure thickens the oil, well above the noise",
    "layer_thickness": "the layers' thickness. It needs films of a few times that thickness, at several speeds",
    "layer_viscosity_ratio": "the layers' viscosity ratio. It needs films down to twice their thickness",
}


@dataclass(frozen=True)
class InverseResult(Result):
    """`frames`, `pressures` and `fit` are in Hertz's scaling; the rest is in SI."""

    name: str
    contact: PointContact  # with the best values, determined or not
    frames: list[Frame]
    pressures: list[PressureField | None]  # None for a frame that does not span the contact
    fit: Fit
    notes: list[str]
    warnings: list[str]

    @property
    def estimates(self) -> dict[str, Estimate]:
        return self.fit.estimates

    def summary(self) -> dict[str, Any]:
        contact = self.contact
        frames = [
            {
                "time": frame.time,
                "speed": frame.speed,
                "points": frame.gap.size,
                "noise": field and field.noise * contact.film_unit,
                "peak_pressure": field and float(field.smooth.max()) * contact.hertz_pressure,
            }
            for frame, field in zip(self.frames, self.pressures, strict=True)
        ]
        fitted = {*self.estimates, "pressure_coefficient"}
        return {
            "format": 1,
            "contact": {name: value for name, value in contact.summary().items() if name not in fitted},
            **{name: asdict(estimate) for name, estimate in self.estimates.items()},
            "film_sensitivity": self.fit.film_sensitivity,
            "residual": self.fit.residual * contact.film_unit,
            "misfit": self.fit.misfit,
            "frames": frames,
            "notes": self.notes,
            "warnings": self.warnings,
        }

    def columns(self) -> dict[str, Floats]:
        """The recovered pressures in SI, a row for each cell of each frame."""
        headings: tuple[str, ...] = ("time (s)" if self.frames[0].time else "speed (m/s)", "x (m)", "y (m)")
        headings += ("smooth pressure (Pa)", "uncertainty (Pa)", "direct pressure (Pa)")
        length, pascal = self.contact.hertz_radius, self.contact.hertz_pressure
        blocks = [np.empty((len(headings), 0))]
        for frame, field in zip(self.frames, self.pressures, strict=True):
            if field:
                places = (frame.time or frame.speed, field.x[:, None] * length, field.y * length)
                pressures = np.array([field.smooth, field.uncertainty, field.direct]) * pascal
                blocks.append(np.reshape(np.broadcast_arrays(*places, *pressures), (len(headings), -1)))
        return dict(zip(headings, np.hstack(blocks), strict=True))

    def oil_toml(self, oil: Oil | None = None) -> str:
        """An oil file: `oil`, or else the contact's one viscosity, with the fitted index."""
        index = self.estimates["roelands_index"]
        if index.value is None:
            raise TribocoreError(f"{self.name} does not determine Roelands' index, so there is no oil to write.")
        table: dict[str, Any] = oil.model_dump(exclude_defaults=True) if oil else {"viscosity": self.contact.viscosity}
        if points := table.pop("viscosity_points", None):
            table["viscosity"] = [[point["temperature"], point["viscosity"]] for point in points]
        table.pop("pressure_coefficient", None)
        fitted = f"Roelands' index fitted to {self.name}: {index.value:.3f} +- {index.uncertainty:.3f}."
        source = f"{fitted} {table.get('source', '' if oil else 'One viscosity, at the temperature of the film.')}"
        source = "".join(letter if letter.isprintable() else " " for letter in source)
        table |= {"source": source, "pressure_law": "roelands", "roelands_index": round(index.value, 4)}
        lines = [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in table.items()]
        return "\n".join(["# Numbers are in SI.", "format = 1", "", "[oil]", *lines, ""])

    def _headline(self) -> str:
        found = {name: "not determined" if e.value is None else f"{e.value:.4g}" for name, e in self.estimates.items()}
        return ", ".join([self.name, *(f"{name} {value}" for name, value in found.items())])


@one_thread
def invert_film(
    measured: MeasuredFilm,
    contact: PointContact,
    *,
    layers: bool = False,
    gap: float | None = None,
    grid: int | None = None,
    inlet: float = INLET,
) -> InverseResult:
    """The pressure under a measured film, and Roelands' index of its oil; with `layers`, the wall layers too.

    `contact` gives all else. A film with times is a squeeze, whose starting `gap` is fitted unless it is given.
    """
    frames = split_frames(measured, contact)
    squeezed = measured.time is not None
    if inlet != INLET if squeezed else gap is not None:
        kind, option = ("a squeeze", "--inlet") if squeezed else ("a rolling contact", "--gap")
        raise TribocoreError(f"{measured.name} is {kind}, to which {option} does not apply. Leave it out.")
    films = [
        float(np.median(frame.within(FIT_REACH / 2 + _nearest(frame)).gap)) * contact.film_unit for frame in frames
    ]
    thinnest, thickest = max(min(films), 1e-10), max(*films, 1e-10)
    unknowns = [Unknown("roelands_index", 0.6, 0.1, 1.45)]
    if layers:
        unknowns.append(Unknown("layer_thickness", min(thinnest / 4, 1e-7), 1e-11, min(2 * thickest, 9e-7)))
        unknowns.append(Unknown("layer_viscosity_ratio", 0.3, 0.005, 0.99))
    if squeezed and gap is None:
        unknowns.append(Unknown("gap", 1.5 * thickest, thickest / 2, min(1000 * thickest, contact.radius / 11)))

    def with_values(values: dict[str, float]) -> PointContact:
        return replace(contact, **{name: value for name, value in values.items() if name != "gap"})

    def predict(values: dict[str, float]) -> list[Prediction]:
        if squeezed:
            return predict_squeeze(with_values(values), frames, grid, values["gap"] if gap is None else gap)
        return predict_rolling(with_values(values), frames, grid, inlet)

    with task("Fitting the oil to the film"):
        fit = fit_unknowns(unknowns, frames, predict)
        pressures = [recover_pressure(frame) for frame in frames]
    fitted, notes = with_values(fit.best), list(measured.notes)
    if not squeezed and not any(frame.y.any() for frame in frames):
        notes.append("A centre line does not fix the pressure beside it, which is interpolated around the contact.")
    warnings = (
        _fit_warnings(fit) + _window_warnings(pressures, fit) + fitted.range_warnings(thinnest, fitted.hertz_pressure)
    )
    if not squeezed:
        warnings += starvation_warnings(replace(fitted, speed=frames[-1].speed), inlet)
    return InverseResult(measured.name, fitted, frames, pressures, fit, notes, warnings)


def recover_pressure(frame: Frame) -> PressureField | None:
    """None unless the frame spans the Hertz circle: a pressure outside the data would be put inside it."""
    radius = np.hypot(frame.x, frame.y)
    if frame.time is not None:
        return radial_pressure(radius, frame.gap) if radius.min() < 0.2 and radius.max() > 1 else None
    if frame.x.min() > -1 or frame.x.max() < 1:
        return None
    rows = np.unique(np.abs(frame.y).round(6))
    if rows.size >= 6 and rows[0] < 0.2 and rows[-1] >= 1:
        return map_pressure(frame.x, frame.y, frame.gap)
    return line_pressure(frame.x, frame.gap) if rows[-1] < 0.05 else None


def fitted_pressure(field: PressureField, prediction: Prediction) -> Floats:
    """The solver's pressure for the fitted oil, on the cells of `field`."""
    return prediction.pressure(*np.meshgrid(field.x, field.y, indexing="ij"))


def _nearest(frame: Frame) -> float:
    return float(np.hypot(frame.x, frame.y).min())


def _fit_warnings(fit: Fit) -> list[str]:
    warnings = [
        f"The data do not determine {text}."
        for name, text in _UNDETERMINED.items()
        if name in fit.estimates and fit.estimates[name].value is None
    ]
    if not fit.converged:
        warnings.append("The fit did not converge: its values are only the best that it reached.")
    if fit.misfit > _TOLERATED_MISFIT:
        warnings.append(
            f"The model misses the film by {fit.misfit:.0%}, beyond its noise, so do not trust the fitted values. "
            "Check the load, speed, viscosity and units, that x = 0 is the centre, and that the oil enters at "
            "negative x."
        )
    return warnings


def _window_warnings(pressures: list[PressureField | None], fit: Fit) -> list[str]:
    warnings = []
    if missing := sum(field is None for field in pressures):
        warnings.append(
            f"{missing} of {len(pressures)} frames do not span the contact, so their pressure cannot be determined. "
            "Measure beyond one Hertz radius on every side."
        )
    pairs = zip(pressures, fit.predictions, strict=True)
    inside = [(field.area * fitted_pressure(field, prediction)).sum() for field, prediction in pairs if field]
    if inside and (outside := 1 - min(inside) / HERTZ_LOAD) > 0.1:
        warnings.append(
            f"Up to {outside:.0%} of the load lies outside the measured window. The recovered pressure is too high "
            "there, most of all at the window's edge."
        )
    return warnings

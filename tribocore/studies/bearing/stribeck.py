"""Steady operating points and Stribeck curves of one bearing, for one oil or several."""

import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import product
from typing import Any

import numpy as np

from tribocore import __version__, progress
from tribocore.errors import TribocoreError
from tribocore.notebook import Result
from tribocore.physics.kernel import Floats
from tribocore.physics.status import BEARING_RUBS, OVERLOADED, WARNINGS
from tribocore.schema.bearing_point import LOAD, LOAD_ANGLE, STEADY_SPEED
from tribocore.schema.loading import DEFAULT_MODEL, load_model
from tribocore.schema.model import Model
from tribocore.schema.slips import unit_slips
from tribocore.schema.table import Range
from tribocore.studies.bearing.steady import FULL_FILM, BearingPoint, FilmField, SteadyBearing

BEARING_FORMAT = 1
USUAL_PRESSURE = 2e6  # over the projected area, where no load is given

_STRIBECK_POINTS = 51
_SLOWEST, _FASTEST = 1e-4, 10.0  # m/s at the journal's surface
_EXPECTED_ON_A_STRIBECK_CURVE = {WARNINGS[OVERLOADED], WARNINGS[BEARING_RUBS]}

Quantity = float | str

_UNITS = {
    "rad/s": ("speed",),
    "N": ("load", "contact_load"),
    "rad": ("attitude_angle",),
    "m": ("film_thickness",),
    "Pa": ("peak_pressure",),
    "m3/s": ("oil_flow",),
    "K": ("temperature",),
    "Pa.s": ("viscosity",),
    "N.m": ("friction_torque",),
    "W": ("power_loss", "viscous_loss", "boundary_loss"),
    "m/s": ("wear_rate",),
}


@dataclass(frozen=True, eq=False)
class OilResult:
    """One oil's results. The field, the curve and the onset belong to the first speed and load."""

    points: list[BearingPoint]
    stiffness: list[Floats]
    damping: list[Floats]
    field: FilmField
    stribeck: list[BearingPoint]
    contact_onset: float | None  # the load at which the least film is three times the roughness


@dataclass(frozen=True, eq=False)
class BearingStudy(Result):
    model: Model
    bearing: str
    diameter: float
    width: float
    radial_clearance: float
    combined_roughness: float
    load_angle: float
    oils: dict[str, OilResult]
    warnings: list[str]

    def savings(self, oil: str) -> list[float]:
        """The share of the first oil's loss that this one saves, at each point."""
        first = next(iter(self.oils.values())).points
        return [
            1 - point.power_loss / base.power_loss for point, base in zip(self.oils[oil].points, first, strict=True)
        ]

    def summary(self) -> dict[str, Any]:
        """What --json prints and bearing.json holds."""
        sizes = ("bearing", "diameter", "width", "radial_clearance", "combined_roughness", "load_angle")
        return {
            "format": BEARING_FORMAT,
            "tribocore": __version__,
            **{key: getattr(self, key) for key in sizes},
            "supply_temperature": self.model.operation.temperature,
            "warnings": self.warnings,
            "oils": {
                name: {
                    "points": [
                        asdict(point) | {"stiffness": stiffness, "damping": damping, "saving": saving}
                        for point, stiffness, damping, saving in zip(
                            oil.points, oil.stiffness, oil.damping, self.savings(name), strict=True
                        )
                    ],
                    "contact_onset": oil.contact_onset,
                    "field": oil.field._asdict(),
                    "stribeck": [asdict(point) for point in oil.stribeck],
                }
                for name, oil in self.oils.items()
            },
            "model": self.model.model_dump(mode="json"),
        }

    def _headline(self) -> str:
        points = next(iter(self.oils.values())).points
        first = f"{points[0].power_loss:.4g} W on a film of {points[0].film_thickness * 1e6:.3g} um"
        return f"{self.bearing} at {len(points)} point(s) with {', '.join(self.oils)}; the first loses {first}"

    def _table(self, which: str = "points") -> list[dict[str, Any]]:
        """A row for each oil and each of its points, or of its Stribeck curve's."""
        units = {key: f" [{unit}]" for unit, keys in _UNITS.items() for key in keys}
        keys = [key for key in BearingPoint.__dataclass_fields__ if key != "warnings"]
        return [
            {"oil": name, **{key + units.get(key, ""): getattr(point, key) for key in keys}}
            for name, oil in self.oils.items()
            for point in getattr(oil, which)
        ]


def study_bearing(
    model: Model | str | os.PathLike[str] = DEFAULT_MODEL,
    *,
    bearing: str = "bearing",
    speed: Quantity | Sequence[Quantity] = (),
    load: Quantity | Sequence[Quantity] = (),
    load_angle: Quantity = 0.0,
    temperature: Quantity | None = None,
    oils: str | Sequence[str] = (),
) -> BearingStudy:
    """Solve the model's table `bearing` at every pair of a speed and a load, with each oil.

    Quantities are numbers in SI, or text with a unit. Left out, speed and supply temperature come from the
    model's [operation], the load is 2 MPa over the projected area, and the oil is the model's.
    """
    model = load_model(model)
    if temperature is not None:
        model = model.changed({"operation.temperature": temperature})
    speeds = _read("speed", speed, STEADY_SPEED) or _read("speed", model.operation.speed, STEADY_SPEED)
    loads, (angle,) = _read("load", load, LOAD), _read("load_angle", load_angle, LOAD_ANGLE)
    names = [oils] if isinstance(oils, str) else oils
    models = {name: load_model(model, oil=name) for name in names} or {_oil_name(model): model}

    results: dict[str, OilResult] = {}
    warnings = dict.fromkeys(unit_slips(model.engine.stroke, speed))  # a set that keeps its order
    with progress.task("Solving the bearing", len(models)) as advance:
        for name, with_oil in models.items():
            steady = SteadyBearing(with_oil, bearing)
            loads = loads or [USUAL_PRESSURE * steady.diameter * steady.width]
            results[name] = result = _solve(steady, speeds, loads, model.operation.temperature, angle)
            at_points = [text for point in result.points for text in point.warnings]
            on_curve = [text for point in result.stribeck for text in point.warnings]
            known = _EXPECTED_ON_A_STRIBECK_CURVE.union(at_points)
            texts = at_points + [f"On part of the Stribeck curve: {text}" for text in on_curve if text not in known]
            warnings |= dict.fromkeys(f"{name}: {text}" if len(models) > 1 else text for text in texts)
            advance()
    sizes = (steady.diameter, steady.width, steady.clearance, steady.roughness)
    return BearingStudy(next(iter(models.values())), bearing, *sizes, angle, results, list(warnings))


def _solve(steady: SteadyBearing, speeds: list[float], loads: list[float], supply: float, angle: float) -> OilResult:
    points, stiffness, damping, fields = [], [], [], []
    for speed, load in product(speeds, loads):
        points.append(steady.settle(speed, load, supply, angle))
        fields.append(steady.field())
        springs, dampers = steady.coefficients()
        stiffness.append(springs)
        damping.append(dampers)
    radius = steady.diameter / 2
    fastest = max(*speeds, min(_FASTEST / radius, STEADY_SPEED.high))
    curve = np.geomspace(_SLOWEST / radius, fastest, _STRIBECK_POINTS)
    stribeck = [steady.settle(speed, loads[0], supply, angle) for speed in curve]
    onset = steady.load_at_film(FULL_FILM * steady.roughness, speeds[0], supply, angle)
    return OilResult(points, stiffness, damping, fields[0], stribeck, onset)


def _read(name: str, given: Quantity | Sequence[Quantity], limits: Range) -> list[float]:
    try:
        return [limits.read(value) for value in ([given] if isinstance(given, int | float | str) else given)]
    except ValueError as error:
        raise TribocoreError(f"{name}: {error}.") from None


def _oil_name(model: Model) -> str:
    origins = {model.origin(entry.path) for entry in model.entries() if entry.path.startswith("oil.")}
    shipped = origins - {"default"}
    return shipped.pop() if len(shipped) == 1 and "given" not in shipped else "the model's oil"

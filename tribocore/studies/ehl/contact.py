"""A circular contact in SI, and the numbers that scale it."""

import math
from dataclasses import asdict, dataclass, fields
from typing import Self

import numpy as np

from tribocore.errors import TribocoreError
from tribocore.physics.ehl.film import FILM
from tribocore.physics.kernel import Record, blank
from tribocore.physics.oil.viscosity import ROELANDS_PRESSURE, ROELANDS_VISCOSITY

STEEL_MODULUS = 2.26e11
BALL_RADIUS = 0.0127
# Jang and Tichy's values for a liquid of spherical molecules.
HAMAKER, SOLVATION_PRESSURE, MOLECULE_SIZE = 1e-19, 172e6, 1e-9

# The least and greatest value of each field, and its unit. They catch slips of unit, not unusual contacts.
_LIMITS = {
    "load": (1e-6, 1e8, "N"),
    "viscosity": (1e-4, 1e5, "Pa.s"),
    "speed": (0.0, 500.0, "m/s"),
    "radius": (1e-6, 10.0, "m"),
    "modulus": (1e5, 2e12, "Pa"),
    "roelands_index": (0.0, 1.5, ""),
    "layer_thickness": (0.0, 1e-6, "m"),
    "layer_viscosity_ratio": (1e-4, 1.0, ""),
    "hamaker": (0.0, 1e-17, "J"),
    "solvation_pressure": (0.0, 1e10, "Pa"),
    "molecule_size": (1e-10, 1e-7, "m"),
}


@dataclass(frozen=True, kw_only=True)
class PointContact:
    """A smooth ball on a flat, or its equivalent, in an isothermal Newtonian oil. All in SI."""

    load: float
    viscosity: float  # at ambient pressure
    speed: float = 0.0  # the mean of the two surfaces' speeds
    radius: float = BALL_RADIUS  # reduced: 1 / R = 1 / R1 + 1 / R2
    modulus: float = STEEL_MODULUS  # reduced: 2 / E' = (1 - nu1^2) / E1 + (1 - nu2^2) / E2
    roelands_index: float = 0.68
    layer_thickness: float = 0.0  # of the adsorbed layer on each wall
    layer_viscosity_ratio: float = 1.0  # the film's viscosity over the layers'
    hamaker: float = 0.0
    solvation_pressure: float = 0.0
    molecule_size: float = MOLECULE_SIZE

    def __post_init__(self) -> None:
        for field in fields(self):
            value, (least, greatest, unit) = getattr(self, field.name), _LIMITS[field.name]
            if not isinstance(value, float | int | np.number | np.ndarray):
                raise TribocoreError(f"The contact's {field.name} is {value!r:.60}. Give a number, in SI.")
            if not least <= value <= greatest:
                given, limits = f"{value:g} {unit}".rstrip(), f"{least:g} to {greatest:g} {unit}".rstrip()
                raise TribocoreError(f"The contact's {field.name} is {given}. Give a value from {limits}.")

    @classmethod
    def from_moes(
        cls,
        m: float,
        l: float,  # noqa: E741
        *,
        pressure_coefficient: float = 2.2e-8,
        roelands_index: float = 0.68,
        radius: float = BALL_RADIUS,
        modulus: float = STEEL_MODULUS,
    ) -> Self:
        """The contact with Moes' numbers M and L. Radius and modulus only set the size of the answer."""
        if not (0.1 <= m <= 1e5 and 0.5 <= l <= 50):
            raise TribocoreError(f"Moes' M and L are {m:g} and {l:g}. Give M from 0.1 to 1e5, L from 0.5 to 50.")
        exponent = pressure_coefficient * ROELANDS_PRESSURE / roelands_index if roelands_index > 0 else math.inf
        if not (0.5 < exponent < 21 and radius > 0 and modulus > 0):
            raise TribocoreError(
                f"No oil has a pressure coefficient of {pressure_coefficient:g} 1/Pa with a Roelands index of "
                f"{roelands_index:g}, or the radius or modulus is not positive. Typical are 2.2e-8 1/Pa and 0.68."
            )
        viscosity = ROELANDS_VISCOSITY * math.exp(exponent)
        speed_number = (l / (pressure_coefficient * modulus)) ** 4
        return cls(
            load=m * speed_number**0.75 * modulus * radius**2,
            speed=speed_number * modulus * radius / (2 * viscosity),
            viscosity=viscosity,
            radius=radius,
            modulus=modulus,
            roelands_index=roelands_index,
        )

    @property
    def hertz_radius(self) -> float:
        return math.cbrt(1.5 * self.load * self.radius / self.modulus)

    @property
    def hertz_pressure(self) -> float:
        return 1.5 * self.load / (math.pi * self.hertz_radius**2)

    @property
    def film_unit(self) -> float:
        """a^2 / R: a film over this is H."""
        return self.hertz_radius**2 / self.radius

    @property
    def time_unit(self) -> float:
        """The time in which the squeeze equation has no coefficient."""
        return 12 * self.viscosity * self.radius**2 / (self.hertz_radius**2 * self.hertz_pressure)

    @property
    def pressure_coefficient(self) -> float:
        """Alpha: the slope of Roelands' law at ambient pressure."""
        return self.roelands_index * math.log(self.viscosity / ROELANDS_VISCOSITY) / ROELANDS_PRESSURE

    @property
    def moes(self) -> tuple[float, float]:
        """M and L, which use the sum of the two speeds."""
        speed_number = 2 * self.viscosity * self.speed / (self.modulus * self.radius)
        load_number = self.load / (self.modulus * self.radius**2)
        return load_number / speed_number**0.75, self.pressure_coefficient * self.modulus * speed_number**0.25

    def hamrock_dowson(self) -> tuple[float, float]:
        """The central and minimum film [m] by Hamrock and Dowson's fits (1977), for an ellipticity of 1."""
        u = self.viscosity * self.speed / (self.modulus * self.radius)
        g, w = self.pressure_coefficient * self.modulus, self.load / (self.modulus * self.radius**2)
        central = 2.69 * u**0.67 * g**0.53 * w**-0.067 * (1 - 0.61 * math.exp(-0.73))
        minimum = 3.63 * u**0.68 * g**0.49 * w**-0.073 * (1 - math.exp(-0.68))
        return central * self.radius, minimum * self.radius

    def summary(self) -> dict[str, float]:
        derived = ("hertz_radius", "hertz_pressure", "pressure_coefficient")
        return asdict(self) | {name: getattr(self, name) for name in derived}

    def film_record(self, rolling: bool) -> Record:
        film = blank(FILM)
        film.pressure_unit, film.film_unit = self.hertz_pressure, self.film_unit
        film.speed_number = self.time_unit * self.speed / self.hertz_radius if rolling else 1.0
        film.log_viscosity_ratio = math.log(self.viscosity / ROELANDS_VISCOSITY)
        for name in _LIMITS.keys() & set(FILM.names or ()):
            film[name] = getattr(self, name)
        return film

    def range_warnings(self, least_film: float, peak_pressure: float) -> list[str]:
        """Where the model's assumptions fail for this contact."""
        warnings = []
        if peak_pressure > 4e9:
            warnings.append(
                f"The pressure reaches {peak_pressure / 1e9:.1f} GPa. Above about 4 GPa bearing steel "
                "yields, and the oil laws are far outside their data."
            )
        if self.hertz_radius > 0.3 * self.radius:
            warnings.append("The contact is too wide for its radius: the bodies are not half-spaces.")
        forces = self.hamaker > 0 or self.solvation_pressure > 0
        if least_film < (2 if forces else 5) * self.molecule_size:
            cure = "Reynolds' equation needs a continuum" if forces else "surface forces matter (--surface-forces)"
            warnings.append(f"The film falls to {least_film * 1e9:.2g} nm, a few molecules: {cure}.")
        if self.solvation_pressure > 0 and least_film < 4 * self.molecule_size:
            warnings.append(
                "Below four molecules the solvation pressure allows more than one film. This is one of them, "
                "and another may differ from it by a whole molecule."
            )
        return warnings

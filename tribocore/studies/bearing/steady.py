"""One plain bearing under a steady load, with its field solved by the kernels of the JournalBearing FMU."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple, get_args

import numpy as np
from scipy.optimize import brentq

from tribocore.components.instance import Instance
from tribocore.components.parts.bearing import BEARING_OUTPUTS, advance_bearing
from tribocore.components.parts.bearing_design import bearing_sizes
from tribocore.components.units import journal_bearing
from tribocore.errors import TribocoreError
from tribocore.physics.bearings.field import solve_field
from tribocore.physics.bearings.film import recall
from tribocore.physics.bearings.gradient import load_gradient
from tribocore.physics.bearings.step import HOTTEST_FILM, OVERLOADS, start_bearing
from tribocore.physics.kernel import Floats
from tribocore.physics.status import NOT_CONVERGED, WARNINGS
from tribocore.physics.surfaces.contact import slip_direction
from tribocore.schema.bearing_point import BearingName
from tribocore.schema.model import Model
from tribocore.schema.table import nearest

FULL_FILM = 3.0  # least film over combined roughness, below which contact is taken to begin
_BOUNDARY_FILM = 1.0  # the same ratio, below which lubrication counts as boundary
_TOLERANCE = 1e-6
_WARMING_STEP, _SETTLED, _UNBALANCED = 20.0, 1e-4, 0.1  # K


@dataclass(frozen=True)
class BearingPoint:
    """A steady state, in SI."""

    speed: float
    load: float
    eccentricity: float
    attitude_angle: float
    film_thickness: float
    film_ratio: float  # over the combined roughness
    peak_pressure: float
    oil_flow: float
    temperature: float
    viscosity: float
    hersey: float  # mu omega / p
    sommerfeld: float  # (R / c)^2 mu N / p, with N in revolutions a second
    friction_torque: float
    friction_coefficient: float
    petrov_coefficient: float
    vogelpohl_coefficient: float
    power_loss: float
    viscous_loss: float
    boundary_loss: float
    contact_load: float
    wear_rate: float
    regime: str  # "hydrodynamic", "mixed" or "boundary"
    overloaded: bool
    warnings: list[str]


class FilmField(NamedTuple):
    angle: Floats  # around the shell, ascending from -pi
    position: Floats  # across it, from edge to edge
    pressure: Floats  # by angle and position
    gap_angle: Floats
    gap: Floats


class SteadyBearing:
    """`settle` finds a state; `field` and `coefficients` then describe it."""

    def __init__(self, model: Model, name: str = "bearing") -> None:
        if name not in get_args(BearingName):
            raise TribocoreError(f"A model has no bearing {name!r}. {nearest(name, list(get_args(BearingName)))}")
        self.diameter, self.width, self.clearance, _ = bearing_sizes(model, name)
        table = getattr(model, name)
        solved = {"diameter": self.diameter, "fidelity": "reynolds", "tolerance": min(table.tolerance, _TOLERANCE)}
        instance = Instance(
            journal_bearing.COMPONENT, model.model_copy(update={"bearing": table.model_copy(update=solved)})
        )
        instance.initialise()
        unit = instance.block[0]
        self._records: Any = tuple(unit[key] for key in ("bearing", "state", "design", "scratch", "oil_law"))
        self._outputs, self._state, self._design, scratch, _ = self._records
        self._journal, self._field = self._state["journal"], scratch["field"]
        self._shell = self._design["support"]["shell"]
        self._table, self._standing_warnings = table, int(unit["status"]["warnings"])
        self._centred_gap = float(self._outputs["film_thickness"])
        self.roughness = float(self._shell["contact"]["roughness"])

    def settle(self, speed: float, load: float, temperature: float, load_angle: float = 0.0) -> BearingPoint:
        """The state at a speed and load above zero, with oil supplied at `temperature`. It starts afresh."""
        start_bearing(self._state, self._design)
        guess = 0.5 * self._centred_gap / self.clearance
        self._journal["x"], self._journal["y"] = guess * math.cos(load_angle + 0.8), guess * math.sin(load_angle + 0.8)
        conditions = (load * math.cos(load_angle), load * math.sin(load_angle), float(speed), float(temperature))
        arguments: Any = (*self._records, *conditions, self._table.supply_pressure, math.inf)
        raised = 0

        def warming(film: float) -> float:
            nonlocal raised
            self._state["temperature"] = film
            raised = advance_bearing(*arguments)
            return float(self._state["temperature"]) - film

        # Rubbing can give a second, hotter balance. Warm up by steps, to stop at the first as a real bearing does.
        low = high = (
            temperature if self._design["isothermal"] else min(temperature, self._table.wall_temperature or math.inf)
        )
        known = cache(warming)  # a solution depends a little on the one before, which must not undo the bracket
        while (rise := known(high)) > _SETTLED:
            low, high = high, min(high + min(2 * rise + 0.1, _WARMING_STEP), HOTTEST_FILM)
        if rise < -_SETTLED:
            rise = warming(brentq(known, low, high, xtol=_SETTLED))
        return self._point(raised | self._standing_warnings | (NOT_CONVERGED if abs(rise) > _UNBALANCED else 0))

    def load_at_film(self, film: float, speed: float, temperature: float, load_angle: float = 0.0) -> float | None:
        """The load that leaves this least film, or None if none from 0.001 to 300 MPa does."""

        def excess(log_load: float) -> float:
            return math.log(self.settle(speed, math.exp(log_load), temperature, load_angle).film_thickness / film)

        loads = np.log(np.geomspace(1e3, 3e8, 12) * self.diameter * self.width)
        heavy = next((index for index, log_load in enumerate(loads) if excess(log_load) < 0), 0)
        return math.exp(brentq(excess, loads[heavy - 1], loads[heavy], xtol=1e-5)) if heavy else None

    def field(self) -> FilmField:
        shell, count = self._shell, self._shell["count"]
        half, edges = shell["position"], shell["angle"][: count + 1]
        angle, gap_angle = (np.mod(a + np.pi, 2 * np.pi) - np.pi for a in (edges[:-1], (edges[:-1] + edges[1:]) / 2))
        columns, faces = np.argsort(angle), np.argsort(gap_angle)
        pressure = np.pad(self._field["pressure"][columns], ((0, 0), (0, 1)), "edge" if shell["sealed"] else "constant")
        across = np.hstack([pressure[:, :0:-1], pressure])
        return FilmField(
            angle[columns], np.append(-half[:0:-1], half), across, gap_angle[faces], self._field["gap"][faces]
        )

    def coefficients(self) -> tuple[Floats, Floats]:
        """Stiffness [N/m] and damping [N s/m], with x along the load and y ahead of it, at a fixed viscosity.

        Entry [i, j] is the growth of the load carried along i with a displacement or velocity along j.
        """
        rate = 1e-2 * abs(self._field["speed"])
        moving, still = self._gradient(rate), self._gradient(0.0)
        angle = math.atan2(self._outputs["load_y"], self._outputs["load_x"])
        turn = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
        return turn @ still @ turn.T, turn @ (moving - still) @ turn.T / rate

    def _gradient(self, rate: float) -> Floats:
        self._field["rate"] = rate
        recall(self._field, self._journal["memory"], self._shell, 0.0)
        solve_field(self._field, self._shell, self._journal["x"], self._journal["y"])
        return np.reshape(load_gradient(self._field, self._shell), (2, 2)).T / self.clearance

    def _point(self, raised: int) -> BearingPoint:
        found: dict[str, Any] = {key: float(self._outputs[key]) for key in BEARING_OUTPUTS}
        speed, load, viscosity = found["relative_speed"], found["load"], float(self._state["viscosity"])
        # A steady journal needs none of the smoothing that lets an FMU's friction pass through standstill.
        found["boundary_loss"] /= slip_direction(speed * self.diameter / 2)
        found["power_loss"] = found["viscous_loss"] + found["boundary_loss"]
        found["friction_torque"] = found["power_loss"] / speed
        hersey, psi = viscosity * speed * self.diameter * self.width / load, 2 * self.clearance / self.diameter
        load_number, film_ratio = psi**2 / hersey, found["film_thickness"] / self.roughness
        return BearingPoint(
            **{key: value for key, value in found.items() if key in BearingPoint.__dataclass_fields__},
            speed=speed,
            film_ratio=film_ratio,
            viscosity=viscosity,
            hersey=hersey,
            sommerfeld=1 / (2 * math.pi * load_number),
            friction_coefficient=2 * found["friction_torque"] / (self.diameter * load),
            # As Dmitriev (2019) gives them; Vogelpohl's takes over from Petrov's where the load number passes 1.
            petrov_coefficient=math.pi * psi / load_number,
            vogelpohl_coefficient=math.pi * psi / min(load_number, math.sqrt(load_number)),
            regime="boundary" if film_ratio < _BOUNDARY_FILM else "mixed" if film_ratio < FULL_FILM else "hydrodynamic",
            overloaded=bool(raised & OVERLOADS),
            warnings=[text for bit, text in WARNINGS.items() if raised & bit],
        )

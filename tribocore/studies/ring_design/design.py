"""Designing a ring's face, and checking it in the RingPack FMU."""

import math
import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from tribocore.components.parts.oil import oil_law
from tribocore.components.parts.rings import face_drops
from tribocore.errors import TribocoreError
from tribocore.files.traces.reading import Trace
from tribocore.harness.cycle import Cycle
from tribocore.harness.run import Run, run
from tribocore.notebook import Result
from tribocore.physics.kernel import Floats
from tribocore.physics.oil.viscosity import viscosity
from tribocore.schema.loading import DEFAULT_MODEL
from tribocore.schema.model import Model
from tribocore.studies.ring_design.cycle_face import FACE_POINTS, least_loss_face, with_face
from tribocore.studies.ring_design.polynomial_face import best_face, load_factor

DESIGN_FORMAT = 1
DEGREES = range(2, 13)
_SLOWEST = 0.05  # of the top piston speed; nearer a reversal, squeeze carries the ring and no steady film exists
_FMU = "RingPack"


@dataclass(frozen=True, eq=False)
class RingDesign(Result):
    ring: int  # counted from 1
    before: Run
    after: Run  # whose model has the new face
    predicted: dict[str, float]  # what the design method itself expects
    warnings: list[str]

    def face(self, of: Run) -> tuple[Floats, Floats]:
        """Positions from the upper edge, and drops."""
        ring = of.model.rings[self.ring - 1]
        positions = np.linspace(0, ring.width, 257)
        return positions, face_drops(ring, positions)

    def figures(self, of: Run) -> dict[str, float]:
        cycle, part = of.fmus[_FMU], f"rings[{self.ring}]"
        return {
            "power_loss": cycle.power_loss,
            "ring_power_loss": float(cycle.parts("power_loss")[part].mean()),
            "film_thickness": float(cycle.parts("film_thickness")[part].min()),
        }

    def summary(self) -> dict[str, Any]:
        return {
            "format": DESIGN_FORMAT,
            "ring": self.ring,
            "predicted": self.predicted,
            "before": self.figures(self.before),
            "after": self.figures(self.after),
            "points": [[point.position, point.drop] for point in self.after.model.rings[self.ring - 1].points],
            "warnings": self.warnings,
        }

    def _headline(self) -> str:
        before, after = (self.figures(run)["power_loss"] for run in (self.before, self.after))
        return f"ring {self.ring} of {self.before.model.name}; the pack loses {after:.4g} W, and lost {before:.4g} W"

    def _table(self) -> dict[str, Floats]:
        (positions, before), (_, after) = self.face(self.before), self.face(self.after)
        return {"position [m]": positions, "drop_before [m]": before, "drop_after [m]": after}


def design_ring(
    model: Model | str | os.PathLike[str] = DEFAULT_MODEL,
    *,
    ring: int = 1,
    at: float | None = None,
    min_film: float | None = None,
    degree: int = 4,
    pressure: Trace | str | os.PathLike[str] | None = None,
) -> RingDesign:
    """A polynomial face for a ring, counted from 1, in the cycle of the model's [operation] or of `pressure`.

    It is the face with the pack's least loss whose film stays above `min_film` [m], by default the present face's
    least. With a crank angle `at` [rad], it is instead the face that carries most load at that instant.
    """
    if degree not in DEGREES:
        raise TribocoreError(f"A face's degree must be {DEGREES[0]} to {DEGREES[-1]}, not {degree}.")
    if at is not None and min_film is not None:
        raise TribocoreError("--at designs for one instant and --min-film for the whole cycle. Give only one.")
    if min_film is not None and not min_film > 0:
        raise TribocoreError(f"min_film = {min_film} must be above 0.")
    before = run(model, pressure=pressure, fmus=_FMU)
    model, cycle = before.model, before.fmus[_FMU]
    if not 1 <= ring <= len(model.rings):
        raise TribocoreError(f"There is no ring {ring}: the model's are 1 to {len(model.rings)}, from the top.")
    if model.rings[ring - 1].face == "twin-land":
        raise TribocoreError(f"Ring {ring} has twin lands, and a designed face has one. Choose another with --ring.")

    if at is None:
        limit = min_film or float(cycle.outputs[f"rings[{ring}].film_thickness"].min())
        best = least_loss_face(model, before.trace, ring, degree, limit)
        drops = best.drops
        predicted = {"power_loss": best.power_loss, "film_thickness": best.film_thickness, "min_film": limit}
    else:
        drops, predicted = _face_at(before, cycle, ring, degree, at)
    after = run(with_face(model, ring, drops), pressure=before.trace if before.measured else None, fmus=_FMU)

    warnings = list(dict.fromkeys(before.warnings + after.warnings))
    if at is None and predicted["film_thickness"] < predicted["min_film"]:
        warnings.append(
            f"No face was found that keeps the film above {predicted['min_film'] * 1e6:.3g} um. "
            f"This one comes nearest, with {predicted['film_thickness'] * 1e6:.3g} um."
        )
    if after.fmus[_FMU].power_loss > cycle.power_loss:
        reason = "" if at is None else ": it suits one instant and one direction"
        warnings.append(f"Over the whole cycle, the designed face loses more than the present one{reason}.")
    return RingDesign(ring, before, after, predicted, warnings)


def _face_at(present: Run, cycle: Cycle, number: int, degree: int, angle: float) -> tuple[Floats, dict[str, float]]:
    def now(output: str) -> float:
        return float(np.interp(angle, cycle.angle, cycle.outputs[output], period=present.trace.period))

    model, ring, speed = present.model, present.model.rings[number - 1], now("piston_speed")
    if abs(speed) < _SLOWEST * cycle.outputs["piston_speed"].max():
        raise TribocoreError(
            f"At {math.degrees(angle):g} deg the piston is nearly at rest, so no face makes a wedge film. "
            "Choose an angle further from the dead centres."
        )
    above = now(f"rings[{number - 1}].pressure_below") if number > 1 else float(present.trace.at(np.array(angle)))
    below = now(f"rings[{number}].pressure_below")
    elastic = 2 * ring.tangential_force / (model.engine.bore * ring.width) or ring.elastic_pressure
    gas_ratio = math.copysign(1, speed) * (below - above) / elastic
    face = best_face(degree, gas_ratio)

    shear_rate = abs(speed) / now(f"rings[{number}].film_thickness")
    oil = viscosity(oil_law(model.oil), model.operation.temperature, 0.0, shear_rate)
    film = math.sqrt(face.capacity * oil * abs(speed) * ring.width / (elastic * load_factor(face, gas_ratio)))
    from_inlet = film * (face.gap(np.linspace(0, 1, FACE_POINTS)) - 1).clip(0)
    predicted = {"crank_angle": angle, "piston_speed": speed, "load_capacity": face.capacity, "film_thickness": film}
    return from_inlet[::-1] if speed > 0 else from_inlet, predicted

"""The ring face of least loss over a whole cycle, with its film kept above a limit.

Each trial runs the whole pack in RingPack's kernels, since a face also decides how much oil the others get.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.optimize import NonlinearConstraint, minimize

from tribocore import progress
from tribocore.components.instance import Instance
from tribocore.components.units.ring_pack import COMPONENT, step
from tribocore.files.traces.reading import Trace
from tribocore.harness.cycle import DEFAULT_STEP, cycle_inputs
from tribocore.physics.kernel import Floats, Record, kernel
from tribocore.schema.model import Model

FACE_POINTS = 65
_CYCLES = 10  # the same for every trial, so that the loss is a smooth function of the face
_STARTING_CROWNS = (1e-6, 4e-6, 16e-6)  # for a width of 1.75 mm
_TRIALS_PER_TERM = 35
_SCALE_WIDTH = 1.75e-3


class Trial(NamedTuple):
    drops: Floats
    power_loss: float  # of the pack
    film_thickness: float  # the ring's least


def with_face(model: Model, ring: int, drops: Floats) -> Model:
    """The model with the face of a ring, counted from 1, given by drops at even steps from its upper edge."""
    given = model.rings[ring - 1].model_dump(exclude={"crown", "crown_offset", "taper", "land_width", "land_crown"})
    points = np.column_stack([np.linspace(0, given["width"], len(drops)), drops]).tolist()
    return model.changed({f"rings[{ring}]": given | {"face": "points", "points": points}})


def least_loss_face(model: Model, trace: Trace, ring: int, degree: int, min_film: float) -> Trial:
    """The best polynomial face found from three barrels; if none keeps the film, the one that comes nearest."""
    inputs = cycle_inputs(model, trace, DEFAULT_STEP)
    pack = Instance(COMPONENT, with_face(model, ring, np.zeros(FACE_POINTS)))
    pack["use_speed_input"], pack["crank_speed"] = True, model.operation.speed
    pack["temperature"] = model.operation.temperature
    duration = trace.period / model.operation.speed
    scale = model.rings[ring - 1].width / _SCALE_WIDTH
    shapes = legendre.legvander(np.linspace(-1, 1, FACE_POINTS), degree)[:, 1:]
    trials = []

    @cache
    def tried(coefficients: tuple[float, ...]) -> Trial:
        drops = shapes @ coefficients
        drops = np.minimum(drops - drops.min(), 1e-3)
        pack.unit.ring_part.rings[ring - 1].points["drop"][:FACE_POINTS] = drops
        pack.initialise()
        work, film = _last_cycle(pack.unit, ring - 1, inputs["crank_angle"], inputs["gas_pressure"], duration)
        trials.append(Trial(drops, work / duration, film))
        return trials[-1]

    with progress.task("Searching for the face of least loss", len(_STARTING_CROWNS)) as advance:
        for crown in _STARTING_CROWNS:
            size = crown * scale
            start = np.eye(degree)[1] * 2 / 3
            first = tried(tuple(size * start))
            minimize(
                lambda x, size=size, first=first: tried(tuple(size * x)).power_loss / first.power_loss,
                start,
                method="COBYQA",
                # The margin keeps the optimum on the allowed side of the limit.
                constraints=NonlinearConstraint(
                    lambda x, size=size: tried(tuple(size * x)).film_thickness / min_film, 1 + 1e-3, math.inf
                ),
                options={"initial_tr_radius": 0.3, "final_tr_radius": 2e-3, "maxfev": _TRIALS_PER_TERM * degree},
            )
            advance()
    return min(trials, key=lambda trial: (max(min_film - trial.film_thickness, 0), trial.power_loss))


@kernel
def _last_cycle(unit: Record, ring: int, angles: Floats, pressures: Floats, duration: float) -> tuple[float, float]:
    """The friction work and the ring's least film."""
    energy = film = 0.0
    for _ in range(_CYCLES):
        energy, film = unit.shaft.friction_energy, math.inf
        for index in range(len(angles)):
            unit.shaft.crank_angle, unit.gas_pressure = angles[index], pressures[index]
            step(unit, duration / len(angles))
            film = min(film, unit.ring_part.rings[ring].film_thickness)
    return unit.shaft.friction_energy - energy, film

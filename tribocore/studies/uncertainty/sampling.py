"""Engines that the models might really be, and their friction."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tribocore.errors import TribocoreError
from tribocore.harness.fmu import Floats
from tribocore.schema.model import Model
from tribocore.studies.sweep.batch import Outcome, Point, run_points
from tribocore.studies.sweep.duty import Duty, point_at
from tribocore.studies.uncertainty.ranges import Assumption, assumptions
from tribocore.studies.uncertainty.surrogate import latin_hypercube

_MOST_POINTS = 4  # that stand for a grid or a drive


class Unknown(NamedTuple):
    """One input of the sampling."""

    name: str  # its path, after "A: " or "B: " if the other model has a value of its own
    sides: dict[int, Assumption]  # by the model that it moves


@dataclass(frozen=True, eq=False)
class Samples:
    places: Floats  # of each unknown, from -1 to 1; a row a sample
    ratios: list[dict[str, Floats]]  # for each model, by part: its FMEP over that with the assumed values
    warnings: list[str]


def unknowns_of(duties: Sequence[Duty], origins: Sequence[Model]) -> list[Unknown]:
    """A value that two models assume or derive alike is one unknown. Two oils, say, are two."""
    assumed = [assumptions(duty.model, duty.mean.used, model) for duty, model in zip(duties, origins, strict=True)]
    stated = [{e.path: e.value for e in model.entries() if not model.is_derived(e.path)} for model in origins]
    unknowns = []
    for path in dict.fromkeys(path for own in assumed for path in own):
        sides = {side: own[path] for side, own in enumerate(assumed) if path in own}
        if len({stated[side].get(path) for side in sides}) == 1:
            unknowns.append(Unknown(path, sides))
        else:
            unknowns += [Unknown(f"{'AB'[side]}: {path}", {side: own}) for side, own in sides.items()]
    return sorted(unknowns, key=lambda unknown: 0 not in unknown.sides)  # A's first, so its runs serve again


def sampled_model(model: Model, side: int, unknowns: Sequence[Unknown], places: Floats) -> Model:
    moved = (
        unknown.sides[side].at(place)
        for unknown, place in zip(unknowns, places.tolist(), strict=True)
        if side in unknown.sides
    )
    return model.changed({path: value for values in moved for path, value in values.items()})


def run_samples(duties: Sequence[Duty], unknowns: Sequence[Unknown], count: int, **running: Any) -> Samples:
    places = latin_hypercube(count, len(unknowns))
    rows = np.vstack([np.zeros(len(unknowns)), places])  # the first has the assumed values

    few = [duty.few_points(_MOST_POINTS) for duty in duties]
    points: dict[tuple[int, int, int], Point] = {}  # by sample, model and operating point
    for row, own in enumerate(rows):
        with suppress(TribocoreError):  # values that are each possible may be impossible together
            models = [sampled_model(duty.model, side, unknowns, own) for side, duty in enumerate(duties)]
            points |= {
                (row, side, index): point_at(model, speed, imep, temperature, duties[side].trace)
                for side, model in enumerate(models)
                for index, (speed, imep, temperature) in enumerate(few[side][0])
            }
    ran = run_points(list(points.values()), f"Running {count} plausible engines", quick=True, may_fail=True, **running)
    outcomes = dict(zip(points, ran, strict=True))
    errors = {row: outcome.error for (row, _, _), outcome in outcomes.items() if outcome.error}
    good = sorted({row for row, _, _ in outcomes} - errors.keys())
    lost = f"{count + 1 - len(good)} of {count} plausible engines could not be run"
    reason = next(iter(errors.values()), "Their values do not go together.")
    if good[:1] != [0] or len(good) < 0.75 * count:
        raise TribocoreError(f"{lost}. {reason} Give more of the values in the model, so that they are not sampled.")

    def ratio(side: int, key: str) -> Floats:
        weights = few[side][1]
        fmeps = [[outcomes[row, side, index].figures[f"{key}.fmep"] for index in range(len(weights))] for row in good]
        means = np.array(fmeps) @ weights
        return means[1:] / means[0]

    ratios = [{key: ratio(side, key) for key in parts_of(duty.mean)} for side, duty in enumerate(duties)]
    warnings = [f"{lost}, and are left out of the band. {reason}"] if len(good) <= count else []
    return Samples(rows[good[1:]], ratios, warnings + _new_warnings(outcomes, count))


def parts_of(outcome: Outcome) -> dict[str, float]:
    """The FMEP of each part that has any."""
    return {key: fmep for key in outcome.titles if (fmep := outcome.figures[f"{key}.fmep"]) > 0}


def _new_warnings(outcomes: dict[tuple[int, int, int], Outcome], count: int) -> list[str]:
    rows: dict[str, set[int]] = {}
    for (row, _, _), outcome in outcomes.items():
        for text in outcome.warnings:
            rows.setdefault(text, set()).add(row)
    return [f"In {len(own)} of {count} plausible engines: {text}" for text, own in rows.items() if 0 not in own]

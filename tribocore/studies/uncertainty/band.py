"""A band on a result or on a saving, and the values that would narrow it most if they were measured."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from scipy.stats import qmc

from tribocore.errors import TribocoreError
from tribocore.harness.fmu import Floats
from tribocore.harness.run import Run
from tribocore.harness.units import DEFAULT_FMU
from tribocore.notebook import Result
from tribocore.schema.model import Model
from tribocore.studies.comparison import Comparison
from tribocore.studies.sweep.batch import outcome_of
from tribocore.studies.sweep.duty import Duty
from tribocore.studies.threads import one_thread
from tribocore.studies.uncertainty.sampling import Samples, Unknown, parts_of, run_samples, unknowns_of
from tribocore.studies.uncertainty.surrogate import fit_plane

LEVEL = 0.9
DEFAULT_SAMPLES = 40

_FEWEST_SAMPLES, _MOST_SAMPLES = 16, 10_000
_DRAWS = 4096  # of the surrogate
_FOLDS = 8
_WORTH_NAMING = 5
_ROUGH = 0.6  # a surrogate's error over the result's spread, above which its ranking is in doubt
_LEAVES_OUT = "The band comes from the assumed values alone. It leaves out the model's own error."
_CALIBRATED = "The sampled engines are not fitted again, so the band takes no credit for the model's calibration."

Surrogate = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Influence:
    """One assumed value: its plausible range in SI, and the result at each end with the others as assumed."""

    path: str
    title: str
    display: str  # the unit to show it in
    low: float
    high: float
    result_at_low: float
    result_at_high: float
    share: float  # of the result's variance that measuring it would remove, were all the others known


@dataclass(frozen=True, eq=False)
class Uncertainty(Result):
    """`quantity` is "total_fmep" for a run, in Pa; for a comparison it is "change", that FMEP's, as a fraction."""

    result: Run | Comparison
    quantity: str
    nominal: float
    low: float
    high: float
    level: float  # the share of plausible engines that lie from `low` to `high`
    samples: int  # how many were really run
    surrogate_error: float  # root mean square, against runs that it was not fitted to; it is within the band
    influences: list[Influence]  # all that were sampled, the greatest first
    draws: Floats
    notes: list[str]
    warnings: list[str]  # with those of the result

    @property
    def worth_measuring(self) -> list[Influence]:
        return [influence for influence in self.influences[:_WORTH_NAMING] if influence.share > 0]

    def summary(self) -> dict[str, Any]:
        """The result's, with the band under "uncertainty"."""
        names = ("quantity", "nominal", "low", "high", "level", "samples", "surrogate_error", "notes")
        band = {name: getattr(self, name) for name in names}
        band["worth_measuring"] = list(map(asdict, self.worth_measuring))
        band["ranges"] = {influence.path: [influence.low, influence.high] for influence in self.influences}
        return self.result.summary() | {"warnings": self.warnings, "uncertainty": band}

    def _headline(self) -> str:
        shown = "{:+.2%}".format if self.quantity == "change" else lambda fmep: f"{fmep / 1e5:.3g} bar"
        return f"{self.quantity} {shown(self.nominal)}, {self.level:.0%} from {shown(self.low)} to {shown(self.high)}"

    def _table(self) -> list[dict[str, Any]]:
        return list(map(asdict, self.influences))


def uncertainty(
    result: Run | Comparison,
    *,
    samples: int = DEFAULT_SAMPLES,
    runtime: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Uncertainty:
    """How sure the total FMEP of a `run` is, or its change in a `compare`, given the values that were assumed.

    Values that the user gave are held. The band leaves out the model's own error.
    """
    if not (isinstance(samples, int) and _FEWEST_SAMPLES <= samples <= _MOST_SAMPLES):
        raise TribocoreError(f"samples is {samples!r}. Give a whole number from {_FEWEST_SAMPLES} to {_MOST_SAMPLES}.")
    duties, origins = duties_of(result)
    unknowns = unknowns_of(duties, origins)
    if not unknowns:
        raise TribocoreError(
            "The model gives every value that --uncertainty would sample, so there is no band. Remove from its file "
            "the values that you do not know."
        )
    runtime = runtime or (result.runtime if isinstance(result, Run) else None)
    sampled = run_samples(duties, unknowns, samples, runtime=runtime, workers=workers, scheduler=scheduler)
    draws, errors, influences = _propagate(duties, unknowns, sampled)
    low, high = np.quantile(draws, [(1 - LEVEL) / 2, (1 + LEVEL) / 2]).tolist()
    error, warnings = float(np.sqrt(np.mean(errors**2))), result.warnings + sampled.warnings
    if error > _ROUGH * draws.std():
        warnings.append("The sampled results follow no simple law, so the values worth measuring are only a hint.")
    return Uncertainty(
        result=result,
        quantity="total_fmep" if isinstance(result, Run) else "change",
        nominal=float(_quantity(duties, [dict.fromkeys(own, np.ones(1)) for own in sampled.ratios])[0]),
        low=low,
        high=high,
        level=LEVEL,
        samples=len(sampled.places),
        surrogate_error=error,
        influences=influences,
        draws=draws,
        notes=[f"{len(unknowns)} assumed values were sampled; those that you gave were held. {_LEAVES_OUT}"]
        + [_CALIBRATED] * any(duty.model.calibration.source != "" for duty in duties),
        warnings=warnings,
    )


def duties_of(result: Run | Comparison) -> tuple[Sequence[Duty], Sequence[Model]]:
    """What was run, and the models that say which values were given."""
    if isinstance(result, Comparison):
        return result.duties, (result.a, result.unchanged_b)
    if not (isinstance(result, Run) and DEFAULT_FMU in result.fmus):
        raise TribocoreError(f"--uncertainty needs a comparison, or a run of the whole engine: --fmu {DEFAULT_FMU}.")
    model, operation = result.model, result.model.operation
    conditions = np.array([[operation.speed, operation.imep, operation.temperature]])
    mean = outcome_of(result.fmus[DEFAULT_FMU], model)
    return [Duty(model, conditions, np.ones(1), mean, result.trace if result.measured else None)], [model]


def _quantity(duties: Sequence[Duty], ratios: Sequence[dict[str, Floats]]) -> Floats:
    """The samples are quick runs, so they give only ratios; those scale the result's own parts."""
    totals = [
        np.sum([fmep * own[key] for key, fmep in parts_of(duty.mean).items()], axis=0)
        for duty, own in zip(duties, ratios, strict=True)
    ]
    return totals[0] if len(totals) == 1 else totals[1] / totals[0] - 1


@one_thread
def _propagate(
    duties: Sequence[Duty], unknowns: Sequence[Unknown], sampled: Samples
) -> tuple[Floats, Floats, list[Influence]]:
    """Draws of the result, the surrogate's errors on runs left out, and each unknown's influence."""
    places, truth = sampled.places, _quantity(duties, sampled.ratios)
    errors, fold = np.empty_like(truth), np.arange(len(truth)) % _FOLDS
    for out in (fold == number for number in range(_FOLDS)):
        errors[out] = truth[out] - _surrogate(duties, sampled, ~out)(places[out])
    surrogate = _surrogate(duties, sampled, fold >= 0)
    one, other = np.hsplit(2 * qmc.Sobol(2 * len(unknowns), seed=0).random(_DRAWS) - 1, 2)
    smooth = surrogate(one)

    influences = []
    for index, unknown in enumerate(unknowns):
        own = np.arange(len(unknowns)) == index
        # Jansen's estimate of the total effect: half the mean square change when only this input is drawn again.
        effect = np.mean((surrogate(np.where(own, other, one)) - smooth) ** 2) / 2
        side, assumption = next(iter(unknown.sides.items()))
        path = next(iter(assumption.values))
        display = next(entry.display for entry in duties[side].model.entries() if entry.path == path)
        low, high = (assumption.at(end)[path] for end in (-1, 1))
        at_low, at_high = surrogate(np.outer([-1.0, 1.0], own)).tolist()
        share = float(effect / smooth.var()) if effect > 1e-20 else 0.0
        influences.append(Influence(unknown.name, assumption.title, display, low, high, at_low, at_high, share))
    draws = smooth + np.random.default_rng(0).choice(errors, _DRAWS)
    return draws, errors, sorted(influences, key=lambda influence: -influence.share)


def _surrogate(duties: Sequence[Duty], sampled: Samples, rows: np.ndarray) -> Surrogate:
    """A plane for the logarithm of each part's friction, which is close to a product of powers of the values.

    B's is fitted as its difference from A's, so that a part which does not change adds no error to the saving.
    """
    planes: list[dict[str, Floats]] = []
    for own in sampled.ratios:
        shared = own.keys() & planes[0].keys() if planes else set()
        logs = {key: np.log(ratio / (sampled.ratios[0][key] if key in shared else 1)) for key, ratio in own.items()}
        fitted = {key: fit_plane(sampled.places[rows], values[rows]) for key, values in logs.items()}
        planes.append({key: plane + (planes[0][key] if key in shared else 0) for key, plane in fitted.items()})

    def predict(places: Floats) -> Floats:
        ratios = [{key: np.exp(plane[0] + places @ plane[1:]) for key, plane in own.items()} for own in planes]
        return _quantity(duties, ratios)

    return predict

"""Running-in: hours of wear under a duty cycle, in steps of time that are halved until the result holds."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from tribocore import __version__, progress
from tribocore.errors import TribocoreError
from tribocore.files.traces.reading import Trace
from tribocore.harness.pressure import indicated_pressure, synthetic_trace
from tribocore.harness.run import fitting_trace
from tribocore.notebook import Result
from tribocore.physics.kernel import Floats
from tribocore.physics.status import WARNINGS, WEAR_TOO_FAST
from tribocore.schema.liner import Liner
from tribocore.schema.loading import DEFAULT_MODEL, load_model, read_toml, shipped, shipped_name
from tribocore.schema.model import Model
from tribocore.schema.operation import DutyPoint
from tribocore.schema.quantities import format_quantity
from tribocore.schema.slips import unit_slips
from tribocore.studies.wear.rig import WearRig
from tribocore.studies.wear.worn_surface import WornSurface, read_surface, worn_liner, worn_model

WEAR_FORMAT = 1
MAX_HOURS = 1e6
# For what neither the caller nor the model gives: full load unboosted, where the default coefficient is fitted.
FULL_LOAD = {"speed": "3000 rpm", "imep": "11.6 bar", "temperature": "120 degC"}

OUTPUTS = {
    "operating_time": "s",
    "roughness": "m",
    "skewness": "1",
    "wear_depth": "m",
    "wear_volume": "m3",
    "ring_wear_depth": "m",
}
_FRICTION_RISES = (
    "The friction rises by {:.0%}. A smoother liner lowers the loss on the asperities, but runs a thinner film; "
    "here the film's shear outweighs that. Engines usually show a fall. The rise depends on liner.correlation_length, "
    "wear.ring_ratio and wear.ring_tilt, whose defaults are illustrative."
)
_STEPS = (100, 200, 400, 800, 1600, 3200)
_TOLERANCE = 0.01
_SNAPSHOTS = (0.01, 0.1, 0.3, 1.0)  # of the hours


@dataclass(frozen=True, eq=False)
class RunningIn(Result):
    """One cylinder's liner and rings over time, in SI."""

    model: Model
    duty: list[DutyPoint]
    history: dict[str, Floats]  # OUTPUTS, and power_loss and boundary_loss as means over the duty
    point_losses: Floats  # time by point of the duty
    surfaces: list[WornSurface]  # at the start, at the end, and at a few times between
    worn_liner: Liner | None  # the mean finish at the end, unless measured states prescribed it
    step_error: float  # how far steps of twice the length move the result, as a share
    notes: list[str]
    warnings: list[str]

    @property
    def worn_model(self) -> Model:
        """The model that starts where this run ends."""
        return worn_model(self.model, self.surfaces[-1])

    @property
    def deepest_position(self) -> float:
        """Below the top ring's upper reversal."""
        return float(self.surfaces[-1].position[self.surfaces[-1].depth.argmax()])

    def summary(self) -> dict[str, Any]:
        """What wear.json holds. The single figures are those at the end."""
        last = self.surfaces[-1]
        return {
            "format": WEAR_FORMAT,
            "tribocore": __version__,
            **{name: values[-1] for name, values in self.history.items()},
            "deepest_position": self.deepest_position,
            "step_error": self.step_error,
            "notes": self.notes,
            "warnings": self.warnings,
            "duty": self.duty,
            "history": self.history,
            "stations": {"position": last.position, "wear_depth": last.depth, "roughness": last.roughness},
            "model": self.model,
        }

    def columns(self) -> dict[str, Floats]:
        """What wear.csv holds."""
        return {f"{name} [{OUTPUTS.get(name, 'W')}]": values for name, values in self.history.items()}

    def _headline(self) -> str:
        hours, depth = self.surfaces[-1].operating_time / 3600, self.surfaces[-1].depth.max()
        return f"{self.model.name} after {hours:.4g} h, deepest wear {depth * 1e6:.3g} um"


def wear(
    model: Model | str | os.PathLike[str] = DEFAULT_MODEL,
    *,
    hours: float = 100,
    speed: float | str | None = None,
    temperature: float | str | None = None,
    imep: float | str | None = None,
    pressure: Trace | str | os.PathLike[str] | None = None,
    duty: Sequence[Sequence[float | str]] | None = None,
) -> RunningIn:
    """Wear one cylinder for some hours, at one point or over a `duty` of (speed, imep, temperature, share) rows.

    Quantities are numbers in SI, or text with a unit; those left out come from the model's [operation], or else are
    those of full load. A shipped engine starts with the liner "new"; a `Model` object starts as it is.
    """
    if not 0 < hours <= MAX_HOURS:
        raise TribocoreError(f"--hours is {hours:g}, but must be above 0 and at most {MAX_HOURS:,.0f}.")
    if not isinstance(model, Model):
        model = load_model(model, liner=starting_liner(model))
    given = {"speed": speed, "imep": imep, "temperature": temperature}
    model = _with_operation(model, {key: value for key, value in given.items() if value is not None}, duty, pressure)
    points, traces = _duty(model, pressure)

    rig, times = WearRig(model, points, traces), _times(model, hours, _STEPS[0])
    history, losses, surfaces, periodic = _run(model, rig, times, points)
    for steps in _STEPS[1:]:
        coarser = history
        rig, times = WearRig(model, points, traces), _times(model, hours, steps)
        history, losses, surfaces, periodic = _run(model, rig, times, points)
        error, held_back = _difference(coarser, history), rig.instance.unit.status.warnings & WEAR_TOO_FAST
        if error <= _TOLERANCE and not held_back:
            break

    asked = [(speed, imep), *(row for row in duty or () if isinstance(row, Sequence))]
    warnings = unit_slips(model.engine.stroke, [row[0] for row in asked], [row[1] for row in asked])
    warnings += [warning for trace in traces for warning in trace.warnings]
    warnings += [text for text in rig.instance.new_warnings() if text != WARNINGS[WEAR_TOO_FAST]]
    if error > _TOLERANCE or held_back:
        warnings.append(
            f"The wear is too fast for {steps} steps of time; half as many change the result by {error:.1%}. "
            "Run fewer hours at a time, each from the worn model of the run before."
        )
    if not periodic:
        warnings.append("The engine cycle does not always repeat, so its friction is approximate.")
    liner = worn_liner(model, rig.instance.unit) if model.wear.mode == "archard" else None
    notes = [_starting_note(model, history), *(traces[0].notes if len(traces) == 1 else ())]
    if liner and model.liner.resolved:
        notes.append("The worn liner has the worn heights, but not the map's tables. The worn model keeps them.")
    if (rise := history["power_loss"][-1] / history["power_loss"][0] - 1) > _TOLERANCE:
        warnings.append(_FRICTION_RISES.format(rise))
    return RunningIn(model, points, history, losses, surfaces, liner, error, notes, list(dict.fromkeys(warnings)))


def starting_liner(model: str | os.PathLike[str]) -> str | None:
    """The liner "new" in place of a run-in one that comes with a shipped engine, but never of one a file chooses."""
    name = os.fspath(model)
    loaded = load_model(name)
    origin = loaded.origin("liner.roughness")
    if not (origin.startswith("run-in") or (origin == "default" and shipped_name(loaded, "liner"))):
        return None
    return "new" if name.lower() in shipped("engine") or "liner" not in read_toml(Path(name)) else None


def _with_operation(model: Model, given: dict[str, Any], duty: Sequence[Any] | None, pressure: Any) -> Model:
    if duty and (given or pressure is not None):
        other = next(iter(given), "pressure")
        raise TribocoreError(f"Each point of a duty has its own conditions, so --{other} would have no effect.")
    if "imep" in given and (pressure is not None or model.operation.combustion == "motored"):
        source = "A motored cycle" if pressure is None else "A pressure trace"
        raise TribocoreError(f"{source} has its own load, so --imep would have no effect. Leave it out.")
    values: dict[str, Any] = {
        key: text for key, text in FULL_LOAD.items() if model.origin(f"operation.{key}") == "default"
    }
    if duty or given or pressure is not None:
        values |= given | {"duty": [list(row) for row in duty or ()]}
    return model.changed({f"operation.{key}": value for key, value in values.items()})


def _duty(model: Model, pressure: Trace | str | os.PathLike[str] | None) -> tuple[list[DutyPoint], list[Trace]]:
    operation = model.operation
    single = DutyPoint(speed=operation.speed, imep=operation.imep, temperature=operation.temperature, share=1)
    points = operation.duty or (single,)
    if pressure is None:
        traces = [synthetic_trace(model.changed({"operation.imep": point.imep})) for point in points]
    else:
        traces = [fitting_trace(model, pressure)]
    total = sum(point.share for point in points)
    return [
        point.model_copy(update={"share": point.share / total, "imep": indicated_pressure(model.engine, trace)})
        for point, trace in zip(points, traces, strict=True)
    ], traces


def _times(model: Model, hours: float, steps: int) -> dict[float, bool]:
    """The end of each step, and whether to look at the surface then. Steps lengthen as the wear slows."""
    span = hours * 3600
    grid = dict.fromkeys((span * np.linspace(0, 1, steps + 1)[1:] ** 2).tolist(), False)
    measured = (state.time - model.wear.start.operating_time for state in model.wear.states)
    marks = {time: False for time in measured if 0 < time < span} | {span * share: True for share in _SNAPSHOTS}
    apart = {time: False for time in grid if not any(abs(time / mark - 1) < 1e-9 for mark in marks)}
    return dict(sorted((apart | marks).items()))


def _run(
    model: Model, rig: WearRig, times: dict[float, bool], duty: list[DutyPoint]
) -> tuple[dict[str, Floats], Floats, list[WornSurface], bool]:
    def row() -> tuple[list[float], Floats, Floats]:
        return [rig.instance[name] for name in OUTPUTS], rig.power_loss.copy(), rig.boundary_loss.copy()

    periodic = rig.settle()
    rows, surfaces, before = [row()], [read_surface(model, rig.instance.unit)], 0.0
    with progress.task(f"Wearing in {len(times)} steps of time"):
        for time, snapshot in times.items():
            rig.wear(time - before)
            if snapshot:
                periodic = rig.settle() and periodic
                surfaces.append(read_surface(model, rig.instance.unit))
            rows.append(row())
            before = time
    outputs, losses, boundary = map(np.array, zip(*rows, strict=True))
    shares = [point.share for point in duty]
    means = {"power_loss": losses @ shares, "boundary_loss": boundary @ shares}
    return dict(zip(OUTPUTS, outputs.T, strict=True)) | means, losses, surfaces, periodic


def _difference(coarse: dict[str, Floats], fine: dict[str, Floats]) -> float:
    ends = ((coarse[name][-1], fine[name][-1]) for name in ("roughness", "wear_depth", "wear_volume", "power_loss"))
    return max((float(abs(a / b - 1)) for a, b in ends if b), default=0.0)


def _starting_note(model: Model, history: dict[str, Floats]) -> str:
    roughness, origin = format_quantity(history["roughness"][0], "um", 3), model.origin("liner.roughness")
    if model.wear.mode == "measured":
        return f"The finish follows {len(model.wear.states)} measured states, and the ring faces stay as they are."
    if model.wear.start.liner_depths:
        return f"The liner starts worn by {history['operating_time'][0] / 3600:.4g} hours, at an Rq of {roughness}."
    name = f" as {origin!r}," if origin in shipped("liner") else ""
    return f"The liner starts{name} at an Rq of {roughness}; --liner chooses another."

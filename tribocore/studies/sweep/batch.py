"""Any list of models, each at its own operating point, through `Engine` on the sweep's workers.

outcomes = run_points([Point(model.changed({"operation.speed": speed})) for speed in speeds], "Running", quick=True)
outcomes[0].figures["total_fmep"], outcomes[0].figures["rings.power_loss"], outcomes[0].warnings
"""

import json
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import partial
from pathlib import Path
from typing import NamedTuple

from tribocore import __version__, cache, progress
from tribocore.errors import TribocoreError
from tribocore.files.traces.reading import Trace
from tribocore.harness.breakdown import Outline
from tribocore.harness.cycle import DEFAULT_STEP, Cycle, Settling, check_step, settled_cycle
from tribocore.harness.fmu import open_fmu
from tribocore.harness.pressure import synthetic_trace
from tribocore.harness.units import DEFAULT_FMU, chosen_runtime
from tribocore.schema.model import Model
from tribocore.schema.quantities import format_quantity
from tribocore.studies.sweep.archives import Archives
from tribocore.studies.sweep.risks import risk_figures
from tribocore.studies.sweep.workers import check_workers, results

QUICK_STEP = math.radians(4)
# Nearly every point stops after the least number of cycles, so that quick results vary smoothly with the model.
_QUICK_SETTLING = Settling(least_cycles=12, slack=10)
_QUICK_PER_CALL = 12  # which share one initialisation, since that takes longer than a quick point
_CALLS_WORTH_A_POOL = 3
_CACHED_AS = "points"
_TOTALS = ("total_fmep", "total_power_loss", "fmep", "power_loss")


class Point(NamedTuple):
    model: Model  # which is run at its [operation]
    trace: Trace | None = None  # in place of the pressure that [operation] describes


@dataclass(frozen=True)
class Outcome:
    """Cycle means in SI. `figures` has the totals, and each part's fmep, power_loss and risks as "rings.fmep"."""

    figures: dict[str, float] = field(default_factory=dict)
    titles: dict[str, str] = field(default_factory=dict)  # of the parts, by key
    solved: list[str] = field(default_factory=list)  # the keys of those that are not empirical
    used: dict[str, float] = field(default_factory=dict)  # by path: what the values left at 0 stand for
    warnings: list[str] = field(default_factory=list)
    error: str = ""


def run_points(
    points: Sequence[Point],
    title: str,
    *,
    quick: bool = False,
    may_fail: bool = False,
    step: float = DEFAULT_STEP,
    runtime: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> list[Outcome]:
    """Each point's outcome, as `run` gives it. Those that are finished are kept in the cache, and never run again.

    `quick` takes steps of 4 degrees and stops sooner: about a tenth of the time, for a total within 1 %.
    A point that fails raises its error, unless it `may_fail`: then its outcome has the `error`, and no figures.
    The FMU is built from the first point's model, which must be sound.
    """
    check_step(step)
    check_workers(workers, scheduler)
    archives = Archives(DEFAULT_FMU, chosen_runtime(runtime)[0])
    step, settling = (QUICK_STEP, _QUICK_SETTLING) if quick else (step, Settling())
    points = [_with_long_steps(point) for point in points] if quick else points
    program = (__version__, archives.component.digest, archives.runtime, cache.source_digest(Path(__file__)))
    keys = [_key(point, *program, repr((step, settling))) for point in points]
    known = {key: Outcome(**json.loads(kept)) for key in keys if (kept := cache.load(_CACHED_AS, key))}

    missing = {key: point for key, point in zip(keys, points, strict=True) if key not in known}
    groups = list(_groups(missing, _QUICK_PER_CALL if quick else 1))
    if groups:
        archives.of(points[0].model)  # now, so that any compiling shows its own progress
        local = 1 if len(groups) < _CALLS_WORTH_A_POOL and not scheduler else workers
        with progress.task(title, len(missing)) as advance:
            for finished in results(_calls(groups, archives, step, settling), local, scheduler):
                for key, outcome in finished.items():
                    if not outcome.error:
                        cache.store(_CACHED_AS, key, json.dumps(asdict(outcome)).encode())
                    elif not may_fail:
                        raise TribocoreError(f"{_place(missing[key].model)}: {outcome.error}")
                    known[key] = outcome
                    advance()
    return [known[key] for key in keys]


def outcome_of(cycle: Cycle, model: Model, warnings: Sequence[str] = ()) -> Outcome:
    """Of a cycle of `Engine`."""
    figures, parts = {name: getattr(cycle, name) for name in _TOTALS}, cycle.breakdown
    for key, part in parts.items():
        figures |= {f"{key}.fmep": part.fmep, f"{key}.power_loss": part.power_loss}
    return Outcome(
        figures=figures | risk_figures(cycle, model),
        titles={key: part.title for key, part in parts.items()},
        solved=[key for key, part in parts.items() if part.solved],
        used=cycle.used,
        warnings=[*warnings, *cycle.warnings],
    )


def counted_warnings(outcomes: Sequence[Outcome]) -> list[str]:
    """Each different warning once, with the number of points that gave it."""
    counts = Counter(text for outcome in outcomes for text in outcome.warnings)
    return [f"At {n} of {len(outcomes)} points: {text}" if len(outcomes) > 1 else text for text, n in counts.items()]


def _with_long_steps(point: Point) -> Point:
    """An internal step that the user gave holds."""
    if point.model.origin("solver.max_angle_step") == "given":
        return point
    solver = point.model.solver.model_copy(update={"max_angle_step": QUICK_STEP})
    return point._replace(model=point.model.model_copy(update={"solver": solver}))


def _key(point: Point, *context: str) -> str:
    trace = point.trace
    pressure = (trace.angle.tobytes(), trace.pressure.tobytes(), repr(trace.warnings)) if trace else ()
    return cache.digest(*context, point.model.model_dump_json(exclude={"name"}), *pressure)


def _groups(points: Mapping[str, Point], size: int) -> Iterator[dict[str, Point]]:
    """A few points of one design each. They are dealt out in turn, since neighbours take equally long."""
    designs = defaultdict[str, list[str]](list)
    for key, point in points.items():
        designs[point.model.model_dump_json(exclude={"name", "operation"})].append(key)
    for keys in designs.values():
        count = math.ceil(len(keys) / size)
        yield from ({key: points[key] for key in keys[first::count]} for first in range(count))


def _calls(
    groups: Sequence[dict[str, Point]], archives: Archives, step: float, settling: Settling
) -> Iterator[Callable[[], dict[str, Outcome]]]:
    for group in groups:
        yield partial(
            _run_group, *archives.of(next(iter(group.values())).model), archives.outline, group, step, settling
        )


def _run_group(
    archive: bytes,
    parameters: dict[str, float],
    outline: Outline,
    points: dict[str, Point],
    step: float,
    settling: Settling,
) -> dict[str, Outcome]:
    """Each point starts from the state just after initialisation, so its result does not depend on the others."""
    outcomes = {}
    try:
        with open_fmu(archive, parameters | {"use_speed_input": True}) as fmu:
            for key, (model, given) in points.items():
                trace = given or synthetic_trace(model)
                with fmu.trial():
                    cycle = settled_cycle(fmu, model, trace, step, outline, settling)
                outcomes[key] = outcome_of(cycle, model, trace.warnings)
    except TribocoreError as error:
        return outcomes | {key: Outcome(error=str(error)) for key in points if key not in outcomes}
    return outcomes


def _place(model: Model) -> str:
    operation = model.operation
    speed, temperature = format_quantity(operation.speed, "rpm", 4), format_quantity(operation.temperature, "degC", 4)
    return f"{model.name} at {speed} and {temperature}"

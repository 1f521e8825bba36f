"""Recording reference cycles, and replaying them to show that an FMU's answers have not drifted."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np

from tribocore import __version__, progress
from tribocore.errors import TribocoreError
from tribocore.files.reference_cycle import ReferenceCycle, Signal, is_recorded, read_reference, reference_text
from tribocore.files.traces.reading import Trace
from tribocore.harness.cycle import crank_inputs, cycle_inputs, turn
from tribocore.harness.fmu import Floats, open_fmu
from tribocore.harness.pressure import synthetic_trace
from tribocore.harness.run import fitting_trace
from tribocore.harness.units import chosen_runtime, cycle_unit, unit_archive, units_with
from tribocore.notebook import Result
from tribocore.output import check_writable, write_files
from tribocore.schema.loading import DEFAULT_MODEL, load_model, read_toml, shipped
from tribocore.schema.model import Model
from tribocore.schema.quantities import format_quantity
from tribocore.studies.sweep.points import default_speeds

CASES = ("fired", "motored", "cold", "fast")
_STEP = math.radians(4)
_CYCLES = 3
_DIGITS = 4
_IMPLIED = ("overloaded", "power_loss", "piston_speed")  # by other outputs, or by the inputs
_RELATIVE = 5e-3
_ABSOLUTE = 1e-3  # of the peak, for a signal that comes near 0


@dataclass(frozen=True)
class Departure:
    """An output that left its band, with its values where it was furthest out."""

    signal: str
    unit: str
    first_angle: float
    steps: int  # how many are outside
    angle: float
    expected: float
    found: float
    tolerance: float


@dataclass(frozen=True)
class Verdict(Result):
    file: Path
    fmu: str
    band_used: float  # the largest difference, as a share of its tolerance
    departures: list[Departure]  # the worst first
    error: str  # why the cycle could not be replayed
    warnings: list[str]
    recorded_by: str = __version__  # if a cycle of another release drifts, see docs/upgrading.md

    @property
    def passed(self) -> bool:
        return not (self.departures or self.error)

    def summary(self) -> dict[str, Any]:
        return asdict(self) | {"passed": self.passed}

    def __bool__(self) -> bool:
        return self.passed

    def _headline(self) -> str:
        if self.passed:
            return f"{self.file.stem} passed, using {self.band_used:.0%} of its band"
        return f"{self.file.stem} FAILED: {self.error or ', '.join(found.signal for found in self.departures[:3])}"

    def _table(self) -> list[dict[str, Any]]:
        return [{"cycle": self.file.stem, "band_used": self.band_used, "passed": self.passed, "error": self.error}]


class Verdicts(Result, list[Verdict]):
    """True only if all passed."""

    def __bool__(self) -> bool:
        return all(self)

    def _headline(self) -> str:
        failed = ", ".join(verdict.file.stem for verdict in self if not verdict)
        return f"{sum(map(bool, self))} of {len(self)} passed" + (f"; FAILED: {failed}" if failed else "")

    def _table(self) -> list[dict[str, Any]]:
        return [row for verdict in self for row in verdict._table()]


def check(
    directory: str | os.PathLike[str] | None = None,
    *,
    model: Model | str | os.PathLike[str] | None = None,
    changes: Mapping[str, Any] | None = None,
    fmus: str | Sequence[str] = (),
    runtime: str | None = None,
    fmi: int = 2,
) -> list[Verdict]:
    """Replay a folder's reference cycles, or the shipped ones. Each names its model, unless `model` is given."""
    place = Path(str(resources.files("tribocore.models")), "cycles") if directory is None else Path(directory)
    wanted = _named_units(fmus)
    # A folder may hold the model too.
    paths = [place] if place.is_file() else [path for path in sorted(place.glob("*.toml")) if _is_cycle(path)]
    references = {path: read_reference(path) for path in paths}
    references = {path: cycle for path, cycle in references.items() if cycle.fmu in wanted or not wanted}
    if not references:
        raise TribocoreError(f"{place} holds no reference cycles to check. `tribocore check DIR --record` writes some.")

    runtime = chosen_runtime(runtime, fmi)[0]
    archives: dict[tuple[str, str], bytes] = {}
    verdicts = Verdicts()
    with progress.task("Replaying reference cycles", len(references)) as advance:
        for path, cycle in references.items():
            if (cycle.model, cycle.fmu) not in archives:
                own = cycle.model if cycle.model in shipped("engine") else path.parent / cycle.model
                loaded = load_model(own if model is None else model).changed(changes or {})
                archives[cycle.model, cycle.fmu] = unit_archive(loaded, cycle.fmu, runtime, fmi)
            verdict = _verdict(path, cycle, archives[cycle.model, cycle.fmu])
            verdicts.append(replace(verdict, recorded_by=cycle.tribocore))
            advance()
    return verdicts


def record_cycles(
    directory: str | os.PathLike[str],
    model: str | os.PathLike[str] = DEFAULT_MODEL,
    *,
    pressure: Trace | str | os.PathLike[str] | None = None,
    fmus: str | Sequence[str] = (),
    runtime: str | None = None,
    fmi: int = 2,
) -> tuple[list[Path], list[str]]:
    """Write the four cycles of each FMU, and return their files and any warnings. `pressure` is for "fired"."""
    folder, loaded, name = Path(directory), load_model(model), os.fspath(model)
    name = name.lower() if name.lower() in shipped("engine") else _path_from(folder, name)
    units = _named_units(fmus) or units_with("crank_angle")
    names = [f"{fmu}-{case}.toml" for fmu in units for case in CASES]
    earlier = {file: read_reference(folder / file) for file in names if is_recorded(folder / file)}
    check_writable(folder, (file for file in names if file not in earlier))
    cases = _cases(loaded)
    traces = {case: synthetic_trace(point) for case, point in cases.items()}
    if pressure is not None:
        traces["fired"] = fitting_trace(loaded, pressure)

    runtime = chosen_runtime(runtime, fmi)[0]
    files, warnings = {}, [warning for trace in traces.values() for warning in trace.warnings]
    with progress.task("Recording reference cycles", len(units) * len(cases)) as advance:
        for fmu in units:
            archive = unit_archive(loaded, fmu, runtime, fmi)
            for case, point in cases.items():
                cycle, logged = _recorded(archive, fmu, name, case, point, traces[case])
                file = f"{fmu}-{case}.toml"
                files[file] = reference_text(_with_own_tolerances(cycle, earlier[file]) if file in earlier else cycle)
                warnings += [f"{fmu}-{case}: {warning}" for warning in logged]
                advance()
    return write_files(folder, files, earlier), warnings


def _named_units(fmus: str | Sequence[str]) -> list[str]:
    return list(dict.fromkeys(cycle_unit(name, "crank_angle") for name in ([fmus] if isinstance(fmus, str) else fmus)))


def _is_cycle(path: Path) -> bool:
    return bool(read_toml(path).keys() & {"fmu", "inputs", "outputs"}) or path.stem.rpartition("-")[2] in CASES


def _path_from(folder: Path, path: str) -> str:
    try:
        return Path(os.path.relpath(Path(path).resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return Path(path).resolve().as_posix()


def _cases(model: Model) -> dict[str, Model]:
    speeds = default_speeds(model)
    changes: tuple[dict[str, Any], ...] = (
        {},
        {"operation.combustion": "motored"},
        {"operation.speed": speeds[0], "operation.temperature": "0 degC", "operation.imep": "3 bar"},
        {"operation.speed": speeds[-1], "operation.temperature": "130 degC"},
    )
    return dict(zip(CASES, map(model.changed, changes), strict=True))


def _recorded(
    archive: bytes, fmu: str, model: str, case: str, point: Model, trace: Trace
) -> tuple[ReferenceCycle, list[str]]:
    operation, given = point.operation, cycle_inputs(point, trace, _STEP)
    inputs = {name: given[name] for name in ("gas_pressure", "temperature")}
    if fmu in units_with("load_x"):  # a share of the gas force, and an unbalance that turns with the shaft
        area, angle = 0.2 * math.pi / 4 * point.engine.bore**2, given["crank_angle"]
        inputs["load_x"] = area * 3e5 * np.cos(angle)
        inputs["load_y"] = area * (3e5 * np.sin(angle) - inputs.pop("gas_pressure"))
    cycle = ReferenceCycle.model_construct(
        tribocore=__version__,
        fmu=fmu,
        model=model,
        description=f"{case}: {format_quantity(operation.speed, 'rpm')}, "
        f"{format_quantity(operation.temperature, 'degC')}, peak {format_quantity(trace.peak_pressure, 'bar', 3)}",
        period=trace.period,
        speed=operation.speed,
        steps=len(given["crank_angle"]),
        cycles=_CYCLES,
        inputs={name: _rounded(values, 6) for name, values in inputs.items()},
        outputs={},
    )
    outputs, units, warnings = _replay(archive, cycle)
    signals = {
        name: _signal(name, units[name], _rounded(values, _DIGITS))
        for name, values in outputs.items()
        if name.endswith("film_thickness") or ("." not in name and name not in _IMPLIED)
    }
    return cycle.model_copy(update={"outputs": signals}), warnings


def _signal(name: str, unit: str, values: list[float]) -> Signal:
    absolute = 0 if name.endswith("film_thickness") else float(f"{_ABSOLUTE * max(map(abs, values)):.2g}")
    return Signal(unit=unit, relative=_RELATIVE, absolute=absolute, values=values)


def _with_own_tolerances(cycle: ReferenceCycle, earlier: ReferenceCycle) -> ReferenceCycle:
    """Tolerances that someone has edited outlast a new recording."""
    edited = {
        name: old.model_copy(update={"values": cycle.outputs[name].values})
        for name, old in earlier.outputs.items()
        if name in cycle.outputs and old != _signal(name, old.unit, old.values)
    }
    return cycle.model_copy(update={"outputs": cycle.outputs | edited})


def _rounded(values: Iterable[float], digits: int) -> list[float]:
    rounded = [float(f"{value:.{digits}g}") for value in values]
    return rounded[:1] if len(set(rounded)) == 1 else rounded


def _replay(archive: bytes, cycle: ReferenceCycle) -> tuple[dict[str, Floats], dict[str, str], list[str]]:
    inputs = crank_inputs(cycle.period, cycle.speed, cycle.steps)
    inputs |= {name: np.broadcast_to(values, cycle.steps) for name, values in cycle.inputs.items()}
    with open_fmu(archive, {"use_speed_input": True}) as fmu:
        for number in range(cycle.cycles):
            outputs = turn(fmu, inputs, cycle.period, number)
    return outputs, {name: fmu.unit(name) for name in outputs}, fmu.warnings


def _verdict(path: Path, cycle: ReferenceCycle, archive: bytes) -> Verdict:
    try:
        outputs, _, warnings = _replay(archive, cycle)
    except TribocoreError as error:
        return Verdict(path, cycle.fmu, math.inf, [], str(error), [])
    if missing := [name for name in cycle.outputs if name not in outputs]:
        return Verdict(path, cycle.fmu, math.inf, [], f"{cycle.fmu} has no output {', '.join(missing)}.", warnings)

    angle = cycle.period * (np.arange(1, cycle.steps + 1) / cycle.steps - 0.5)
    departures, shares = [], {}
    for name, signal in cycle.outputs.items():
        expected, found = np.broadcast_to(signal.values, cycle.steps), outputs[name]
        band = signal.absolute + signal.relative * np.abs(expected)
        with np.errstate(all="ignore"):
            used = np.where(found == expected, 0, np.nan_to_num(np.abs(found - expected) / band, nan=np.inf))
        worst, outside = used.argmax(), np.flatnonzero(used > 1)
        shares[name] = float(used[worst])
        if len(outside):
            there = (float(values[worst]) for values in (angle, expected, found, band))
            departures.append(Departure(name, signal.unit, float(angle[outside[0]]), len(outside), *there))
    departures.sort(key=lambda departure: -shares[departure.signal])
    return Verdict(path, cycle.fmu, max(shares.values()), departures, "", warnings)

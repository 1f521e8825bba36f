"""From a sweep to the map that the FrictionMap FMU interpolates."""

import os
import tempfile

import numpy as np

from tribocore.errors import TribocoreError
from tribocore.harness.pressure import swept_volume
from tribocore.harness.units import unit_outline
from tribocore.schema.friction_map import MAX_ALONG, MAX_POINTS, SWEEP_SOURCE
from tribocore.schema.loading import DEFAULT_MODEL, load_model
from tribocore.schema.model import Model
from tribocore.studies.sweep.files import TABLE, Sweep, read_sweep
from tribocore.studies.sweep.grid import changed_design
from tribocore.studies.sweep.points import default_speeds, sweep

_INPUTS = ("temperature", "imep", "speed")


def with_friction_map(source: Model | Sweep | str | os.PathLike[str] = DEFAULT_MODEL) -> tuple[Model, list[str]]:
    """A model from which FrictionMap can be built, and the warnings of its sweep.

    `source` is a sweep or its folder, or else a model, which is swept over `default_grid` unless it has a map.
    """
    from tribocore.components.units.map_totals import with_empirical_map  # late, as it brings in numba

    if isinstance(source, Sweep):
        return with_empirical_map(_mapped(source)), source.warnings
    if not isinstance(source, Model) and os.path.isdir(source):  # noqa: PTH112 - Path.is_dir raises on an overlong name
        return with_friction_map(read_sweep(source))
    model = load_model(source)
    if model.friction_map.fmeps:
        return with_empirical_map(model), []
    with tempfile.TemporaryDirectory(prefix="tribocore-") as folder:
        return with_friction_map(sweep(model, default_grid(model), out=folder))


def default_grid(model: Model) -> dict[str, list[float]]:
    highest = default_speeds(model)[-1]
    grid = {
        "speed": [highest * share / 12 for share in (1, 2, 3.5, 5.5, 8.5, 12)],
        "temperature": [273.15 + celsius for celsius in (0, 30, 60, 95, 130)],
    }
    if model.operation.combustion != "motored":
        grid["imep"] = [max(model.operation.imep * 1.25, 12e5) * share for share in (0, 0.5, 1)]
    return grid


def _mapped(done: Sweep) -> Model:
    table = done.directory / TABLE
    axes = {axis.name: axis.values for axis in done.axes}
    others = {name: values for name, values in axes.items() if name not in _INPUTS}
    for name in (name for name, values in others.items() if len(values) > 1):
        raise TribocoreError(f"{table} varies {name}. A map may vary only speed, imep and temperature.")
    if done.failed:
        raise TribocoreError(f"{done.failed} points of {table} failed, and a map needs them all. {done.warnings[1]}")
    if done.points > MAX_POINTS or max(map(len, axes.values())) > MAX_ALONG:
        raise TribocoreError(
            f"{table} is too large for a map, which holds {MAX_POINTS} points and {MAX_ALONG} values of each input. "
            "It is interpolated smoothly, so sweep a coarser grid."
        )

    given = [np.array(axes.get(name, [0.0])) for name in _INPUTS]
    rising = np.ix_(*map(np.argsort, given))

    def column(name: str) -> list[float]:
        return list(np.reshape([row[name] for row in done.rows()], list(map(len, given)))[rising].ravel().tolist())

    fmeps, films = column("fmep"), column("film_thickness")
    temperatures, imeps, speeds = (sorted(values.tolist()) for values in given)
    design = changed_design(done.model, {name: values[0] for name, values in others.items()})
    friction_map = {
        "source": f"{SWEEP_SOURCE.format(fmu=done.fmu)} {done.points} points",
        "swept_volume": unit_outline(done.fmu).cylinders(design) * swept_volume(design.engine),
        "speeds": speeds,
        "imeps": imeps,
        "temperatures": temperatures,
        "fmeps": fmeps,
        "films": films,
    }
    if design.empirical.pin_coefficient and done.fmu == "Engine":  # they follow the load, unlike the correlation
        friction_map["empirical_fmeps"] = (np.array(column("total_fmep")) / design.friction_scale - fmeps).tolist()
    return design.changed({"friction_map": friction_map})

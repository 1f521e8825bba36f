"""Fixtures for the whole suite."""

import functools
import os
from contextlib import contextmanager
from types import SimpleNamespace

import pytest


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="also run the further cases of slow tests")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--thorough"):
        further = [item for item in items if item.get_closest_marker("thorough")]
        config.hook.pytest_deselected(items=further)
        items[:] = [item for item in items if not item.get_closest_marker("thorough")]


@contextmanager
def _locked(path):
    with path.open("w") as file:
        if os.name == "posix":  # elsewhere two workers may both build, which is only slower
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX)
        yield


@pytest.fixture(scope="session")
def fmu_file(tmp_path_factory):
    """`fmu_file("RingPack", model, runtime=..., fmi=..., platforms=...)` is the path of an FMU, built once a run.

    Without `runtime` it is native if this machine has a compiler. A test that names a missing compiler is skipped.
    """
    from tribocore import cache
    from tribocore.errors import TribocoreError
    from tribocore.fmi.build import build_fmu
    from tribocore.fmi.platforms import chosen_platforms
    from tribocore.fmi.toolchain import find_compiler, has_compiler
    from tribocore.schema.loading import DEFAULT_MODEL, load_model
    from tribocore.studies.sweep.friction_map import with_friction_map
    from tribocore.studies.sweep.points import sweep

    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "fmus"
    folder.mkdir(exist_ok=True)

    @functools.cache
    def with_small_map(model):
        grid = {"speed": "1000,4000", "imep": "2,10", "temperature": "60,110"}
        place = tmp_path_factory.mktemp("map")
        return with_friction_map(sweep(model, grid, out=place, fmu="RingPack", step=0.1, workers=1))[0]

    def built(component="RingPack", model=DEFAULT_MODEL, *, runtime=None, fmi=2, platforms=None):
        runtime = runtime or ("native" if has_compiler() else "python")
        try:
            for platform in chosen_platforms(platforms) if runtime == "native" else ():
                find_compiler(platform)
        except TribocoreError as error:
            pytest.skip(str(error))
        model, name = load_model(model), getattr(component, "name", component)
        if name == "FrictionMap" and not model.friction_map.fmeps:
            model = with_small_map(model)
        path = folder / f"{name}-{cache.digest(model.model_dump_json(), f'{runtime} {fmi} {platforms}')}.fmu"
        with _locked(folder / f"{name}-{runtime}.lock"):
            if not path.exists():
                path.write_bytes(build_fmu(model, component, runtime=runtime, fmi=fmi, platforms=platforms))
        return path

    return built


@pytest.fixture(scope="module")
def own_points():
    """Finished points are kept for this module alone, so that none comes from an earlier run of the tests."""
    from tribocore.studies.sweep import batch

    kept = {}
    shelf = SimpleNamespace(
        **vars(batch.cache) | {"load": lambda _, key: kept.get(key), "store": lambda _, key, it: kept.update({key: it})}
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(batch, "cache", shelf)
        yield kept

import itertools

import pytest
from fmu_driver import FLAVOUR_NAMES, FLAVOURS, Driver
from toy_components import TALLY

from tribocore.components import catalogue
from tribocore.schema.loading import load_model


@pytest.fixture(params=catalogue.NAMES)
def name(request):
    """Each component in turn: a new entry in the catalogue is tested without an edit here."""
    return request.param


@pytest.fixture(params=FLAVOURS, ids=FLAVOUR_NAMES)
def flavour(request):
    return dict(zip(("runtime", "fmi"), request.param, strict=True))


@pytest.fixture(params=["native", "python"])
def runtime(request):
    """For what happens in the kernels, which are the same in both versions of the standard."""
    return request.param


@pytest.fixture(scope="session")
def other_model():
    """Every component has an oil."""
    return load_model(oil="0w-20")


@pytest.fixture
def driver(tmp_path):
    """`driver(path)` is a new instance of an FMU, which is freed when the test ends."""
    made, numbers = [], itertools.count()

    def instantiate(path, **options):
        made.append(Driver(path, tmp_path / f"unit{next(numbers)}", **options))
        return made[-1]

    yield instantiate
    for unit in made:
        unit.slave.freeInstance()


@pytest.fixture
def tally_in_catalogue(monkeypatch):
    """The pythonfmu slave, which runs in this process, finds its component by name."""
    known = catalogue.component
    monkeypatch.setattr(catalogue, "component", lambda name: TALLY if name == TALLY.name else known(name))

"""Faults of pythonfmu's wrapper that the slave works around. test_runtimes.py covers states and the log's format."""

import gc
import json
import sys
import zipfile

import pytest
from fmpy.fmi1 import FMICallException
from fmu_driver import LOG
from toy_components import TALLY

from tribocore.components.instance import Instance
from tribocore.errors import TribocoreError
from tribocore.fmi.build import build_fmu
from tribocore.harness.fmu import open_fmu
from tribocore.schema.loading import load_model

pytestmark = pytest.mark.usefixtures("tally_in_catalogue")


@pytest.fixture
def path(fmu_file):
    return fmu_file(TALLY, runtime="python")


def edited(path, target, change):
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(target, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, change(name, source.read(name)))
    return target


def slave_module(path):
    return zipfile.ZipFile(path).read("resources/slavemodule.txt").decode()


def test_the_guid_follows_the_content(path, fmu_file, driver, other_model, tmp_path, monkeypatch):
    assert driver(path).description.guid != driver(fmu_file(TALLY, other_model, runtime="python")).description.guid
    monkeypatch.setenv("TRIBOCORE_CACHE", str(tmp_path / "empty"))
    assert build_fmu(load_model(), TALLY, runtime="python") == path.read_bytes()


def test_an_exception_in_a_step_is_not_fatal(path, driver, monkeypatch):
    unit = driver(path).start()
    monkeypatch.setattr(Instance, "step", lambda *_: 1 / 0)
    for _ in range(20):
        with pytest.raises(FMICallException) as failure:
            unit.step()
        assert (failure.value.status, LOG[-1]) == (2, (3, "division by zero"))


def test_the_slave_module_outlives_many_instantiations(path, driver):
    driver(path)
    namespace = vars(sys.modules[slave_module(path)])
    references = sys.getrefcount(namespace)
    for _ in range(30):
        driver(path).start().step()
    gc.collect()
    assert sys.getrefcount(namespace) >= references


def test_the_slave_module_holds_no_kernel(path, driver):
    driver(path)
    assert not any(hasattr(item, "py_func") for item in vars(sys.modules[slave_module(path)]).values())


def test_two_fmus_run_their_own_slaves(path, fmu_file, driver, other_model, tmp_path):
    def doubled(name, content):
        method = b"    def do_step(self, time, step): return super().do_step(time, 2 * step)"
        return content.replace(b"    pass", method) if name.endswith(".py") else content

    other = edited(fmu_file(TALLY, other_model.changed({"name": "edited"}), runtime="python"), tmp_path / "b", doubled)
    units = [driver(path).start(), driver(other).start()]
    for unit in units:
        unit.step(1.0)
    assert [unit["total"] for unit in units] == [1e5, 2e5]


def with_build(path, target, **keys):
    return edited(path, target, lambda name, old: json.dumps(json.loads(old) | keys) if "build.json" in name else old)


def test_an_fmu_runs_under_a_later_release_that_has_more_variables(path, driver, tmp_path):
    unit = driver(with_build(path, tmp_path / "old.fmu", tribocore="0.9", variables=["imep", "total"])).start()
    unit.step(1.0)
    assert unit["total"] == 1e5


@pytest.mark.parametrize("newer", [{"variables": ["imep", "bmep"]}, {"format": 2}])
def test_an_fmu_that_needs_a_later_release_says_so(path, driver, tmp_path, newer):
    with pytest.raises(Exception, match="instantiate"):
        driver(with_build(path, tmp_path / "new.fmu", tribocore="9.%s", **newer))
    assert "built by tribocore 9.%s" in LOG[-1][1]
    assert "Upgrade" in LOG[-1][1]


def test_a_state_does_not_outlive_a_change_of_the_kernels(path, driver, monkeypatch):
    saved = driver(path).start().save()
    monkeypatch.setitem(vars(TALLY), "digest", "that of a later release")
    with pytest.raises(FMICallException):
        driver(path).restore(saved)
    assert any("another build" in message for _, message in LOG)


def test_the_harness_reports_why_a_call_failed(path):
    with pytest.raises(TribocoreError, match="imep = 8 is outside"), open_fmu(path.read_bytes()) as fmu:
        fmu.drive({"imep": [1e5, 8.0]}, 1e-3)
    with pytest.raises(TribocoreError, match="gain = 10 is outside"), open_fmu(path.read_bytes(), {"gain": 10}):
        pass


def test_the_harness_avoids_a_path_that_crashes_the_wrapper(path, tmp_path, monkeypatch):
    awkward = tmp_path / "Jürgen [2]"
    awkward.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(awkward))
    with open_fmu(path.read_bytes()) as fmu:
        assert fmu.drive({"imep": [1e5]}, 1.0)["total"] == [1e5]

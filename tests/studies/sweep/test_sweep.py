import json
import os
import signal
import subprocess
import sys
import time
from concurrent import futures
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from tribocore.cli.main import main
from tribocore.errors import TribocoreError
from tribocore.harness.run import run
from tribocore.output import write_files
from tribocore.report.sweep import sweep_report
from tribocore.schema.loading import load_model
from tribocore.studies.sweep import workers
from tribocore.studies.sweep.files import read_sweep
from tribocore.studies.sweep.journal import JOURNAL, open_journal
from tribocore.studies.sweep.points import sweep

QUICK = {"fmu": "RingPack", "step": 0.1}
GRID = {"speed": "1000:3000:1000", "imep": "2,10"}


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    return sweep("petrol-2.0", GRID, out=tmp_path_factory.mktemp("serial"), workers=1, **QUICK)


def table(done):
    return (done.directory / "sweep.csv").read_text()


def test_each_point_is_what_a_run_of_its_own_model_gives(tmp_path):
    grid = {"speed": "2000", "oil": "0w-20,rig-5w-40", "engine.stroke": "70,90"}  # the two oils need two builds
    for row in sweep("petrol-2.0", grid, out=tmp_path, workers=1, **QUICK).rows():
        model = load_model(oil=row["oil"]).changed({"engine.stroke": row["engine.stroke"]})
        cycle = run(model, speed="2000 rpm", fmus="RingPack", step=0.1).fmus["RingPack"]
        assert (row["fmep"], row["film_thickness"] * 1e6) == pytest.approx((cycle.fmep, cycle.film_thickness * 1e6))
        films, roughness = (cycle.outputs[f"rings[3].{name}"] for name in ("film_thickness", "combined_roughness"))
        assert row["rings[3].film_ratio"] == pytest.approx((films / roughness).min())
        assert row["rings.contact_loss"] == pytest.approx(sum(map(np.mean, cycle.parts("boundary_loss").values())))


def test_processes_give_the_same_table(serial, tmp_path):
    assert table(sweep("petrol-2.0", GRID, out=tmp_path, workers=2, **QUICK)) == table(serial)


def test_a_dask_cluster_that_shares_no_folder_gives_the_same_table(serial, tmp_path):
    distributed = pytest.importorskip("distributed")
    cache = tmp_path / "their-cache"
    options = {"n_workers": 2, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(env={"TRIBOCORE_CACHE": str(cache)}, **options) as cluster:
        with distributed.Client(cluster, set_as_default=False) as client:
            client.run(os.chdir, str(tmp_path.parent))
            done = sweep("petrol-2.0", GRID, out=tmp_path / "out", scheduler=cluster.scheduler_address, **QUICK)
            compiled = client.run(lambda: "tribocore.fmi.build" in sys.modules)
        assert cluster.scheduler.n_tasks == 6
    assert table(done) == table(serial)
    assert not cache.exists()
    assert not any(compiled.values())


def test_failed_points_are_recorded_and_the_rest_go_on(tmp_path, capsys):
    arguments = ["sweep", "--fmu=RingPack", "--step=6", "--workers=1", "--out", str(tmp_path), "--json"]
    assert main([*arguments, "--vary", "oil.hths=40,4", "--vary", "engine.rod_length=20,136"]) == 1
    out, err = capsys.readouterr()
    assert "3 of 4 points failed" in err
    rows = json.loads(out)["results"]
    assert [row["fmep"] is None for row in rows] == [True, True, True, False]
    assert [row["status"] for row in rows] == ["failed", "failed", "failed", "ok"]
    assert "rod_length" in rows[0]["message"]
    assert "oil.hths" in rows[1]["message"]  # from the FMU


def test_a_setting_outlasts_the_choice_of_oil(tmp_path):
    arguments = ["sweep", "--fmu=RingPack", "--step=6", "--workers=1", "--out", str(tmp_path), "--oil=0w-20"]
    assert main([*arguments, "--set", "oil.density=900"]) == 0
    (row,), model = read_sweep(tmp_path).rows(), load_model(oil="0w-20").changed({"oil.density": 900})
    assert row["fmep"] == pytest.approx(run(model, fmus="RingPack", step=0.1047).fmus["RingPack"].fmep)


def test_only_points_whose_inputs_are_new_are_run(tmp_path):
    def computed(model, speeds):
        return sweep(model, {"speed": speeds}, out=tmp_path, workers=1, **QUICK).computed

    assert computed("petrol-2.0", "1000,2000") == 2
    assert computed("petrol-2.0", "2000,1500,1000") == 1
    assert computed(load_model(oil="0w-20"), "1000,2000") == 2


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
def test_a_killed_sweep_goes_on_with_no_point_lost_or_done_twice(serial, tmp_path):
    grid = {"speed": "1000:3000:500", "imep": "2,10"}
    script = (
        "import os, signal\n"
        "from tribocore.studies.sweep.journal import Journal\n"
        "from tribocore.studies.sweep.points import sweep\n"
        "put, kept = Journal.put, []\n"
        "def put_then_die(*arguments):\n"
        "    kept.append(put(*arguments))\n"
        "    if len(kept) == 7: os.kill(os.getpid(), signal.SIGKILL)\n"
        "Journal.put = put_then_die\n"
        f"sweep('petrol-2.0', {grid}, out='.', workers=2, **{QUICK})"
    )
    # The workers hold the pipe, so this also waits for them to notice and end.
    killed = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, timeout=300)
    assert killed.returncode == -signal.SIGKILL
    assert not (tmp_path / "sweep.csv").exists()

    done = sweep("petrol-2.0", grid, out=tmp_path, workers=1, **QUICK)
    assert (done.points, done.computed, done.failed) == (10, 3, 0)
    assert len(set(table(done).splitlines())) == 1 + 10
    assert set(table(serial).splitlines()) < set(table(done).splitlines())


def test_a_sweep_of_release_1_0_0_is_reported_and_its_folder_swept_again(tmp_path):
    stored = Path(__file__).parents[2] / "released" / "format-1" / "sweep"
    write_files(tmp_path, {path.name: path.read_bytes() for path in stored.iterdir()})
    old = read_sweep(tmp_path)
    assert "total_fmep" not in next(old.rows())
    assert "Least film" in sweep_report(old)
    new = sweep(old.model, {"speed": "1000"}, out=tmp_path, workers=1, **QUICK)
    assert next(new.rows()).keys() >= {"total_fmep", "rings.wear_rate"}


def test_calls_are_drawn_only_as_they_are_needed():
    calls = iter([time.time] * 1000)
    next(workers.results(calls, workers=2))
    assert len(list(calls)) > 990


def test_two_sweeps_cannot_share_a_folder(tmp_path):
    with open_journal(tmp_path), pytest.raises(TribocoreError, match="Another sweep"):
        sweep("petrol-2.0", GRID, out=tmp_path, **QUICK)


def test_damaged_and_newer_files_are_refused(tmp_path):
    done = sweep("petrol-2.0", {"speed": "1000"}, out=tmp_path, workers=1, **QUICK)
    (tmp_path / "sweep.csv").write_bytes(table(done).replace("\n", "\r\n").encode())
    assert read_sweep(tmp_path).axes == done.axes
    (tmp_path / "sweep.csv").write_text(table(done).replace(",", ";"))
    with pytest.raises(TribocoreError, match="has changed"):
        read_sweep(tmp_path)
    for text, message in (('{"format": 2}', "upgrade"), ("[", "damaged")):
        (tmp_path / "sweep.json").write_text(text)
        with pytest.raises(TribocoreError, match=message):
            read_sweep(tmp_path)
    (tmp_path / JOURNAL).write_bytes(b"x" * 5000)
    with pytest.raises(TribocoreError, match="damaged"), open_journal(tmp_path):
        pass


@pytest.mark.parametrize(("system", "size"), [("win32", 61), ("linux", 128)])
def test_windows_gets_no_more_processes_than_it_can_wait_for(monkeypatch, system, size):
    sizes = []
    monkeypatch.setattr(workers, "core_count", lambda: 128)
    monkeypatch.setattr(workers, "sys", SimpleNamespace(platform=system))
    monkeypatch.setattr(futures, "ProcessPoolExecutor", lambda n, *_: sizes.append(n) or futures.ThreadPoolExecutor(1))
    assert list(workers.results([lambda: "done"])) == ["done"]
    assert sizes == [size]

"""Each in a process of its own: the stated limits under a memory cap, and a kill while results are written."""

import os
import signal
import subprocess
import sys

import pytest

from tribocore.output import LEDGER, write_files

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's memory limit and SIGKILL")

CAPPED = (
    "import resource, sys; resource.setrlimit(resource.RLIMIT_DATA, (450_000_000,) * 2)\n"
    "from tribocore.cli.main import main; sys.exit(main())"
)


@pytest.mark.parametrize(
    ("command", "limit"),
    [
        ("run --speed 25001", "25000 rpm"),
        ("run --pressure huge.csv", "500 MB"),
        ("trace huge.csv", "500 MB"),
        ("surface huge.csv", "500 MB"),
        ("ehl --load 20N --speed 1m/s --viscosity 50mPa.s --film huge.csv", "500 MB"),
        ("run huge.csv", "1 MB"),
        ("sweep --speed 1:2000:1 --temperature 0:100:0.1", "million"),
    ],
)
def test_a_limit_is_refused_before_any_work(tmp_path, command, limit):
    with (tmp_path / "huge.csv").open("wb") as sparse:
        sparse.truncate(501_000_000)
    environment = os.environ | {"TRIBOCORE_CACHE": str(tmp_path / "cache"), "OPENBLAS_NUM_THREADS": "1"}
    arguments = [sys.executable, "-c", CAPPED, *command.split()]
    done = subprocess.run(arguments, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    assert limit in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["huge.csv"]  # nothing was compiled or written


@pytest.mark.parametrize("writes", [0, 1, 2])
def test_a_kill_while_writing_leaves_the_earlier_results_and_a_later_run_tidies_up(tmp_path, writes):
    write_files(tmp_path, {"a": "1", "b": "2"})
    script = (
        "import os, signal, sys; from pathlib import Path; from tribocore.output import write_files\n"
        f"left = iter(range({writes}))\n"
        "os.fsync = lambda _: next(left, None) is None and os.kill(os.getpid(), signal.SIGKILL)\n"
        "write_files(Path(sys.argv[1]), {'a': '3', 'b': '4'})"
    )
    assert subprocess.run([sys.executable, "-c", script, tmp_path]).returncode == -signal.SIGKILL
    assert [(tmp_path / name).read_text() for name in "ab"] == ["1", "2"]

    drafts = list(tmp_path.glob(".*.part"))
    assert drafts
    for draft in drafts:
        os.utime(draft, (0, 0))
    write_files(tmp_path, {"a": "5", "b": "6"})
    assert sorted(path.name for path in tmp_path.iterdir()) == [LEDGER, "a", "b"]

import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numba.core.errors import NumbaError

from tribocore import cache
from tribocore.errors import TribocoreError
from tribocore.output import LEDGER, write_files
from tribocore.physics.kernel import kernel


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.name != LEDGER}


def test_our_own_files_are_replaced(tmp_path):
    write_files(tmp_path, {"a": "1", "b": "2"})
    write_files(tmp_path, {"a": "3", "b": "4"})
    assert contents(tmp_path) == {"a": "3", "b": "4"}


def test_a_file_that_someone_wrote_or_edited_stops_all_writing(tmp_path):
    write_files(tmp_path, {"a": "1", "b": "2"})
    (tmp_path / "b").write_text("2, with my notes")
    with pytest.raises(TribocoreError, match="not as tribocore wrote it"):
        write_files(tmp_path, {"a": "3", "b": "4"})
    assert contents(tmp_path) == {"a": "1", "b": "2, with my notes"}


@pytest.mark.parametrize("writes_that_fit", [0, 1, 2])
def test_a_full_disk_leaves_the_earlier_results_whole(tmp_path, monkeypatch, writes_that_fit):
    write_files(tmp_path, {"a": "1", "b": "2"})
    room = iter(range(writes_that_fit))

    def fill_up(descriptor):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fill_up)
    with pytest.raises(TribocoreError, match="No space left"):
        write_files(tmp_path, {"a": "3", "b": "4"})
    assert contents(tmp_path) == {"a": "1", "b": "2"}


def test_a_file_that_is_locked_leaves_the_earlier_results_whole(tmp_path, monkeypatch):
    write_files(tmp_path, {"a": "1", "c": "2"})
    replace = os.replace

    def locked(source, target):
        if os.fspath(target).endswith("c"):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        replace(source, target)

    monkeypatch.setattr(os, "replace", locked)
    with pytest.raises(TribocoreError, match=r"/c: it is open in another program.*Permission denied"):
        write_files(tmp_path, {"a": "3", "b": "4", "c": "5"})
    assert contents(tmp_path) == {"a": "1", "c": "2"}


def test_a_damaged_or_unwritable_cache_is_a_miss(tmp_path, monkeypatch):
    monkeypatch.setenv("TRIBOCORE_CACHE", str(tmp_path))
    cache.store("kind", "key", b"content")
    assert cache.load("kind", "key") == b"content"
    entry = tmp_path / "kind" / "key"
    entry.write_bytes(entry.read_bytes()[:-1])
    assert cache.load("kind", "key") is None
    monkeypatch.setenv("TRIBOCORE_CACHE", str(entry))
    cache.store("kind", "key", b"content")
    assert cache.load("kind", "key") is None


def test_a_key_changes_with_every_file_that_is_imported_and_no_other(tmp_path, monkeypatch):
    def key(folder, leaf, unrelated):
        root = tmp_path / folder
        (root / "physics").mkdir(parents=True)
        (root / "top.py").write_text("from tribocore.physics import (\n    middle,\n)")
        (root / "physics" / "middle.py").write_text("from tribocore.physics.leaf import X")
        (root / "physics" / "leaf.py").write_text(leaf)
        (root / "physics" / "other.py").write_text(unrelated)
        monkeypatch.setattr(cache, "_PACKAGE", root)
        return cache.source_digest(root / "top.py")

    assert key("a", "X = 1", "") == key("b", "X = 1", "Y = 2") != key("c", "X = 2", "")


@pytest.mark.parametrize("statement", ["from tribocore.toy import law", "from tribocore import toy; law = toy.law"])
def test_an_edited_kernel_that_comes_through_a_package_gives_its_new_answer(tmp_path, statement):
    package = tmp_path / "tribocore"
    shutil.copytree(Path(cache.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "toy").mkdir()
    (package / "toy" / "__init__.py").write_text("from tribocore.toy.inner import law")
    header = "from tribocore.physics.kernel import kernel\n"
    (package / "caller.py").write_text(f"{header}{statement}\n@kernel\ndef call():\n    return law() + 1\n")

    def answer(value):
        (package / "toy" / "inner.py").write_text(f"{header}@kernel\ndef law():\n    return {value}\n")
        command = [sys.executable, "-B", "-c", "from tribocore.caller import call; print(call())"]
        environment = os.environ | {"TRIBOCORE_CACHE": str(tmp_path / "cache"), "PYTHONPATH": str(tmp_path)}
        return int(subprocess.check_output(command, cwd=tmp_path, env=environment))

    assert answer(10) == 11
    assert any((tmp_path / "cache" / "kernels").iterdir())
    assert answer(20) == 21


def test_a_kernel_that_allocates_does_not_compile():
    with pytest.raises(NumbaError, match="NRT"):
        kernel(lambda count: np.zeros(count).sum())(3)

"""FMUs outlive the release that built them. Never write the files in python-fmus again."""

import json
import zipfile
from pathlib import Path

import numpy as np
from fmu_driver import Driver

from tribocore.cli.main import main

STORED = Path(__file__).with_name("python-fmus")
BUILD = (STORED / "build-1.0.0.json").read_bytes()  # of RingPack, with another oil and bore


def test_a_python_fmu_of_the_first_release_is_built_again(tmp_path):
    with zipfile.ZipFile(tmp_path / "old.fmu", "w") as archive:
        archive.writestr("resources/build.json", BUILD)
        for wrapper in ("linux64/RingPack.so", "win64/RingPack.dll"):
            archive.writestr(f"binaries/{wrapper}", b"")
    assert main(["build", str(tmp_path / "old.fmu"), "--out", str(tmp_path)]) == 0
    with zipfile.ZipFile(tmp_path / "RingPack.fmu") as archive:
        new = json.loads(archive.read("resources/build.json"))
    assert (new["runtime"], new["platforms"]) == ("python", ["linux", "windows"])
    old = json.loads(BUILD)
    assert set(old["variables"]) <= set(new["variables"])
    for table in ("engine", "oil"):
        assert old["model"][table].items() <= new["model"][table].items()


def test_a_stored_slave_runs_a_stored_build(fmu_file, tmp_path):
    path = fmu_file("RingPack", runtime="python")
    stored = {
        "resources/build.json": BUILD,
        "resources/slavemodule.txt": b"stored_thin_slave",
        "resources/stored_thin_slave.py": (STORED / "thin_slave.py").read_bytes(),
    }
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(tmp_path / "old.fmu", "w") as archive:
        for name, content in ({name: source.read(name) for name in source.namelist()} | stored).items():
            archive.writestr(name, content)
    old, new = Driver(tmp_path / "old.fmu", tmp_path / "old"), Driver(path, tmp_path / "new")
    assert old["engine.bore"] == 0.09
    parameters = [key for key in json.loads(BUILD)["variables"] if new.variables[key].causality == "parameter"]
    new.start(**{key: old[key] for key in parameters})
    assert np.array_equal(old.start().run(0, 30), new.run(0, 30))
    for unit in (old, new):
        unit.slave.freeInstance()

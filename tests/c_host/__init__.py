"""A C program that runs any native FMU, for the tests and the benchmarks. host.c lists its commands.

host = Host(archive, folder, {"crank_angle": angles, "gas_pressure": pressures}, step)
host.figures("time", 100)["median"]
"""

import io
import os
import re
import shutil
import struct
import subprocess
import zipfile
from functools import partial
from pathlib import Path

import fmpy
import numpy as np

from tribocore import cache
from tribocore.fmi.platforms import LINUX, LINUX_ARM, WINDOWS
from tribocore.fmi.reference import STEPS, reference_inputs
from tribocore.fmi.toolchain import find_compiler, fmi_headers

MOST_SIGNALS = 32
VALGRIND = ["valgrind", "-q", "--error-exitcode=9", "--leak-check=full", "--read-inline-info=no"]


class HostError(Exception):
    """The program failed, or crashed."""


class Host:
    """An FMU unpacked into `folder`, and one cycle of `inputs` at intervals of `step`; by default, the reference run.

    The outputs that are read at each step are the FMU's overall real ones, unless `outputs` names others.
    """

    def __init__(self, archive, folder, inputs=None, step=None, *, outputs=None, platform=LINUX):
        self.folder, self.platform = Path(folder), platform
        zipfile.ZipFile(io.BytesIO(archive)).extractall(self.folder)
        description = fmpy.read_model_description(self.folder, validate=False)
        fmi = int(description.fmiVersion[0])
        reals = {v.name: v for v in description.modelVariables if v.type in ("Real", "Float64")}
        if inputs is None:
            step = float(description.defaultExperiment.stepSize)
            settable = [name for name, v in reals.items() if v.causality == "input"]
            inputs = {name: row[:-1] for name, row in reference_inputs(settable, step * np.arange(STEPS + 1)).items()}
        self.outputs = outputs or [name for name, v in reals.items() if v.causality == "output" and "." not in name]
        self.library = self.folder / platform.binary_path(description.modelName, fmi)
        self.plan = self.folder / "plan.bin"
        self.plan.write_bytes(_plan(description.guid, reals, inputs, self.outputs, step))
        self.program = self.folder / ("host.exe" if platform == WINDOWS else "host")
        self.program.write_bytes(_program(platform, fmi))
        self.program.chmod(0o755)

    def call(self, *arguments, under=(), environment=None):
        """What the program prints. It gets an empty environment, apart from what Wine needs."""
        environment = dict(environment or {})
        if self.platform == WINDOWS:
            under = ["wine"]
            prefix = cache.cache_directory().absolute() / "wine"
            prefix.mkdir(parents=True, exist_ok=True)
            environment |= {"PATH": os.environ["PATH"], "HOME": str(prefix), "WINEPREFIX": str(prefix)}
            environment |= {"WINEDEBUG": "-all", "WINEDLLOVERRIDES": "mscoree,mshtml=", "LC_ALL": "C.UTF-8"}
        if self.platform == LINUX_ARM:
            under = ["qemu-aarch64", "-cpu", "cortex-a53", "-L", "/usr/aarch64-linux-gnu"]
        command = [shutil.which(under[0]), *under[1:]] if under else []
        command += map(str, (self.program, self.library, self.plan, *arguments))
        # A file, because Wine's server would hold a pipe open after the program has ended.
        with (self.folder / "printed.txt").open("w+", errors="replace") as printed:
            done = subprocess.run(
                command, cwd=self.folder, env=environment, stdout=printed, stderr=printed, timeout=900
            )
            printed.seek(0)
            text = printed.read()
        if done.returncode:
            raise HostError(f"status {done.returncode}\n{text[-4000:]}")
        return text

    def figures(self, *arguments, **options):
        """The lines of a name and a number that a command prints."""
        lines = re.findall(r"^(\w+) (\S+)$", self.call(*arguments, **options), re.MULTILINE)
        return {name: float(number) for name, number in lines}

    def run(self, start, stop, **options):
        """The outputs after each of these steps. A run that does not start at 0 resumes where the last one ended."""
        self.call("run", start, stop, **options)
        return self.read("outputs.bin")

    def read(self, name):
        return np.fromfile(self.folder / name).reshape(-1, len(self.outputs))


def _plan(guid, variables, inputs, outputs, step):
    def padded(values, kind):
        return np.pad(np.array(list(values), kind), (0, MOST_SIGNALS))[:MOST_SIGNALS].tobytes()

    rows = np.array(list(inputs.values()), float).T
    parameter = next(
        v.valueReference for v in variables.values() if (v.causality, v.variability) == ("parameter", "fixed")
    )
    advance = (_whole_turns(row) if name == "crank_angle" else 0 for name, row in inputs.items())
    return b"".join(
        [
            struct.pack("40sd4I", guid.encode(), step, len(rows), len(inputs), len(outputs), parameter),
            *(padded((variables[name].valueReference for name in names), np.uint32) for names in (inputs, outputs)),
            padded(advance, float),
            rows.tobytes(),
        ]
    )


def _whole_turns(angles):
    return 2 * np.pi * round((angles[-1] - angles[0]) / (2 * np.pi))


def _program(platform, fmi):
    compiler = find_compiler(platform)
    files = {name: Path(__file__).with_name(name).read_bytes() for name in ("host.c", "importer.h")} | fmi_headers(fmi)
    arguments = ["-O2", f"-DFMI={fmi}", "host.c", "-pthread", "-lm", "-static" if platform == WINDOWS else "-ldl"]
    key = cache.digest(compiler.identity, *arguments, *files.values())
    return cache.remember("objects", key, partial(compiler.run, arguments, files, "host.exe"))

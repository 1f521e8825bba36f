"""What an FMU was built from. Every FMU stores it, for the python runtime's slave and for building it again."""

import json
import os
import re
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tribocore import __version__
from tribocore.components.declaration import Component, Variable
from tribocore.errors import TribocoreError
from tribocore.fmi.platforms import PLATFORMS, Platform
from tribocore.schema.model import Model, validate
from tribocore.schema.table import nearest

FORMAT = 1  # keys may be added; release 1.0.0 wrote none of those in _IN_FIRST_RELEASE
PLACE = "resources/build.json"
RUNTIMES = ("native", "python")
OUTPUTS = ("all", "main")

_IN_FIRST_RELEASE = {"runtime": "python", "fmi": 2, "outputs": "all"}
_MAX_SIZE = 10_000_000
_DEVICES = r"con|prn|aux|nul|com\d|lpt\d"  # no file can have these names on Windows


@dataclass(frozen=True)
class Recipe:
    component: Component
    model: Model
    name: str  # of the file, the binaries and the model in an importer
    runtime: str
    fmi: int
    outputs: str

    def __post_init__(self) -> None:
        if self.runtime not in RUNTIMES:
            raise TribocoreError(f"There is no runtime {self.runtime!r}. {nearest(self.runtime, list(RUNTIMES))}")
        if self.fmi not in (2, 3):
            raise TribocoreError(f"There are no FMUs for FMI {self.fmi!r}. Choose 2 or 3.")
        if self.runtime == "python" and self.fmi != 2:
            raise TribocoreError("The python runtime is FMI 2 only. Use --fmi 2, or --runtime native.")
        if self.outputs not in OUTPUTS:
            raise TribocoreError(f"There is no set of outputs {self.outputs!r}. {nearest(self.outputs, list(OUTPUTS))}")
        checked_name(self.name)

    def variables(self) -> list[Variable]:
        """Those that the FMU lists."""
        return [
            variable
            for variable in self.component.variables(self.model)
            if self.outputs == "all" or variable.scalar.role != "output" or variable.is_overall
        ]

    def options(self) -> dict[str, Any]:
        return {"name": self.name, "runtime": self.runtime, "fmi": self.fmi, "outputs": self.outputs}

    def stored(self, guid: str, targets: list[Platform]) -> bytes:
        content = {
            "format": FORMAT,
            "tribocore": __version__,
            "component": self.component.name,
            "guid": guid,
            **self.options(),
            "platforms": [target.name for target in targets],
            "variables": [variable.name for variable in self.variables()],
            "model": self.model.model_dump(mode="json"),
        }
        return json.dumps(content, indent=1).encode()


def checked_name(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z]\w{0,63}", name, re.ASCII) or re.fullmatch(_DEVICES, name.lower()):
        raise TribocoreError(
            f"An FMU cannot be named {name[:80]!r}. Give up to 64 plain letters, digits and underscores, with a letter "
            "first, as in Engine_0w20; and not the name of a Windows device."
        )
    return name


def parse_stored(content: bytes, place: str) -> dict[str, Any]:
    """A build.json with all its keys, and with its model as a `Model`."""
    try:
        stored = json.loads(content)
        if stored["format"] != FORMAT:
            raise TribocoreError(
                f"{place} was built by tribocore {stored['tribocore']} in format {stored['format']!r}, but the "
                f"installed {__version__} reads format {FORMAT}. Upgrade tribocore."
            )
        stored = _IN_FIRST_RELEASE | {"name": stored["component"]} | stored
        if not all(isinstance(stored[key], str) for key in ("component", "name", "runtime", "outputs", "guid")):
            raise TypeError
        if not all(isinstance(name, str) for name in (*stored["variables"], *stored.get("platforms", ()))):
            raise TypeError
        return stored | {"model": validate(stored["model"], place)}
    except (ValueError, LookupError, TypeError, RecursionError):
        raise TribocoreError(f"The model in {place} is damaged. Build the FMU from its model file.") from None


def is_fmu(source: object) -> bool:
    return isinstance(source, str | os.PathLike) and os.fspath(source).lower().endswith(".fmu")


def read_fmu(path: Path) -> dict[str, Any]:
    """What an FMU stores, and under "platforms" those that it has binaries for."""
    try:
        with zipfile.ZipFile(path) as archive:
            entries = archive.namelist()
            if PLACE not in entries:
                raise TribocoreError(
                    f"{path} holds no tribocore model: it is from another tool, or a native FMU of release 1.0.0. "
                    "Build it from its model file."
                )
            with archive.open(PLACE) as file:
                stored = parse_stored(file.read(_MAX_SIZE), str(path))
    except OSError as error:
        raise TribocoreError(f"Cannot read {path}: {error.strerror or error}.") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise TribocoreError(f"{path} is not an FMU, or is damaged. Build it from its model file.") from None
    # The first release stored no platforms, and its python runtime had a folder for each.
    found = [name for name, known in PLATFORMS.items() if known.binary_path(stored["name"], 2) in entries]
    return {"platforms": found} | stored

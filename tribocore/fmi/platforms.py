"""The platforms that a native FMU can hold a binary for."""

import platform
import sys
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from tribocore.errors import TribocoreError
from tribocore.schema.table import nearest


class Platform(NamedTuple):
    name: str
    triple: str  # as LLVM names it
    fmi2_folder: str
    fmi3_folder: str
    suffix: str
    fmpy_folder: str = ""  # where FMPy looks for an FMI 2 binary, if that is elsewhere

    @property
    def architecture(self) -> str:
        return self.triple.partition("-")[0]

    @property
    def is_linux(self) -> bool:
        return "-linux-" in self.triple

    def binary_path(self, identifier: str, fmi: int) -> str:
        return f"binaries/{self.fmi2_folder if fmi == 2 else self.fmi3_folder}/{identifier}{self.suffix}"


LINUX = Platform("linux", "x86_64-unknown-linux-gnu", "linux64", "x86_64-linux", ".so")
WINDOWS = Platform("windows", "x86_64-w64-windows-gnu", "win64", "x86_64-windows", ".dll")
MACOS = Platform("macos", "aarch64-apple-macosx11.0", "aarch64-darwin", "aarch64-darwin", ".dylib", "darwin64")
LINUX_ARM = Platform("linux-arm64", "aarch64-unknown-linux-gnu", "aarch64-linux", "aarch64-linux", ".so", "linux64")
PLATFORMS = {known.name: known for known in (LINUX, WINDOWS, MACOS, LINUX_ARM)}


def this_platform() -> Platform | None:
    machines = {
        ("linux", "x86_64"): LINUX,
        ("win32", "amd64"): WINDOWS,
        ("darwin", "arm64"): MACOS,
        ("linux", "aarch64"): LINUX_ARM,
    }
    # A 32-bit Python reports the machine's own processor, but cannot load its binaries.
    return machines.get((sys.platform, platform.machine().lower())) if sys.maxsize > 2**32 else None


def binary_files(binaries: Mapping[Platform, bytes], identifier: str, fmi: int) -> dict[str, bytes]:
    """The binaries by their places in an archive. One for ARM is also where FMPy looks, unless that place is taken."""
    copies = {
        f"binaries/{target.fmpy_folder}/{identifier}{target.suffix}": library
        for target, library in binaries.items()
        if fmi == 2 and target.fmpy_folder
    }
    return copies | {target.binary_path(identifier, fmi): library for target, library in binaries.items()}


def chosen_platforms(names: str | Iterable[str] | None) -> list[Platform]:
    """Platforms by name, singly or between commas, in a fixed order. `None` is this machine's."""
    if names is None:
        if here := this_platform():
            return [here]
        raise TribocoreError(
            f"There are no FMUs for this machine ({sys.platform}, {platform.machine()}). "
            f"Name another with --platform: {', '.join(PLATFORMS)}."
        )
    wanted = [name.strip().lower() for name in (names if isinstance(names, str) else ",".join(names)).split(",")]
    for name in wanted:
        if name not in PLATFORMS:
            raise TribocoreError(f"There is no platform {name!r}. {nearest(name, list(PLATFORMS))}")
    return [known for name, known in PLATFORMS.items() if name in wanted]

"""The python runtime: pythonfmu's binary wrapper around fmu_src/slave.py, which calls the installed tribocore."""

from importlib import metadata
from pathlib import Path

from tribocore import __version__
from tribocore.errors import TribocoreError
from tribocore.fmi.native import sources
from tribocore.fmi.platforms import Platform
from tribocore.fmi.toolchain import package_folder

NEEDS = (
    f"It runs only inside a Python process that has tribocore {__version__} or later installed, such as FMPy. Turn on "
    "the importer's debug logging, or pythonfmu passes on no message. Unpack it to a path without brackets or letters "
    "beyond ASCII. For other tools, build it with --runtime native."
)


def has_wrapper(platform: Platform | None) -> bool:
    return platform is not None and bool(_wrappers(platform))


def wrapper(platform: Platform) -> bytes:
    """pythonfmu's binary for a platform."""
    for path in _wrappers(platform):
        return path.read_bytes()
    raise TribocoreError(f"pythonfmu has no binary for {platform.name}. Use --runtime native.")


def slave_files(guid: str) -> dict[str, bytes]:
    # Python imports a module once, so under a shared name a second FMU would run the first one's slave.
    module = "tribocore_slave_" + guid.strip("{}").replace("-", "")
    packages = f"tribocore>={__version__}\npythonfmu=={metadata.version('pythonfmu')}\n"
    return {
        "resources/slavemodule.txt": module.encode(),
        f"resources/{module}.py": sources()["slave.py"],
        "documentation/externalDependencies.txt": f"{NEEDS}\n\nPython 3.11 or later, with:\n{packages}".encode(),
    }


def _wrappers(platform: Platform) -> list[Path]:
    folder = package_folder("pythonfmu") / "resources" / "binaries" / platform.fmi2_folder
    return list(folder.glob(f"*{platform.suffix}"))

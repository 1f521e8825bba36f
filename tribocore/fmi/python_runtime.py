"""The python runtime: pythonfmu's binary wrapper around fmu_src/slave.py, which calls the installed tribocore."""

import json
from importlib import metadata

from tribocore import __version__
from tribocore.components.declaration import Component
from tribocore.errors import TribocoreError
from tribocore.fmi.native import sources
from tribocore.fmi.platforms import Platform
from tribocore.fmi.toolchain import package_folder
from tribocore.schema.model import Model

NEEDS = (
    f"It runs only inside a Python process that has tribocore {__version__} installed, such as FMPy. Turn on the "
    "importer's debug logging, or pythonfmu passes on no message. Unpack it to a path without brackets or letters "
    "beyond ASCII. For other tools, build it with --runtime native."
)


def wrapper(platform: Platform) -> bytes:
    """pythonfmu's binary for a platform."""
    folder = package_folder("pythonfmu") / "resources" / "binaries" / platform.fmi2_folder
    for path in folder.glob(f"*{platform.suffix}"):
        return path.read_bytes()
    raise TribocoreError(f"pythonfmu has no binary for {platform.name}. Use --runtime native.")


def slave_files(component: Component, model: Model, guid: str) -> dict[str, bytes]:
    # Python imports a module once, so under a shared name a second FMU would run the first one's slave.
    module = "tribocore_slave_" + guid.strip("{}").replace("-", "")
    build = {
        "format": 1,
        "tribocore": __version__,
        "component": component.name,
        "guid": guid,
        "variables": [variable.name for variable in component.variables(model)],
        "model": model.model_dump(mode="json"),
    }
    packages = f"tribocore=={__version__}\npythonfmu=={metadata.version('pythonfmu')}\n"
    return {
        "resources/slavemodule.txt": module.encode(),
        f"resources/{module}.py": sources()["slave.py"],
        "resources/build.json": json.dumps(build, indent=1).encode(),
        "documentation/externalDependencies.txt": f"{NEEDS}\n\nPython 3.11 or later, with:\n{packages}".encode(),
    }

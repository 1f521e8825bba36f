"""From a model to an FMU. The same model gives the same bytes."""

import io
import os
import uuid
import zipfile
from collections.abc import Iterable, Mapping
from functools import partial
from importlib import metadata
from pathlib import Path

from tribocore import __version__, cache, output
from tribocore.components import catalogue
from tribocore.components.declaration import Component
from tribocore.components.instance import Instance
from tribocore.errors import TribocoreError
from tribocore.fmi import description, documentation, machine_code, native, python_runtime
from tribocore.fmi.platforms import LINUX, MACOS, Platform, chosen_platforms
from tribocore.fmi.reference import reference_run
from tribocore.fmi.table import model_table
from tribocore.fmi.toolchain import find_compiler
from tribocore.progress import task
from tribocore.schema.loading import DEFAULT_MODEL, load_model
from tribocore.schema.model import Model
from tribocore.schema.table import nearest

RUNTIMES = ("native", "python")
_REFERENCE = "extra/org.fmi-standard.fmi-ls-ref"


def build(
    model: Model | str | os.PathLike[str] = DEFAULT_MODEL,
    fmus: str | Iterable[str] = "Engine",
    *,
    out: str | os.PathLike[str] = ".",
    runtime: str = "native",
    fmi: int = 2,
    platforms: str | Iterable[str] | None = None,
) -> list[Path]:
    """Write `out/NAME.fmu` for each of `fmus`, and return their paths.

    `runtime` is "native", which runs in any tool, or "python", which is built on pythonfmu and is FMI 2 only.
    `platforms` are among "linux", "windows" and "macos"; the default is this machine's.
    """
    model = load_model(model)
    platforms = [platform.name for platform in chosen_platforms(platforms)]
    names = dict.fromkeys(catalogue.component(name).name for name in ([fmus] if isinstance(fmus, str) else fmus))
    output.check_writable(Path(out), [f"{name}.fmu" for name in names])
    archives = {f"{name}.fmu": build_fmu(model, name, runtime=runtime, fmi=fmi, platforms=platforms) for name in names}
    return output.write_files(Path(out), archives)


def build_fmu(
    model: Model,
    name: str | Component,
    *,
    runtime: str = "native",
    fmi: int = 2,
    platforms: str | Iterable[str] | None = None,
) -> bytes:
    """The archive of one FMU, from the cache if it has been built before."""
    if runtime not in RUNTIMES:
        raise TribocoreError(f"There is no runtime {runtime!r}. {nearest(runtime, list(RUNTIMES))}")
    if fmi not in (2, 3):
        raise TribocoreError(f"There are no FMUs for FMI {fmi!r}. Choose 2 or 3.")
    if runtime == "python" and fmi != 2:
        raise TribocoreError("The python runtime is FMI 2 only. Use --fmi 2, or --runtime native.")
    targets = chosen_platforms(platforms)
    if runtime == "native":
        tools: list[str | bytes] = [find_compiler(target).identity for target in targets]
    else:
        tools = [python_runtime.wrapper(target) for target in targets]
    component = catalogue.component(name) if isinstance(name, str) else name
    guid = _guid(component, model, runtime, fmi)
    key = cache.digest(guid, repr(targets), *tools, metadata.version("numba"))
    try:
        return cache.remember("fmus", key, partial(_archive, component, model, guid, runtime, fmi, targets))
    except OSError as error:
        raise TribocoreError(f"Cannot build {component.name}: {error}. Is there room for temporary files?") from None


def _guid(component: Component, model: Model, runtime: str, fmi: int) -> str:
    builder = cache.source_digest(Path(__file__)), cache.source_digest(Path(__file__).with_name("lowering.py"))
    code = cache.digest(__version__, component.digest, *builder, *native.sources().values())
    return f"{{{uuid.UUID(cache.digest(code, model.model_dump_json(), runtime, str(fmi)))}}}"


def _archive(component: Component, model: Model, guid: str, runtime: str, fmi: int, targets: list[Platform]) -> bytes:
    if runtime == "native":
        table = model_table(component, model, guid)
        binaries = {target: native.link_library(component, table, fmi, target) for target in targets}
        instance = Instance(component, model, machine_code.load_kernels)
        files, needs = {}, [_needs(target, library) for target, library in binaries.items()]
    else:
        binaries = {target: python_runtime.wrapper(target) for target in targets}
        instance = Instance(component, model)
        files, needs = python_runtime.slave_files(component, model, guid), [python_runtime.NEEDS]
    with task(f"{'Running' if runtime == 'native' else 'Compiling and running'} {component.name}'s reference case"):
        reference = reference_run(instance)
    icon = documentation.icon()
    files |= {target.binary_path(component.name, fmi): library for target, library in binaries.items()}
    files |= {f"{_REFERENCE}/{name}": content for name, content in reference.items()}
    files |= {
        "modelDescription.xml": description.model_description(component, model, guid, fmi, runtime),
        "terminalsAndIcons/terminalsAndIcons.xml": description.terminals(component.variables(model)),
        "terminalsAndIcons/icon.png": icon,
        "documentation/index.html": documentation.index_page(component, model, needs),
        "documentation/licenses/license.txt": documentation.licences(runtime, fmi),
        f"{_REFERENCE}/fmi-ls-manifest.xml": description.reference_manifest(),
    }
    return _zipped(files | ({"model.png": icon} if fmi == 2 else {}))


def _needs(platform: Platform, library: bytes) -> str:
    if platform == LINUX:
        return f"Linux: any x86-64 processor, and glibc {native.oldest_glibc(library)} or later."
    if platform == MACOS:
        return "macOS 11 or later on Apple silicon. tribocore's tests do not run this binary."
    return "Windows: any x86-64 processor."


def _zipped(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in sorted(files):
            entry = zipfile.ZipInfo(name)  # dated 1980
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, files[name], zipfile.ZIP_DEFLATED)
    return buffer.getvalue()

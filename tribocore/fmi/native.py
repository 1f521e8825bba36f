"""The native runtime: the C layer, a model's table and the kernels, linked into a library."""

import re
from collections.abc import Mapping
from functools import partial
from importlib import resources

from tribocore import cache
from tribocore.components.declaration import Component
from tribocore.fmi.machine_code import kernel_objects
from tribocore.fmi.platforms import LINUX, WINDOWS, Platform
from tribocore.fmi.toolchain import Compiler, find_compiler, fmi_headers
from tribocore.progress import task

_COMPILE = ["-std=gnu99", "-O2", "-g0", "-fPIC", "-fvisibility=hidden", "-fno-stack-protector", "-U_FORTIFY_SOURCE"]
_LINK_LINUX = ["-lm", "-Wl,-z,defs", "-Wl,-z,noexecstack", "-Wl,--build-id=none"]
_LINK_MINGW = [
    "-static-libgcc",
    "-Wl,--no-insert-timestamp",
    *(f"-Wl,--wrap={name}" for name in ("exp", "log", "sin", "cos", "pow", "sincos")),  # see windows_maths.c
]


def sources() -> dict[str, bytes]:
    """The files of fmu_src."""
    folder = resources.files("tribocore.fmu_src")
    return {file.name: file.read_bytes() for file in sorted(folder.iterdir(), key=str) if file.is_file()}


def link_library(component: Component, table: str, fmi: int, platform: Platform) -> bytes:
    compiler = find_compiler(platform)
    code = {name: content for name, content in sources().items() if name.endswith((".c", ".h"))} | fmi_headers(fmi)
    objects = kernel_objects(component, platform)
    layer, flags = [f"fmi{fmi}", "instance", "state", "processor"], _LINK_LINUX if platform == LINUX else []
    if platform == WINDOWS and not compiler.is_zig:
        layer, flags = [*layer, "windows_maths"], _LINK_MINGW
    slow = " (the first time, zig builds a C library, which takes minutes)" if compiler.is_zig else ""
    with task(f"Linking {component.name} for {platform.name}{slow}"):
        objects |= {f"{name}.o": _layer_object(compiler, name, code) for name in layer}
        files = objects | {"model.h": code["model.h"], "model.c": table.encode()}
        arguments = [*_COMPILE, "-shared", "-s", "model.c", *objects, *flags]
        return compiler.run(arguments, files, component.name + platform.suffix)


def oldest_glibc(library: bytes) -> str:
    """The release that brought the newest symbol that a Linux library needs."""
    versions = (version.decode() for version in re.findall(rb"GLIBC_(\d[\d.]*)", library))
    return max(versions, key=lambda version: tuple(map(int, version.split("."))))


def _layer_object(compiler: Compiler, name: str, code: Mapping[str, bytes]) -> bytes:
    arguments = [*_COMPILE, "-c", f"{name}.c"]
    key = cache.digest(compiler.identity, *arguments, *code.values())
    return cache.remember("objects", key, partial(compiler.run, arguments, code, f"{name}.o"))

"""From a component's kernels to object code that needs only the C and maths libraries.

A record's capacity is fixed, so each stage is cached for the component and serves every model.
"""

import ctypes
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import llvmlite.binding as llvm
import numba
import numpy as np

from tribocore import cache
from tribocore.components.declaration import Component
from tribocore.components.instance import Kernels
from tribocore.errors import TribocoreError
from tribocore.fmi.platforms import Platform
from tribocore.progress import task

MATHS = (  # noqa: SIM905
    "acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh erf erfc exp exp2 expm1 fabs floor fma fmax "
    "fmin fmod frexp hypot ldexp log log10 log1p log2 nextafter pow rint round sin sinh sqrt tan tanh tgamma trunc"
).split()
_ALLOWED = {*MATHS, "lgamma", "memcmp", "memcpy", "memmove", "memset"}
_C_NAMES = {"numba_gamma": "tgamma", "numba_frexp": "frexp", "numba_ldexp": "ldexp", "numba_nextafter": "nextafter"}


class Variant(NamedTuple):
    """One compilation of the kernels. fmu_src/processor.c chooses between them."""

    name: str
    entries: tuple[str, ...]
    features: str = ""


GENERIC = Variant("generic", ("initialise", "step"))
AVX2 = Variant("avx2", ("step",), "+avx2,+fma")


def kernel_objects(component: Component, platform: Platform) -> dict[str, bytes]:
    """The object files that define `initialise_VARIANT` and `step_VARIANT`, by file name."""
    variants = (GENERIC, AVX2) if platform.architecture == "x86_64" else (GENERIC,)
    return {f"{variant.name}.o": _object(component, platform.triple, variant) for variant in variants}


def load_kernels(component: Component, block: np.ndarray) -> Kernels:
    """The generic object code, loaded into this process, so that a build need not have numba compile it again."""
    triple = llvm.get_process_triple() + ("-elf" if sys.platform == "win32" else "")  # LLVM's loader lacks COFF
    code = _object(component, triple, GENERIC, for_linker=False)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine(triple, GENERIC, for_linker=False))
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()

    def bound(name: str, *arguments: Any) -> Callable[..., int]:
        prototype = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, *arguments)
        function = prototype(engine.get_function_address(f"{name}_generic"))
        function.engine = engine  # type: ignore[attr-defined]  # it owns the code
        return partial(function, block.ctypes.data)

    return Kernels(bound("initialise"), bound("step", ctypes.c_double))


def _cached(component: Component, stage: str, make: Callable[[], bytes]) -> bytes:
    compilers = (cache.source_digest(Path(__file__).with_name(name)) for name in ("lowering.py", "machine_code.py"))
    key = cache.digest(component.digest, *compilers, numba.__version__, str(llvm.llvm_version_info), stage)
    return cache.remember("objects", key, make)


def _object(component: Component, triple: str, variant: Variant, for_linker: bool = True) -> bytes:
    def emit() -> bytes:
        bitcode = _cached(component, f"{architecture} {variant}", partial(_optimise, component, architecture, variant))
        with task(f"Generating {variant.name} machine code for {component.name}"):
            module, machine = llvm.parse_bitcode(bitcode), _machine(triple, variant, for_linker)
            module.triple, module.data_layout = triple, str(machine.target_data)
            return machine.emit_object(module)

    architecture = triple.partition("-")[0].replace("arm64", "aarch64")
    return _cached(component, f"{triple} {variant} {for_linker}", emit)


def _optimise(component: Component, architecture: str, variant: Variant) -> bytes:
    """Once all but the entry points is internal, nothing of Python or of numba's runtime is left."""
    module = llvm.parse_bitcode(_cached(component, "translation", partial(_translate, component)))
    for symbol in (*module.functions, *module.global_variables):
        if symbol.name in variant.entries:
            symbol.name, symbol.visibility = f"{symbol.name}_{variant.name}", "hidden"
        elif symbol.name in _C_NAMES:
            symbol.name = _C_NAMES[symbol.name]
        elif not symbol.is_declaration:
            symbol.linkage = "internal"
    # With no system named, the optimiser calls only what every C library has.
    machine = _machine(f"{architecture}-unknown-unknown", variant)
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    with task(f"Optimising {component.name} for {variant.name} processors"):
        tuning = llvm.create_pipeline_tuning_options(speed_level=3)
        tuning.loop_vectorization = tuning.slp_vectorization = True
        passes = llvm.create_pass_builder(machine, tuning)
        passes.getModulePassManager().run(module, passes)
    _check_needs(component, module)
    return module.as_bitcode()


def _check_needs(component: Component, module: Any) -> None:
    symbols = (*module.functions, *module.global_variables)
    # A dynamic global is an address in the process that compiled it.
    needs = {symbol.name for symbol in symbols if symbol.is_declaration or symbol.name.startswith("numba.dynamic")}
    if foreign := sorted(name for name in needs - _ALLOWED if not name.startswith("llvm.")):
        raise TribocoreError(
            f"The kernels of {component.name} need {', '.join(foreign)}, but a native FMU has only the C and maths "
            "libraries. Take out what allocates, prints or calls another library, or use --runtime python."
        )


def _translate(component: Component) -> bytes:
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    environment |= {"NUMBA_CPU_NAME": "generic", "PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    with task(f"Compiling {component.name} (once; it can take a minute)"), tempfile.TemporaryDirectory() as folder:
        result = Path(folder, "kernels.bc")
        child = subprocess.run(
            [sys.executable, "-P", "-m", "tribocore.fmi.lowering", result],
            input=pickle.dumps((component.dtype, *component.kernel_sources)),
            env=environment,
            capture_output=True,
        )
        if child.returncode:
            reason = child.stderr.decode(errors="replace")[-4000:] or f"It ended with status {child.returncode}."
            raise TribocoreError(f"numba could not compile the kernels of {component.name}:\n{reason}")
        return result.read_bytes()


def _machine(triple: str, variant: Variant, for_linker: bool = True) -> Any:
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    addressing = {"reloc": "pic", "codemodel": "small"} if for_linker else {"jit": True}
    return llvm.Target.from_triple(triple).create_target_machine(features=variant.features, opt=3, **addressing)

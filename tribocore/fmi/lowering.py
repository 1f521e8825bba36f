"""A program that turns a component's kernels into LLVM bitcode for no particular processor.

Numba would optimise every kernel for this processor, again within each of its callers, and emit machine code for
each. Here it only translates, which leaves it unable to run anything: hence a process of its own.
"""

import importlib
import pickle
import sys
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core import codegen, cpu
from numba.core.compiler_lock import global_compiler_lock

from tribocore import cache

# Numba's calling convention returns a status and passes the result by pointer. An exception becomes the code -1.
_ENTRY = """
declare i32 @"{symbol}"(ptr, ptr, {arguments})
define i64 @{name}({arguments}) {{
  %result = alloca i64
  %exception = alloca ptr
  %status = call i32 @"{symbol}"(ptr %result, ptr %exception, {arguments})
  %code = load i64, ptr %result
  %returned = icmp eq i32 %status, 0
  %outcome = select i1 %returned, i64 %code, i64 -1
  ret i64 %outcome
}}
"""
# Arrays in kernels are views of the record, which has no reference count.
_NO_COUNTING = """
define weak void @NRT_incref(ptr %memory) { ret void }
define weak void @NRT_decref(ptr %memory) { ret void }
"""


class _Translation(codegen.JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """Just enough tidying to keep the copies in callers, and in the cache, small."""
        module.data_layout = self._codegen._data_layout
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, self._codegen._pass_builder())

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        """The module itself. Numba would keep a copy of each, which takes a third of the memory."""
        self._ensure_finalized()
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage == llvm.Linkage.external:
                function.linkage = "linkonce_odr"
        return self._final_module

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    def serialize_using_object_code(self) -> Any:
        return self.serialize_using_bitcode()


def _translate_only() -> None:
    codegen.JITCPUCodegen._library_class = _Translation
    codegen.JITCPUCodegen.set_env = lambda *_: None
    # Part of the kernel cache's key, so translations are shared between components but never mistaken for code.
    codegen.JITCPUCodegen.magic_tuple = lambda _: (llvm.get_process_triple(), cache.source_digest(Path(__file__)))
    cpu.CPUContext.create_cpython_wrapper = lambda *_, **__: None


def _kernel(module_name: str, name: str, expected_source: str) -> Any:
    module = importlib.import_module(module_name)
    # Otherwise the new code would be cached under the old code's key.
    if cache.source_digest(Path(str(module.__file__))) != expected_source:
        sys.exit(f"{module_name}, or a module that it imports, has changed since it was loaded. Start Python again.")
    return getattr(module, name)


@global_compiler_lock
def main() -> None:
    """Reads the record type and the kernels' places from standard input, and writes the file `sys.argv[1]`."""
    dtype, *places = pickle.load(sys.stdin.buffer)
    initialise, step = (_kernel(*place) for place in places)
    _translate_only()
    unit = numba.from_dtype(dtype)
    entries, libraries = _NO_COUNTING, []
    for name, kernel, types, arguments in (
        ("initialise", initialise, (unit,), "ptr %unit"),
        ("step", step, (unit, numba.float64), "ptr %unit, double %duration"),
    ):
        kernel.compile(types)
        compiled = kernel.overloads[types]
        if numba.types.unliteral(compiled.signature.return_type) != numba.int64:
            raise TypeError(f"{kernel.__name__} must return an int")
        entries += _ENTRY.format(name=name, symbol=compiled.fndesc.llvm_func_name, arguments=arguments)
        libraries.append(compiled.library)
    module = llvm.parse_assembly(entries)
    for library in libraries:
        module.link_in(library._get_module_for_linking(), preserve=True)
    Path(sys.argv[1]).write_bytes(module.as_bitcode())


if __name__ == "__main__":
    main()

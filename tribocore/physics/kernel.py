"""The `kernel` decorator and the records that kernels work on."""

import pickle
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching, compiler, serialize
from numpy.typing import NDArray

from tribocore import cache

Record = Any  # one element of a structured array; numba checks its fields when it compiles
Floats = NDArray[np.float64]
Function = TypeVar("Function", bound=Callable[..., Any])

# Enough freedom to vectorise sums, while NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}


# A record that begins as another does may reuse its compiled kernels. That is sound, but numba warns of it.
warnings.filterwarnings("ignore", "(?s).*has been considered a subtype", numba.NumbaExperimentalFeatureWarning)


def kernel(function: Function) -> Function:
    """Compile code that may run inside an FMU. Without numba's runtime, an allocation fails to compile."""
    return _compile(function, _nrt=False)


def inlined(function: Function) -> Function:
    """A small kernel that is always expanded in its caller, so that the loop around it can be optimised."""
    return _compile(function, _nrt=False, forceinline=True)


def allocating(function: Function) -> Function:
    """Compile code that may create arrays, and so serves studies only."""
    return _compile(function)


def record(**fields: Any) -> np.dtype:
    """A record type. Each field is a type, such as `float`, or a type and a shape, such as `(float, 8)`."""
    return np.dtype(list(fields.items()), align=True)


def blank(layout: np.dtype) -> Record:
    """A zeroed record, whose fields are attributes in Python as they are in kernels."""
    return np.zeros(1, layout).view(np.recarray)[0]


def _compile(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(
        error_model="numpy", fastmath=_FAST_MATH, pipeline_class=_Compiler, no_cfunc_wrapper=True, **options
    )(function)
    # Code from elsewhere may reach kernels by imports that the cache's keys do not follow.
    if not numba.config.DISABLE_JIT and function.__module__.startswith("tribocore."):
        dispatcher._cache = _ContentCache(function)
    return cast(Function, dispatcher)


def _identity(function: Callable[..., Any], arguments: Any) -> str:
    path = Path(function.__code__.co_filename)
    source = cache.source_digest(path) if path.is_file() else function.__code__.co_code
    return cache.digest(source, function.__module__, function.__qualname__, *map(str, arguments))


class _Compiler(compiler.Compiler):
    """Names symbols by content. Numba numbers them by process, so cached ones could collide."""

    def define_pipelines(self) -> Any:
        identity = self.state.func_id
        identity.unique_id = int(_identity(identity.func, self.state.args)[:15], 16)
        return super().define_pipelines()


class _ContentCache(caching.NullCache):
    """Replaces numba's disk cache, which does not notice a change to a function in another file."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        stored = cache.load("kernels", self._key(signature, context.codegen()))
        return stored and compiler.CompileResult._rebuild(context, *pickle.loads(stored))

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:
            cache.store("kernels", self._key(signature, result.codegen), serialize.dumps(result._reduce()))

    def _key(self, signature: Any, codegen: Any) -> str:
        config = numba.config
        toolchain = (sys.version, numba.__version__, np.__version__, codegen.magic_tuple())
        settings = (config.OPT, config.LOOP_VECTORIZE, config.SLP_VECTORIZE, config.BOUNDSCHECK)
        arguments = getattr(signature, "args", signature)
        return cache.digest(_identity(self._function, arguments), repr(toolchain), repr(settings))

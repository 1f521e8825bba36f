"""A component running in this process: its record, with the checks and messages around its kernels."""

from collections.abc import Callable, Iterable
from functools import cache, cached_property, partial
from types import SimpleNamespace
from typing import Any, NamedTuple

import numba
import numpy as np

from tribocore.components.declaration import Component, Variable
from tribocore.errors import TribocoreError
from tribocore.physics.status import WARNINGS
from tribocore.schema.model import Model


class Kernels(NamedTuple):
    """A component's kernels, bound to one record."""

    initialise: Callable[[], int]
    step: Callable[[float], int]


def checked(variables: Iterable[Variable], causality: str) -> list[Variable]:
    """The variables whose range a runtime checks: parameters when it initialises, and inputs at each step."""
    return [v for v in variables if v.scalar.causality == causality and v.scalar.checked]


def requirement(variable: Variable) -> str:
    """What a refused value should have been; it follows "NAME = VALUE "."""
    limits = variable.scalar.range
    unit = "" if limits.unit == "1" else f" {limits.unit}"
    if not np.isfinite([limits.low, limits.high]).all():
        return "is not a finite number."
    return f"is outside its range, {limits.low:g} to {limits.high:g}{unit}{' (or 0)' if limits.optional else ''}."


def slip_hint(variable: Variable, unit: str) -> str:
    return f" It looks like a value in {unit}; give it in {variable.scalar.range.unit}."


def numba_kernels(component: Component, block: np.ndarray) -> Kernels:
    """Numba's compiled code, entered directly: looking up a large record's type costs more than a step does."""
    if numba.config.DISABLE_JIT:
        unit = block.view(np.recarray)[0]
        return Kernels(partial(component.initialise, unit), partial(component.step, unit))
    initialise, step = _entry_points(component)
    memory = SimpleNamespace(data=block.view(np.uint8).data)  # all that numba reads of a record
    return Kernels(partial(initialise, memory), partial(step, memory))


@cache
def _entry_points(component: Component) -> tuple[Any, Any]:
    initialise: Any = component.initialise
    step: Any = component.step
    unit_type = numba.from_dtype(component.dtype)
    return initialise.compile((unit_type,)), step.compile((unit_type, numba.float64))


class Instance:
    def __init__(
        self, component: Component, model: Model, bind: Callable[[Component, np.ndarray], Kernels] = numba_kernels
    ) -> None:
        self.component = component
        self.variables = {variable.name: variable for variable in component.variables(model)}
        self.block = component.start_record(model)
        self.unit = self.block.view(np.recarray)[0]
        # The record as words. Memory views are several times quicker to index than arrays.
        self.reals: Any = self.block.view(np.float64).data
        self._integers: Any = self.block.view(np.int64).data
        self._bind = bind
        self._inputs = [
            (self._words(v), v.offset // 8, v.scalar.range.low, v.scalar.range.high, v.scalar.range.optional, v)
            for v in checked(self.variables.values(), "input")
        ]
        self._warnings, self._logged = (component.status_offset(name) // 8 for name in ("warnings", "logged"))

    def __getitem__(self, name: str) -> float:
        variable = self.variables[name]
        return self._words(variable)[variable.offset // 8]

    def __setitem__(self, name: str, value: float) -> None:
        variable = self.variables[name]
        self._words(variable)[variable.offset // 8] = float(value) if variable.scalar.kind == "real" else int(value)

    @cached_property
    def kernels(self) -> Kernels:
        return self._bind(self.component, self.block)

    def initialise(self) -> None:
        for variable in checked(self.variables.values(), "parameter"):
            if not variable.scalar.range.admits(self[variable.name]):
                raise self._refusal(variable)
        if code := self.kernels.initialise():
            raise self._fault(code)

    def step(self, duration: float) -> None:
        for words, word, low, high, optional, variable in self._inputs:
            value = words[word]
            # The usual cases come first, to save a call.
            if not (low < value < high or (optional and value == 0) or variable.scalar.range.admits(value)):
                raise self._refusal(variable)
        if code := self.kernels.step(duration):
            raise self._fault(code)

    def new_warnings(self) -> list[str]:
        """The warnings raised since this was last asked."""
        fresh = self._integers[self._warnings] & ~self._integers[self._logged]
        if not fresh:
            return []
        self._integers[self._logged] |= fresh
        return [text for bit, text in WARNINGS.items() if fresh & bit]

    def _words(self, variable: Variable) -> Any:
        return self.reals if variable.scalar.kind == "real" else self._integers

    def _refusal(self, variable: Variable) -> TribocoreError:
        value = self[variable.name]
        units = (slip.unit for slip in variable.scalar.slips if slip.low <= value <= slip.high)
        hint = next((slip_hint(variable, unit) for unit in units), "")
        return TribocoreError(f"{variable.name} = {value:g} {requirement(variable)}{hint}")

    def _fault(self, code: int) -> TribocoreError:
        return TribocoreError(self.component.faults[code].replace("{}", f"{self.unit.status.culprit:g}"))

"""A component running in this process: its record, with the checks and messages around its kernels."""

import numpy as np

from tribocore.components.declaration import Component, Variable
from tribocore.errors import TribocoreError
from tribocore.physics.status import WARNINGS
from tribocore.schema.model import Model


def requirement(variable: Variable) -> str:
    """What a refused value should have been; it follows "NAME = VALUE "."""
    limits = variable.scalar.range
    unit = "" if limits.unit == "1" else f" {limits.unit}"
    if not np.isfinite([limits.low, limits.high]).all():
        return "is not a finite number."
    return f"is outside its range, {limits.low:g} to {limits.high:g}{unit}{' (or 0)' if limits.optional else ''}."


def slip_hint(variable: Variable, unit: str) -> str:
    return f" It looks like a value in {unit}; give it in {variable.scalar.range.unit}."


class Instance:
    def __init__(self, component: Component, model: Model) -> None:
        self.component = component
        self.variables = {variable.name: variable for variable in component.variables(model)}
        self.block = component.start_record(model)
        self.unit = self.block.view(np.recarray)[0]
        self._reals, self._integers = self.block.view(np.float64), self.block.view(np.int64)
        self._inputs = self._checked("input")

    def __getitem__(self, name: str) -> float:
        variable = self.variables[name]
        return self._words(variable)[variable.offset // 8].item()

    def __setitem__(self, name: str, value: float) -> None:
        variable = self.variables[name]
        self._words(variable)[variable.offset // 8] = value

    def initialise(self) -> None:
        self._check(self._checked("parameter"))
        self._raise_fault(self.component.initialise(self.unit))

    def step(self, duration: float) -> None:
        self._check(self._inputs)
        self._raise_fault(self.component.step(self.unit, duration))

    def new_warnings(self) -> list[str]:
        """The warnings raised since this was last asked."""
        status = self.unit.status
        fresh, status.logged = status.warnings & ~status.logged, status.warnings
        return [text for bit, text in WARNINGS.items() if fresh & bit]

    def _words(self, variable: Variable) -> np.ndarray:
        return self._reals if variable.scalar.kind == "real" else self._integers

    def _checked(self, causality: str) -> list[Variable]:
        return [v for v in self.variables.values() if v.scalar.causality == causality and v.scalar.checked]

    def _check(self, variables: list[Variable]) -> None:
        for variable in variables:
            value = self[variable.name]
            if not variable.scalar.range.admits(value):
                units = (slip.unit for slip in variable.scalar.slips if slip.low <= value <= slip.high)
                hint = next((slip_hint(variable, unit) for unit in units), "")
                raise TribocoreError(f"{variable.name} = {value:g} {requirement(variable)}{hint}")

    def _raise_fault(self, code: int) -> None:
        if code:
            raise TribocoreError(self.component.faults[code].replace("{}", f"{self.unit.status.culprit:g}"))

"""The FMUs that are sent to the workers."""

from tribocore.harness.units import unit_archive, unit_outline
from tribocore.schema.model import Model


class Archives:
    """One FMU serves all designs that have the same variables; they differ in the parameters that are set."""

    def __init__(self, fmu: str, runtime: str) -> None:
        from tribocore.components.catalogue import component  # late, as it brings in numba

        self.component, self.outline, self.runtime = component(fmu), unit_outline(fmu), runtime
        self._built: dict[tuple[str, ...], tuple[bytes, dict[str, float]]] = {}

    def of(self, design: Model) -> tuple[bytes, dict[str, float]]:
        variables = self.component.variables(design)
        names = tuple(variable.name for variable in variables)
        wanted = {variable.name: variable.start for variable in variables if variable.scalar.causality == "parameter"}
        if names not in self._built:
            self._built[names] = unit_archive(design, self.component.name, self.runtime), wanted
        archive, starts = self._built[names]
        return archive, {name: value for name, value in wanted.items() if value != starts[name]}

"""The work in a pressure trace, and how much it hangs on where top dead centre was set."""

import math
import os
from dataclasses import asdict, dataclass
from typing import Any

from tribocore.files.traces.reading import Trace
from tribocore.harness.pressure import indicated_pressure
from tribocore.harness.run import fitting_trace
from tribocore.notebook import Result
from tribocore.schema.loading import load_model
from tribocore.schema.model import Model


@dataclass(frozen=True)
class Indication(Result):
    """Mean effective pressures, in Pa."""

    net_imep: float  # over the whole cycle
    gross_imep: float  # over compression and expansion, from bottom dead centre to the next
    pumping_mep: float  # the net less the gross
    net_imep_per_tdc_degree: float  # what each gains if the true TDC is a degree earlier, so the pressure is later
    gross_imep_per_tdc_degree: float

    def summary(self) -> dict[str, Any]:
        return asdict(self)

    def _headline(self) -> str:
        return (
            f"IMEP {self.net_imep / 1e5:.4g} bar net, {self.gross_imep / 1e5:.4g} bar gross; "
            f"a degree of TDC error moves it by {self.net_imep_per_tdc_degree / 1e5:.2g} bar"
        )

    def _table(self) -> dict[str, Any]:
        return {"quantity": list(self.summary()), "value [Pa]": list(self.summary().values())}


def indicate(model: Model | str | os.PathLike[str], pressure: Trace | str | os.PathLike[str]) -> Indication:
    """The IMEP of a pressure trace in a model's engine, of which only the rod's length over the stroke counts."""
    model = load_model(model)
    trace, half = fitting_trace(model, pressure), math.radians(0.5)
    (net, later_net, earlier_net), (gross, later_gross, earlier_gross) = (
        [indicated_pressure(model.engine, trace, gross=gross, delay=delay) for delay in (0, half, -half)]
        for gross in (False, True)
    )
    return Indication(net, gross, net - gross, later_net - earlier_net, later_gross - earlier_gross)

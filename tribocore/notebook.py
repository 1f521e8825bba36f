"""What every result has in a notebook: a short repr, a DataFrame and a plot.

class Sweep(Result):
    def _headline(self) -> str: ...  # a few figures, for the repr
    def columns(self): ...  # or `_table`, if the result is to have no public columns

Its plots are those of its report, once `report/plots.py` lists it; until then, its table's columns against the first.
"""

import importlib
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from tribocore.errors import TribocoreError

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go


class Result:
    def __init_subclass__(cls) -> None:
        cls.__repr__ = Result.__repr__  # type: ignore[method-assign]  # or `dataclass` would write one with every array

    def __repr__(self) -> str:
        count = len(getattr(self, "warnings", ()))
        doubts = f"; {count} warning{'s' * (count > 1)}" if count else ""
        return f"<{type(self).__name__}: {self._headline()}{doubts}>"

    def to_dataframe(self) -> "pd.DataFrame":
        """The result's table, in SI. It needs pandas."""
        try:
            import pandas as pd
        except ImportError:
            raise TribocoreError("A DataFrame needs pandas. Install it with `pip install pandas`.") from None
        return pd.DataFrame(self._table())

    def plot(self, title: str | None = None) -> "go.Figure":
        """The result's main plot as a plotly figure, or another by its `title`. A wrong title lists them all."""
        # By name, since the reports stand on the results.
        return importlib.import_module("tribocore.report.plots").plot_of(self, title)

    def _headline(self) -> str:
        raise NotImplementedError

    def _table(self) -> Mapping[str, Any] | list[dict[str, Any]]:
        """Columns by heading, or rows."""
        return self.columns()  # type: ignore[attr-defined]

"""The [empirical] table: inputs of the correlation for skirts, seals, valve train and auxiliaries."""

from tribocore.schema.table import Table, optional_quantity, quantity, whole


class Empirical(Table):
    reference_viscosity: float = quantity(
        "Of the warm oil to which the correlation was fitted; the default is illustrative", "mPa.s", 1, 100, 10
    )
    valves_per_cylinder: int = whole("Poppet valves in each head", 0, 8, default=4)
    valve_lift: float = optional_quantity("Greatest lift. Left out: 0.11 times the bore", "mm", 0.5, 200)
    camshaft_bearings: int = whole("In the whole engine; 0 gives two for each main bearing and bank", 0, 100, 0)
    follower_constant: float = quantity("Cff; the defaults are for direct-acting twin cams", "1", 0, 2000, 133)
    oscillating_hydrodynamic: float = quantity("Coh", "1", 0, 10, default=0.5)
    oscillating_mixed: float = quantity("Com", "1", 0, 200, default=10.7)

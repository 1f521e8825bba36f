"""The [liner] table: the finish and material of the bore."""

from tribocore.schema.table import Table, choice, optional_quantity, quantity


class Surface(Table):
    """The rougher surface of a sliding pair, whose peaks make the contact."""

    roughness: float = quantity("Root mean square height, Rq", "um", 0.001, 10, default=0.4)
    peak_deviation: float = optional_quantity(
        "Standard deviation of the peaks' heights. Left out, it equals roughness", "um", 0.001, 10
    )
    peak_offset: float = quantity("Height of the peaks' mean above the mean plane", "um", 0, 10, default=0)
    peak_packing: float = quantity(
        "Greenwood-Tripp's eta beta sigma: density, radius and deviation of the peaks", "1", 0.005, 1, 0.04
    )
    peak_sharpness: float = quantity("Greenwood-Tripp's sigma / beta", "1", 1e-6, 0.5, default=1e-3)
    orientation: float = quantity(
        "Peklenik's gamma: below 1 for ridges across the motion, above 1 along it", "1", 0.111, 9, default=1
    )


class Liner(Surface):
    source: str = choice("Where the figures come from", "")
    youngs_modulus: float = quantity("Young's modulus", "GPa", 1, 1200, default=120)
    poisson_ratio: float = quantity("Poisson's ratio", "1", 0, 0.5, default=0.26)

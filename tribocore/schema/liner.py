"""The [liner] table: the finish and material of the bore."""

from itertools import pairwise
from typing import Literal, Self

from pydantic import model_validator

from tribocore.physics.surfaces.heights import MAX_CURVE_POINTS
from tribocore.physics.surfaces.honing import MAX_RESOLVED_GAPS
from tribocore.physics.surfaces.pearson import KURTOSIS_MARGIN
from tribocore.schema.table import Row, Table, choice, optional_quantity, quantity, several

Distribution = Literal["pearson", "gaussian", "plateau", "measured"]

_SHAPE_KEYS = {"plateau_share": "plateau", "valley_ratio": "plateau", "abbott_curve": "measured"}


class AbbottPoint(Row):
    material_ratio: float = quantity("Share of the surface above this height", "1", 0, 1)
    height: float = quantity("Height, from any datum", "um", -1000, 1000)


class ResolvedGap(Row):
    """Under a smooth ring. All are pure numbers, so that they follow the liner's roughness and modulus."""

    gap: float = quantity("Between the mean planes, over Rq", "1", 0.01, 1000)
    pressure_flow: float = quantity("Flow factor phi_x", "1", 1e-9, 1e6)
    excess: float = quantity("Mean local gap less the gap, over Rq", "1", 0, 100)
    shear_flow: float = quantity("Shear flow factor Phi_s", "1", -100, 100)
    shear: float = quantity("Shear stress over that of a smooth gap", "1", 1e-6, 1e4)
    lift_99: float = quantity("Lift times Rq^2 / (mu U correlation_length), with 99 % of the void filled", "1", 0, 1e6)
    lift_90: float = quantity("The same with 90 % filled", "1", 0, 1e6)
    lift_70: float = quantity("The same with 70 % filled", "1", 0, 1e6)
    contact_pressure: float = quantity("Mean contact pressure over the contact modulus E'", "1", 0, 1)
    contact_area: float = quantity("Share of the area in contact", "1", 0, 1)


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
    distribution: Distribution = choice(
        "Shape of the peaks' heights. Pearson's is the Gaussian at skewness 0 and kurtosis 3", "pearson"
    )
    skewness: float = quantity("Rsk of a pearson distribution; negative for a worn surface", "1", -10, 10, 0)
    kurtosis: float = quantity("Rku of a pearson distribution; above skewness squared plus 1", "1", 1, 200, 3)
    plateau_share: float = quantity(
        "Rmq of a plateau distribution: the material ratio where the valleys begin", "1", 0.01, 0.999, 0.8
    )
    valley_ratio: float = quantity(
        "Rvq / Rpq of a plateau distribution: how much rougher the valleys are", "1", 1, 100, default=5
    )
    abbott_curve: tuple[AbbottPoint, ...] = several(
        "[material_ratio, height] pairs of a measured distribution, from the top down", MAX_CURVE_POINTS
    )

    @model_validator(mode="after")
    def _check_distribution(self) -> Self:
        given = self.model_fields_set
        for key in sorted(given & _SHAPE_KEYS.keys()) if "distribution" not in given else ():
            raise ValueError(f'{key} has no effect by itself. Add distribution = "{_SHAPE_KEYS[key]}"')
        if self.distribution == "pearson" and (problem := moments_problem(self.skewness, self.kurtosis)):
            raise ValueError(problem)
        if self.distribution == "measured":
            points = self.abbott_curve
            ordered = all(a.material_ratio < b.material_ratio and a.height >= b.height for a, b in pairwise(points))
            if not (points and ordered and points[0].height > points[-1].height):
                raise ValueError(
                    "a measured distribution needs an abbott_curve of two or more points, whose material "
                    "ratios rise and whose heights fall. `tribocore surface` writes one"
                )
            if "roughness" not in given:
                raise ValueError("abbott_curve gives only the shape of the heights. Add roughness, their Rq")
        return self


class Liner(Surface):
    source: str = choice("Where the figures come from", "")
    youngs_modulus: float = quantity("Young's modulus", "GPa", 1, 1200, default=120)
    poisson_ratio: float = quantity("Poisson's ratio", "1", 0, 0.5, default=0.26)
    correlation_length: float = quantity(
        "Distance at which the heights' autocorrelation is 1 / e. The honing's lift is in proportion", "um", 0, 200, 10
    )
    resolved: tuple[ResolvedGap, ...] = several(
        "Flow, shear, lift and contact at rising gaps, as `tribocore surface` resolves them on an areal map",
        MAX_RESOLVED_GAPS,
    )

    @model_validator(mode="after")
    def _check_resolved(self) -> Self:
        rows = self.resolved
        ordered = all(a.gap < b.gap and a.contact_pressure >= b.contact_pressure for a, b in pairwise(rows))
        if rows and not (len(rows) > 1 and ordered and rows[-1].contact_pressure == rows[-1].contact_area == 0):
            raise ValueError(
                "resolved needs two or more rows, whose gaps rise and whose contact falls to 0. "
                "`tribocore surface` writes them from an areal map"
            )
        return self


def moments_problem(skewness: float, kurtosis: float) -> str:
    """Why no distribution has these moments, or "" if one does."""
    bound = skewness * skewness + 1
    if bound + KURTOSIS_MARGIN <= kurtosis < float("inf"):
        return ""
    return (
        f"kurtosis {kurtosis:g} is impossible with skewness {skewness:g}: it must exceed skewness squared "
        f"plus 1, which is {bound:g}, by {KURTOSIS_MARGIN:g} or more. A Gaussian has 3; add 3 to an excess "
        "kurtosis"
    )

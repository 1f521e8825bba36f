"""The [[rings]] and [ring_pack] tables."""

from itertools import pairwise
from typing import Literal, Self

from pydantic import model_validator

from tribocore.physics.choices import Face
from tribocore.physics.rings.face import MAX_FACE_POINTS, MAX_NODES
from tribocore.schema.table import Row, Table, choice, optional_quantity, quantity, several, whole

_KEYS_OF_FACE = {
    "barrel": {"crown", "crown_offset"},
    "taper": {"taper", "land_width", "land_crown"},
    "twin-land": {"land_width", "land_crown"},
    "points": {"points"},
}


class FacePoint(Row):
    position: float = quantity("Distance from the ring's upper edge", "mm", 0, 50)
    drop: float = quantity("How far the face lies back from the liner there", "um", 0, 1000)


class Ring(Table):
    face: Face = choice("Shape of the running face", "barrel")
    width: float = quantity("Axial width, over both lands of a twin-land ring", "mm", 0.1, 50, default=1.75)
    crown: float = quantity("Parabola of a barrel: how far its edges lie below its middle", "um", 0, 500, default=10)
    crown_offset: float = quantity("Shift of a barrel's crest toward the crankcase", "mm", -25, 25, default=0)
    taper: float = quantity("How far a taper's upper edge lies back from its lower", "um", 0, 1000, default=10)
    land_width: float = optional_quantity(
        "Width of each twin land, or of the land at a taper's lower edge", "mm", 0.02, 25
    )
    land_crown: float = quantity("Parabola of such a land, as crown is of a barrel", "um", 0, 500, default=1)
    points: tuple[FacePoint, ...] = several(
        "[position, drop] pairs from edge to edge, joined by straight lines", MAX_FACE_POINTS
    )
    elastic_pressure: float = quantity("Pressure of the ring's tension on its face", "MPa", 0.005, 10, 0.2)
    tangential_force: float = optional_quantity("Tension, in place of elastic_pressure", "N", 0.1, 1e5)
    roughness: float = quantity("Root mean square height of the face, Rq", "um", 0.001, 10, default=0.1)
    youngs_modulus: float = quantity("Young's modulus", "GPa", 1, 1200, default=200)
    poisson_ratio: float = quantity("Poisson's ratio", "1", 0, 0.5, default=0.3)
    boundary_coefficient: float = quantity("Friction coefficient on the asperity load", "1", 0, 1, default=0.12)
    boundary_shear: float = quantity("Shear strength on the asperities' area", "MPa", 0, 100, default=2)
    oil_supply: Literal["starved", "flooded"] = choice(
        "Whether the ring has only the oil on the liner, or always enough", "starved"
    )
    gap_area: float = optional_quantity(
        "Area for gas through the end gap. Left out: 2e-5 bore squared, or 20 times that for twin lands",
        "mm2",
        1e-4,
        1000,
    )
    spacing_below: float = optional_quantity(
        "Axial distance to the next ring. Left out: 0.045 times the bore", "mm", 0.1, 200
    )
    volume_below: float = optional_quantity(
        "Gas volume down to the next ring, with its groove. Left out: 0.0014 times the bore cubed",
        "cm3",
        1e-3,
        1e4,
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        fields = type(self).model_fields
        changed = {key for key, field in fields.items() if getattr(self, key) != field.default}
        for key in sorted(changed - _KEYS_OF_FACE[self.face]):
            if faces := [face for face, keys in _KEYS_OF_FACE.items() if key in keys]:
                raise ValueError(f'{key} means nothing to a {self.face} face. Remove it, or set face = "{faces[0]}"')
        if {"tangential_force", "elastic_pressure"} <= changed:
            raise ValueError("give elastic_pressure or tangential_force, not both")
        if abs(self.crown_offset) > self.width / 2:
            raise ValueError("crown_offset puts the crest beyond the ring's edge. Keep it within half the width")
        if self.face == "twin-land" and not 0 < self.land_width < self.width / 2:
            raise ValueError("a twin-land face needs a land_width of less than half its width")
        if self.land_width >= self.width:
            raise ValueError("land_width must be less than width")
        positions = [point.position for point in self.points]
        if self.face == "points" and not (
            len(positions) >= 2
            and all(a < b for a, b in pairwise(positions))
            and positions[0] == 0
            and abs(positions[-1] / self.width - 1) < 1e-3
        ):
            raise ValueError(f"the points' positions must rise from 0 to the width, {self.width * 1e3:g} mm")
        return self


class RingPack(Table):
    cavitation: Literal["mass-conserving", "half-sommerfeld"] = choice(
        "How the film ruptures. Half-Sommerfeld keeps no account of oil, so it floods every ring",
        "mass-conserving",
    )
    oil_film: float = quantity("Oil on the liner below the last ring", "um", 0, 1000, default=10)
    valley_fill: float = quantity(
        "How full the piston's lands keep the honing, wherever the rings leave less oil", "1", 0, 2, default=1
    )
    flow_factors: Literal["heights", "patir-cheng"] = choice(
        "From the liner's own heights, with the honing's lift; or the published fits for a Gaussian surface", "heights"
    )
    inlet_shear: float = quantity(
        "Share of the oil that shears before it has filled the gap. 0: it lies on the liner", "1", 0, 1, default=0
    )
    dry_coefficient: float = quantity("Friction coefficient on asperities that have no oil", "1", 0, 2, default=0.4)
    top_temperature_rise: float = quantity(
        "How much hotter the liner is at the top ring's upper reversal than at mid-stroke", "K", -50, 100, 0
    )
    bottom_temperature_drop: float = quantity(
        "How much cooler it is at that ring's lower reversal", "K", -50, 100, default=0
    )
    discharge_coefficient: float = quantity("Of the end gaps", "1", 0.1, 1, default=0.8)
    nodes: int = whole("Grid nodes across a ring; twin lands share them", 9, MAX_NODES, default=25)
    tolerance: float = quantity(
        "Share of a ring's load that the last, linear correction of a step may carry", "1", 1e-8, 0.2, 0.05
    )


DEFAULT_RINGS = (
    Ring(),
    Ring(face="taper", land_width=0.5e-3),
    Ring(face="twin-land", width=2e-3, land_width=0.25e-3, elastic_pressure=0.7e6),
)

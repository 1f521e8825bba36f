"""The [skirt] table. The defaults are illustrative: a warm aluminium piston of 88 mm, and of no one engine."""

from tribocore.physics.skirt.limits import MAX_ROWS
from tribocore.schema.table import Table, choice, optional_quantity, quantity, whole

_BORE = 0.088  # that the defaults describe
_SCALES = "Left out, it scales with the bore"
_SCALED = ("centre_height", "pin_offset", "top", "bottom", "top_drop", "bottom_drop", "ovality", "compliance")


class Skirt(Table):
    """Two panels, on the thrust side and opposite it. Heights are above the piston pin."""

    solved: bool = choice("Whether the skirts are solved. If false, the correlation gives their friction", True)
    piston_mass: float = optional_quantity(
        "The part of crank.reciprocating_mass that tilts. Left out: 0.6 times that", "kg", 1e-6, 1e5
    )
    centre_height: float = quantity(f"Of that mass's centre, above the pin. {_SCALES}", "mm", -1000, 1000, default=8)
    piston_inertia: float = optional_quantity(
        "Against tilt, about that centre. Left out: 0.117 piston_mass times the bore squared", "kg.m2", 1e-12, 1e5
    )
    pin_offset: float = quantity(f"Toward the thrust side. {_SCALES}", "mm", -50, 50, default=0.5)
    top: float = quantity(f"The skirt's upper edge, above the pin. {_SCALES}", "mm", -2000, 2000, default=16)
    bottom: float = quantity(f"Its lower edge; negative below the pin. {_SCALES}", "mm", -2000, 2000, default=-26)
    crest: float = quantity("Height of the barrel's widest place. Left out: midway", "mm", -2000, 2000, default=-5)
    top_drop: float = quantity(f"Radial, by a parabola from the crest to the top. {_SCALES}", "um", 0, 5000, 40)
    bottom_drop: float = quantity(f"The same toward the bottom. {_SCALES}", "um", 0, 5000, default=25)
    half_arc: float = quantity("Half of the angle that each panel spans", "deg", 5, 90, default=35)
    ovality: float = quantity(f"The gap grows by this times sin^2 around the piston. {_SCALES}", "um", 0, 5000, 60)
    clearance: float = quantity(
        "Radial and warm, at the crest; negative for interference. Left out, it scales with a bore above 88 mm",
        "um",
        -100,
        5000,
        default=8,
    )
    compliance: float = quantity(f"How far a panel yields to the pressure on it. {_SCALES}", "um/MPa", 0.1, 500, 4)
    roughness: float = quantity("Rq of skirt and liner combined, taken to be Gaussian", "um", 0.05, 20, default=2.5)
    peak_packing: float = quantity("Greenwood-Tripp's eta beta sigma", "1", 0.005, 1, default=0.05)
    peak_sharpness: float = quantity("Greenwood-Tripp's sigma / beta", "1", 1e-6, 0.5, default=1e-3)
    contact_modulus: float = quantity("E' of skirt and liner together", "GPa", 1, 600, default=50)
    boundary_coefficient: float = quantity("Friction coefficient on the asperity load", "1", 0, 0.5, default=0.08)
    nodes: int = whole("Grid nodes from bottom to top", 9, MAX_ROWS, default=17)

    def left_out(self, bore: float) -> dict[str, float]:
        """What the sizes would be, each if it were left out."""
        fields, scale = type(self).model_fields, bore / _BORE
        sizes = {key: fields[key].default * scale for key in _SCALED}
        # A small piston is no smoother than a large one, so it needs as much room.
        sizes |= {"clearance": fields["clearance"].default * max(scale, 1), "crest": (self.top + self.bottom) / 2}
        return {key: float(f"{size:.12g}") for key, size in sizes.items()}

    def sized(self, bore: float) -> "Skirt":
        """With the sizes that were left out filled in. Raises ValueError if they make no skirt."""
        sizes = {key: size for key, size in self.left_out(bore).items() if key not in self.model_fields_set}
        skirt = self.model_copy(update=sizes)
        if "crest" in sizes:  # it follows the edges, which may only now be known
            skirt = skirt.model_copy(update={"crest": skirt.left_out(bore)["crest"]})
        if not skirt.bottom < skirt.crest < skirt.top:
            heights = ", ".join(f"{key} = {getattr(skirt, key) * 1e3:g} mm" for key in ("bottom", "crest", "top"))
            raise ValueError(f"the heights must rise, but are {heights}. Those below the pin are negative")
        return skirt

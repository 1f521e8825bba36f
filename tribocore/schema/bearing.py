"""The [bearing], [big_end], [main_bearing] and [crank] tables."""

from typing import Literal, Self

from pydantic import model_validator

from tribocore.physics.bearings.limits import MAX_AXIAL_GROOVES, MAX_BEARING_NODES, MAX_PADS
from tribocore.schema.liner import Surface
from tribocore.schema.table import Row, Table, choice, optional_quantity, quantity, several, whole


class Pad(Row):
    angle: float = quantity("Direction of the pad's middle", "deg", -360, 360)
    arc: float = quantity("The angle that the pad spans", "deg", 10, 360)


class AxialGroove(Table):
    angle: float = quantity("Direction of the groove's middle", "deg", -360, 360)
    width: float = quantity("Width around the shell", "mm", 0.05, 500)
    length: float = optional_quantity(
        "Length of a fed groove along the axis. Left out: 0.8 times the bearing's width", "mm", 0.1, 1000
    )
    depth: float = optional_quantity(
        "Makes it an unfed recess of this depth, from edge to edge. Left out: deep, and at supply pressure",
        "um",
        0.1,
        5000,
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.length and self.depth:
            raise ValueError("a groove with a depth runs from edge to edge. Give length or depth, not both")
        return self


class Bearing(Surface):
    """A plain bearing. The keys of `Surface` describe its shell, and angles run from x toward y."""

    diameter: float = optional_quantity("Of the journal. Left out, it follows the bore", "mm", 5, 1500)
    width: float = optional_quantity("Along the axis. Left out, it follows the diameter", "mm", 1, 1500)
    radial_clearance: float = optional_quantity(
        "Shell radius less journal radius. Left out, it follows the diameter", "um", 1, 3000
    )
    fidelity: Literal["map", "reynolds"] = choice(
        "Interpolate forces that were tabulated at initialisation, or solve the field at each step", "map"
    )
    cavitation: Literal["reynolds", "mass-conserving"] = choice(
        "How the film ruptures. Conserving mass needs a hole, a groove or pads to let oil in", "reynolds"
    )
    nodes: int = whole("Grid nodes around the shell, where the field is solved", 24, MAX_BEARING_NODES, default=120)
    tolerance: float = quantity("Share of the load that a step may leave unbalanced", "1", 1e-9, 0.01, default=1e-3)

    supply_pressure: float = quantity("Of the oil, above the pressure around the bearing", "bar", 0, 100, default=3)
    drilling_diameter: float = optional_quantity(
        "A drilling in the journal, taken to add cooling oil without disturbing the loaded film", "mm", 0.2, 100
    )
    hole_diameter: float = optional_quantity("An oil hole in the middle of the shell's width", "mm", 0.2, 100)
    hole_angle: float = quantity("Direction of that hole", "deg", -360, 360, default=0)
    groove_width: float = optional_quantity("A circumferential groove in the middle of the width", "mm", 0.2, 300)
    groove_arc: float = quantity("The angle that this groove spans", "deg", 1, 360, default=360)
    groove_angle: float = quantity("Direction of this groove's middle", "deg", -360, 360, default=0)
    axial_grooves: tuple[AxialGroove, ...] = several("Grooves along the axis", MAX_AXIAL_GROOVES)
    pads: tuple[Pad, ...] = several("[angle, arc] of each partial pad. Left out: a whole shell", MAX_PADS)

    ovality: float = quantity("Extra radial clearance at the split line", "um", 0, 3000, 0)
    ovality_shape: Literal["ellipse", "lemon"] = choice("A smooth oval, or a lemon bore of two offset arcs", "ellipse")
    split_angle: float = quantity("Direction of the split line", "deg", -360, 360, default=90)
    wave_amplitude: float = quantity("The gap narrows by this times sin(wave_count theta)", "um", 0, 3000, 0)
    wave_count: float = quantity("Waves in one turn; it need not be whole", "1", 0.1, 24, default=3)
    wave_angle: float = quantity("Direction from which that theta is counted", "deg", -360, 360, default=0)
    misalignment: float = quantity("The slope of the journal's axis in its shell", "mrad", 0, 20, default=0)
    misalignment_angle: float = quantity("Direction of the plane in which it slopes", "deg", -360, 360, default=0)
    crown: float = quantity("Extra radial clearance at both edges, from a parabolic profile", "um", 0, 500, default=0)
    ends: Literal["open", "sealed"] = choice(
        "Whether oil leaves at the two edges. Sealed ends need a hole, a groove or pads", "open"
    )

    shell_compliance: float = optional_quantity(
        "How far shell and housing yield. It lowers the peak pressure, or adds to a coating. Left out: rigid",
        "um/MPa",
        0.001,
        10,
    )
    coating_thickness: float = optional_quantity(
        "Makes the shell's surface a compliant layer, of youngs_modulus and poisson_ratio", "mm", 0.001, 10
    )
    youngs_modulus: float = quantity("Of the shell's lining or coating", "GPa", 0.1, 1200, default=70)
    poisson_ratio: float = quantity("Of the shell's lining or coating", "1", 0, 0.49, default=0.33)
    micropolar_length: float = optional_quantity("Characteristic length l of a micropolar oil", "um", 0.001, 1000)
    coupling_number: float = quantity("Coupling number N of a micropolar oil", "1", 0, 0.99, default=0)

    journal_roughness: float = optional_quantity(
        "Root mean square height of the journal, Rq. Left out: half the shell's", "um", 0.001, 10
    )
    journal_youngs_modulus: float = quantity("Of the journal", "GPa", 1, 1200, default=210)
    journal_poisson_ratio: float = quantity("Of the journal", "1", 0, 0.5, default=0.3)
    boundary_coefficient: float = quantity("Friction coefficient on the asperity load", "1", 0, 1, default=0.1)
    boundary_shear: float = quantity("Shear strength on the asperities' area", "MPa", 0, 100, default=2)
    wear_coefficient: float = quantity("Archard's K for the shell", "1", 0, 1e-2, default=1e-8)
    hardness: float = quantity("Of the shell's surface", "MPa", 10, 30000, default=500)
    wear_limit: float = quantity("The depth of wear to which reports count the hours", "um", 0.01, 5000, default=5)

    thermal: Literal["heat-balance", "isothermal"] = choice(
        "Whether the film warms until oil and walls remove its heat, or stays at the supply's temperature",
        "heat-balance",
    )
    shell_heat_transfer: float = quantity(
        "From the film, through the shell. 0 insulates it; -1 derives it from conduction", "W/(m2.K)", -1, 1e5, -1
    )
    shaft_heat_transfer: float = quantity(
        "From the film, through the shaft. 0 insulates it; -1 derives it from conduction", "W/(m2.K)", -1, 1e5, -1
    )
    wall_temperature: float = optional_quantity(
        "Of the metal to which both conduct. Left out: the oil supply's", "degC", -60, 300
    )
    wall_heat_capacity: float = quantity(
        "Of the metal that follows the film's temperature. Small, so that a cycle soon repeats",
        "J/(m2.K)",
        10,
        1e6,
        default=100,
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key, needed in _MEANS_NOTHING_WITHOUT.items():
            if getattr(self, key) != type(self).model_fields[key].default and not getattr(self, needed):
                raise ValueError(f"{key} means nothing without {needed}. Give both, or neither")
        return self


_MEANS_NOTHING_WITHOUT = {
    "hole_angle": "hole_diameter",
    "groove_arc": "groove_width",
    "groove_angle": "groove_width",
    "ovality_shape": "ovality",
    "micropolar_length": "coupling_number",
    "coupling_number": "micropolar_length",
}


class Crank(Table):
    """The moving masses of one cylinder. Those that rotate are referred to the crank radius."""

    reciprocating_mass: float = optional_quantity(
        "Piston, rings, pin and the rod's small end. Left out, it follows the bore cubed", "kg", 1e-6, 1e5
    )
    rod_rotating_mass: float = optional_quantity(
        "The rod's big end. Left out, it follows the bore cubed", "kg", 1e-6, 1e5
    )
    throw_mass: float = optional_quantity("Crank pin and webs. Left out, it follows the bore cubed", "kg", 1e-6, 1e5)
    balance_mass: float = optional_quantity(
        "Counterweights, opposite the pin. Left out: 0.8 times the two rotating masses", "kg", 1e-6, 1e5
    )
    main_load: float = quantity("Constant, on each main bearing: its share of weight and belt pull", "N", 0, 1e8, 0)
    main_load_angle: float = quantity("Its direction, forward from cylinder 1's head", "deg", -360, 360, default=180)

"""Does an axial groove help a polymer-coated pad? Sweep its width from 1 to 8 mm.

Vasilenko et al. (2022) claim 8 to 9 % more load and 7 to 8 % less friction from a groove of 3 mm, as deep as
the coating. They do not say where it lies, so three places are tried. coated_bearing.toml lists what is assumed.
Their tests are on a pad of finite width, but their model is a whole, rigid ring with no side flow.
"""

from pathlib import Path
from typing import Any

from tribocore.schema.loading import load_model
from tribocore.studies.bearing.steady import BearingPoint, SteadyBearing

# The paper's table 2: mean pressure in MPa, then the measured friction coefficient without and with the groove.
MEASURED = [
    (4.8, 0.0184, 0.0159),
    (9.6, 0.0119, 0.0064),
    (14.4, 0.0098, 0.0078),
    (19.2, 0.0122, 0.0097),
    (24, 0.0152, 0.0123),
]
PLACES = {"17 deg toward the inlet": "-17 deg", "under the load": "0 deg", "17 deg toward the outlet": "17 deg"}
MODEL = load_model(Path(__file__).with_name("coated_bearing.toml"))
SPEED, TEMPERATURE = MODEL.operation.speed, MODEL.operation.temperature
LIGHTEST = MEASURED[0][0]
WARNINGS: set[str] = set()


class Pad:
    def __init__(self, chord: float, **changes: Any) -> None:
        """The load is spread over `chord` times the diameter."""
        self.model = MODEL.changed({f"bearing.{key}": value for key, value in changes.items()})
        self.newtons_per_megapascal = 1e6 * chord * MODEL.bearing.diameter * MODEL.bearing.width
        self.plain = SteadyBearing(self.model)

    def grooved(self, width: float, angle: str) -> SteadyBearing:
        groove = {"angle": angle, "width": width, "depth": MODEL.bearing.coating_thickness}
        return SteadyBearing(self.model.changed({"bearing.axial_grooves": [groove]}))

    def point(self, megapascals: float, bearing: SteadyBearing | None = None) -> BearingPoint:
        point = (bearing or self.plain).settle(SPEED, megapascals * self.newtons_per_megapascal, TEMPERATURE)
        WARNINGS.update(point.warnings)
        return point

    def friction(self, megapascals: float, bearing: SteadyBearing | None = None) -> float:
        return self.point(megapascals, bearing).friction_coefficient

    def groove_effect(self, width: float, angle: str) -> tuple[float | None, float]:
        """The change in the load at the same least film, if any load keeps it, and in friction at the same load."""
        usual, bearing = self.point(LIGHTEST), self.grooved(width, angle)
        capacity = bearing.load_at_film(usual.film_thickness, SPEED, TEMPERATURE)
        friction = self.friction(LIGHTEST, bearing) / usual.friction_coefficient - 1
        return capacity / usual.load - 1 if capacity else None, friction


PADS = {
    "Open ends": Pad(0.5),
    "Sealed ends": Pad(0.5, ends="sealed"),
    # Oil enters this ring near its widest gap.
    "A rigid ring with sealed ends": Pad(1, ends="sealed", coating_thickness=0, pads=[["50 deg", "360 deg"]]),
}


def main() -> None:
    print(f"Change in the load at the same least film, and in the friction at {LIGHTEST} MPa")
    for name, pad in PADS.items():
        print(f"\n{name}\nwidth (mm)", *(f"{place:>26}" for place in PLACES))
        for millimetres in range(1, 9):
            effects = (pad.groove_effect(millimetres * 1e-3, angle) for angle in PLACES.values())
            cells = (f"{'none' if load is None else f'{load:+.1%}':>15}{friction:+11.1%}" for load, friction in effects)
            print(f"{millimetres:10}", *cells)

    print("\nFriction coefficient with open ends; the paper's measurement is in brackets")
    print("  MPa         no groove   3 mm, to the inlet")
    pad = PADS["Open ends"]
    grooved = pad.grooved(3e-3, "-17 deg")
    for megapascals, without, with_groove in MEASURED:
        ours = pad.friction(megapascals), pad.friction(megapascals, grooved)
        print(f"{megapascals:5}   {ours[0]:.4f} ({without:.4f})      {ours[1]:.4f} ({with_groove:.4f})")
    for warning in sorted(WARNINGS):
        print(f"Warning: {warning}")


if __name__ == "__main__":
    main()

"""Does an axial groove help a polymer-coated pad? Sweep its width from 1 to 8 mm.

Vasilenko et al. (2022) claim 8 to 9 % more load and 7 to 8 % less friction from a groove of 3 mm, as deep as
the coating. They do not say where it lies, so three places are tried. coated_bearing.toml lists what is assumed.
"""

from pathlib import Path

from tribocore.schema.loading import load_model
from tribocore.studies.bearing.steady import SteadyBearing

# The paper's table 2: mean pressure in MPa, then the measured friction coefficient without and with the groove.
MEASURED = [
    (4.8, 0.0184, 0.0159),
    (9.6, 0.0119, 0.0064),
    (14.4, 0.0098, 0.0078),
    (19.2, 0.0122, 0.0097),
    (24, 0.0152, 0.0123),
]

model = load_model(Path(__file__).with_name("coated_bearing.toml"))
speed, temperature = model.operation.speed, model.operation.temperature
area = model.bearing.diameter / 2 * model.bearing.width  # the chord of 60 degrees is the radius
load, warnings = 4.8e6 * area, set()


def grooved(width: float, angle: str) -> SteadyBearing:
    groove = {"angle": angle, "width": width, "depth": model.bearing.coating_thickness}
    return SteadyBearing(model.changed({"bearing.axial_grooves": [groove]}))


def friction(bearing: SteadyBearing, load: float) -> float:
    point = bearing.settle(speed, load, temperature)
    warnings.update(point.warnings)
    return point.friction_coefficient


plain = SteadyBearing(model)
film, usual = plain.settle(speed, load, temperature).film_thickness, friction(plain, load)
print(f"With no groove, 4.8 MPa leaves a film of {film * 1e6:.2f} um, and the friction coefficient is {usual:.4f}.")
for place, angle in {"toward the inlet": "-17 deg", "in the middle": "0 deg", "toward the outlet": "17 deg"}.items():
    print(f"\nGroove {place}\nwidth (mm)   load at that film   friction at 4.8 MPa")
    for millimetres in range(1, 9):
        bearing = grooved(millimetres * 1e-3, angle)
        capacity = bearing.load_at_film(film, speed, temperature)
        change = f"{capacity / load - 1:+.1%}" if capacity else "none keeps it"
        print(f"{millimetres:10}   {change:>17}   {friction(bearing, load) / usual - 1:+19.1%}")

print("\nFriction coefficient, with the paper's measurement in brackets\n  MPa         no groove   3 mm, to the inlet")
bearing = grooved(3e-3, "-17 deg")
for megapascals, without, with_groove in MEASURED:
    ours = [friction(each, megapascals * 1e6 * area) for each in (plain, bearing)]
    print(f"{megapascals:5}   {ours[0]:.4f} ({without:.4f})      {ours[1]:.4f} ({with_groove:.4f})")
for warning in sorted(warnings):
    print(f"Warning: {warning}")

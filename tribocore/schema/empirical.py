"""The [empirical] table: inputs of the correlation for skirts, seals, valve train and auxiliaries, and of the pins."""

from typing import Literal, NamedTuple

from tribocore.schema.table import Table, choice, optional_quantity, quantity, whole


class ValveTrain(NamedTuple):
    camshafts: int  # of one bank
    follower_constant: float
    roller_constant: float
    oscillating_hydrodynamic: float
    oscillating_mixed: float


# Sandoval and Heywood's constants, second-hand: three transcriptions agree on them.
VALVE_TRAINS = {
    "dohc-direct": ValveTrain(2, 133, 0.0050, 0.5, 10.7),
    "dohc-finger": ValveTrain(2, 600, 0.0227, 0.2, 25.8),
    "sohc-direct": ValveTrain(1, 200, 0.0076, 0.5, 10.7),
    "sohc-finger": ValveTrain(1, 600, 0.0227, 0.2, 42.8),
    "sohc-rocker": ValveTrain(1, 400, 0.0151, 0.5, 21.4),
    "pushrod": ValveTrain(1, 400, 0.0151, 0.5, 32.1),  # the roller's constant is the rocker arm's
}
_FOLLOWS = "Left out, it follows valve_train"


class Empirical(Table):
    reference_viscosity: float = quantity(
        "Of the warm oil to which the correlation was fitted: about 8.7 mPa.s, a 10W-30 at 90 degC", "mPa.s", 1, 100, 10
    )
    valve_train: Literal["dohc-direct", "dohc-finger", "sohc-direct", "sohc-finger", "sohc-rocker", "pushrod"] = choice(
        "Twin or single overhead cams, on bucket tappets, finger followers or rocker arms; or pushrods", "dohc-direct"
    )
    roller_followers: bool = choice("Whether the cams run on rollers, and not on flat followers", False)
    valves_per_cylinder: int = whole("Poppet valves in each head", 0, 8, default=4)
    valve_lift: float = optional_quantity("Greatest lift. Left out: 0.11 times the bore", "mm", 0.5, 200)
    camshaft_bearings: int = whole("In the whole engine; 0 gives each camshaft one for each main bearing", 0, 100, 0)
    follower_constant: float = quantity(f"Cff, of flat followers. {_FOLLOWS}", "1", 0, 2000, default=133)
    roller_constant: float = quantity(f"Crf, of roller followers. {_FOLLOWS}", "1", 0, 1, default=0.005)
    oscillating_hydrodynamic: float = quantity(f"Coh. {_FOLLOWS}", "1", 0, 10, default=0.5)
    oscillating_mixed: float = quantity(f"Com. {_FOLLOWS}", "1", 0, 200, default=10.7)
    pin_coefficient: float = quantity("Coulomb friction of the piston pins; 0 leaves them out", "1", 0, 0.3, default=0)
    pin_diameter: float = optional_quantity("Of the piston pins. Left out, it follows the bore", "mm", 2, 1000)
    skirt_scale: float = quantity("Multiplies the correlation's skirt term", "1", 0, 10, default=1)
    seal_scale: float = quantity("Multiplies its term for the crankshaft's seals", "1", 0, 10, default=1)
    valve_train_scale: float = quantity("Multiplies its valve train term", "1", 0, 10, default=1)
    auxiliary_scale: float = quantity("Multiplies its term for pumps and other auxiliaries", "1", 0, 10, default=1)
    drag: float = quantity(
        "FMEP at 1000 rpm of a further loss in the auxiliaries, which rises with the square of speed", "kPa", 0, 1e5, 0
    )

"""Shells that give way as beds of springs: a coating's compliance, and the peak pressure in an elastic shell."""

import math

from tribocore.physics.kernel import inlined, kernel

_OVER_DRY = 1.5  # fitted to coated fields in fired cycles
_NEWTON_STEPS = 3  # which leave less than 1e-6
_SERIES_BELOW = 1e-9  # of the load number; the equation cancels there, and its first guess is exact enough


@inlined
def coating_compliance(thickness: float, modulus: float, poisson: float) -> float:
    """A layer's deflection over its pressure [m/Pa]. Thin, and bonded to a stiff back, it cannot spread sideways.

        C = t (1 + nu) (1 - 2 nu) / (E (1 - nu)),   t in m and E in Pa; for nu up to about 0.45 (Johnson, 1985)

    >>> round(coating_compliance(3.0, 1.0, 0.25), 6)
    2.5
    """
    return thickness * (1 + poisson) * (1 - 2 * poisson) / (modulus * (1 - poisson))


@kernel
def dry_peak(load: float, radius: float, width: float, clearance: float, compliance: float) -> float:
    """The peak pressure [Pa] under a load W [N], with no oil, in a round shell that yields by C [m/Pa]. Sizes are in m.

        t / cos(t) - sin(t) = W C / (R B c),   p = (c / C) (1 / cos(t) - 1),   t is the contact's half angle

    The shell is Winkler's bed of springs (Johnson, 1985). For t = 60 degrees, p is c / C:

    >>> round(dry_peak(2 * math.pi / 3 - math.sqrt(0.75), 1.0, 1.0, 1.0, 1.0), 6)
    1.0
    >>> round(dry_peak(33e3, 0.024, 0.02, 22e-6, 0.1e-12) / 1e6, 1)
    75.2
    """
    load_number = load * compliance / (radius * width * clearance)
    sunk = 0.5 * (1.5 * load_number) ** (2 / 3)  # 1 / cos(t) - 1, as it is for a small t
    if load_number > _SERIES_BELOW:
        for _ in range(_NEWTON_STEPS):
            tangent = math.sqrt(sunk * (2 + sunk))
            angle, sine = math.atan(tangent), tangent / (1 + sunk)
            sunk -= ((1 + sunk) * angle - sine - load_number) / (angle + sine / (1 + sunk))
    return sunk * clearance / compliance


@inlined
def elastic_peak(rigid: float, dry: float) -> float:
    """The oil's peak pressure, from that of a rigid film and from `dry_peak` [Pa]. The lower of the two prevails.

        p = (p_rigid^-2 + (1.5 p_dry)^-2)^(-1/2);   a fit, for engine bearings with C from 0.05 to 0.2 um/MPa

    >>> round(elastic_peak(400.0, 200.0), 6)
    240.0
    """
    soft = _OVER_DRY * dry
    return rigid * soft / math.sqrt(rigid * rigid + soft * soft) if rigid * soft > 0 else 0.0

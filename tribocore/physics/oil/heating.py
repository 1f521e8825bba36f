"""How far a sliding film's own heat lowers its shear, between two walls at one temperature."""

import math

from tribocore.physics.kernel import inlined

CONDUCTIVITY = 0.13  # W/(m K); typical of engine oils
DIFFUSIVITY = 7.5e-8  # m2/s; likewise
HIGHEST_NAHME = 800.0  # up to which `heating_factor` has been compared with a marched film

# Fitted to the marched film of benchmarks/baselines/thermal_film_scipy.py.
_ENTRY, _HOT_ENTRY, _FLATTENING = 0.75, 0.024, 0.1


@inlined
def nahme_number(viscosity: float, viscosity_slope: float, speed: float) -> float:
    """How far a film's own heat matters, at a sliding speed [m/s]. Well below 1, the film is isothermal. Nahme (1940).

        Na = mu U^2 beta / k,   k = 0.13 W/(m K)

    The viscosity mu [Pa s] is that at the walls' temperature, and its slope beta is -d ln(mu) / dT [1/K].

    >>> round(nahme_number(0.013, 0.02, 10.0), 6)
    0.2
    """
    return viscosity * speed * speed * viscosity_slope / CONDUCTIVITY


@inlined
def heating_factor(nahme: float, speed: float, gap: float, length: float) -> float:
    """The mean shear stress over that of an isothermal film, for a speed [m/s], and a gap and length [m].

    For a long film whose viscosity is exponential in temperature, that is exactly (Nahme, 1940)

        asinh(s) / (s sqrt(1 + s^2)),   s^2 = nahme / 8

    s^2 is lowered where the oil leaves before it has warmed, by the Graetz number, and because a real oil thins ever
    more slowly as it warms. Both corrections are fitted, up to HIGHEST_NAHME. For s = 0.2 the closed form is 0.9742:

    >>> round(heating_factor(0.32, 10.0, 1e-6, 1.0), 4)
    0.9742
    """
    entry = _ENTRY * abs(speed) * gap * gap / (math.pi**2 * DIFFUSIVITY * length)
    squared = nahme / (8 * (1 + entry))
    if squared < 0.05:  # as in any warm engine; a series saves two logarithms
        return 1 - squared * (2 / 3 - 0.56 * squared)
    thinned = math.log(1 + squared)
    squared = nahme / (8 * (1 + entry * (1 + _HOT_ENTRY * thinned**2)) * (1 + _FLATTENING * thinned))
    s, root = math.sqrt(squared), math.sqrt(1 + squared)
    return math.log(s + root) / (s * root)

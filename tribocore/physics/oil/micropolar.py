"""A micropolar oil in a thin gap h, with characteristic length l and coupling number N.

The fluid is Eringen's (1966), with no slip and no spin at the walls, as in Prakash and Sinha (1975). Lengths are in m,
and the laws hold for any l, and N from 0 to below 1.
"""

import math

from tribocore.physics.kernel import inlined

_SERIES_BELOW = 0.03  # N h / 2 l, under which the closed form cancels


@inlined
def micropolar_flow(gap: float, length: float, coupling: float) -> float:
    """Pressure flow over a Newtonian oil's. It runs from 1 for a small l or N to 1 - N^2 for a large l.

        (h^3 + 12 l^2 h - 6 N l h^2 coth(N h / 2 l)) / h^3

    With h = 4 l and N = 0.5 that is 7 / 4 - 3 coth(1) / 4:

    >>> round(micropolar_flow(4e-6, 1e-6, 0.5), 4)
    0.7652
    """
    if length == 0 or coupling == 0:
        return 1.0
    x = coupling * gap / (2 * length)
    stiffening = 1 - x * x / 15 + 2 * x**4 / 315 if x < _SERIES_BELOW else 3 * (x / math.tanh(x) - 1) / (x * x)
    return 1 - coupling * coupling * stiffening


@inlined
def micropolar_shear(gap: float, length: float, coupling: float) -> float:
    """Sliding shear over a Newtonian oil's, from 1 to 1 / (1 - N^2).

        h / (h - 2 N l tanh(N h / 2 l))

    With h = 4 l and N = 0.5 that is 4 / (4 - tanh(1)):

    >>> round(micropolar_shear(4e-6, 1e-6, 0.5), 4)
    1.2352
    """
    if length == 0 or coupling == 0:
        return 1.0
    x = coupling * gap / (2 * length)
    return 1 / (1 - coupling * coupling * math.tanh(x) / x)

"""How readily a bearing's film passes heat into the steel around it, per area of the film [W/(m2 K)].

Both are steady conduction to metal that stays at the wall's temperature. They fall as a bearing grows.
"""

import math

from tribocore.physics.kernel import inlined

STEEL_CONDUCTIVITY = 45.0  # W/(m K); typical of crankshaft steels and of grey iron


@inlined
def shell_conduction(radius: float) -> float:
    """Outward through a housing as thick as the radius [m]: Fourier's law in a long tube.

        h = k / (R ln 2)

    >>> round(shell_conduction(0.027))
    2404
    """
    return STEEL_CONDUCTIVITY / (radius * math.log(2.0))


@inlined
def shaft_conduction(radius: float, width: float) -> float:
    """Three resistances in series: into the journal, along it to both ends, and out into webs much wider than it.

        k / h = R / 4 + B^2 / (6 R) + pi B / 4;   our own estimate, for a solid journal; radius R and width B in m

    >>> round(shaft_conduction(0.027, 0.019))
    1883
    """
    return STEEL_CONDUCTIVITY / (radius / 4 + width * width / (6 * radius) + math.pi * width / 4)

"""Gas leaking through the rings' end gaps, and the pressures in the volumes between them.

The gas is air at the liner's temperature, and each gap is a nozzle. Below choking, its flow follows the
quarter ellipse of ISO 6358, which is within 0.3 % of the isentropic law and needs no powers.
"""

import math

from tribocore.physics.kernel import Floats, inlined

GAS_CONSTANT = 287.05
_CRITICAL_RATIO = 0.528282  # for a ratio of specific heats of 1.4
_CHOKED_FLOW = 0.684731  # over area p / sqrt(R T)
_LAMINAR = 1e-4  # below this share of the choking pressure drop, flow turns linear in it


@inlined
def gap_conductance(area: float, sound: float, first: float, second: float) -> float:
    """Mass flow per pressure difference [kg/(s Pa)] through an effective area [m2], between absolute pressures [Pa].

        flow = 0.6847 area p / sqrt(R T) sqrt(s (2 - s)),   s = min(drop / (0.4717 p), 1);   p is the higher pressure

    `sound` is sqrt(R T). ISO 6358, for air. Choked from 10 bar at 300 K, a square millimetre passes 2.333 g/s:

    >>> round(1e3 * 9e5 * gap_conductance(1e-6, (GAS_CONSTANT * 300) ** 0.5, 1e6, 1e5), 3)
    2.333
    """
    drop = abs(first - second) / max(first, second)
    share = drop / (1 - _CRITICAL_RATIO)
    choked = _CHOKED_FLOW * area / sound
    if share >= 1:
        return choked / drop
    return choked * math.sqrt((2 - share) / max(share, _LAMINAR)) / (1 - _CRITICAL_RATIO)


@inlined
def leak_gas(
    pressures: Floats, areas: Floats, volumes: Floats, scratch: Floats, rings: int, temperature: float, duration: float
) -> float:
    """Advance the pressures between the rings, and return the flow into the crankcase [kg/s].

    `pressures[0]` is the cylinder's and `pressures[rings]` the crankcase's; `volumes[k]` lies below ring k.
    Implicit in the pressures, with the conductances of the step's start: bounded for any step.
    """
    sound = math.sqrt(GAS_CONSTANT * temperature)
    # Going down, everything above a volume acts on it as one conductance from one pressure.
    conductance, source = gap_conductance(areas[0], sound, pressures[0], pressures[1]), pressures[0]
    for ring in range(1, rings):
        storage = volumes[ring - 1] / (GAS_CONSTANT * temperature * duration)
        below = gap_conductance(areas[ring], sound, pressures[ring], pressures[ring + 1])
        held = conductance + storage
        source = pressures[ring] = (conductance * source + storage * pressures[ring]) / held
        scratch[ring] = below / (held + below)
        conductance = held * scratch[ring]
    for ring in range(rings - 1, 0, -1):
        pressures[ring] += scratch[ring] * (pressures[ring + 1] - pressures[ring])
    return conductance * (source - pressures[rings])

"""What a bearing's gap lets through and resists, with roughness, a micropolar oil and a coating."""

from tribocore.physics.kernel import Record, inlined, kernel
from tribocore.physics.oil.micropolar import micropolar_flow, micropolar_shear
from tribocore.physics.surfaces.contact import asperity_pressure
from tribocore.physics.surfaces.flow_factors import between, flow_place

# In combined roughness. Patir and Cheng's fits end here; below, the valleys let oil through as this gap does.
_PERCOLATION = 0.5
_MAX_ITERATIONS = 60
_GAP_TOLERANCE = 1e-10  # of the gap


@inlined
def transport(shell: Record, gap: float) -> tuple[float, float, float, float]:
    """What stands for h^3 around and across [m3], for h in the oil held, and for h in the oil dragged along [m].

        phi_x f h^3,   phi_y f h^3,   h_T = h + sigma mean_excess,   h_T - sigma D Phi_s;   f is `micropolar_flow`

    Patir and Cheng (1978, 1979), above h = sigma / 2. An isotropic gap of 3 sigma has 27 (1 - 0.9 exp(-1.68)):

    >>> from tribocore.physics.kernel import blank
    >>> from tribocore.physics.bearings.shell import SHELL
    >>> from tribocore.physics.surfaces.flow_factors import tabulate_flow_factors
    >>> shell = blank(SHELL)
    >>> shell.contact.roughness = 1.0
    >>> tabulate_flow_factors(shell.flow, 1.0)
    >>> round(transport(shell, 3.0)[0], 2)
    22.47
    """
    roughness, rows = shell.contact.roughness, shell.flow.rows
    open_gap = max(gap, _PERCOLATION * roughness)
    index, weight = flow_place(open_gap, roughness)
    low, high = rows[index], rows[index + 1]
    cube = open_gap**3 * micropolar_flow(open_gap, shell.micropolar_length, shell.coupling_number)
    along, across = cube * between(low.along, high.along, weight), cube * between(low.across, high.across, weight)
    held = open_gap + roughness * between(low.mean_excess, high.mean_excess, weight)
    # The contact's first surface is the shell, which is the one at rest here.
    dragged = held - roughness * shell.contact.dominance * between(low.shear_flow, high.shear_flow, weight)
    if gap == open_gap:
        return along, across, held, dragged
    index, weight = flow_place(gap, roughness)
    pressed = gap + roughness * between(rows[index].mean_excess, rows[index + 1].mean_excess, weight)
    return along, across, pressed, dragged * pressed / held


@inlined
def shear_per_speed(shell: Record, gap: float) -> float:
    """What stands for 1 / h [1/m] in the shear stress mu U / h, on the smoother surface.

        (phi_f + |D| Phi_fs) `micropolar_shear` / h

    Patir and Cheng (1979). In a wide gap that is (1 + (sigma / h)^2 + 3 (sigma / h)^4) / h:

    >>> from tribocore.physics.kernel import blank
    >>> from tribocore.physics.bearings.shell import SHELL
    >>> from tribocore.physics.surfaces.flow_factors import tabulate_flow_factors
    >>> shell = blank(SHELL)
    >>> shell.contact.roughness = 1.0
    >>> tabulate_flow_factors(shell.flow, 1.0)
    >>> round(shear_per_speed(shell, 10.0), 4)
    0.101
    """
    index, weight = flow_place(gap, shell.contact.roughness)
    low, high = shell.flow.rows[index], shell.flow.rows[index + 1]
    factor = between(low.sliding_shear, high.sliding_shear, weight)
    factor += abs(shell.contact.dominance) * between(low.rough_shear, high.rough_shear, weight)
    return factor * micropolar_shear(gap, shell.micropolar_length, shell.coupling_number) / gap


@kernel
def coated_gap(shell: Record, untouched: float) -> float:
    """The gap [m] once the asperities too have pressed the coating back; `untouched`, without them, may be negative.

        h = untouched + C asperity_pressure(h),   C in m/Pa

    It is Winkler's bed of springs (Johnson, 1985), for a coating much thinner than the contact is long.
    If C p = 1 - h, an untouched gap of 0.2 opens to 0.6:

    >>> from tribocore.physics.kernel import blank
    >>> from tribocore.physics.bearings.shell import SHELL
    >>> shell = blank(SHELL)
    >>> shell.compliance = shell.contact.reach = shell.contact.steps_per_metre = shell.contact.pressure[0] = 1.0
    >>> round(coated_gap(shell, 0.2), 6)
    0.6
    """
    contact, compliance = shell.contact, shell.compliance
    if untouched >= contact.reach:
        return untouched
    # The excess is concave and rising in the gap, so Newton's method climbs to its root from below.
    gap = max(untouched, contact.closest)
    for _ in range(_MAX_ITERATIONS):
        pressure, slope = asperity_pressure(contact, gap)
        change = (untouched + compliance * pressure - gap) / (1 - compliance * slope)
        gap = max(gap + change, 0.5 * gap)
        if abs(change) < _GAP_TOLERANCE * gap:
            break
    return gap

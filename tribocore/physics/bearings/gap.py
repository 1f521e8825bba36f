"""What a bearing's gap lets through and resists, with roughness, a micropolar oil and a coating."""

from tribocore.physics.kernel import Record, inlined, kernel
from tribocore.physics.oil.micropolar import micropolar_flow, micropolar_shear
from tribocore.physics.surfaces.contact import asperity_pressure
from tribocore.physics.surfaces.flow_factors import between, flow_place

# In combined roughness. Patir and Cheng's fits end here; below, the valleys let oil through as this gap does.
_PERCOLATION = 0.5


@inlined
def transport(shell: Record, gap: float) -> tuple[float, float, float, float]:
    """What stands for h^3 around and across, for h in the oil held, and for h in the oil dragged along."""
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
    """What stands for 1 / h in the shear stress mu U / h."""
    index, weight = flow_place(gap, shell.contact.roughness)
    low, high = shell.flow.rows[index], shell.flow.rows[index + 1]
    factor = between(low.sliding_shear, high.sliding_shear, weight)
    factor += abs(shell.contact.dominance) * between(low.rough_shear, high.rough_shear, weight)
    return factor * micropolar_shear(gap, shell.micropolar_length, shell.coupling_number) / gap


@kernel
def coated_gap(shell: Record, untouched: float) -> float:
    """The gap once the asperities too have pressed the coating back; `untouched`, without them, may be negative."""
    contact, compliance = shell.contact, shell.compliance
    if untouched >= contact.reach:
        return untouched
    # The excess is concave and rising in the gap, so Newton's method climbs to its root from below.
    gap = max(untouched, contact.closest)
    for _ in range(60):
        pressure, slope = asperity_pressure(contact, gap)
        change = (untouched + compliance * pressure - gap) / (1 - compliance * slope)
        gap = max(gap + change, 0.5 * gap)
        if abs(change) < 1e-10 * gap:
            break
    return gap

"""Oil that the pressure drives back through a coated film, against the sliding.

A coated face takes its gap from the column upstream. Flow the other way would then be throttled by the column
that receives it, which draws more as it fills, and near standstill the film would break into a sawtooth. So only
as much of a rise in pressure as is stable acts through that gap; the rest acts through the gap that the oil leaves.
"""

import math

from tribocore.physics.bearings.block_cycle import LANES
from tribocore.physics.bearings.shell import neighbours
from tribocore.physics.kernel import Record, kernel, record

# What that adds to the flow into a node from the next one downstream, and its derivatives.
BACKFLOW = record(flow=float, by_rise=float, by_near_gap=float, by_far_gap=float)


@kernel
def measure_backflow(field: Record, shell: Record) -> None:
    """The faces' values and slopes must be known."""
    drag = 0.5 * abs(field.speed) * shell.radius
    for i in range(shell.count):
        _, downstream, _, face = neighbours(field, shell, i)
        beyond, scale = neighbours(field, shell, downstream)[3], 1 / (12 * field.viscosity * shell.length[face])
        near, near_slope = scale * field.value[face].along, scale * field.slope[face].along
        far, far_slope = scale * field.value[beyond].along, scale * field.slope[beyond].along
        # The stable rise: h^3 grows with it no faster than the coating's give and the sliding can make up for.
        narrow = 1 / (1 / field.gap[face] + 1 / field.gap[beyond])
        stable = narrow * (1 / shell.compliance + drag / near) / 3
        stable_by_near = stable * narrow / field.gap[face] ** 2 - narrow * drag * near_slope / (3 * near * near)
        stable_by_far = stable * narrow / field.gap[beyond] ** 2
        for j in range(LANES):
            rise = max(field.pressure[downstream, j] - field.pressure[i, j], 0.0)
            size, breadth = math.sqrt(rise * rise + stable * stable), shell.breadth[j]
            rest, widening = breadth * rise * (1 - stable / size), breadth * (far - near)
            by_stable = -widening * (rise / size) ** 3
            back = field.backflow[i, j]
            back.flow, back.by_rise = (far - near) * rest, widening * (1 - (stable / size) ** 3)
            back.by_near_gap = by_stable * stable_by_near - near_slope * rest
            back.by_far_gap = by_stable * stable_by_far + far_slope * rest

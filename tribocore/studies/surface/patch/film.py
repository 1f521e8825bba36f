"""Reynolds' equation on a patch of rough liner under a smooth ring, which slides along the first axis.

Gaps are in units of the liner's Rq, and pressures in mu U L / Rq^2, where L is the unit of the spacing. A patch is
either periodic, or one of the four mirror images that make a periodic one.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from tribocore.physics.kernel import Floats

CUTOFF = 0.01  # narrower gaps count as contact: they are held at this, and their oil is not sheared
# Sealed spots would lift without limit in a rigid gap. Real ones give way by about this much.
LIFT_CUTOFF = 0.1

# Distances slid in a step, in points: the first from a cold and from a warm start, and the least that is steady.
_COLD_STEP, _WARM_STEP, _STEADY_STEP = 40.0, 300.0, 800.0
_LONGEST_STEP, _GROWTH = 1e6, 1.4
_MOST_STEPS = 60
_RESTLESS = 2e-3  # share of the points that may still change sides
_TOLERANCE, _NO_LIFT = 0.003, 1e-4  # of the lift's change in a step: relative, and absolute

Window = tuple[slice, slice]


class FullFilm(NamedTuple):
    conductance: float  # phi_x h^3
    carried: float  # the gap c that sliding carries along
    shear: float  # on the ring, over mu U / Rq
    flow: Floats  # the size of the pressure flow at each point, over its mean along the motion
    parts: Floats  # the first three again, for each window


class Lift(NamedTuple):
    pressure: float
    state: Floats  # at each point a pressure, or else the oil fraction less 1: a start for a like case
    settled: bool


class _Faces(NamedTuple):
    """Between neighbouring points, in one direction."""

    gradient: sparse.csr_array
    middle: sparse.csr_array
    shares: Floats  # of a point's area


def full_film(
    gaps: Floats, spacing: tuple[float, float], periodic: bool = False, windows: Sequence[Window] = ()
) -> FullFilm:
    """Pressure flow under a unit gradient, and shear flow. Both are odd about a mirror across the motion."""
    local = np.maximum(gaps, CUTOFF).ravel()
    along = _faces(gaps.shape, 0, spacing[0], "periodic" if periodic else "open")
    across = _faces(gaps.shape, 1, spacing[1], "periodic" if periodic else "closed")
    leak = _leak(along, local) + _leak(across, local)
    if periodic:
        leak += sparse.coo_array(([1.0], ([local.argmax()], [local.argmax()])), leak.shape)  # pins the level
    solver, face = _factorised(leak), along.middle @ local

    pushed = solver.solve(along.gradient.T @ (along.shares * face**3))
    drive = 1 - along.gradient @ pushed
    flow = face**3 * drive
    sideways = (across.middle @ local) ** 3 * (across.gradient @ pushed)
    size = np.hypot(along.middle.T @ (along.shares * flow), across.middle.T @ sideways).reshape(gaps.shape)

    slope = along.gradient @ solver.solve(along.gradient.T @ (along.shares * 6 * face))
    factors = []
    for window in (np.s_[:, :], *windows):
        share = np.zeros(gaps.shape)
        share[window] = 1 / share[window].size
        weights = along.shares * (along.middle @ share.ravel())
        # A window has a mean gradient of its own, whose part is taken out.
        conductance, rise = (weights @ flow) / (weights @ drive), weights @ slope
        carried = weights @ (face - face**3 * slope / 6) + conductance * rise / 6
        shear = share.ravel() @ ((local > CUTOFF) / local) + (weights @ (face * slope) - carried * rise) / 2
        factors.append((conductance, carried, shear))
    return FullFilm(*factors[0], size / factors[0][0], np.array(factors[1:]))


def cavitating_film(
    gaps: Floats, spacing: tuple[float, float], fill: float, start: Floats | None = None, periodic: bool = False
) -> Lift:
    """The mean pressure after Elrod and Adams, when oil takes the share `fill` of the void.

    A steady periodic film could hold any amount of oil, and its active set cycles. So the ring slides in ever longer
    implicit steps, which keep the oil that they began with. Cavitation knows the direction of motion, so the mirror
    image along it is solved too.
    """
    whole = np.maximum(gaps if periodic else np.vstack([gaps, gaps[::-1]]), LIFT_CUTOFF)
    along = _faces(whole.shape, 0, spacing[0], "periodic")
    across = _faces(whole.shape, 1, spacing[1], "periodic" if periodic else "closed")
    local = whole.ravel()
    leak = (_leak(along, local) + _leak(across, local)).tocsc()
    drag = (along.gradient.T @ sparse.diags_array(6 * (along.middle @ local))).tocsc()

    state = np.quantile(local, 0.8 * fill**4) - local if start is None else start
    emptiness = np.full_like(local, fill - 1) if start is None else np.minimum(start, 0)
    emptiness *= (fill - 1) * local.sum() / (local @ emptiness)
    step, pressures = _COLD_STEP if start is None else _WARM_STEP, [0.0]
    for _ in range(_MOST_STEPS):
        full, store = state > 0, 6 * local / (step * spacing[0])
        carrying = (sparse.diags_array(store) - drag) @ sparse.diags_array(1.0 * ~full)
        state = _factorised(leak @ sparse.diags_array(1.0 * full) + carrying).solve(store * emptiness + drag.sum(1))
        emptiness = state * ~full
        pressures.append(max(float(np.mean(state * full)), 0.0))
        is_steady = step >= _STEADY_STEP and abs(pressures[-1] - pressures[-2]) <= _TOLERANCE * pressures[-1] + _NO_LIFT
        if is_steady and (np.mean((state > 0) != full) <= _RESTLESS or pressures[-1] < 10 * _NO_LIFT):
            return Lift(pressures[-1], state, True)
        step = min(step * _GROWTH, _LONGEST_STEP)
    return Lift(float(np.median(pressures[-_MOST_STEPS // 3 :])), state, False)


def _faces(shape: tuple[int, ...], axis: int, step: float, ends: str) -> _Faces:
    """Nothing passes closed ends. Open ones are at a pressure of 0, half a step beyond the last point."""
    count = shape[axis]
    behind = np.arange(-1 if ends == "open" else 0, count - (ends == "closed"))
    ahead = (behind + 1) % count if ends == "periodic" else behind + 1
    same = sparse.eye_array(count, format="csr")
    first, second = same[np.maximum(behind, 0)], same[np.minimum(ahead, count - 1)]
    outer = (ahead == count).astype(float) - (behind < 0)
    gradient = (second - first - sparse.diags_array(2 * outer) @ first) / step
    others = sparse.eye_array(shape[1 - axis])

    def spread(line: sparse.csr_array) -> sparse.csr_array:
        return sparse.kron(*((others, line) if axis else (line, others)), format="csr")

    shares = spread(sparse.diags_array(1 - abs(outer) / 2)).diagonal()
    return _Faces(spread(gradient), spread((first + second) / 2), shares)


def _leak(faces: _Faces, local: Floats) -> sparse.csr_array:
    return faces.gradient.T @ sparse.diags_array(faces.shares * (faces.middle @ local) ** 3) @ faces.gradient


def _factorised(matrix: sparse.sparray) -> SuperLU:
    """Each column's diagonal dominates it, so no pivot need be sought."""
    columns = sparse.csc_array(matrix)
    columns.eliminate_zeros()
    return splu(columns, "MMD_AT_PLUS_A", diag_pivot_thresh=0, panel_size=4, relax=2, options={"SymmetricMode": True})

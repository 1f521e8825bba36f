"""Reynolds' equation on a patch of rough liner under a smooth ring, which slides along the first axis.

Gaps are in units of the liner's Rq, and pressures in mu U L / Rq^2, where L is the unit of the spacing. A patch is
either periodic, or one of the four mirror images that make a periodic one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from tribocore.physics.kernel import Floats

CUTOFF = 0.01  # narrower gaps count as contact: they are held at this, and their oil is not sheared

_SLID_POINTS = 1e6  # how far the ring has slid since the oil lay evenly
_MOST_ROUNDS = 40
_RESTLESS = 0.03  # share of the full points that may still change sides
_TOLERANCE = 0.003  # of the lift, from one round to the next


class FullFilm(NamedTuple):
    conductance: float  # phi_x h^3
    carried: float  # the gap c that sliding carries along
    shear: float  # on the ring, over mu U / Rq
    flow: Floats  # the size of the pressure flow at each point, over its mean along the motion


class Lift(NamedTuple):
    pressure: float
    full: NDArray[np.bool_]  # where the film is whole: a start for a like case
    settled: bool


class _Faces(NamedTuple):
    """Between neighbouring points, in one direction."""

    gradient: sparse.csr_array
    middle: sparse.csr_array
    shares: Floats  # of a point's area


def full_film(gaps: Floats, spacing: tuple[float, float], periodic: bool = False) -> FullFilm:
    """Pressure flow under a unit gradient, and shear flow. Both are odd about a mirror across the motion."""
    local = np.maximum(gaps, CUTOFF).ravel()
    along = _faces(gaps.shape, 0, spacing[0], "periodic" if periodic else "open")
    across = _faces(gaps.shape, 1, spacing[1], "periodic" if periodic else "closed")
    leak = _leak(along, local) + _leak(across, local)
    if periodic:
        leak += sparse.coo_array(([1.0], ([local.argmax()], [local.argmax()])), leak.shape)  # pins the level
    solver, face, weights = _factorised(leak), along.middle @ local, along.shares / local.size

    pushed = solver.solve(along.gradient.T @ (along.shares * face**3))
    flow = face**3 * (1 - along.gradient @ pushed)
    sideways = (across.middle @ local) ** 3 * (across.gradient @ pushed)
    size = np.hypot(along.middle.T @ (along.shares * flow), across.middle.T @ sideways).reshape(gaps.shape)

    slope = along.gradient @ solver.solve(along.gradient.T @ (along.shares * 6 * face))
    shear = np.mean((local > CUTOFF) / local) + weights @ (face * slope) / 2
    return FullFilm(weights @ flow, weights @ (face - face**3 * slope / 6), shear, size / (weights @ flow))


class CavitatingFilm:
    """After Elrod and Adams. Cavitation knows the direction of motion, so the mirror image along it is solved too."""

    def __init__(self, gaps: Floats, spacing: tuple[float, float], periodic: bool = False) -> None:
        whole = np.maximum(gaps if periodic else np.vstack([gaps, gaps[::-1]]), CUTOFF)
        along = _faces(whole.shape, 0, spacing[0], "periodic")
        across = _faces(whole.shape, 1, spacing[1], "periodic" if periodic else "closed")
        self._local = whole.ravel()
        self._leak = (_leak(along, self._local) + _leak(across, self._local)).tocsc()
        # A steady periodic film could hold any amount of oil. One very long implicit step keeps what it began with.
        self._store = 6 * self._local / (_SLID_POINTS * spacing[0])
        dragged = along.gradient.T @ sparse.diags_array(6 * (along.middle @ self._local))
        self._transport = (sparse.diags_array(self._store) - dragged).tocsc()

    def lift(self, fill: float, start: NDArray[np.bool_] | None = None) -> Lift:
        """The mean pressure when oil takes the share `fill` of the void."""
        full = self._local < np.quantile(self._local, fill**4) if start is None else start
        source = fill * self._store - self._transport @ np.ones_like(self._local)
        pressure = 0.0
        for _ in range(_MOST_ROUNDS):
            matrix = self._leak @ sparse.diags_array(1.0 * full) + self._transport @ sparse.diags_array(1.0 * ~full)
            unknown = _factorised(matrix).solve(source)  # a pressure, or else the oil fraction less 1
            earlier, pressure = pressure, float(np.mean(unknown * full))
            changed, full = np.sum((unknown > 0) != full), unknown > 0
            if not changed or (
                changed <= _RESTLESS * full.sum() + 10 and abs(pressure - earlier) <= _TOLERANCE * pressure
            ):
                return Lift(max(pressure, 0.0), full, True)
        return Lift(max(pressure, 0.0), full, False)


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

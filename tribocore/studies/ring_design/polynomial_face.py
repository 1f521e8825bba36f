"""The polynomial inverse method: the ring face that carries most load at one operating point.

With X from 0 at the inlet to 1 at the outlet and H the gap over the least gap, the face is a polynomial in X.
So is the pressure, which meets the edge conditions by its form and is fitted to Reynolds' equation,

    dP/dX = 6 (H - Hm) / H^3,    P = p h0^2 / (mu U b),

by least squares. The film is smooth, flooded and steady. The load balance then gives the least gap h0.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Legendre, legendre
from scipy.optimize import minimize

from tribocore.errors import TribocoreError
from tribocore.physics.kernel import Floats

_PRESSURE_DEGREE = 40
_NODES, _WEIGHTS = legendre.leggauss(96)
_SAMPLES = np.linspace(0, 1, 401)
# Integrals of the Legendre polynomials from the first on vanish at both edges; these are their slopes by X.
_SLOPES = legendre.legvander(_NODES, _PRESSURE_DEGREE - 1)[:, 1:]


@dataclass(frozen=True)
class PolynomialFace:
    gap: Legendre  # H(X), whose least value is 1
    capacity: float  # W h0^2 / (mu U b^2), of the sliding alone
    inlet_share: float  # of the width on which the inlet's gas pressure acts, in effect


def fit_pressure(gap: Legendre, wedge: float, inlet_pressure: float) -> Legendre:
    """The P(X) from `inlet_pressure` to 0 that best meets dP/dX = (wedge H - flow) / H^3, for a free flow."""
    height = gap((_NODES + 1) / 2)
    root = np.sqrt(_WEIGHTS)
    matrix = np.column_stack([_SLOPES, height**-3]) * root[:, None]
    solution = np.linalg.lstsq(matrix, (wedge / height**2 + inlet_pressure) * root, rcond=None)[0]
    return Legendre([-inlet_pressure, *solution[:-1]], domain=[0, 1]).integ(lbnd=0, k=inlet_pressure)


def rated(gap: Legendre) -> PolynomialFace:
    # A Legendre series' first coefficient is its mean.
    return PolynomialFace(gap, fit_pressure(gap, 6.0, 0.0).coef[0], fit_pressure(gap, 0.0, 1.0).coef[0])


def best_face(degree: int, gas_ratio: float = 0.0) -> PolynomialFace:
    """The face with the thickest film. `gas_ratio` is inlet less outlet gas pressure, over the elastic pressure."""

    def polynomial(coefficients: Floats) -> Legendre:
        return Legendre(coefficients, domain=[0, 1])

    def thinness(coefficients: Floats) -> float:
        face = rated(polynomial(coefficients))
        return -face.capacity * (1 + abs(gas_ratio) / 2) / load_factor(face, gas_ratio)

    # The gap only narrows, so the film cannot rupture, and it ends at the least gap.
    basis = legendre.legvander(2 * _SAMPLES - 1, degree)
    narrowing = basis[:-1] - basis[1:]
    found = minimize(
        thinness,
        np.array([1.6, -0.6, *np.zeros(degree - 1)]),
        method="SLSQP",
        constraints=[
            {"type": "ineq", "fun": lambda c: narrowing @ c, "jac": lambda c: narrowing},
            {"type": "eq", "fun": lambda c: c.sum() - 1, "jac": np.ones_like},
        ],
        options={"maxiter": 500, "ftol": 1e-10},
    )
    if not found.success:
        raise TribocoreError(f"The search for a face of degree {degree} did not converge. Try a lower --degree.")
    return rated(polynomial(found.x))


def load_factor(face: PolynomialFace, gas_ratio: float) -> float:
    """The load that sliding must carry, over that of the tension. The higher gas pressure is behind the ring."""
    return 1 + max(gas_ratio, 0) - gas_ratio * face.inlet_share

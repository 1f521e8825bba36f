"""Deflection of two elastic half-spaces, in Hertz's scaling: 2 / pi^2 times the integral of P / distance."""

import numpy as np
from scipy import fft, special

from tribocore.physics.kernel import Floats

HERTZ_LOAD = 2 * np.pi / 3
COMPLIANCE = 2 / np.pi**2


def hertz_pressure(radius: Floats) -> Floats:
    return np.sqrt(np.maximum(1 - radius**2, 0))


def cell_compliance(x: Floats, y: Floats, x_edges: Floats, y_edges: Floats) -> Floats:
    """Deflection at each point under unit pressure on each rectangle, as [point, x cell, y cell] (Love, 1929)."""
    a, b = (x_edges - x[:, None])[:, :, None], (y_edges - y[:, None])[:, None, :]
    corners = a * np.arcsinh(b / (np.abs(a) + 1e-100)) + b * np.arcsinh(a / (np.abs(b) + 1e-100))
    return COMPLIANCE * np.diff(np.diff(corners, axis=1), axis=2)


def ring_compliance(radius: Floats, edges: Floats) -> Floats:
    """Deflection at each radius (rows) under unit pressure on each ring between `edges` (columns)."""
    r, disc = radius[:, None], edges[None, :]
    larger = np.maximum(np.maximum(r, disc), 1e-100)
    m = np.minimum((np.minimum(r, disc) / larger) ** 2, 1 - 1e-16)
    under_disc = 4 * larger * (special.ellipe(m) - (r > disc) * (1 - m) * special.ellipk(m))
    return COMPLIANCE * np.diff(under_disc, axis=1)


class Grid:
    """Square cells over the half y >= 0 of a square domain, and the deflection on them by FFT."""

    def __init__(self, nodes: int, inlet: float) -> None:
        outlet = max(inlet / 3, 1.25)
        self.nodes = nodes
        self.x, self.spacing = np.linspace(-inlet, outlet, nodes), (outlet + inlet) / (nodes - 1)
        self.y = self.spacing * np.arange(nodes // 2 + 1)
        self.radius = np.hypot(self.x[:, None], self.y)
        self.shape = self.radius.shape
        self.area = np.where(self.y > 0, 2, 1) * self.spacing**2 * np.ones(self.shape)
        self.inner = np.zeros(self.shape, bool)
        self.inner[1:-1, :-1] = True
        edges = self.spacing * (np.arange(nodes + 1) - 0.5)
        self.compliance = cell_compliance(np.zeros(1), np.zeros(1), edges, edges)[0]
        self._spectrum = fft.dctn(self.compliance, 1)
        self._rough_spectrum = self._spectrum.astype(np.float32)

    def deflection(self, pressure: Floats, rough: bool = False) -> Floats:
        """`rough` works in single precision, whose arrays stay in the processor's cache on a finer grid."""
        # The cosine transform supplies the mirrored half; padding to twice the size keeps out periodic images.
        period, spectrum = 2 * (self.nodes - 1), self._rough_spectrum if rough else self._spectrum
        waves = fft.rfft(fft.dct(pressure.astype(spectrum.dtype), 1, self.nodes, axis=1), period, axis=0)
        waves *= spectrum
        rows = fft.irfft(waves, period, axis=0, overwrite_x=True)[: self.nodes]
        return fft.idct(rows, 1, axis=1, overwrite_x=True)[:, : self.shape[1]].astype(float, order="C")

    def load(self, pressure: Floats) -> float:
        return float(np.einsum("ij,ij", self.area, pressure))

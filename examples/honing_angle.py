"""What the honing angle does to the rings, from synthetic maps to the FMU: python examples/honing_angle.py [SEED]"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy import ndimage

import tribocore

ANGLES = (30, 60, 120)  # between the grooves, in degrees
POINTS, SPACING = 128, 3.0  # each way, and um between them


def cross_hatched(angle, points=256, seed=1, spacing=2.0):
    """A plateau with two families of straight grooves, in um. Rows run around the bore."""
    random = np.random.default_rng(seed)

    def noise(shape, length):
        smooth = ndimage.gaussian_filter(random.normal(size=shape), length, mode="wrap")
        return (smooth - smooth.mean()) / smooth.std()

    y, x = np.indices((points, points)) * spacing
    heights, half = 0.12 * noise(x.shape, 4 / spacing), np.radians(angle) / 2
    for side in (1, -1):
        section = 0.9 + 1.3 * noise(8192, 10)  # across the grooves, at steps of 0.5 um
        across = y * np.cos(half) + side * x * np.sin(half)
        heights = np.minimum(heights, np.interp(across, 0.5 * np.arange(8192), section, period=4096))
    return heights - heights.mean()


def write_matrix(path, heights, spacing=2.0):
    np.savetxt(path, heights, "%.4f", header=f"Spacing: {spacing} um\nData units: um")
    return path


def study(angle, folder, seed=1):
    """The map's analysis, and the cycle of a ring pack on the liner file that it gives."""
    path = write_matrix(folder / f"honed-{angle}.txt", cross_hatched(angle, POINTS, seed, SPACING), SPACING)
    analysis = tribocore.analyse_map(tribocore.read_map(path))
    tribocore.save(analysis, folder / str(angle))
    model = tribocore.load_model(liner=str(folder / str(angle) / "liner.toml"))
    return analysis, tribocore.run(model, fmus="RingPack").fmus["RingPack"]


def figures(analysis, cycle):
    """The angle found; the factors at a gap of 1 um; the rings' loss in W and least film in um."""
    flow, shear_flow = (
        np.interp(1e-6, analysis.gaps, column)
        for column in (analysis.resolved.pressure_flow, analysis.resolved.shear_flow)
    )
    return np.degrees(analysis.areal.honing_angle), flow, shear_flow * 1e6, cycle.power_loss, cycle.film_thickness * 1e6


def main(seed=1):
    print("   angle   found   phi_x  sigma Phi_s (um)  loss (W)  film (um)")
    with tempfile.TemporaryDirectory() as folder:
        for angle in ANGLES:
            found = figures(*study(angle, Path(folder), seed))
            print("{:8}{:8.1f}{:8.3f}{:18.3f}{:10.1f}{:11.3f}".format(angle, *found), flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))

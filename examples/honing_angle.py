"""What the honing angle does to the rings, from synthetic maps to the FMU: python examples/honing_angle.py"""

import tempfile
from pathlib import Path

import numpy as np
from scipy import ndimage

import tribocore

ANGLES = (30, 60, 120)  # between the grooves, in degrees
SPACING = 2.0  # um


def cross_hatched(angle, points=256, seed=1, spacing=SPACING):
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


def write_matrix(path, heights, spacing=SPACING):
    np.savetxt(path, heights, "%.4f", header=f"Spacing: {spacing} um\nData units: um")
    return path


def study(angle, folder, points=256):
    """The map's analysis, and the run of a ring pack on the liner file that it gives."""
    path = write_matrix(folder / f"honed-{angle}.txt", cross_hatched(angle, points))
    analysis = tribocore.analyse_map(tribocore.read_map(path))
    tribocore.save(analysis, folder / str(angle))
    model = tribocore.load_model(liner=str(folder / str(angle) / "liner.toml"))
    return analysis, tribocore.run(model, fmus=["RingPack"])


def main():
    with tempfile.TemporaryDirectory() as folder:
        for angle in ANGLES:
            analysis, run = study(angle, Path(folder))
            print(angle, analysis.areal, run.summary())


if __name__ == "__main__":
    main()

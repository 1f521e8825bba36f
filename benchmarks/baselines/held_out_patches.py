"""Resolve the patches against which the honing's law is tested. Their seeds set no constant. It takes ten minutes.

python benchmarks/baselines/held_out_patches.py > tests/verification/held_out_patches.csv
"""

import numpy as np
from patch_scipy import Patch, gaussian, worn

SEEDS, NODES = (1, 2, 3, 21, 22, 23), 128
SURFACES = {  # with two gaps in um: at first contact, and in a full film
    "Gaussian": (lambda seed: 0.63 * gaussian(seed, NODES), (1.6, 2.5)),
    "lightly worn": (lambda seed: worn(seed, NODES, 1.0), (1.55, 2.2)),
    "worn": (lambda seed: worn(seed, NODES, -0.05), (0.85, 1.5)),
}


def factors(heights, gap):
    """Pressure flow, shear flow and shear, as the mean of sliding along and across the patch."""
    patches = [Patch(heights, gap), Patch(heights.T, gap)]
    along, carried, shear = np.mean([patch.factors() for patch in patches], axis=0)
    return along, patches[0].local.mean() - carried, shear


def lift(patch, fill):
    try:
        return patch.lift(fill)
    except RuntimeError:  # where next to no node is full
        return np.nan


def main():
    print("surface,gap,seed,pressure_flow,shear_flow,shear,0.9,0.99,0.7")
    for seed in SEEDS:
        for name, (heights, gaps) in SURFACES.items():
            for gap in gaps:
                patch = Patch(heights(seed), gap)
                # Each fill starts from the one before. At 0.7 a wide gap has next to no lift.
                lifts = [lift(patch, 0.9), lift(patch, 0.99), lift(patch, 0.7) if gap == gaps[0] else np.nan]
                figures = (*factors(heights(seed), gap), *lifts)
                print(name, gap, seed, *(f"{figure:.5g}" for figure in figures), sep=",", flush=True)


if __name__ == "__main__":
    main()

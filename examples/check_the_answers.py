"""How near `drive` comes to the crank-resolved Engine, and how often the band of `uncertainty` holds.

python examples/check_the_answers.py [MODEL [ENGINES]]

It takes about five minutes of processor time.
"""

import sys
from pathlib import Path

import numpy as np

import tribocore
from tribocore.studies.sweep.batch import Point, run_points
from tribocore.studies.sweep.duty import point_at
from tribocore.studies.uncertainty.band import duties_of
from tribocore.studies.uncertainty.sampling import sampled_model, unknowns_of

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from varying_minute import LOG, resolved_energies


def check_quick_cycles(model: tribocore.Model) -> None:
    corners = ((600, 1, 0), (800, 10, 120), (2000, 6, 40), (3000, 10, 100), (6000, 0, 90))
    points = [point_at(model, rpm * np.pi / 30, bar * 1e5, celsius + 273.15) for rpm, bar, celsius in corners]
    pairs = list(zip(run_points(points, "", quick=True), run_points(points, ""), strict=True))
    for name in ("total_fmep", "rings.fmep", "rings.film_ratio", "rings.contact_loss"):
        of = name.replace("contact_loss", "power_loss")
        worst = max(abs(quick.figures[name] - full.figures[name]) / full.figures[of] for quick, full in pairs)
        print(f"Quick cycles against full ones at {len(points)} points: {name} within {worst:.2%} of {of}", flush=True)


def check_drive(model: tribocore.Model) -> None:
    mapped, (total, solved) = tribocore.drive(model, LOG), resolved_energies(model)
    errors = mapped.total_friction_energy / total - 1, mapped.friction_energy / solved - 1
    print("A varying minute against Engine: {:+.2%} in all, {:+.2%} in the solved parts".format(*errors), flush=True)


def check_bands(model: tribocore.Model, engines: int) -> None:
    """The random engines are drawn independently of the band's samples, and run in full, as `run` runs them."""
    comparison = tribocore.compare(model, changes={"rings[3].elastic_pressure": "-30%"})
    duties, origins = duties_of(comparison)
    unknowns = unknowns_of(duties, origins)
    places = np.random.default_rng(1).uniform(-1, 1, (engines, len(unknowns)))
    points = [Point(sampled_model(duties[side].model, side, unknowns, row)) for side in (0, 1) for row in places]
    a, b = np.reshape([outcome.figures["total_fmep"] for outcome in run_points(points, "")], (2, engines))
    for result, values in ((tribocore.run(model), a), (comparison, b / a - 1)):
        band = tribocore.uncertainty(result)
        within = np.count_nonzero((band.low <= values) & (values <= band.high))
        print(
            f"{band.quantity}: {within} of {engines} engines lie in the {band.level:.0%} band, {band.low:.4g} to "
            f"{band.high:.4g}; their standard deviation is {values.std(ddof=1) / band.draws.std():.2f} times the band's"
        )


def main(name: str = "petrol-2.0", engines: str = "50") -> None:
    model = tribocore.load_model(name)
    check_quick_cycles(model)
    check_drive(model)
    check_bands(model, int(engines))


if __name__ == "__main__":
    main(*sys.argv[1:])

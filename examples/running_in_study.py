"""Kreona's (2010) study: three rings at full load, from 2000 to 6000 rpm, on a liner in three states.

python examples/running_in_study.py

It is run with that work's assumptions, and with tribocore's defaults.
"""

import tribocore

LINERS = ("new", "run-in-10h", "run-in-100h")
SPEEDS = (2000, 3000, 4000, 5000, 6000)
ASSUMPTIONS = {
    "Flooded, half-Sommerfeld": {"ring_pack.cavitation": "half-sommerfeld"},
    "Starved, mass-conserving": {},
}


def study(changes, liner, rpm):
    """One cylinder's cycle. The thesis gives its oil's viscosity at 120 degC; its full load is taken as 11 bar."""
    model = tribocore.load_model("petrol-2.0", liner=liner).changed(changes)
    return tribocore.run(model, speed=f"{rpm} rpm", temperature="120 degC", imep="11 bar", fmus="RingPack").fmus[
        "RingPack"
    ]


if __name__ == "__main__":
    for name, changes in ASSUMPTIONS.items():
        print(f"\n{name}: loss of one cylinder in W, and films in um on the last liner, going down at mid-stroke")
        print("  rpm", *(f"{liner:>12}" for liner in LINERS), "   fall  top ring  oil ring")
        for rpm in SPEEDS:
            cycles = [study(changes, liner, rpm) for liner in LINERS]
            losses, intake = [cycle.power_loss for cycle in cycles], len(cycles[-1].angle) // 8 - 1
            films = [cycles[-1].outputs[f"rings[{ring}].film_thickness"][intake] * 1e6 for ring in (1, 3)]
            print(f"{rpm:5}", *(f"{loss:12.0f}" for loss in losses), f"{1 - losses[-1] / losses[0]:7.0%}", end="")
            print("".join(f"{film:10.1f}" for film in films))

"""Fit Archard's coefficient to one measured Rq, and compare the prediction with a later one.

The figures are Kreona's (2010); put in your own model and measurements, and where on the liner they were taken.

    python examples/calibrate_wear.py [PATH=VALUE ...]
"""

import sys

import numpy as np
from scipy.optimize import root_scalar

from tribocore import load_model, wear

MODEL = load_model("petrol-2.0", liner="new")
POINT = {"speed": "3000 rpm", "imep": "11.6 bar", "temperature": "120 degC"}
TRACE = np.linspace(0, 4e-3, 81)  # a stylus's usual 4 mm, from the top ring's upper reversal down
FITTED_HOURS, FITTED_RQ = 10, 0.82e-6
LATER_HOURS, LATER_RQ = 100, 0.55e-6


def traced_roughness(result):
    surface = result.surfaces[-1]
    return np.interp(TRACE, surface.position, surface.roughness).mean()


def fit(model):
    def excess(logarithm):
        trial = model.changed({"wear.coefficient": float(np.exp(logarithm))})
        return traced_roughness(wear(trial, hours=FITTED_HOURS, **POINT)) - FITTED_RQ

    guess = np.log(model.wear.coefficient)
    return np.exp(root_scalar(excess, x0=guess, x1=guess + 0.3, method="secant", xtol=0.01).root)


def main(settings=()):
    model = MODEL.changed(dict(setting.split("=") for setting in settings))
    coefficient = float(f"{fit(model):.3g}")
    print(f"wear.coefficient = {coefficient:g}, at a hardness of {model.wear.hardness / 1e9:g} GPa")
    fitted = model.changed({"wear.coefficient": coefficient})
    for kind, hours, measured in (("Calibration", FITTED_HOURS, FITTED_RQ), ("Prediction", LATER_HOURS, LATER_RQ)):
        result = wear(fitted, hours=hours, **POINT)
        loss = result.history["power_loss"]
        print(
            f"{kind}: Rq {traced_roughness(result) * 1e6:.3f} um after {hours} h, measured {measured * 1e6:.2f} um; "
            f"friction {loss[-1] / loss[0] - 1:+.0%}"
        )


if __name__ == "__main__":
    main(sys.argv[1:])

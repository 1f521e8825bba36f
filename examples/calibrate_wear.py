"""Fit Archard's coefficient to one measured Rq, and compare the prediction with a later one.

The figures are Kreona's (2010); put in your own model and measurements. Wear depends only on the product of the
coefficient and time, so the hour at which a trial run reaches the measured Rq gives the coefficient directly.

    python examples/calibrate_wear.py [PATH=VALUE ...]
"""

import sys

import numpy as np

from tribocore import load_model, wear

MODEL = load_model("petrol-2.0", liner="new")
POINT = {"speed": "3000 rpm", "imep": "11.6 bar", "temperature": "120 degC"}
FITTED_HOURS, FITTED_RQ = 10, 0.82e-6
LATER_HOURS, LATER_RQ = 100, 0.55e-6


def fit(model):
    hours = 2 * FITTED_HOURS
    while (history := wear(model, hours=hours, **POINT).history)["roughness"][-1] > FITTED_RQ:
        hours *= 4  # until wear() refuses, if the liner never gets that smooth
    reached = np.interp(-FITTED_RQ, -history["roughness"], history["operating_time"]) / 3600
    return model.wear.coefficient * reached / FITTED_HOURS


def main(settings=()):
    model = MODEL.changed(dict(setting.split("=") for setting in settings))
    coefficient = float(f"{fit(model):.3g}")
    print(f"wear.coefficient = {coefficient:g}, at a hardness of {model.wear.hardness / 1e9:g} GPa")
    fitted = model.changed({"wear.coefficient": coefficient})
    for kind, hours, measured in (("Calibration", FITTED_HOURS, FITTED_RQ), ("Prediction", LATER_HOURS, LATER_RQ)):
        history = wear(fitted, hours=hours, **POINT).history
        roughness, loss = history["roughness"][-1], history["power_loss"]
        print(
            f"{kind}: Rq {roughness * 1e6:.3f} um after {hours} h, measured {measured * 1e6:.2f} um; "
            f"friction {loss[-1] / loss[0] - 1:+.0%}"
        )


if __name__ == "__main__":
    main(sys.argv[1:])

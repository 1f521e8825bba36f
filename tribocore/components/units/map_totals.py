"""The empirical part of a friction map, which comes from the model and not from the sweep."""

import itertools
import math

from tribocore.components.parts.empirical import empirical_torque
from tribocore.schema.friction_map import SWEEP_SOURCE
from tribocore.schema.model import Model


def with_empirical_map(model: Model) -> Model:
    """The model, with friction_map.empirical_fmeps filled in if its map is from a sweep of Engine and lacks them."""
    given = model.friction_map
    if given.empirical_fmeps or not (given.fmeps and given.source.startswith(SWEEP_SOURCE.format(fmu="Engine"))):
        return model
    torque = empirical_torque(model)
    per_torque = (4 if model.engine.cycle == "four-stroke" else 2) * math.pi / given.swept_volume
    points = itertools.product(given.temperatures, given.imeps, given.speeds)
    fmeps = [per_torque * torque(speed, temperature) for temperature, _, speed in points]
    return model.changed({"friction_map.empirical_fmeps": fmeps}) if all(fmeps) else model  # every scale may be 0

"""Between an oil table and a contact's two oil constants."""

import math

from tribocore.components.parts.oil import oil_law
from tribocore.physics.oil.viscosity import (
    ROELANDS,
    ROELANDS_PRESSURE,
    ROELANDS_VISCOSITY,
    barus_coefficient,
    outside_range,
    viscosity_at_rest,
)
from tribocore.schema.oil import Oil


def index_for(pressure_coefficient: float, viscosity: float) -> float:
    """The Roelands index whose law starts with the slope `pressure_coefficient`."""
    return pressure_coefficient * ROELANDS_PRESSURE / math.log(viscosity / ROELANDS_VISCOSITY)


def oil_constants(oil: Oil, temperature: float) -> tuple[float, float, list[str]]:
    """Viscosity at rest, Roelands' index, and warnings. An oil without the index gets it from its alpha."""
    law = oil_law(oil)
    viscosity = viscosity_at_rest(law, temperature)
    own = law.pressure_law == ROELANDS
    index = oil.roelands_index if own else index_for(barus_coefficient(law, temperature), viscosity)
    outside = "The temperature is outside the range of the oil's data, so its viscosity is extrapolated."
    return viscosity, index, [outside] if outside_range(law, temperature) else []

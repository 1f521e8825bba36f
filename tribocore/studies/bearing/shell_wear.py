"""Where a bearing's shell wears over an engine cycle."""

from collections.abc import Mapping

import numpy as np

from tribocore.components.declaration import table_record
from tribocore.components.parts.bearing_design import bearing_sizes
from tribocore.components.parts.surface import SURFACE_SCRATCH, prepare_contact
from tribocore.physics.kernel import Floats, Record, blank, kernel
from tribocore.physics.status import STATUS
from tribocore.physics.surfaces.contact import CONTACT, asperity_pressure
from tribocore.schema.model import Model

SHELL_ANGLES = np.radians(np.arange(-180.0, 180.0, 2.0))


def wear_around_shell(model: Model, name: str, outputs: Mapping[str, Floats]) -> Floats:
    """The cycle's mean rate of wear [m/s] at SHELL_ANGLES, from one bearing's outputs at equal steps.

    Each step's wear_rate is spread as the asperity pressure spreads in a round, rigid shell.
    """
    _, _, clearance, journal_roughness = bearing_sizes(model, name)
    contact = blank(CONTACT)
    # Only ratios of the pressure matter, so any modulus will do.
    prepare_contact(
        contact, blank(SURFACE_SCRATCH), table_record(getattr(model, name)), journal_roughness, 1.0, blank(STATUS)
    )
    film, rate = outputs["film_thickness"][:, None], outputs["wear_rate"][:, None]
    widening = (
        clearance * outputs["eccentricity"][:, None] * (1 - np.cos(SHELL_ANGLES - outputs["film_angle"][:, None]))
    )
    pressure = np.hstack([film, film + widening])
    _to_pressures(contact, pressure.reshape(-1))
    peak = pressure[:, :1]
    return (rate * np.divide(pressure[:, 1:], peak, out=np.zeros_like(widening), where=peak > 0)).mean(axis=0)


@kernel
def _to_pressures(contact: Record, gaps: Floats) -> None:
    for index in range(len(gaps)):
        gaps[index] = asperity_pressure(contact, gaps[index])[0]

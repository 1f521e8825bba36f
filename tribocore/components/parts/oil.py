"""From the oil's parameters to the record of its law."""

import math

from tribocore.components.declaration import parameters, table_record
from tribocore.components.faults import Faults, fault_error
from tribocore.physics.kernel import Record, blank, kernel
from tribocore.physics.oil.viscosity import (
    BARUS,
    FREEZING,
    NO_PRESSURE_LAW,
    OIL,
    fit_vogel,
    fit_walther,
    set_constant,
    set_shear_thinning,
    viscosity_at_rest,
)
from tribocore.physics.status import STATUS
from tribocore.schema.oil import Oil

OIL_PARAMETERS = parameters(Oil)

OIL_FAULTS = Faults()
NO_VISCOSITY = OIL_FAULTS.declare("The oil has no viscosity. Set oil.viscosity, or oil.kv40 and oil.kv100.")
BAD_POINTS = OIL_FAULTS.declare(
    "oil.viscosity_points fit no Vogel law. They need three different temperatures, and a "
    "viscosity whose logarithm falls ever more slowly as the oil warms."
)
BAD_DATA_SHEET = OIL_FAULTS.declare("oil.kv40 and oil.kv100 must both be set, and oil.kv40 is the larger.")
BAD_HTHS = OIL_FAULTS.declare(
    "oil.hths is {} times the oil's viscosity at rest at 150 degC, but must be 0.2 to 1 times it. "
    "Check it against the oil's other figures."
)

_HTHS_TEMPERATURE = FREEZING + 150
_HTHS_SCATTER = 1.1  # a Newtonian oil's measured HTHS can exceed the extrapolated viscosity by a little


@kernel
def prepare_oil(law: Record, given: Record, status: Record) -> int:
    """A constant viscosity comes first, then a data sheet, then the points, so that any can be set on any FMU."""
    law.density, law.heat_capacity = given.density, given.heat_capacity
    barus_is_meant = given.pressure_law == NO_PRESSURE_LAW and given.pressure_coefficient > 0
    law.pressure_law = BARUS if barus_is_meant else given.pressure_law
    law.pressure_coefficient, law.roelands_index = given.pressure_coefficient, given.roelands_index
    if given.viscosity > 0:
        set_constant(law, given.viscosity)
        law.coldest, law.hottest = 0.0, math.inf
    elif given.kv40 > 0 or given.kv100 > 0:
        if not fit_walther(law, FREEZING + 40, given.kv40, FREEZING + 100, given.kv100):
            return BAD_DATA_SHEET
        law.coldest, law.hottest = FREEZING - 20, FREEZING + 200
    elif given.viscosity_points_count == 3:
        a, b, c = given.viscosity_points[0], given.viscosity_points[1], given.viscosity_points[2]
        if not fit_vogel(law, a.temperature, a.viscosity, b.temperature, b.viscosity, c.temperature, c.viscosity):
            return BAD_POINTS
        law.coldest = min(a.temperature, b.temperature, c.temperature)
        law.hottest = max(a.temperature, b.temperature, c.temperature)
    else:
        return NO_VISCOSITY
    if given.min_temperature > 0:
        law.coldest = given.min_temperature
    if given.max_temperature > 0:
        law.hottest = given.max_temperature

    ratio = given.high_shear_ratio
    if ratio == 0:
        has_hths = given.hths > 0 and given.viscosity == 0  # it would cancel a constant viscosity that was set
        ratio = given.hths / viscosity_at_rest(law, _HTHS_TEMPERATURE) if has_hths else 1.0
    if not 0.2 <= ratio <= _HTHS_SCATTER:
        status.culprit = ratio
        return BAD_HTHS
    set_shear_thinning(law, min(ratio, 1.0), given.thinning_limit)
    return 0


def oil_law(oil: Oil) -> Record:
    """The law of an oil table, for studies that call the kernels directly."""
    law, status = blank(OIL), blank(STATUS)
    if fault := prepare_oil(law, table_record(oil), status):
        raise fault_error(OIL_FAULTS, fault, status.culprit)
    return law

"""From the engine's and the crank's parameters to the record of one throw."""

import math

from tribocore.components.declaration import parameters
from tribocore.components.faults import Faults
from tribocore.physics.kernel import Record, inlined, kernel
from tribocore.schema.bearing import Crank
from tribocore.schema.engine import SHORTEST_ROD

CRANK_PARAMETERS = parameters(Crank)

THROW_FAULTS = Faults()
SHORT_ROD = THROW_FAULTS.declare(
    f"engine.rod_length is {{}} times engine.stroke, but must be at least {SHORTEST_ROD} times it."
)


@inlined
def rod_fault(engine: Record, status: Record) -> int:
    if engine.rod_length < SHORTEST_ROD * engine.stroke:
        status.culprit = engine.rod_length / engine.stroke
        return SHORT_ROD
    return 0


@kernel
def prepare_throw(throw: Record, engine: Record, crank: Record, status: Record) -> int:
    """`engine` has the keys bore, stroke and rod_length. Masses that are not given follow the bore."""
    if rod_fault(engine, status):
        return SHORT_ROD
    throw.radius, throw.rod_length = engine.stroke / 2, engine.rod_length
    throw.piston_area, cube = math.pi / 4 * engine.bore**2, engine.bore**3
    throw.reciprocating_mass = crank.reciprocating_mass if crank.reciprocating_mass > 0 else 800 * cube
    throw.rod_rotating_mass = crank.rod_rotating_mass if crank.rod_rotating_mass > 0 else 550 * cube
    own = crank.throw_mass if crank.throw_mass > 0 else 1500 * cube
    balance = crank.balance_mass if crank.balance_mass > 0 else 0.8 * (own + throw.rod_rotating_mass)
    throw.own_mass, throw.unbalanced_mass = own, own - balance
    throw.main_load_x = crank.main_load * math.cos(crank.main_load_angle)
    throw.main_load_y = crank.main_load * math.sin(crank.main_load_angle)
    return 0

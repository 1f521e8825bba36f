"""A whole part in one file: a lip seal with a constant torque, which makes the correlation's seals redundant."""

from tribocore.components.declaration import Part, Scalar, output
from tribocore.components.faults import Faults
from tribocore.physics.kernel import inlined
from tribocore.schema.table import Range

_FAULTS = Faults()
TOO_FAST = _FAULTS.declare("The lip would burn at {} rad/s.")

_VARIABLES = {
    "grip": Scalar("parameter", "real", "Its torque", Range("N.m", 0, 10), start=2),
    "torque": output("At the crank", "N.m"),
    "power_loss": output("torque times crank speed", "W"),
}
LIP = Part("lip", "Lip seal", "lip.power_loss", {"lip": _VARIABLES}, _FAULTS, replaces="seals")


@inlined
def advance_lip(lip, speed, status):
    if speed > 1000:
        status.culprit = speed
        return TOO_FAST
    lip.torque, lip.power_loss = lip.grip, lip.grip * speed
    return 0

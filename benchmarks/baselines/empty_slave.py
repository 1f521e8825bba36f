"""A pythonfmu slave that computes nothing: the least that a step through pythonfmu costs."""

from pythonfmu import Fmi2Causality, Fmi2Slave, Real

INPUTS = ("crank_angle", "gas_pressure", "temperature")
OUTPUTS = ("friction_force", "friction_torque", "film_thickness", "power_loss", "friction_energy")


class Empty(Fmi2Slave):
    def __init__(self, **arguments):
        super().__init__(**arguments)
        for name in INPUTS + OUTPUTS:
            setattr(self, name, 0.0)
            self.register_variable(
                Real(name, causality=Fmi2Causality.input if name in INPUTS else Fmi2Causality.output)
            )

    def do_step(self, current_time, step_size):
        return True

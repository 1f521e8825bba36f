"""Pack three FMUs into an SSP file, and run it with libcosimpy.

python examples/system_ssp.py engine.ssp

SystemStructure.ssd has the wiring. The importer supplies the crank angle and cylinder 1's pressure, and reads
the engine's total_friction_torque. The other two units repeat parts of the engine, so their torques are not added.
"""

import io
import math
import sys
import tempfile
import zipfile
from pathlib import Path

import fmpy
import numpy as np

import tribocore

UNITS = {"engine": "Engine", "bearing": "JournalBearing", "liner": "LinerWear"}
SPEED, STEP_NS = 100 * math.pi, 50_000  # 3000 rpm, and 800 steps a cycle


def pack(path):
    model = tribocore.load_model()
    model = model.changed({"bearing": model.main_bearing})
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(path, "x") as archive:
        archive.write(Path(__file__).with_name("SystemStructure.ssd"), "SystemStructure.ssd")
        for fmu in tribocore.build(model, fmus=list(UNITS.values()), out=folder):
            archive.write(fmu, f"resources/{fmu.name}")


def simulate(path, outputs, cycles=4):
    """The last cycle of some outputs, which are pairs such as ("engine", "power_loss")."""
    from libcosimpy.CosimExecution import CosimExecution
    from libcosimpy.CosimManipulator import CosimManipulator
    from libcosimpy.CosimObserver import CosimObserver

    references = {}
    with zipfile.ZipFile(path) as archive:
        for unit, fmu in UNITS.items():
            description = fmpy.read_model_description(io.BytesIO(archive.read(f"resources/{fmu}.fmu")), validate=False)
            references |= {(unit, variable.name): [variable.valueReference] for variable in description.modelVariables}

    execution = CosimExecution.from_ssp_file(str(path), step_size=STEP_NS)
    slaves = {unit: execution.slave_index_from_instance_name(unit) for unit in UNITS}
    observer, manipulator = CosimObserver.create_last_value(), CosimManipulator.create_override()
    execution.add_observer(observer)
    execution.add_manipulator(manipulator)
    rows = []
    for step in range(800 * cycles):
        angle = SPEED * step * STEP_NS * 1e-9
        from_firing = (angle + 2 * math.pi) % (4 * math.pi) - 2 * math.pi
        pressure = 1e5 + 50e5 / (1 + ((from_firing - 0.25) / 0.45) ** 2) ** 1.5
        manipulator.slave_real_values(slaves["engine"], references["engine", "gas_pressure"], [pressure])
        for unit, slave in slaves.items():
            manipulator.slave_real_values(slave, references[unit, "crank_angle"], [angle])
        if not execution.step():
            raise RuntimeError("a step failed")
        rows.append([observer.last_real_values(slaves[unit], references[unit, name])[0] for unit, name in outputs])
    return dict(zip(outputs, np.array(rows[-800:]).T, strict=True))


if __name__ == "__main__":
    pack(sys.argv[1])
    wanted = [("engine", "total_friction_torque"), ("bearing", "power_loss"), ("liner", "power_loss")]
    for (unit, name), signal in simulate(sys.argv[1], wanted).items():
        print(f"{unit}.{name}: {signal.mean():.1f} {'W' if name == 'power_loss' else 'N m'}")

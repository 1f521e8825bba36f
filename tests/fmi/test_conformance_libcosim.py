"""Every component's FMI 2 binary under libcosim, an importer that shares no code with fmpy."""

import fmpy
import numpy as np
import pytest
from fmu_driver import reference_tables, scales

pytest.importorskip("libcosimpy")


def test_libcosim_gives_the_reference_result(fmu_file, name):
    from libcosimpy.CosimExecution import CosimExecution
    from libcosimpy.CosimManipulator import CosimManipulator
    from libcosimpy.CosimObserver import CosimObserver
    from libcosimpy.CosimSlave import CosimLocalSlave

    path = fmu_file(name, runtime="native")
    description = fmpy.read_model_description(path, validate=False)
    reals = {v.name: v.valueReference for v in description.modelVariables if v.type == "Real"}
    inputs, expected = reference_tables(path)
    given, read = inputs.dtype.names[1:], [output for output in expected.dtype.names if output in reals]

    execution = CosimExecution.from_step_size(round(float(description.defaultExperiment.stepSize) * 1e9))
    slave = execution.add_local_slave(CosimLocalSlave(fmu_path=str(path), instance_name="unit"))
    observer, manipulator = CosimObserver.create_last_value(), CosimManipulator.create_override()
    assert execution.add_observer(observer)
    assert execution.add_manipulator(manipulator)
    steps = 100
    for row in inputs[:steps]:
        manipulator.slave_real_values(slave, [reals[key] for key in given], [row[key] for key in given])
        assert execution.step()
    result = observer.last_real_values(slave, [reals[key] for key in read])
    peaks = scales(path, read, [np.abs(expected[key]).max() for key in read])
    for key, value, peak in zip(read, result, peaks, strict=True):
        assert value == pytest.approx(expected[key][steps], abs=1e-4 * peak), key

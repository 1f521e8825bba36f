"""An FMU under fmpy, call by call and by variable name, for tests of the runtimes themselves."""

import ctypes
import io
import zipfile

import fmpy
import numpy as np
from fmpy import fmi2, fmi3
from fmpy.logging import addLoggerProxy

# Runtime and version of the standard.
FLAVOURS = [("native", 2), ("native", 3), ("python", 2)]
FLAVOUR_NAMES = [f"{runtime}{fmi}" for runtime, fmi in FLAVOURS]

LOG = []  # of (status, message), from every instance


def _log(*arguments):
    *_, status, _, message = arguments
    LOG.append((status, message.decode()))


_LOGGER = fmi2.fmi2CallbackLoggerTYPE(_log)


def reference_tables(path):
    """The inputs and outputs of an FMU's reference run."""
    with zipfile.ZipFile(path) as archive:
        texts = [archive.read(f"extra/org.fmi-standard.fmi-ls-ref/{name}.csv") for name in ("inputs", "outputs")]
    return [np.genfromtxt(io.BytesIO(text), delimiter=",", names=True) for text in texts]


def scales(path, names, sizes):
    """What errors in these outputs are relative to: their `sizes`, unless those are as good as zero.

    A Gaussian liner's skewness, say, is the difference of numbers near 1, and carries their rounding.
    """
    variables = fmpy.read_model_description(path, validate=False).modelVariables
    nominal = {variable.name: float(variable.nominal or 1) for variable in variables}
    return np.maximum(sizes, [1e-6 * nominal[name] for name in names])


class Driver:
    def __init__(self, path, folder, logging=True):
        fmpy.extract(str(path), str(folder))
        self.description = description = fmpy.read_model_description(folder, validate=False)
        self.variables = {variable.name: variable for variable in description.modelVariables}
        self.step_size = float(description.defaultExperiment.stepSize)
        self.inputs, self.expected = reference_tables(path)
        self.output_names = self.expected.dtype.names[1:]
        self.peaks = scales(folder, self.output_names, [np.abs(self.expected[key]).max() for key in self.output_names])
        self.fmi = int(description.fmiVersion[0])
        identity = {"guid": description.guid, "modelIdentifier": description.modelName, "unzipDirectory": str(folder)}
        LOG.clear()
        if self.fmi == 2:
            callbacks = fmi2.fmi2CallbackFunctions.from_buffer_copy(fmi2.defaultCallbacks)
            callbacks.logger = _LOGGER
            addLoggerProxy(ctypes.byref(callbacks))  # a real printf
            self.slave = fmi2.FMU2Slave(**identity)
            self.slave.instantiate(callbacks=callbacks, loggingOn=logging)
        else:
            self.slave = fmi3.FMU3Slave(**identity)
            self.slave.instantiate(loggingOn=logging, logMessage=_log)

    def __getitem__(self, name):
        return getattr(self.slave, f"get{self._type(name)}")([self.variables[name].valueReference])[0]

    def __setitem__(self, name, value):
        getattr(self.slave, f"set{self._type(name)}")([self.variables[name].valueReference], [value])

    def start(self, **values):
        for name, value in values.items():
            self[name] = value
        self.slave.enterInitializationMode()
        self.slave.exitInitializationMode()
        return self

    def step(self, duration=None, time=0.0):
        self.slave.doStep(time, self.step_size if duration is None else duration)

    def set_row(self, row):
        for name in self.inputs.dtype.names[1:]:
            self[name] = self.inputs[name][row]

    def run(self, start, stop):
        """Steps of the reference run; returns the overall outputs after each."""
        rows = []
        for row in range(start, stop):
            self.set_row(row)
            self.step(time=row * self.step_size)
            rows.append(self.outputs())
        return np.array(rows)

    def drive(self, durations, inputs, *outputs):
        """A step for each duration, with those of the real `inputs` that the unit has. Returns the real `outputs`."""
        inputs = {name: signal for name, signal in inputs.items() if name in self.variables}
        given, read = ([self.variables[name].valueReference for name in names] for names in (inputs, outputs))
        kind = "Real" if self.fmi == 2 else "Float64"
        put, get, rows = getattr(self.slave, f"set{kind}"), getattr(self.slave, f"get{kind}"), []
        for duration, *row in np.column_stack([durations, *inputs.values()]).tolist():
            put(given, row)
            self.slave.doStep(0.0, duration)
            rows.append(get(read))
        return np.array(rows).T

    def outputs(self):
        return [float(self[name]) for name in self.output_names]

    def state_call(self, verb, *arguments):
        """get, set, free, serialize or deserialize: FMI 2 and 3 spell them differently."""
        name = f"{verb.replace('des', 'deS')}FMUstate" if self.fmi == 2 else f"{verb}FMUState"
        return getattr(self.slave, name)(*arguments)

    def save(self):
        state = self.state_call("get")
        saved = self.state_call("serialize", state)
        self.state_call("free", state)
        return saved

    def restore(self, saved):
        state = self.state_call("deserialize", saved)
        try:
            self.state_call("set", state)
        finally:
            self.state_call("free", state)

    def _type(self, name):
        kind = self.variables[name].type
        return ("Integer" if self.fmi == 2 else "Int64") if kind == "Enumeration" else kind

"""Drive the RingPack FMU with nothing but fmpy and NumPy.

tribocore build --fmu RingPack --out fmus
python examples/plain_fmpy.py fmus/RingPack.fmu
"""

import sys

import numpy as np
from fmpy import simulate_fmu

SPEED = 3000 * np.pi / 30  # rad/s
STEP = np.radians(1) / SPEED
CYCLES = 5

time = np.arange(720 * CYCLES + 1) * STEP
angle = SPEED * time
from_firing = (angle + 2 * np.pi) % (4 * np.pi) - 2 * np.pi
pressure = 1e5 + 50e5 / (1 + ((from_firing - 0.25) / 0.45) ** 2) ** 1.5  # a stand-in for your own trace, in Pa

result = simulate_fmu(
    sys.argv[1],
    stop_time=time[-1],
    output_interval=STEP,
    start_values={"temperature": 373.15, "rings[1].crown": 10e-6},  # any number of the model file, in SI
    input=np.rec.fromarrays([time, angle, pressure], names="time,crank_angle,gas_pressure"),
    output=["total_friction_torque", "friction_energy", "film_thickness"],
    debug_logging=True,  # shows the FMU's warnings
)

last = result[-721:]
power = (last["friction_energy"][-1] - last["friction_energy"][0]) / (last["time"][-1] - last["time"][0])
print(f"Mean torque to take from the crankshaft: {last['total_friction_torque'][1:].mean():.2f} N m")
print(f"Mean power loss: {power:.1f} W")
print(f"Least film: {last['film_thickness'].min() * 1e6:.2f} um")

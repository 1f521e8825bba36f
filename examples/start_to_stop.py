"""A closed loop in plain fmpy: an engine is cranked, fires, warms up under load, coasts to rest and stays there.

tribocore build --fmu Engine --out fmus
python examples/start_to_stop.py fmus/Engine.fmu

The crankshaft's speed follows gas torque, friction and load. The engine around the FMU is a toy with the
geometry of petrol-2.0, and its warm-up takes seconds instead of minutes.
"""

import math
import shutil
import sys

import fmpy
import numpy as np
from fmpy.simulation import instantiate_fmu

AREA, RADIUS, ROD, COMPRESSION_RATIO = math.pi / 4 * 0.088**2, 0.042, 0.136, 10.5
FIRING_ANGLES = np.arange(4) * math.pi
INERTIA = 0.15  # kg m2
STEP = 1e-4  # s; 1.5 degrees at 2500 rpm
RESTING = 2.0  # s for which the run goes on once the engine has stopped
FIRING, LOADED, SWITCHED_OFF, END = 0.5, 1.2, 2.5, 10.0  # s
GOVERNED_SPEED, LOAD = 2500 * math.pi / 30, 60.0


def cylinders(angle, intake, fired):
    """Each cylinder's pressure, and their torque on the crank."""
    own = (angle - FIRING_ANGLES + 2 * math.pi) % (4 * math.pi) - 2 * math.pi
    aside, along = RADIUS * np.sin(own), RADIUS * np.cos(own)
    rod = np.sqrt(ROD**2 - aside**2)
    clearance = 2 * RADIUS / (COMPRESSION_RATIO - 1)
    squeeze = (clearance + 2 * RADIUS) / (clearance + RADIUS + ROD - along - rod)
    burnt = 1 + fired * 1.3 * (1 + np.tanh((own - 0.17) / 0.15))
    pressure = np.where(np.abs(own) < math.pi, intake * squeeze**1.32 * burnt, np.where(own < 0, intake, 1e5))
    return pressure[0], float(((pressure - 1e5) * AREA * aside * (1 + along / rod)).sum())


def simulate(path, step=STEP):
    """Rows of time, angle, speed, friction torque, film, and the energies: friction's, and all other work."""
    folder = fmpy.extract(path)
    description = fmpy.read_model_description(folder)
    reference = {variable.name: variable.valueReference for variable in description.modelVariables}
    inputs = [reference[name] for name in ("crank_angle", "crank_speed", "gas_pressure", "temperature")]
    outputs = [reference[name] for name in ("total_friction_torque", "total_power_loss", "film_thickness")]

    fmu = instantiate_fmu(folder, description, debug_logging=True)
    fmu.setBoolean([reference["use_speed_input"]], [True])
    fmu.setReal([reference["shaft_inertia"]], [INERTIA])
    fmu.setupExperiment(startTime=0.0)
    fmu.enterInitializationMode()
    fmu.exitInitializationMode()

    angle, speed, friction_energy, other_work, still, rows = math.pi / 2, 0.0, 0.0, 0.0, 0.0, []
    for time in np.arange(0, END, step):
        fired = FIRING <= time < SWITCHED_OFF
        throttle = min(max(0.45 + 0.03 * (GOVERNED_SPEED - speed), 0.2), 1.0) if fired else 0.3
        # The gas torque is that of the middle of the step, or long steps would gain energy from compression.
        gas_torque = cylinders(angle + 0.5 * speed * step, 1e5 * throttle, fired)[1]
        pressure = cylinders(angle, 1e5 * throttle, fired)[0]
        fmu.setReal(inputs, [angle, speed, pressure, 293.15 + 70 * min(time / SWITCHED_OFF, 1)])
        fmu.doStep(time, step)
        friction, power_loss, film = fmu.getReal(outputs)

        starter = max(160 * (1 - speed / 45), 0) if time < FIRING + 0.1 else 0.0
        others = gas_torque + starter - (LOAD if LOADED <= time < SWITCHED_OFF else 0)
        acceleration = (others - friction) / INERTIA
        turned = (speed + 0.5 * acceleration * step) * step
        angle, speed = angle + turned, speed + acceleration * step
        friction_energy, other_work = friction_energy + power_loss * step, other_work + others * turned
        rows.append((time + step, angle, speed, friction, film, friction_energy, other_work))
        still = still + step if abs(speed) < 0.05 else 0.0
        if still > RESTING:
            break
    fmu.terminate()
    fmu.freeInstance()
    shutil.rmtree(folder, ignore_errors=True)
    return np.rec.fromrecords(rows, names="time,angle,speed,friction_torque,film,friction_energy,other_work")


def coast_energies(result):
    """From switching off to the end: the kinetic energy lost, the friction energy, and the other work done."""
    first, last = result[np.searchsorted(result.time, SWITCHED_OFF)], result[-1]
    kinetic = 0.5 * INERTIA * (first.speed**2 - last.speed**2)
    return kinetic, last.friction_energy - first.friction_energy, first.other_work - last.other_work


if __name__ == "__main__":
    result = simulate(sys.argv[1])
    print("time (s)  speed (rpm)  friction (N.m)  least film (um)")
    for part in np.array_split(result, 16):
        speed, film = part.speed.mean() * 30 / math.pi, part.film.min() * 1e6
        print(f"{part.time.mean():8.2f}  {speed:11.0f}  {part.friction_torque.mean():14.1f}  {film:15.2f}")
    kinetic, friction, other = coast_energies(result)
    print(f"Coasting lost {kinetic:.1f} J of kinetic energy: {friction:.1f} J to friction, {other:.1f} J to other work")

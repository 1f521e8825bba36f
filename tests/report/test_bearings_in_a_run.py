import re

import numpy as np
import pytest
from bearing_rig import DEGREE, RADIUS, RPM, WIDTH, rig, settle, started

from tribocore.components.parts.bearing import BEARING_OUTPUTS
from tribocore.harness.fmu import open_fmu
from tribocore.harness.run import run
from tribocore.harness.shell_wear import SHELL_ANGLES, shell_wear
from tribocore.report.run import run_report


def test_the_worn_volume_is_archards():
    model, speed = rig(roughness="0.4 um", wear_coefficient=1e-6, hardness="400 MPa"), 50 * RPM
    unit = started(model)
    settle(unit, speed, 3000)
    outputs = {key: np.array([unit[f"bearing.{key}"]]) for key in BEARING_OUTPUTS}
    depth = shell_wear(model.bearing, WIDTH, outputs).rates
    volume = depth.mean() * 2 * np.pi * RADIUS * WIDTH
    assert volume == pytest.approx(1e-6 * unit["bearing.contact_load"] * speed * RADIUS / 400e6, rel=0.02)
    assert SHELL_ANGLES[depth.argmax()] == pytest.approx(unit["bearing.film_angle"], abs=1.01 * DEGREE)


def test_the_report_shows_the_bearings():
    result = run(fmus="CrankBearings", speed="800 rpm", temperature="130 degC")
    page = run_report(result)
    assert result.fmus["CrankBearings"].periodic
    for title in (
        "Journal orbits",
        "Polar load diagrams",
        "Least film",
        "Loss in each bearing",
        "Wear around the shell",
    ):
        assert f"<h3>{title}</h3>" in page
    assert re.search(r"<td>5</td><td>[\d.]+</td></tr>", page)


@pytest.mark.parametrize("runtime", ["native", "python"])
def test_a_coated_bearing_gives_the_same_film_in_an_fmu(fmu_file, runtime):
    groove = {"angle": "-40 deg", "width": "3 mm", "depth": "300 um"}
    coated = {
        "coating_thickness": "0.3 mm",
        "youngs_modulus": "3 GPa",
        "axial_grooves": [groove],
        "fidelity": "reynolds",
    }
    model, speed = rig(**coated, wave_amplitude="2 um", micropolar_length="1 um", coupling_number=0.5), 1000 * RPM
    unit = started(model)
    settle(unit, speed, 3000, turns=1)
    inputs = {"crank_angle": np.arange(36) * 10 * DEGREE, "crank_speed": np.full(36, speed), "load_x": np.full(36, 3e3)}
    with open_fmu(fmu_file("JournalBearing", model, runtime=runtime).read_bytes(), {"use_speed_input": True}) as fmu:
        outputs = fmu.drive(inputs, 10 * DEGREE / speed)
    assert outputs["film_thickness"][-1] == pytest.approx(unit["film_thickness"], rel=1e-6)
    assert outputs["friction_energy"][-1] == pytest.approx(unit["friction_energy"], rel=1e-6)

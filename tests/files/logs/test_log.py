import math

import numpy as np
import pytest
from data_files import rows_of, write_text, write_workbook
from scipy.io import savemat

from tribocore.errors import TribocoreError
from tribocore.files.logs.reading import read_log

TIME = np.cumsum(np.resize([0.5, 1.5, 1.0], 24))
RPM, BAR, CELSIUS = 1000 + 50.5 * np.arange(24), 4.5 + np.arange(24) % 5, 20.25 + 2 * np.arange(24)
COLUMNS, HEADER = (TIME, RPM, BAR, CELSIUS), "time [s],speed [rpm],IMEP [bar],oil temperature [degC]"


def assert_is_the_log(log, kind="imep", load=BAR * 1e5):
    np.testing.assert_allclose(
        [log.time, log.speed, log.load, log.temperature], [TIME, RPM * math.pi / 30, load, CELSIUS + 273.15], rtol=1e-6
    )
    assert (log.load_kind, log.warnings) == (kind, [])


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        (HEADER, COLUMNS),
        (HEADER.upper(), COLUMNS),
        ("t,n,imep,T_oil", COLUMNS),
        ("Test 12\n\nZeit,Drehzahl,pmi,Öltemperatur\ns,1/min,bar,°C", COLUMNS),
        ("Time (ms),EngineSpeed,NMEP (kPa),EngineOilTemp (°F)", (TIME * 1e3, RPM, BAR * 100, CELSIUS * 1.8 + 32)),
        (
            "time_min,crank_speed [rad/s],imep_Pa,temperature_K",
            (TIME / 60, RPM / 9.5492966, BAR * 1e5, CELSIUS + 273.15),
        ),
        (
            "Vehicle speed (km/h),Intake air temp (C),Oil pressure (bar),Coolant (C),Torque (Nm)," + HEADER,
            (RPM / 40, CELSIUS - 5, BAR / 2, CELSIUS + 5, BAR * 9, *COLUMNS),
        ),
    ],
)
def test_columns_and_units_are_found_by_their_headings(tmp_path, header, columns):
    assert_is_the_log(read_log(write_text(tmp_path / "log.csv", *columns, header=header)))


def test_every_kind_of_file_gives_the_same_log(tmp_path):
    text = write_text(tmp_path / "log.txt", *COLUMNS, header=HEADER.replace(",", ";"), separator=";")
    text.write_text(text.read_text().replace(".", ",").replace("\n", ";\r\n"), "utf-16")
    notes = [["fuel", "price"], *([n, 2 * n] for n in range(20))]
    book = write_workbook(tmp_path / "log.xlsx", notes=notes, log=[HEADER.split(","), *rows_of(*COLUMNS)])
    by_name = dict(zip(("time_s", "speed_rpm", "imep_bar", "oil_degC"), COLUMNS, strict=True))
    savemat(tmp_path / "log.mat", by_name)
    for source in (text, book, tmp_path / "log.mat", by_name):
        assert_is_the_log(read_log(source))


@pytest.mark.parametrize(
    ("heading", "kind", "factor", "offset"),
    [
        ("BMEP (MPa)", "bmep", 1e6, 0),
        ("Torque (lb-ft)", "torque", 1.355818, 0),
        ("intake_manifold_kPa_abs", "manifold", 1e3, 0),
        ("MAP [psig]", "manifold", 6894.757, 101325),
    ],
)
def test_each_kind_of_load(tmp_path, heading, kind, factor, offset):
    load = BAR * 1e4
    header = HEADER.replace("IMEP [bar]", heading)
    path = write_text(tmp_path / "log.csv", TIME, RPM, (load - offset) / factor, CELSIUS, header=header)
    assert_is_the_log(read_log(path), kind, load)


def test_fuel_cut_is_a_flag_or_no_flow():
    flag = np.arange(24) % 3 == 0
    for heading, values in (("fuel_cut", flag), ("Fuel rate (l/h)", 2.5 * ~flag)):
        assert (read_log({"time": TIME, "rpm": RPM, heading: values}).fuel_cut == flag).all()


@pytest.mark.parametrize(
    ("column", "cell", "message"),
    [
        (1, "stall", "has a gap"),
        (2, None, "has a gap"),
        (0, 1.0, "goes back"),
        (1, -500.0, "outside"),
        (3, 999.0, "outside"),
    ],
)
def test_a_bad_row_is_named(tmp_path, column, cell, message):
    columns = [values.tolist() for values in COLUMNS]
    columns[column][12] = cell
    with pytest.raises(TribocoreError, match=f"line 14: .*{message}"):
        read_log(write_text(tmp_path / "log.csv", *columns, header=HEADER))


@pytest.mark.parametrize(
    ("header", "columns", "advice", "cure"),
    [
        (HEADER.replace("speed [rpm]", "w"), COLUMNS, "--column speed=", {"columns": {"speed": "w"}}),
        (f"{HEADER},speed 2", (*COLUMNS, RPM / 2), "--column speed=2", {"columns": {"speed": 2}}),
        (HEADER.replace(" [s]", ""), (TIME * 1e3, *COLUMNS[1:]), "--unit time=", {"units": {"time": "ms"}}),
        (HEADER.replace(" [bar]", ""), (TIME, RPM, BAR / 10, CELSIUS), "--unit imep=", {"units": {"imep": "MPa"}}),
        (HEADER.replace("degC", "K"), COLUMNS, "--unit temperature=", {"units": {"temperature": "degC"}}),
    ],
)
def test_a_doubt_is_refused_with_the_option_that_settles_it(tmp_path, header, columns, advice, cure):
    path = write_text(tmp_path / "log.csv", *columns, header=header)
    with pytest.raises(TribocoreError, match=advice):
        read_log(path)
    assert_is_the_log(read_log(path, **cure))


def test_a_damaged_first_or_last_row_is_named(tmp_path):
    path = write_text(tmp_path / "log.csv", ["about 0", *TIME], [0, *RPM], header="time [s],speed [rpm]")
    with pytest.raises(TribocoreError, match="Line 2 "):
        read_log(path)
    (warning,) = read_log(write_text(path, TIME, [*RPM[:-1], "stall"], header="time [s],speed [rpm]")).warnings
    assert "Line 25 " in warning


def test_a_pause_is_not_bridged_in_silence():
    (warning,) = read_log({"time": TIME + 600 * (np.arange(24) >= 9), "rpm": RPM}).warnings
    assert "before line 10" in warning


@pytest.mark.parametrize("source", [5, {"time": TIME, "rpm": RPM[:5]}, {"time": [0], "rpm": [900]}, {}])
def test_what_is_no_log_is_refused(source):
    with pytest.raises(TribocoreError):
        read_log(source)


def test_a_load_without_fuel_is_doubted():
    log = {"time [s]": [0, 1, 2], "speed [rpm]": [2000] * 3, "torque [Nm]": [100] * 3, "fuel flow": [0] * 3}
    assert "--column fuel=none" in read_log(log).warnings[0]
    without = read_log(log, {"fuel": "none"})
    assert (without.warnings, without.fuel_cut.any()) == ([], False)

import math

import numpy as np
import pytest
from data_files import rows_of, write_text, write_workbook
from scipy.io import savemat

from tribocore.errors import TribocoreError
from tribocore.files.logs.steady_points import read_steady_points

PARTS = ("rings", "skirt", "pins", "big_end", "main_bearing", "seals", "valve_train", "auxiliaries")
PER_BAR = 16.0  # N m, of a 2 litre four-stroke
RPM, TORQUE = np.array([1000, 2000, 3000, 4000, 5000]), np.array([14.5, 17.25, 21.5, 27.0, 34.75])
OIL, KPA = np.array([88.5, 90, 91, 92.5, 95]), np.array([24.5, 22, 21.5, 23, 25])
COLUMNS, HEADER = (RPM, -TORQUE, OIL, KPA), "speed [rpm],torque [Nm],oil temperature [degC],manifold [kPa]"


def read(source, **options):
    return read_steady_points(source, PER_BAR / 1e5, PARTS, **options)


def assert_is_the_table(points):
    found = [points.speed, points.torque, points.temperature, points.intake_pressure]
    np.testing.assert_allclose(found, [RPM * math.pi / 30, TORQUE, OIL + 273.15, KPA * 1e3], rtol=1e-6)
    assert (points.holds_gas_work, points.stages, points.warnings) == (True, [], [])


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        (HEADER, COLUMNS),
        (HEADER.upper(), (RPM, TORQUE, OIL, KPA)),
        ("Run 12\n\nDrehzahl,Schleppmoment,Öltemperatur,Saugrohrdruck\n1/min,Nm,°C,mbar", (RPM, TORQUE, OIL, 10 * KPA)),
        ("Speed Rpm,Torque N M,Oil Deg C,Manifold K Pa", COLUMNS),
        ("speed_rpm,bmep_bar,oil_sump_degC,intake_manifold_kPa_abs", (RPM, -TORQUE / PER_BAR, OIL, KPA)),
        (
            "Crank speed (rpm),Oil pump pressure (bar),Manifold (degC),Coolant (C),Cam angle (deg),"
            "Torque (lb-ft),Oil (F),MAP (kPa)",
            (RPM, KPA / 6, OIL - 50, OIL - 3, OIL / 4, TORQUE / 1.355818, OIL * 1.8 + 32, KPA),
        ),
    ],
)
def test_columns_and_units_are_found_by_their_headings(tmp_path, header, columns):
    assert_is_the_table(read(write_text(tmp_path / "points.csv", *columns, header=header)))


def test_every_kind_of_file_gives_the_same_points(tmp_path):
    text = write_text(tmp_path / "points.txt", *COLUMNS, header=HEADER.replace(",", ";"), separator=";")
    text.write_text(text.read_text().replace(".", ",").replace("\n", ";\r\n"), "utf-16")
    notes = [["fuel", "price"], *([n, 2 * n] for n in range(20))]
    book = write_workbook(tmp_path / "points.xlsx", notes=notes, points=[HEADER.split(","), *rows_of(*COLUMNS)])
    by_name = dict(zip(("speed_rpm", "torque_Nm", "oil_degC", "manifold_kPa"), COLUMNS, strict=True))
    savemat(tmp_path / "points.mat", by_name)
    for source in (text, book, tmp_path / "points.mat", by_name):
        assert_is_the_table(read(source))


@pytest.mark.parametrize(
    ("loss", "imep"),
    [
        ({"FMEP (kPa)": 100 * TORQUE / PER_BAR}, None),
        ({"friction torque (Nm)": -TORQUE}, None),
        ({"IMEP (bar)": 8, "torque (Nm)": 8 * PER_BAR - TORQUE}, 8e5),
        ({"IMEP (bar)": -0.5, "BMEP (bar)": -0.5 - TORQUE / PER_BAR}, -0.5e5),
        ({"FMEP (bar)": TORQUE / PER_BAR, "BMEP (bar)": 8 - TORQUE / PER_BAR}, 8e5),
    ],
)
def test_friction_alone_holds_no_gas_work(loss, imep):
    points = read({"rpm": RPM, **loss})
    assert points.torque == pytest.approx(TORQUE) and not points.holds_gas_work
    assert points.imep is None if imep is None else points.imep == pytest.approx(imep)


def test_an_fmep_that_is_only_the_motoring_torque_again_holds_the_gas_work():
    assert read({"rpm": RPM, "torque (Nm)": -TORQUE, "FMEP (bar)": TORQUE / PER_BAR}).holds_gas_work


def test_stages_are_known_by_their_parts_and_may_have_gaps():
    gappy = [4, None, None, 8, None]
    stages = {"Crankshaft (kPa)": gappy, "piston rings [Nm]": 3, "oil pump, kPa": gappy, "Water pump (kPa)": 6}
    points = read({"rpm": RPM, "Total (Nm)": TORQUE, **stages})
    assert points.torque == pytest.approx(TORQUE) and not points.holds_gas_work
    assert [stage.parts for stage in points.stages] == [{"main_bearing", "seals"}, {"rings"}, {"auxiliaries"}]
    np.testing.assert_allclose([stage.torque[:2] for stage in points.stages], [[0.64, np.nan], [3, 3], [1.6, np.nan]])


def test_stages_that_make_up_the_engine_need_no_total():
    shares = {"crank": 0.1, "pistons": 0.5, "valve train": 0.25, "auxiliaries": 0.15}
    table = {"rpm": RPM, **{f"{name} (Nm)": share * TORQUE for name, share in shares.items()}}
    assert read(table).torque == pytest.approx(TORQUE)
    del table["crank (Nm)"]
    with pytest.raises(TribocoreError, match="no column that is headed as the whole engine's"):
        read(table)


@pytest.mark.parametrize("row", [0, 2, 4])
@pytest.mark.parametrize(("column", "cell"), [(1, "n/a"), (1, None), (1, 20.0), (0, 0.0), (2, 900.0), (3, -75.0)])
def test_a_bad_row_is_named(tmp_path, row, column, cell):
    columns = [values.tolist() for values in COLUMNS]
    columns[column][row] = cell
    with pytest.raises(TribocoreError, match=f"line {row + 2}: "):
        read(write_text(tmp_path / "points.csv", *columns, header=HEADER))


def test_text_in_a_stage_is_not_taken_for_a_gap(tmp_path):
    path = write_text(tmp_path / "points.csv", *COLUMNS, [3, 4, "5O", 6, 7], header=f"{HEADER},valve train [Nm]")
    with pytest.raises(TribocoreError, match=r"line 4: .*holds text"):
        read(path)


def test_a_brake_torque_above_the_indicated_one_is_named():
    with pytest.raises(TribocoreError, match="line 2: the brake torque"):
        read({"rpm": RPM, "IMEP (bar)": 8, "torque (Nm)": [110, 130, 110, 100, 90]})


@pytest.mark.parametrize(
    ("header", "extra", "advice", "cure"),
    [
        (HEADER.replace("torque", "M"), (), "--column torque=", {"columns": {"torque": "M"}}),
        (HEADER.replace(" [Nm]", ""), (), "--unit torque=", {"units": {"torque": "Nm"}}),
        (f"{HEADER},back pressure [kPa]", (KPA / 10,), "--unit exhaust=", {"columns": {"exhaust": "none"}}),
        (f"{HEADER},without pistons [Nm]", (TORQUE / 2,), "--stage 5=", {"stages": {5: "none"}}),
        (f"{HEADER},stage", ([1, 1, 2, 2, 3],), "--stage 5=none", {"stages": {"stage": "none"}}),
    ],
)
def test_a_doubt_is_refused_with_the_option_that_settles_it(tmp_path, header, extra, advice, cure):
    path = write_text(tmp_path / "points.csv", *COLUMNS, *extra, header=header)
    with pytest.raises(TribocoreError, match=advice):
        read(path)
    assert_is_the_table(read(path, **cure))


def test_an_oil_pressure_is_no_temperature():
    points = read({"speed [rpm]": RPM, "torque [Nm]": TORQUE, "p_oil": KPA / 6, "coolant [C]": OIL})
    assert points.temperature == pytest.approx(OIL + 273.15)


def test_a_motoring_torque_beside_the_friction_is_no_load():
    assert read({"speed [rpm]": RPM, "FMEP [bar]": TORQUE / 30, "motoring torque [Nm]": TORQUE}).imep is None


@pytest.mark.parametrize("heading", ["IMEP_g", "IMEPg", "gross IMEP"])
def test_a_gross_imep_is_refused(heading):
    table = {"speed [rpm]": RPM, "torque [Nm]": TORQUE, f"{heading} [bar]": TORQUE / 8}
    with pytest.raises(TribocoreError, match="is a gross IMEP"):
        read(table)
    assert read(table, columns={"imep": "none"}).holds_gas_work

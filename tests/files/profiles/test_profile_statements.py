"""What a file says about a profile counts before the shape of its columns, and only where it is about the profile."""

import numpy as np
import pytest
from data_files import UM, X, Z, assert_is_the_profile, rows_of, write_text, write_workbook

from tribocore.errors import TribocoreError
from tribocore.files.profiles.reading import read_profile


@pytest.fixture
def read(tmp_path):
    def save_and_read(*columns, header="", separator=",", **options):
        return read_profile(write_text(tmp_path / "z.csv", *columns, header=header, separator=separator), **options)

    return save_and_read


@pytest.mark.parametrize(
    "title",
    [
        "All values in nanometres",
        "ZUnit = nm",
        "Z unit: nm; X unit: mm",
        "Units: nm (z), mm (x)",
        "Einheit: nm\nCutoff [mm]: 0.8",
        "Scan of liner 3 (nm)\nProfile length [mm]: 0.2",
        "[nm]\nOperator: M Smith",
        "Y units: nm",
        "Z1 nm",
    ],
)
def test_a_unit_in_the_title(read, title):
    assert_is_the_profile(read(Z * 1e3, header=title, spacing=0.5 * UM))


@pytest.mark.parametrize(
    "title",
    [
        "Profile length [mm]: 0.2",
        "Stylus force 0.75 mN",
        "Speed: 0.5 mm/s",
        "Profile by M Smith at 3 PM",
        "Groove depth: 2 um",
        "Honing angle study",
        "Liner V",
        "Bore [mm] Stroke [mm]\n86 75\nz",
        "Operator: M. Smith",
        "Max depth,2 um\nAmplitude",
        "Invalid points: 0",
    ],
)
def test_titles_that_state_nothing_about_the_heights(read, title):
    assert_is_the_profile(read(Z, header=title, spacing=0.5 * UM))


@pytest.mark.parametrize("title", ["Gauge (mm) no. 7\nz", "Z scale factor: 0.01", "z [digs]"])
def test_a_title_that_casts_doubt_on_the_unit(read, title):
    assert_is_the_profile(read(Z, header=title, spacing=0.5 * UM), warning="(the file says")


@pytest.mark.parametrize(
    ("header", "x", "z"),
    [
        ("X unit: nm\nZ unit: mm", X * 1e3, Z / 1e3),
        ("Units: nm", X * 1e3, Z * 1e3),
        ("Spacing [um]: 0.5\nx,z", 2 * X + 1, Z),
        ("x,Trace 1\nmm,nm", X / 1e3, Z * 1e3),
        ("x [10^-6 m],z [0.1 nm]", X, Z * 1e4),
        ("x [cm],z [pm]", X / 1e4, Z * 1e6),
    ],
)
def test_units_of_two_columns(read, header, x, z):
    assert_is_the_profile(read(x, z, header=header))


@pytest.mark.parametrize("header", ["x [um],z [V]", "x [um],Friction [N]", "Units: mV\nx [um],z"])
def test_a_signal_is_no_height(read, header):
    with pytest.raises(TribocoreError, match="no height"):
        read(X, Z, header=header)


@pytest.mark.parametrize("header", ["Time [s],X [um],Value", "t,x,z", "Elapsed time,Position,h", "Clock (ms),a,b"])
@pytest.mark.parametrize("column", [None, 3])
def test_time_is_no_position(read, header, column):
    assert_is_the_profile(read(X * 3, X, Z, header=header, column=column))


def test_time_alone_gives_no_spacing(read):
    with pytest.raises(TribocoreError, match=r"is a time, and no position.*--spacing"):
        read(X / 100, Z, header="Time [s],Z [um]")
    assert_is_the_profile(read(X / 100, Z, header="Time [s],Z [um]", spacing=0.5 * UM))


def test_heights_on_a_slope_so_steep_that_they_only_rise(read):
    profile = read(X, Z + X, np.cos(X), header="x,height,intensity")
    np.testing.assert_allclose(profile.heights, (Z + X) * UM, rtol=1e-7)


def test_two_unlabelled_axes(read):
    assert_is_the_profile(read(X, X * 3, Z, column=3), warning="could hold them as well")
    assert_is_the_profile(read(np.arange(400), X, Z, column=3))


@pytest.mark.parametrize(
    "header",
    [
        "x,DEPTH_UM",
        "x,Riefentiefe",
        "x,Wear depth below top",
        "x,z (positive down)",
        "Positive values point into the material\nx,z",
    ],
)
def test_depths_are_inverted(read, header):
    assert_is_the_profile(read(X, -Z, header=header), warning="are inverted")


def test_depths_that_are_no_inverted_heights(read):
    assert_is_the_profile(read(X, Z, header="Depth [um],Height [um]"))
    signed = read(X, Z - 5, header="x,depth")
    np.testing.assert_allclose(signed.heights, (Z - 5) * UM)
    assert "no number is positive" in signed.warnings[0]


@pytest.mark.parametrize(
    ("heading", "good", "bad"),
    [("Valid", 1, 0), ("is_valid", "True", "False"), ("outlier", None, "x"), ("Flag", 0, 1), ("Status", "OK", "NG")],
)
def test_flagged_points_are_a_gap_or_are_trimmed(read, heading, good, bad):
    header, lost = f"x,z,{heading}", (X >= 100) & (X < 102)
    with pytest.raises(TribocoreError, match=r"line 202: .*not valid \(4 in all"):
        read(X, np.where(lost, 0, Z), [bad if each else good for each in lost], header=header)
    assert_is_the_profile(read(np.arange(-2, 400) / 2, [9, 9, *Z], [bad] * 2 + [good] * 400, header=header))


def test_a_vague_flag_on_sound_points_only_warns(read):
    assert_is_the_profile(read(X, Z, (X > 150) * 1, header="x,z,status"), warning="marks 99 point(s), from line 303")


def test_a_flag_without_a_heading_warns(read):
    lost = (X >= 100) & (X < 102)
    assert "column 3 is 0 there" in read(X, np.where(lost, -9, Z), 1 - lost, column=2).warnings[0]


def test_a_title_that_ends_in_a_unit(read):
    assert_is_the_profile(read(X, Z * 1e3, header="Liner 3 (nm)\nx,z"), warning="taken as nm")


def test_a_marker_that_the_title_names(read):
    with pytest.raises(TribocoreError, match=r"line 203: .*not valid \(1 in all"):
        read(X, np.where(X == 100, -99, Z), header="Invalid value: -99\nx,z")


@pytest.mark.parametrize("length", [3, 100, 300, 398, 399, 401, 900])
@pytest.mark.parametrize("kind", [",", " ", "xlsx"])
def test_a_side_table_of_any_length(tmp_path, kind, length):
    side = [np.linspace(0, 100, length), np.linspace(1, 2, length) ** 3]
    for columns, number in (([*side, X, Z], 4), ([X, Z, *side], 2)):
        if kind == "xlsx":
            path = write_workbook(tmp_path / "z.xlsx", Result=rows_of(*columns))
        else:
            path = write_text(tmp_path / "z.txt", *columns, separator=kind)
        assert_is_the_profile(read_profile(path, column=number))
        assert_is_the_profile(read_profile(path))


def test_a_side_table_in_columns_of_fixed_width(tmp_path):
    rows = rows_of(np.arange(120.0), np.arange(120.0) ** 2, X, Z)
    (tmp_path / "z.txt").write_text("\n".join("".join(f"{'' if v is None else v:>12}" for v in row) for row in rows))
    assert_is_the_profile(read_profile(tmp_path / "z.txt", column=4))


def test_neighbours_that_start_lower_or_hold_text(read):
    assert_is_the_profile(read(X, Z, [None] * 30 + [*Z[30:-30]], header="x,primary,roughness", column=2))
    assert_is_the_profile(read([None] * 4 + [*np.cos(np.arange(900))], X, Z, column=3))
    assert_is_the_profile(read(["Ra", "Rq", "Rz"], [0.2, 0.3, 1.1], X, Z, header=",,x,z"))
    assert_is_the_profile(read(np.arange(120), Z, column=2, spacing=0.5 * UM))


def test_sheets(tmp_path):
    curve = rows_of(np.arange(1000), np.linspace(-1, 1, 1000) ** 3)
    assert_is_the_profile(read_profile(write_workbook(tmp_path / "a.xlsx", Abbott=curve, Scan=rows_of(X, Z))))
    path = write_workbook(tmp_path / "b.xlsx", New=rows_of(X, 2 * Z), Worn=rows_of(X, Z))
    with pytest.raises(TribocoreError, match=r"'New', 'Worn'.*--sheet"):
        read_profile(path)
    assert_is_the_profile(read_profile(path, sheet="Worn"))

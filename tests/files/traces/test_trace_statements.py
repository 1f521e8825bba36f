"""What a file says about a trace counts before the shape of its columns, and only where it is about the trace."""

import math

import numpy as np
import pytest
from data_files import CYCLE, assert_is_the_cycle, bars, rows_of, write_text, write_workbook
from scipy.io import savemat

from tribocore.errors import TribocoreError
from tribocore.files.traces.reading import read_trace

P = bars(CYCLE)
MOTORED = bars(CYCLE, burn=0)
SCALED = [0.98 * P, P, 1.02 * P]


@pytest.fixture
def read(tmp_path):
    def save_and_read(*columns, header="", separator=",", **options):
        return read_trace(write_text(tmp_path / "p.csv", *columns, header=header, separator=separator), **options)

    return save_and_read


@pytest.mark.parametrize(
    "header",
    [
        "CA,Pressure (mV)",
        "CA,p_cyl_V",
        "CA,Pressure in volts",
        "CA,Gas force [kN]",
        "CA,PRESSURE [KN]",
        "CA,Voltage",
        "CA,Cylinder force",
        "Angle,PCYL\ndeg,V\nencoder,piezo",
        "CA,Cyl 1\ndeg,V",
        "CA,Signal\ndeg,N",
        "CA,p / V",
        "CA,Piezo [pC]",
        "Units: V\nCA,p",
        "Cylinder pressure in V",
    ],
)
def test_a_sensors_signal_is_no_pressure(read, header):
    with pytest.raises(TribocoreError, match=r"no pressure.*--gain"):
        read(CYCLE, P, header=header)


@pytest.mark.parametrize("heading", ["T [K]", "Volume", "dp [bar/deg]", "Lift [mm]"])
def test_other_quantities_are_no_pressure(read, heading):
    with pytest.raises(TribocoreError, match=r"no pressure.*--column"):
        read(CYCLE, P, header=f"CA,{heading}")


@pytest.mark.parametrize(
    "header",
    [
        "CA,Pc",
        "CA,Cylinder pressure (Pc)",
        "CA,Max torque",
        "CA,Pressure 1500 rpm",
        "CA,Pressure (a)",
        "CA,Cylinder N",
        "CA,Pressure (s)",
        "Speed,1500 rpm",
        "Supply 12 V\nCA,p",
        "Rail pressure in MPa\nCA,p",
        "Pressure [kPa]: 101\nCA,p",
        "Spark angle 20 deg BTDC\nCA,p",
        "CA (-BTDC +ATDC),p",
        "Firing TDC at 0\nCA,p",
    ],
)
def test_words_that_state_nothing_about_the_trace(read, header):
    assert_is_the_cycle(read(CYCLE, P, header=header))


@pytest.mark.parametrize(
    ("heading", "per_bar", "gain"),
    [
        ("p [V]", 0.05, 20e5),
        ("p [mV]", 50, "20 bar/V"),
        ("p [V]", 0.05, "50mV/bar"),
        ("p [V]", -0.05, "-2 MPa/V"),
        ("p [pC]", 16, "16 pC/bar"),
        ("F [kN]", 0.5, "2 bar/kN"),
        ("", 0.05, "20 bar/V"),
    ],
)
def test_gains(read, heading, per_bar, gain):
    assert_is_the_cycle(read(CYCLE, np.cos(CYCLE), P * per_bar, header=heading and f"CA,x,{heading}", gain=gain))


@pytest.mark.parametrize(
    ("heading", "options", "message"),
    [
        ("p [bar]", {"gain": "20 bar/V"}, "in bar already"),
        ("p [pC]", {"gain": "20 bar/V"}, "is a charge, and --gain is for V"),
        ("p [V]", {"gain": "20 bar"}, "Write it as in 20bar/V"),
        ("p [V]", {"gain": 0}, "Write it as in 20bar/V"),
        ("p [V]", {"gain": 20}, "no engine has.*--gain"),
        ("p [V]", {"gain": 1e5, "pressure_unit": "bar"}, "Leave out --pressure-unit"),
    ],
)
def test_gains_that_do_not_fit(read, heading, options, message):
    with pytest.raises(TribocoreError, match=message):
        read(CYCLE, P, header=f"CA,{heading}", **options)


def test_volts_somewhere_in_the_title_warn(read):
    assert_is_the_cycle(read(CYCLE, P, header="Channel 1 was recorded in volts\nCA,p"), warning="give --gain")


def test_a_unit_given_over_volts_warns(read):
    assert_is_the_cycle(read(CYCLE, P / 10, header="CA,p [V]", pressure_unit="MPa"), warning="give --gain")


def test_a_pressure_wins_over_its_raw_signal(read):
    assert_is_the_cycle(read(CYCLE, P / 20, P, header="CA,Cylinder pressure [V],Scaled [bar]"))
    with pytest.raises(TribocoreError, match=r"column 2 .*--gain"):
        read(CYCLE, P / 20, 1 + 9 * (abs(CYCLE) < 5), header="CA,p [V],Marker")


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("CA,p [10^5 Pa]", P),
        ("CA,p [x100 kPa]", P),
        ("CA,p [kg/cm2]", P / 0.980665),
        ("CA,Gauge pressure [bar]", P - 1.01325),
        ("CA,p [bar rel]", P - 1.01325),
    ],
)
def test_stated_units(read, header, values):
    assert_is_the_cycle(read(CYCLE, values, header=header))


def test_a_unit_in_a_title_counts_even_if_another_fits_better(read):
    assert read(CYCLE, P, header="Pressure unit: MPa\nCA,p").peak_pressure == pytest.approx(1e6 * P.max())
    assert_is_the_cycle(read(CYCLE, P, header="CA,p [furlongs]"), warning="unknown unit [furlongs]")


@pytest.mark.parametrize(
    "header",
    [
        "CA,1000,2000,3000",
        ",1000,2000,3000",
        "0,1000,2000,3000",
        ",0.9,1.0,1.1",
        "CA,p 1500 rpm,p 2500 rpm,p 3500 rpm",
        "CA,25 %,50 %,75 %",
        "CA,Load 1,Load 2,Load 3",
        "CA,IMEP 2 bar,IMEP 3 bar,IMEP 4 bar",
        "Speed,1500,2500,3500\nCA,p [bar],p [bar],p [bar]",
        ",Idle,Cruise,Full\nCA,p [bar],p [bar],p [bar]",
        "CA,p [bar],,\n,1500,2500,3500\n,4,6,8",
    ],
)
def test_cases_are_not_averaged(read, header):
    with pytest.raises(TribocoreError, match=r"not cycles.*--column"):
        read(CYCLE, *SCALED, header=header)
    assert_is_the_cycle(read(CYCLE, *SCALED, header=header, column=3))


@pytest.mark.parametrize(
    "header",
    [
        ",1,2,3",
        ",101,102,103",
        "CA,pressure,pressure.1,pressure.2",
        "CA,Cycle 10,Cycle 20,Cycle 30",
        "CA,Full load 1,Full load 2,Full load 3",
        "CA,cyl1_001,cyl1_002,cyl1_003",
        "CA,1500 rpm 1,1500 rpm 2,1500 rpm 3",
        "IMEP,5.1,5.6,4.9\nCA,p,p,p",
        "Speed,1500,1502,1499\nCA,p,p,p",
        "Bore,86,Stroke,75\nCA,p,p,p",
    ],
)
def test_cycles_are_averaged(read, header):
    assert_is_the_cycle(read(CYCLE, *SCALED, header=header), cycles=3)


@pytest.mark.parametrize(
    "header", ["p_cyl motoring,Firing", "Zylinderdruck geschleppt [bar],gefeuert [bar]", "p_mot,p"]
)
def test_the_fired_column_wins(read, header):
    assert_is_the_cycle(read(CYCLE, MOTORED, P, header=f"CA,{header}"))


def test_a_higher_pressure_under_a_vaguer_heading_needs_a_choice(read):
    with pytest.raises(TribocoreError, match="--column"):
        read(CYCLE, MOTORED, P, header="CA,Pcyl [bar],With combustion [bar]")
    assert_is_the_cycle(read(CYCLE, MOTORED, header="CA,Pcyl motored"), burn=0)


@pytest.mark.parametrize("header", ["°BTDC,p", "CA,p\ndeg bTDC,bar", "°KW v. OT,p", "Angles are before TDC\nCA,p"])
@pytest.mark.parametrize("order", [1, -1])
def test_angles_before_tdc(read, header, order):
    assert_is_the_cycle(read(-CYCLE[::order], P[::order], header=header))
    assert_is_the_cycle(read(100 - CYCLE[::order], P[::order], header=header, tdc=math.radians(100)))


def test_a_cycle_that_would_run_backwards(read):
    assert_is_the_cycle(read(CYCLE, P, header="deg BTDC,p"), warning="taken as after TDC")
    assert "ran backwards" in read(-CYCLE, P).warnings[0]


def test_a_tdc_in_the_title_is_not_passed_over(read):
    assert "give --tdc" in read(CYCLE + 375, P, header="TDC at 375 deg\nCA,p").warnings[0]


@pytest.mark.parametrize(("heading", "good", "bad"), [("valid", 1, 0), ("error", 0, 3), ("OK", "TRUE", "FALSE")])
def test_flagged_samples_are_a_gap(read, heading, good, bad):
    assert_is_the_cycle(read(CYCLE, P, [good] * 720, header=f"CA,p,{heading}"))
    with pytest.raises(TribocoreError, match=r"line 402: .*not valid \(2 in all"):
        read(CYCLE, P, [good] * 400 + [bad] * 2 + [good] * 318, header=f"CA,p,{heading}")


@pytest.mark.parametrize("separator", [",", "\t", " "])
@pytest.mark.parametrize("length", [5, 500, 719, 722, 1500, 3000])
@pytest.mark.parametrize("place", [0, 2])
def test_a_neighbour_of_any_length(read, place, length, separator):
    columns, names = [CYCLE, P], ["CA", "p"]
    columns.insert(place, 4 + np.sin(np.arange(length) / 50))
    names.insert(place, "lift")
    trace = read(*columns, header=separator.join(names), separator=separator)
    assert_is_the_cycle(trace)
    assert len(trace.angle) == 720


def test_each_table_on_a_sheet_has_its_own_angles(read):
    fine = np.arange(0, 720, 0.5)
    assert_is_the_cycle(read(fine, bars(fine - 360, burn=0), CYCLE, P, column=4))
    assert_is_the_cycle(read(CYCLE + 20, MOTORED, CYCLE, P, header="CA,a,CA,b", column="b"))
    assert_is_the_cycle(read(np.arange(-360.0, 900), P))


def test_figures_under_one_column_cut_no_other(read):
    assert_is_the_cycle(read(CYCLE, [*SCALED[0], 3, 4, 5], *SCALED[1:]), cycles=3)


def test_an_incomplete_last_column_is_left_out(read):
    assert_is_the_cycle(read(CYCLE, *SCALED, P[:500]), cycles=3)


@pytest.mark.parametrize("separator", ", ")
@pytest.mark.parametrize("row", [0, 3, 50, 179])
@pytest.mark.parametrize(("column", "text"), [(0, "about 3"), (0, "oops"), (1, "oops")])
def test_a_cell_of_text_is_named_by_its_line(read, column, text, row, separator):
    columns = [CYCLE[::4].tolist(), P[::4].tolist()]
    columns[column][row] = text
    with pytest.raises(TribocoreError, match=rf"line {row + 2}\b"):
        read(*columns, header=f"CA{separator}p", separator=separator)


@pytest.mark.parametrize("count", [3, 15, 30, 300])
@pytest.mark.parametrize("corner", [None, "Angle", "Cycle", ""])
def test_cycles_in_rows(read, count, corner):
    block = np.vstack([CYCLE[::3], np.outer(np.linspace(0.98, 1.02, count), P[::3])])
    names = [f"Cycle {i + 1}" for i in range(count)] if corner == "Angle" else list(range(1, count + 1))
    assert_is_the_cycle(read(*([] if corner is None else [[corner, *names]]), *block.T), cycles=count)


def test_the_labels_of_rows_count_as_headings(read):
    with pytest.raises(TribocoreError, match="--gain"):
        read(["Angle", "Pressure [V]"], *np.column_stack([CYCLE, P]))
    with pytest.raises(TribocoreError, match="not cycles"):
        read(["rpm", 1000, 2000, 3000], *np.column_stack([CYCLE, *SCALED]))


def test_sheets(tmp_path):
    fired, notes = [["CA", "p"], *rows_of(CYCLE, P)], [["Bore", 86]] * 30
    lift = [["CA", "Lift [mm]"], *rows_of(np.arange(2000), bars(np.arange(2000.0)))]
    assert_is_the_cycle(read_trace(write_workbook(tmp_path / "a.xlsx", Notes=notes, Lift=lift, A=fired, Copy=fired)))
    path = write_workbook(tmp_path / "b.xlsx", Fine=rows_of(CYCLE, MOTORED, CYCLE), Volts=[["CA", "p [V]"], *fired[1:]])
    with pytest.raises(TribocoreError, match=r"'Fine', 'Volts'.*--sheet"):
        read_trace(path)
    for sheet in ("volts", 2, "2"):
        assert_is_the_cycle(read_trace(path, sheet=sheet, gain=1e5))
    with pytest.raises(TribocoreError, match=r"names no sheet.*'Fine', 'Volts'"):
        read_trace(path, sheet="Coarse")
    with pytest.raises(TribocoreError, match="has no sheets"):
        read_trace(write_text(tmp_path / "p.csv", CYCLE, P), sheet=1)


def test_a_longer_matlab_variable_is_passed_over(tmp_path):
    savemat(tmp_path / "p.mat", {"lift": np.sin(np.arange(5000.0)), "angle": CYCLE, "p": P})
    assert_is_the_cycle(read_trace(tmp_path / "p.mat"))

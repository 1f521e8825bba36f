import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from tribocore.errors import TribocoreError
from tribocore.files.tables.reading import read_table
from tribocore.files.tables.refusals import SIZE_LIMIT

VALUES = np.column_stack([np.arange(40) * 0.5 - 3, np.round(50 * np.sin(np.arange(40.0)), 2)])


def lines(separator=",", decimal=".", quote=""):
    return [separator.join(f"{quote}{v:g}{quote}".replace(".", decimal) for v in row) for row in VALUES]


@pytest.fixture
def read(tmp_path):
    def save_and_read(rows, encoding="utf-8", end="\n"):
        path = tmp_path / "table.csv"
        path.write_bytes(end.join(rows).encode(encoding))
        return read_table(path)

    return save_and_read


@pytest.mark.parametrize("decimal", ".,")
@pytest.mark.parametrize("separator", [",", ";", "\t", " ", "    ", "; ", "|"])
def test_separators_and_decimal_marks(read, separator, decimal):
    quote = '"' if separator == decimal else ""
    table = read([f"x [mm]{separator}z [um]", *lines(separator, decimal, quote)])
    np.testing.assert_array_equal(table.values, VALUES)
    assert table.headings == ["x [mm]", "z [um]"]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_ends(read, encoding, end):
    table = read(["Winkel °,Höhe µm", *lines()], encoding, end)
    np.testing.assert_array_equal(table.values, VALUES)
    assert table.headings == ["Winkel °", "Höhe µm"]
    assert table.lines[-1] == 41


def test_titles_units_blank_rows_and_footers(read):
    rows = [f"{row};;" for row in lines(";")]
    table = read(["Test 12", "Speed;1500", "", "x;z", "mm;um", *rows[:9], ";;;", "", *rows[9:], "Mean;3", "END"])
    np.testing.assert_array_equal(table.values, VALUES)
    assert table.headings == ["x mm", "z um"]
    assert table.preamble[:2] == ["Test 12", "Speed 1500"]


def test_a_comma_in_a_line_of_digits(read):
    assert read([f"{i},{100 + i}" for i in range(50)]).values.shape == (50, 2)
    assert read([f"{i % 3},{100 + i}" for i in range(50)]).values[4] == [1.104]


@pytest.mark.parametrize("mark", ",.")
def test_thousands(read, mark):
    numbers = np.arange(100, 6000, 50)
    table = read([f"{i}\t{n:,}".replace(",", mark) for i, n in enumerate(numbers)])
    np.testing.assert_array_equal(table.column(1), numbers)


@pytest.mark.parametrize("cell", ["", "NaN", "#N/A", "oops", "1e38"])
def test_a_gap_names_its_line(read, cell):
    rows = lines()
    rows[20] = f"7,{cell}"
    with pytest.raises(TribocoreError, match=r"line 23: column 2 \('z'\) has a gap"):
        read(["x,z", "", *rows]).column(1)


@pytest.mark.parametrize("cell", ["", "n/a", "(3)", "3x"])
def test_a_damaged_first_row_is_no_heading(read, cell):
    with pytest.raises(TribocoreError, match=r"line 2: column 1 \('x'\) has a gap"):
        read(["x,z", f"{cell},0.5", *lines()]).column(0)


def test_a_column_of_unreadable_numbers_is_not_dropped(read):
    with pytest.raises(TribocoreError, match="column 2 holds text such as"):
        read([f"{row} bar" for row in lines(";")])


def test_an_axis_with_the_other_decimal_mark_is_not_dropped(read):
    with pytest.raises(TribocoreError, match=r"column 1 holds text such as '20\.5'"):
        read([f"{i}.5;{i},25;{i},75" for i in range(40)])


def test_full_width_digits(read):
    assert read(["\uff0d\uff13\uff0e\uff15,1", *lines()]).values[0, 0] == -3.5


def test_line_breaks_in_quoted_headings(read):
    table = read(['"x\n[mm]","z\n[um]"', *lines()])
    assert (table.headings, table.lines[0]) == (["x [mm]", "z [um]"], 4)


def test_a_file_of_many_blocks_keeps_every_row(read):
    table = read([f"{i};{i},25" if i != 150_000 else f"{i};" for i in range(200_000)])
    np.testing.assert_array_equal(table.column(0), np.arange(200_000))
    with pytest.raises(TribocoreError, match="line 150001"):
        table.column(1)


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes", 1])
    sheet = book.create_sheet("Data")
    for row in [["A title"], [], ["x", "z"], *VALUES.tolist()]:
        sheet.append(row)
    book.save(tmp_path / "table.xlsx")
    table = read_table(tmp_path / "table.xlsx")
    np.testing.assert_array_equal(table.values, VALUES)
    assert table.headings == ["x", "z"]


@pytest.mark.parametrize(
    "variables",
    [
        {"data": VALUES},
        {"data": VALUES.T},
        {"x": VALUES[:, 0], "z": VALUES[:, 1:], "speed": 3.0},
        {"run": {"x": VALUES[:, 0], "z": VALUES[:, 1]}},
    ],
)
def test_matlab(tmp_path, variables):
    savemat(tmp_path / "table.mat", variables)
    np.testing.assert_array_equal(read_table(tmp_path / "table.mat").upright().values, VALUES)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"only words\nhere", "no table of numbers"),
        (bytes(range(256)) * 9, "binary file"),
        (b"PK\x03\x04 cut short", "as a workbook"),
        (b"MATLAB 5.0 cut short", "as a MATLAB file"),
        (b"MATLAB 7.3".ljust(124) + b"\x00\x02IM", "-v7"),
        (b"\x1f\x8b\x08" + bytes(range(200)), "compressed file. Unpack"),
        (b"<?xml version='1.0'?><a><p x='1' z='2'/></a>", "is XML"),
        (b"<html><table><tr><td>1<td>2</table></html>", "XML or HTML"),
    ],
    ids=range(9),
)
def test_unreadable_files(tmp_path, content, message):
    (tmp_path / "bad").write_bytes(content)
    with pytest.raises(TribocoreError, match=message):
        read_table(tmp_path / "bad")


def test_a_matlab_file_that_crashes_scipy(tmp_path):
    savemat(tmp_path / "z.mat", {"z": np.arange(30.0)})
    content = bytearray((tmp_path / "z.mat").read_bytes())
    content[176] = 99  # the type of the array's numbers
    (tmp_path / "z.mat").write_bytes(content)
    with pytest.raises(TribocoreError, match="as a MATLAB file"):
        read_table(tmp_path / "z.mat")


def test_missing_and_oversized_files(tmp_path):
    with pytest.raises(TribocoreError, match="does not exist"):
        read_table(tmp_path / "absent.csv")
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(SIZE_LIMIT + 1)
    with pytest.raises(TribocoreError, match=r"limit .* 500 MB"):
        read_table(tmp_path / "huge.csv")
    (tmp_path / "huge.csv").unlink()

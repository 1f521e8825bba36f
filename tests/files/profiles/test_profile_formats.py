"""A file is recognised before it is read: areal maps, instruments' layouts, and XML."""

import zipfile

import numpy as np
import pytest
from data_files import UM, X, Z, assert_is_the_profile, prf_bytes, rows_of, smd_bytes, write_text, write_workbook
from scipy.io import savemat

from tribocore.errors import TribocoreError
from tribocore.files.profiles.reading import read_profile
from tribocore.files.profiles.source import read_surface
from tribocore.files.traces.reading import read_trace

Y = np.arange(21) * 2.0
MAP = np.outer(1 + (Y - 20) / 50, Z)  # its middle line is the profile
POINTS = np.column_stack([np.tile(X, 21), np.repeat(Y, 400), MAP.ravel()])


@pytest.fixture
def path(tmp_path):
    return tmp_path / "surface.txt"


class TestMaps:
    @pytest.mark.parametrize(
        "order",
        [
            np.arange(8400),
            np.arange(8400).reshape(21, 400).T.ravel(),
            np.lexsort([POINTS[:, 0] * np.cos(np.pi * POINTS[:, 1] / 2), POINTS[:, 1]]),
            np.random.default_rng(1).permutation(8400),
        ],
        ids=["along x", "along y", "to and fro", "shuffled"],
    )
    def test_a_list_in_any_order(self, path, order):
        write_text(path, *POINTS[order].T)
        np.testing.assert_allclose(read_surface(path).heights, MAP, rtol=1e-8)
        for column in (None, 3):
            assert_is_the_profile(read_profile(path, column=column))

    def test_a_list_with_headings_and_further_columns(self, path):
        x, y, z = POINTS.T
        write_text(path, np.arange(8400), y / 1e3, x / 1e3, z * 1e3, z**2, header="n,Y [mm],X [mm],Z [nm],Intensity")
        assert_is_the_profile(read_profile(path))
        assert_is_the_profile(read_profile(write_text(path, y, x, z)))  # too short along x
        assert_is_the_profile(read_profile(write_text(path, X, 0 * X + 3, Z)))  # one line is no map

    def test_lines_on_no_grid_are_not_joined(self, path):
        shaken = POINTS + np.random.default_rng(1).normal(0, 0.01, POINTS.shape) * [1, 0, 0]
        for columns in (shaken.T, POINTS.T[::2]):
            for options in ({}, {"column": len(columns), "spacing": UM}):
                with pytest.raises(TribocoreError, match=r"line 401: .*areal map"):
                    read_profile(write_text(path, *columns), **options)

    def test_the_number_of_a_line_is_no_position(self, path):
        with pytest.raises(TribocoreError, match="--spacing"):
            read_profile(write_text(path, *POINTS.T[1:]))
        assert "areal map" in read_profile(path, spacing=UM).warnings[0]

    @pytest.mark.parametrize("corner", [None, 0, "y/x"])
    def test_a_matrix_with_its_coordinates(self, path, corner):
        assert_is_the_profile(read_profile(write_text(path, [corner, *Y], *np.vstack([X, MAP]).T)))

    def test_a_matrix_without(self, path, tmp_path):
        assert_is_the_profile(read_profile(write_text(path, *MAP[8:13].T, header="# Width: 0.2 mm", separator="\t")))
        with pytest.raises(TribocoreError, match=r"is an areal map.*--spacing"):
            read_profile(write_text(path, *MAP.T))
        assert_is_the_profile(read_profile(path, spacing=0.5 * UM))
        savemat(tmp_path / "z.mat", {"z": MAP})
        assert_is_the_profile(read_profile(tmp_path / "z.mat", spacing=0.5 * UM))

    def test_profiles_side_by_side_need_a_choice(self, path):
        for columns in ([*MAP], [X, *MAP]):
            with pytest.raises(TribocoreError, match=r"areal map.*--column"):
                read_profile(write_text(path, *columns))
            assert_is_the_profile(read_profile(path, column=len(columns) - 10, spacing=0.5 * UM))


class TestStylusLayouts:
    @pytest.mark.parametrize(
        "content",
        [
            smd_bytes(),
            smd_bytes(modulus=65536),
            smd_bytes(Z * 1e5, "CX I 400 um 1.0E-001 D 5.0E+000", "CZ A 400 nm 1.0E-002 L"),
            prf_bytes(),
        ],
        ids=range(4),
    )
    def test_they_need_no_option(self, path, content):
        path.write_bytes(content)
        assert_is_the_profile(read_profile(path))
        with pytest.raises(TribocoreError, match=r"is a profile in the (SMD|PRF) layout"):
            read_trace(path)

    def test_a_changed_byte_shows_in_the_checksum(self, path):
        path.write_bytes(smd_bytes().replace(b"May", b"Mai"))
        assert_is_the_profile(read_profile(path), warning="checksum")

    @pytest.mark.parametrize(
        ("content", "message"),
        [
            (smd_bytes()[:2000], "SMD.*cut short"),
            (smd_bytes(Z[1:]), "SMD.*399 numbers, and its header says 400"),
            (smd_bytes(x="CX A 400 mm 1.0e0 D"), "SMD.*even steps"),
            (smd_bytes(z="CY I 3 mm 1 D 1\r\nCZ A 400 um 1 D"), "SMD.*only a profile"),
            (prf_bytes(spacing="COMMENT none"), "PRF.*SPACING"),
        ],
        ids=range(5),
    )
    def test_other_forms_are_refused_by_name(self, path, content, message):
        path.write_bytes(content)
        with pytest.raises(TribocoreError, match=message):
            read_profile(path)


class TestXml:
    @pytest.mark.parametrize("separator", ["\n", " ", ", "])
    def test_one_list_of_numbers(self, path, separator):
        numbers = separator.join(f"{z:.6g}" for z in Z * 1e3)
        path.write_text(f'<scan><spacing unit="um">0.5</spacing><z unit="nm">{numbers}</z></scan>')
        assert_is_the_profile(read_profile(path), warning="The file is XML")

    @pytest.mark.parametrize("form", ["<a><x>{0}</x><z>{0}</z></a>", "<?xml version='1.0'?><a>\n{0}\n"])
    def test_any_other_is_refused(self, path, form):
        path.write_text(form.format("\n".join(map(str, Z))))
        with pytest.raises(TribocoreError, match="is XML"):
            read_profile(path, spacing=UM)

    def test_a_table_under_a_header_of_tags(self, path):
        assert_is_the_profile(read_profile(write_text(path, X, Z, header="<Header>\n<Part>7</Part>\n</Header>\nx,z")))


class TestInstruments:
    @pytest.fixture
    def surface(self):
        library = pytest.importorskip("SurfaceTopography")
        return library.Topography(np.column_stack([2 * Z, Z, 3 * Z]), (200, 1.5), unit="um")

    @pytest.mark.parametrize("suffix", ["", "txt"])
    @pytest.mark.parametrize("writer", ["x3p", "gwy"])
    def test_the_content_decides(self, tmp_path, surface, writer, suffix):
        getattr(surface, f"to_{writer}")(str(path := tmp_path / f"z.{suffix or writer}"))
        assert_is_the_profile(read_profile(path))

    def test_an_archive_that_was_zipped_again(self, tmp_path, surface):
        surface.to_x3p(str(tmp_path / "z.x3p"))
        with zipfile.ZipFile(tmp_path / "z.x3p") as old, zipfile.ZipFile(tmp_path / "z.zip", "w") as new:
            new.writestr("__MACOSX/a/._main.xml", "")
            for name in old.namelist():
                new.writestr(f"a/b/{name}", old.read(name))
        assert_is_the_profile(read_profile(tmp_path / "z.zip"))

    @pytest.mark.usefixtures("surface")
    def test_a_format_without_units(self, tmp_path):
        np.save(tmp_path / "z.npy", MAP.T)
        with pytest.raises(TribocoreError, match="--spacing"):
            read_profile(tmp_path / "z.npy")
        assert_is_the_profile(read_profile(tmp_path / "z.npy", spacing=0.5 * UM))

    @pytest.mark.usefixtures("surface")
    def test_a_mitutoyo_workbook(self, tmp_path):
        data = rows_of(["Ra 200 nm"], [], X[:100], X[:100] ** 2, (X + 0.5) / 1e3, Z * 1e3)
        certificate = rows_of([], [], [], [], [None, "1-May-2020", *[None] * 45, "0.8mm"])
        assert_is_the_profile(read_profile(write_workbook(tmp_path / "z.xlsx", DATA=data, Certificate=certificate)))

    @pytest.mark.usefixtures("surface")
    def test_what_no_reader_knows(self, path):
        path.write_bytes(np.random.default_rng(1).bytes(2 * 40 * 40))  # the size of a square of 16-bit heights
        with pytest.raises(TribocoreError, match="binary file of an unknown kind"):
            read_profile(path)
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("z.csv", "1,2")
        with pytest.raises(TribocoreError, match=r"zip archive.*Unpack"):
            read_profile(path)

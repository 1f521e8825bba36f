import numpy as np
import pytest
from data_files import rows_of, write_text, write_workbook

from tribocore.errors import TribocoreError
from tribocore.files.ehl_film import read_film

X, FILM = np.arange(-10.0, 10.0), 200 + np.arange(20) / 4


def saved(folder, heading, *columns, separator=","):
    path = folder / "film.csv"
    rows = [separator.join(map(str, row)) for row in zip(*columns, strict=True)]
    path.write_text("\n".join([heading, *rows]), "utf-8")
    return path


@pytest.mark.parametrize(
    "heading",
    ["x (um),film (nm)", "X [µm],Film thickness [nm]", "x_um,h_nm", "x/um,h/nm", "X (UM),H (NM)", "x,h\num,nm"],
)
def test_headings(tmp_path, heading):
    measured = read_film(saved(tmp_path, heading, X, FILM))
    np.testing.assert_allclose([measured.x * 1e6, measured.film * 1e9], [X, FILM])
    assert measured.y is measured.time is measured.speed is None


def test_columns_in_any_order_with_units_given(tmp_path):
    path = saved(tmp_path, "h;temperature;t (ms);y;x", FILM, X, 0 * X + 2, -X, X, separator=";")
    measured = read_film(path, length_unit="mm", film_unit="um")
    np.testing.assert_allclose([measured.x * 1e3, measured.y * 1e3, measured.film * 1e6], [X, -X, FILM])
    np.testing.assert_allclose(measured.time, 2e-3)


def test_points_without_a_film_are_left_out(tmp_path):
    measured = read_film(saved(tmp_path, "x (um),h (nm)", X, np.where(X == 3, np.nan, FILM)))
    np.testing.assert_allclose(measured.x * 1e6, X[X != 3])
    assert "1 of 20 points have no film" in measured.notes[-1]


def test_an_image_is_centred_with_x_along_its_rows(tmp_path):
    np.savetxt(tmp_path / "image.txt", np.tile(FILM, (17, 1)))
    measured = read_film(tmp_path / "image.txt", pixel=2e-6, film_unit="nm")
    np.testing.assert_allclose([measured.x.min(), measured.y.max()], [-19e-6, 16e-6])
    np.testing.assert_allclose(measured.film[measured.x.argmax()], FILM[-1] * 1e-9)


@pytest.mark.parametrize(
    ("heading", "columns", "options", "message"),
    [
        ("", (X, FILM), {}, "no x column.*Head the columns"),
        ("x (um),pressure (Pa)", (X, FILM), {}, "no film column"),
        ("x (um),h (nm),film (nm)", (X, FILM, FILM), {}, "more than one film column"),
        ("x (um),h", (X, FILM), {}, "column 2 .* has no unit.*--film-unit"),
        ("x (px),h (nm)", (X, FILM), {}, "column 1 .*is in pixels"),
        ("x (um),h (bar)", (X, FILM), {}, "column 2 .*'bar' cannot be converted"),
        ("x (um),h (nm)", (np.where(X == 0, np.nan, X), FILM), {}, "line 12"),
        ("x (um),h (nm),t (s),u (m/s)", (X, FILM, FILM, FILM), {}, "both times and speeds"),
        ("x (um),h (nm)", (X, FILM), {"pixel": 1e-6}, "too few for an image"),
        ("", [FILM] * 16, {"pixel": 1e-6}, "--film-unit"),
    ],
)
def test_malformed_files(tmp_path, heading, columns, options, message):
    with pytest.raises(TribocoreError, match=message):
        read_film(saved(tmp_path, heading, *columns), **options)


def test_flagged_points_and_a_longer_neighbour_are_left_out(tmp_path):
    path = write_text(tmp_path / "h.csv", X, FILM, (X != 3) * 1, np.arange(50), header="x (um),h (nm),valid,log")
    np.testing.assert_allclose(read_film(path).x * 1e6, X[X != 3])


def test_sheets(tmp_path):
    slow, fast = ([["x (um)", "h (nm)"], *rows_of(X, factor * FILM)] for factor in (1, 2))
    path = write_workbook(tmp_path / "h.xlsx", Log=rows_of(np.arange(99)), Slow=slow, Fast=fast)
    with pytest.raises(TribocoreError, match=r"meant: 'Slow', 'Fast'.*--sheet"):
        read_film(path)
    np.testing.assert_allclose(read_film(path, sheet="Fast").film * 1e9, 2 * FILM)


@pytest.mark.parametrize("corner", [None, 0])
def test_an_images_coordinates_are_no_films(tmp_path, corner):
    image = 200 + X[:, None] ** 2 + X**2
    path = write_text(tmp_path / "image.csv", [corner, *X], *np.vstack([X, image]).T)
    np.testing.assert_allclose(read_film(path, pixel=1e-6, film_unit="nm").film * 1e9, image.ravel())

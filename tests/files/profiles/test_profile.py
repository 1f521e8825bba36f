import numpy as np
import pytest
from data_files import UM, X, Z, assert_is_the_profile
from scipy.io import savemat

from tribocore.errors import TribocoreError
from tribocore.files.profiles.reading import read_profile


@pytest.fixture
def read(tmp_path):
    def save_and_read(*columns, header="", separator=",", **options):
        path = tmp_path / "z.txt"
        np.savetxt(path, np.column_stack(columns), "%.9g", separator, header=header, comments="", encoding="utf-8")
        return read_profile(path, **options)

    return save_and_read


def test_one_column_needs_a_spacing_and_is_taken_as_um(read):
    with pytest.raises(TribocoreError, match="--spacing"):
        read(Z)
    profile = read(Z, spacing=0.5 * UM)
    assert_is_the_profile(profile)
    assert "taken as um" in profile.notes[-1]
    assert_is_the_profile(read(Z * 1e3, spacing=0.5 * UM, height_unit="nm"))


@pytest.mark.parametrize("header", ["400", "0.2\n400", "400\n0.25", "Profile 7\n12.5", "Cutoff 0.8 mm", "2031\n5.6"])
def test_headers_above_one_column(read, header):
    assert_is_the_profile(read(Z, header=header, spacing=0.5 * UM))


def test_spacing_and_unit_from_the_header(read):
    assert_is_the_profile(read(Z * 1e3, header="Spacing: 0,0005 mm\nHeight in nm"))


@pytest.mark.parametrize("per_um", [1, 1e-3, 1e-6])
def test_unlabelled_positions(read, per_um):
    assert_is_the_profile(read(X * per_um, Z, header="400"))


@pytest.mark.parametrize(
    ("header", "separator"), [("X [mm];Z [nm]", ";"), ("x mm z nm", " "), ("X_MM,Z_NM", ","), ("x\tz\nmm\tnm", "\t")]
)
def test_labelled_columns(read, header, separator):
    assert_is_the_profile(read(X / 1e3, Z * 1e3, header=header, separator=separator))


def test_descending_rounded_and_uneven_positions(read):
    assert_is_the_profile(read(X[::-1], Z[::-1]))
    np.testing.assert_allclose(read(np.round(X * 0.3125, 1), Z).heights, Z * UM)
    uneven = X + 3 * np.sin(X / X[-1] * np.pi)
    profile = read(uneven, np.sin(uneven / 9))
    np.testing.assert_allclose(profile.heights / UM, np.sin(X / 9), atol=1e-3)
    assert "uneven" in profile.warnings[0]


def test_several_signals_need_a_choice(read):
    with pytest.raises(TribocoreError, match="--column"):
        read(X, 2 * Z, Z)
    assert_is_the_profile(read(X, 2 * Z, Z, column=3))
    assert_is_the_profile(read(np.arange(400), X, 2 * Z, Z, header="n,x,waviness,height"))


def test_gaps_and_short_profiles_are_named(read):
    with pytest.raises(TribocoreError, match=r"line 201: .*gap, from position 99\.5 to 100\.5"):
        read(np.delete(X, 200), np.delete(Z, 200))
    with pytest.raises(TribocoreError, match=r"line 201: .*gap"):
        read(np.where(X == 100, np.nan, Z), spacing=UM)
    with pytest.raises(TribocoreError, match="too short: it has 20 point"):
        read(X[:20], Z[:20])


def test_matlab_and_a_single_row(tmp_path, read):
    savemat(tmp_path / "z.mat", {"z": Z, "x": X})
    assert_is_the_profile(read_profile(tmp_path / "z.mat"))
    assert_is_the_profile(read(*Z[:, None], spacing=0.5 * UM))

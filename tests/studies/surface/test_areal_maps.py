"""Reading and preparing areal maps, and `tribocore surface` on them."""

import json
import math

import numpy as np
import pytest
from honed import UM, as_map, cross_hatched, small_analysis, write_matrix

import tribocore
from tribocore.cli.main import main
from tribocore.errors import TribocoreError
from tribocore.files.profiles import maps
from tribocore.files.profiles.areal_map import ArealMap
from tribocore.studies.surface.patch import tables
from tribocore.studies.surface.patch.film import Lift
from tribocore.studies.surface.patch.prepare import prepare_patch

HEIGHTS = cross_hatched(50, 128)[:70, :110]
Y, X = np.indices(HEIGHTS.shape) * np.array([3.0, 2.0])[:, None, None]


def prepared(measured, axis="y", cutoff=0.0):
    said = []
    return prepare_patch(measured, axis, 2, cutoff, False, said, said), " ".join(said)


def write_list(path, heading, scales, keep=slice(None)):
    np.savetxt(
        path,
        (np.column_stack([X.ravel(), Y.ravel(), HEIGHTS.ravel()]) * scales)[keep],
        "%.8g",
        ",",
        header=heading,
        comments="",
    )
    return path


def assert_is_the_map(found, spacing_y=3):
    np.testing.assert_allclose(found.heights / UM, HEIGHTS, atol=1e-4)
    assert (found.spacing_x / UM, found.spacing_y / UM) == pytest.approx((2, spacing_y))


class TestReading:
    @pytest.mark.parametrize(
        ("heading", "scales"),
        [
            ("x [mm],y [mm],z [nm]", (1e-3, 1e-3, 1e3)),
            ("X (um),Y (mm),Height (m)", (1, 1e-3, 1e-6)),
            ("x [um],y [um],depth [um]", (1, 1, -1)),
            ("", (1, 1, 1)),
        ],
    )
    def test_a_list(self, tmp_path, heading, scales):
        assert_is_the_map(tribocore.read_map(write_list(tmp_path / "z.csv", heading, scales)))

    def test_a_matrix(self, tmp_path):
        path = tmp_path / "z.txt"
        assert_is_the_map(tribocore.read_map(write_matrix(path, HEIGHTS)), 2)
        np.savetxt(path, HEIGHTS * 1e-6, header="Width: 0.22 mm\nHeight: 210 um\nValue units: m")
        assert_is_the_map(tribocore.read_map(path))
        np.savetxt(path, np.block([[np.zeros((1, 1)), X[:1]], [Y[:, :1], HEIGHTS]]))
        assert_is_the_map(tribocore.read_map(path))
        np.savetxt(path, HEIGHTS * 1e3)
        with pytest.raises(TribocoreError, match="--spacing"):
            tribocore.read_map(path)
        assert_is_the_map(tribocore.read_map(path, spacing=2 * UM, height_unit="nm"), 2)

    def test_an_x3p_file_and_the_limit(self, tmp_path, monkeypatch):
        library = pytest.importorskip("SurfaceTopography")
        library.Topography(HEIGHTS.T, (220, 210), unit="um").to_x3p(str(tmp_path / "z.x3p"))
        assert_is_the_map(tribocore.read_map(tmp_path / "z.x3p"))
        monkeypatch.setattr(maps, "MOST_MAP_POINTS", 5000)
        for path in (tmp_path / "z.x3p", write_matrix(tmp_path / "z.txt", HEIGHTS)):
            with pytest.raises(TribocoreError, match=r"7,700 points, and the limit is 5,000.*--profile"):
                tribocore.read_map(path)
            assert len(tribocore.read_profile(path).heights) == 110

    def test_missing_lines_and_profiles_are_refused(self, tmp_path):
        with pytest.raises(TribocoreError, match="not evenly spaced along y"):
            tribocore.read_map(write_list(tmp_path / "z.csv", "x,y,z", 1, Y.ravel() != 90))
        with pytest.raises(TribocoreError, match="holds no areal map"):
            tribocore.read_map(write_list(tmp_path / "z.csv", "x,y,z", 1, Y.ravel() == 90))


class TestPreparing:
    def test_a_bores_form_dropouts_and_spikes_leave_the_roughness(self):
        clean, said = prepared(as_map(HEIGHTS))
        assert said == ""
        spoilt = HEIGHTS + 500 + 0.02 * Y + X**2 / (2 * 4400)
        spoilt[np.random.default_rng(1).random(X.shape) < 0.02] = np.nan
        spoilt[20, 30], spoilt[50, 7] = spoilt[20, 30] + 4, spoilt[50, 7] + 25
        patch, said = prepared(as_map(np.pad(spoilt, 3, constant_values=np.nan)))
        assert np.std(patch.heights - clean.heights) < 0.05 * clean.heights.std()
        assert patch.heights.max() == pytest.approx(clean.heights.max(), rel=0.05)
        assert "are filled in" in said
        assert "2 point(s) stand out as spikes" in said

    def test_the_axis_turns_the_patch(self):
        upright, turned = (
            prepared(ArealMap(HEIGHTS * UM, 2 * UM, 3 * UM))[0],
            prepared(ArealMap(HEIGHTS.T * UM, 3 * UM, 2 * UM), "x")[0],
        )
        np.testing.assert_allclose(turned.heights, upright.heights, atol=1e-15)
        assert turned.spacing == upright.spacing == (3 * UM, 2 * UM)

    def test_a_large_map_is_averaged_and_cropped_and_says_so(self):
        large = np.tile(HEIGHTS, (2, 12))
        patch, said = prepared(as_map(large, 1))
        assert (patch.heights.shape, patch.spacing) == ((140, 512), (UM, 2 * UM))
        assert "1320 by 140 is cropped to its middle 1024 by 140 and averaged in blocks of 2 by 1" in said
        middle = large[:, 148:1172].reshape(140, 512, 2).mean(axis=2)
        assert np.corrcoef(patch.heights.ravel(), middle.ravel())[0, 1] > 0.99

    @pytest.mark.parametrize(
        ("measured", "options", "message"),
        [
            (as_map(X + 2 * Y), {}, "is flat"),
            (as_map(HEIGHTS[:40]), {}, "110 by 40 usable points"),
            (as_map(HEIGHTS * np.nan), {}, "0 by 0 usable points"),
            (as_map(np.where(HEIGHTS > 0.2, HEIGHTS, np.nan)), {}, "was not measured"),
            (as_map(HEIGHTS[0]), {}, "is no map"),
            (as_map(np.broadcast_to(0.0, (1, 1))), {"axis": "z"}, "Give x or y"),
            (ArealMap(np.broadcast_to(0.0, (4097, 4096)), UM, UM), {}, "the limit is 16,777,216"),
            (as_map(HEIGHTS, 2e6), {}, "Give --spacing"),
            (as_map(HEIGHTS), {"cutoff": 8 * UM}, "longer --cutoff"),
            (as_map(HEIGHTS), {"hardness": 2.5}, "0.1 to 50 GPa"),
            (as_map(HEIGHTS), {"form_degree": 9}, "--form-degree is 9"),
        ],
    )
    def test_refusals(self, measured, options, message):
        with pytest.raises(TribocoreError, match=message):
            tribocore.analyse_map(measured, **options)


def test_doubtful_maps_are_warned_of(monkeypatch):
    assert not any("steep" in warning or "--axis" in warning for warning in small_analysis().warnings)
    monkeypatch.setattr(tables, "cavitating_film", lambda gaps, *_: Lift(0.0, gaps, True))  # slow, and beside the point
    said = " ".join(tribocore.analyse_map(as_map(3 * cross_hatched(50, 128).T[:64, :64])).warnings)
    assert "slopes are steep" in said
    assert "give --axis x" in said
    assert "may not stand for the liner" in said


def test_the_command_resolves_a_map_and_keeps_its_middle_lines_results(tmp_path, capsys):
    def surface(*options, status=0):
        assert main(["surface", str(path), *map(str, options)]) == status
        return capsys.readouterr()

    path = write_matrix(tmp_path / "z.txt", HEIGHTS[:64])
    printed = surface("--out", tmp_path / "out")
    assert "Honing angle (deg)" in printed.out
    assert "Resolving the lift" in printed.err
    areal, line = (
        json.loads((tmp_path / "out/surface.json").read_text()),
        json.loads(surface("--profile", "--json").out),
    )
    assert line.keys() - {key for key in line if areal[key] == line[key]} == {"notes", "warnings"}
    assert math.degrees(areal["areal"]["honing_angle"]) == pytest.approx(50, abs=3)
    liner = tribocore.load_model(liner=str(tmp_path / "out/liner.toml")).liner
    assert [row.gap * liner.roughness for row in liner.resolved] == pytest.approx(areal["gaps"], rel=1e-4)
    assert "Oil flow" in (tmp_path / "out/surface.html").read_text("utf-8")
    assert "--axis is for an areal map" in surface("--profile", "--axis", "x", status=2).err
    assert "Areal results need" in surface("--distribution", "plateau").out


def test_a_map_that_cannot_be_resolved_still_gives_its_middle_line(tmp_path, capsys):
    library = pytest.importorskip("SurfaceTopography")
    holed = np.where((HEIGHTS > 0.2) | (Y == 105), HEIGHTS, np.nan)
    library.Topography(holed.T, (220, 210), unit="um").to_x3p(path := str(tmp_path / "z.x3p"))
    assert main(["surface", path, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["primary"]["q"] == tribocore.analyse_profile(tribocore.read_profile(path)).primary.q
    assert "only those of the middle line" in result["warnings"][-1]
    assert main(["surface", path, "--axis", "y"]) == 2
    assert "was not measured" in capsys.readouterr().err

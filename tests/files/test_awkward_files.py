"""One synthetic file for each kind of fault that real files have shown, with its right result."""

import math
from pathlib import Path

import numpy as np
import pytest

from tribocore import TribocoreError, analyse_profile, load_model, read_profile, read_trace
from tribocore.files.tables import refusals

FOLDER = Path(__file__).with_name("awkward")


def file(number):
    (path,) = FOLDER.glob(f"{number:02}_*")
    if number in (22, 23):
        pytest.importorskip("SurfaceTopography")
    return path


@pytest.mark.parametrize(
    ("number", "options", "points", "spacing", "pq", "psk"),
    [
        (1, {"column": 3}, 250, 8, 0.5261, -3.12),
        (1, {}, 250, 8, 0.5261, -3.12),
        (2, {"column": 4}, 1400, 1.5, 0.5627, -2.17),
        (2, {}, 1400, 1.5, 0.5627, -2.17),
        (7, {}, 2000, 1, 0.004926, -2.33),
        (8, {}, 1500, 1.5, 0.5456, -2.23),
        (9, {}, 2000, 1, 0.4926, -2.33),
        (13, {}, 2000, 1, 0.4926, -2.33),
        (16, {"spacing": 1e-6}, 2000, 1, 0.4926, -2.33),
        (17, {}, 250, 8, 0.3354, -1.85),
        (22, {}, 600, 4, 0.5027, -1.99),
    ],
)
def test_profiles(number, options, points, spacing, pq, psk):
    profile = read_profile(file(number), **options)
    primary = analyse_profile(profile).primary
    assert (len(profile.heights), profile.spacing * 1e6) == (points, pytest.approx(spacing))
    assert (primary.q * 1e6, primary.sk) == (pytest.approx(pq, rel=2e-4), pytest.approx(psk, abs=0.005))


@pytest.mark.parametrize(
    ("number", "options", "peak", "angle", "cycles"),
    [
        (3, {"gain": "20 bar/V"}, 44.21, 16, 1),
        (4, {"tdc": math.radians(382)}, 44.21, 16, 1),
        (6, {}, 44.21, 16, 1),
        (10, {}, 58.09, 9, 1),
        (12, {"sheet": "Full load"}, 44.21, 16, 1),
        (14, {"column": 2}, 44.21, 16, 1),
        (14, {}, 44.21, 16, 1),
        (15, {"column": 4}, 44.21, 16, 1),
        (18, {}, 42.91, 15, 20),
        (19, {"closed_cycle": True}, 44.21, 16, 1),
    ],
)
def test_traces(number, options, peak, angle, cycles):
    trace = read_trace(file(number), **options)
    assert [trace.peak_pressure / 1e5, np.degrees(trace.peak_angle)] == pytest.approx([peak, angle], abs=0.005)
    assert (trace.cycles, trace.warnings) == (cycles, [])


@pytest.mark.parametrize(
    ("number", "read", "message"),
    [
        (3, read_trace, "V, which is no pressure unit.*--gain"),
        (5, read_trace, "not cycles.*'1500'.*--column"),
        (11, read_profile, r"line 703: .* gap.*\(8 in all\)"),
        (12, read_trace, "'Motored', 'Full load'.*--sheet"),
        (15, read_trace, "not cycles.*--column"),
        (19, read_trace, "partial cycle.*--closed-cycle"),
        (20, read_trace, r"line 2: column 1 \('Angle \[deg\]'\)"),
        (21, load_model, "line 2: .*Save it as UTF-8"),
        (23, read_profile, "format 'Zygo MetroPro DAT'"),
    ],
)
def test_refusals(number, read, message):
    with pytest.raises(TribocoreError, match=message):
        read(file(number))


def test_a_trace_without_angles_warns_that_tdc_is_a_guess():
    (warning,) = read_trace(file(4)).warnings
    assert "does not say where firing TDC is" in warning


@pytest.mark.parametrize("name", ["22_rezipped.x3p", "23_binary.dat"])
def test_an_instruments_file_names_the_extra(monkeypatch, name):
    monkeypatch.setattr(refusals, "find_spec", lambda module: None)
    with pytest.raises(TribocoreError, match=r"tribocore\[surfaces\]"):
        read_profile(FOLDER / name)

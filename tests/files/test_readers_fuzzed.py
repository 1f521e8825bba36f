"""Whatever a file holds, a reader gives a sound result or a `TribocoreError`. FUZZ_EXAMPLES sets the effort."""

import contextlib
import io
import os
import zipfile

import numpy as np
import openpyxl
import pytest
from data_files import prf_bytes, smd_bytes, write_matlab_73, write_mdf, write_tdms
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from tribocore.errors import TribocoreError
from tribocore.files.ehl_film import read_film
from tribocore.files.profiles.reading import read_profile
from tribocore.files.traces.reading import read_trace
from tribocore.studies.surface.analysis import analyse_profile

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
FUZZ = settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", 60)),
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=list(HealthCheck),
)

ANGLE = np.arange(-360.0, 360, 4)
TABLE = np.column_stack([ANGLE, 1 + 60 / (1 + (ANGLE / 30) ** 2) ** 2 + 0.1 * np.sin(ANGLE)])
TOKENS = st.sampled_from(
    [*",;\t \n\r\"'#.-eE0159|", "nan", "1e999", "1e29", "1e-320", "bar", "mm", "rad", "\0", "°", "\n7"]
)
NUMBERS = st.sampled_from([0.0, 1.0, -1.0, 360.0, 1e-300, 1e29, -1e29, np.nan, np.inf]) | st.floats(-1e3, 1e3)


def as_text(table):
    return "\n".join(",".join(f"{value:.6g}" for value in row) for row in table).encode()


def as_matlab(compressed):
    savemat(file := io.BytesIO(), {"angle": TABLE[:, 0], "run": {"p": TABLE[:, 1]}}, do_compression=compressed)
    return b"MATLAB 5.0".ljust(116) + file.getvalue()[116:]  # without the date


def as_workbook():
    book = openpyxl.Workbook()
    for row in TABLE.tolist():
        book.active.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def as_map(matrix):
    heights = np.outer(np.arange(1, 18), TABLE[:, 1])
    if matrix:
        return b"# Width: 90 um\n# Value units: nm\n" + as_text(heights)
    return b"x,y,z\n" + as_text(np.column_stack([np.tile(ANGLE, 3), np.repeat([0, 1, 2], 180), heights[:3].ravel()]))


def as_x3p_in_a_folder(path):
    library = pytest.importorskip("SurfaceTopography")
    library.Topography(np.tile(TABLE[:, 1:], 2), (90, 1), unit="um").to_x3p(str(path))
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(file := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(zipfile.ZipInfo(f"scan/{name}"), old.read(name))
    path.write_bytes(file.getvalue())
    return path


def read_as_trace(path, **options):
    with contextlib.suppress(TribocoreError):
        trace = read_trace(path, **options)
        assert np.all(np.diff(trace.angle) > 0)
        assert np.all((trace.pressure > 0) & (trace.pressure < 2e8))


def read_all(folder, content):
    path = folder / "fuzzed"
    path.write_bytes(content)
    read_as_trace(path)
    for spacing in (None, 1e-6):
        with contextlib.suppress(TribocoreError):
            result = analyse_profile(read_profile(path, spacing=spacing))
            assert 0 < result.roughness.a <= result.roughness.q * (1 + 1e-9) < np.inf
    with contextlib.suppress(TribocoreError):
        film = read_film(path)
        assert np.isfinite([film.x, film.film]).all()


@FUZZ
@given(content=st.binary(max_size=200) | st.lists(TOKENS, max_size=200).map(lambda parts: "".join(parts).encode()))
def test_noise(tmp_path, content):
    read_all(tmp_path, content)


def damaged(original, data):
    content = bytearray(original)
    for _ in range(data.draw(st.integers(1, 4))):
        place = data.draw(st.integers(0, 300) | st.integers(0, len(content)))
        patch = data.draw(st.binary(max_size=4) | TOKENS.map(str.encode))
        content[place : place + data.draw(st.sampled_from([len(patch), len(patch), 0, 500]))] = patch
    return bytes(content)


ORIGINALS = {
    "two": b"deg,bar\n" + as_text(TABLE),
    "one": as_text(TABLE[:, 1:]),
    "workbook": as_workbook(),
    "flags": b"Invalid value: -9\nx (um),h (nm),valid,status\n" + as_text(np.column_stack([TABLE, TABLE > -350])),
    "cases": b"deg BTDC,p [V],\n,0.3,0.6\n" + as_text(TABLE[:, [0, 1, 1]]),
    "smd": smd_bytes(),
    "prf": prf_bytes(),
    "xml": b'<?xml version="1.0"?><a><step unit="um">1</step><z unit="nm">' + as_text(TABLE[:, 1:]) + b"</z></a>",
}
LARGE_ORIGINALS = {
    "rows": as_text(TABLE[:, [0] + [1] * 17].T),
    "list": as_map(matrix=False),
    "matrix": as_map(matrix=True),
}


@pytest.mark.parametrize("kind", ORIGINALS)
@settings(FUZZ, max_examples=FUZZ.max_examples // 2)
@given(data=st.data())
def test_damaged_files(tmp_path, kind, data):
    read_all(tmp_path, damaged(ORIGINALS[kind], data))


@pytest.mark.parametrize("kind", LARGE_ORIGINALS)
@settings(FUZZ, max_examples=FUZZ.max_examples // 6)
@given(data=st.data())
def test_damaged_maps_and_rows(tmp_path, kind, data):
    read_all(tmp_path, damaged(LARGE_ORIGINALS[kind], data))


WRITERS = {
    "matlab": lambda path: path.write_bytes(as_matlab(compressed=False)) and path,
    "packed matlab": lambda path: path.write_bytes(as_matlab(compressed=True)) and path,
    "matlab 7.3": lambda path: write_matlab_73(path, angle=ANGLE, run={"p": TABLE[:, 1]}),
    "tdms": lambda path: write_tdms(path, run=[("angle", ANGLE, {}), ("p", TABLE[:, 1].copy(), {"wf_increment": 0.1})]),
    "mdf": lambda path: write_mdf(path, [{"name": "p", "samples": TABLE[:, 1], "timestamps": ANGLE}]),
}


@pytest.mark.parametrize("kind", WRITERS)
@settings(FUZZ, max_examples=FUZZ.max_examples // 30)  # each read starts a process
@given(data=st.data())
def test_damaged_files_of_arrays(tmp_path, kind, data):
    path = WRITERS[kind](tmp_path / "fuzzed")
    path.write_bytes(damaged(path.read_bytes(), data))
    read_as_trace(path, speed=100)


@settings(FUZZ, max_examples=FUZZ.max_examples // 4)
@given(data=st.data())
def test_damaged_instrument_files(tmp_path, data):
    read_all(tmp_path, damaged(as_x3p_in_a_folder(tmp_path / "z.x3p").read_bytes(), data))


def with_odd_numbers(table, data):
    table = table.copy()
    for _ in range(data.draw(st.integers(1, 3))):
        start, length = data.draw(st.integers(0, len(table) - 1)), data.draw(st.sampled_from([1, 3, 60, len(table)]))
        part = table[start : start + length, data.draw(st.integers(0, table.shape[1] - 1))]
        with np.errstate(all="ignore"):
            part[:] = part * data.draw(NUMBERS) + data.draw(NUMBERS)
    return as_text(table)


@FUZZ
@given(columns=st.lists(st.integers(0, 1), min_size=1, max_size=4), data=st.data())
def test_odd_numbers(tmp_path, columns, data):
    read_all(tmp_path, with_odd_numbers(TABLE[:, columns], data))


@FUZZ
@given(data=st.data(), cycles=st.integers(1, 3), closed=st.booleans())
def test_odd_numbers_against_time(tmp_path, data, cycles, closed):
    rows = np.arange(180 * cycles)
    table = np.column_stack([rows / 2250, np.tile(TABLE[:, 1] / 20, cycles), rows % 90 == 2])
    (tmp_path / "p").write_bytes(b"time [s],p [V],pulse\n" + with_odd_numbers(table, data))
    for options in ({"speed": 157}, {"trigger": 3}, {"trigger": 3, "speed": 157}):
        read_as_trace(tmp_path / "p", gain=20e5, closed_cycle=closed, **options)


@FUZZ
@given(data=st.data(), strokes=st.sampled_from([2, 4]))
def test_odd_numbers_in_closed_cycles(tmp_path, data, strokes):
    (tmp_path / "p").write_bytes(with_odd_numbers(np.tile(TABLE[55:125], (2, 1)), data))
    read_as_trace(tmp_path / "p", closed_cycle=True, strokes=strokes)

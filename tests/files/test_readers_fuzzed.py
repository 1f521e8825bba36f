"""Whatever a file holds, a reader gives a sound result or a `TribocoreError`. FUZZ_EXAMPLES sets the effort."""

import contextlib
import io
import os

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from tribocore.errors import TribocoreError
from tribocore.files.profile import read_profile
from tribocore.files.trace import read_trace
from tribocore.studies.surface import analyse_profile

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


def read_both(folder, content):
    path = folder / "fuzzed"
    path.write_bytes(content)
    with contextlib.suppress(TribocoreError):
        trace = read_trace(path)
        assert np.all(np.diff(trace.angle) > 0)
        assert np.all((trace.pressure > 0) & (trace.pressure < 2e8))
    with contextlib.suppress(TribocoreError):
        result = analyse_profile(read_profile(path, spacing=1e-6))
        assert 0 < result.roughness.a <= result.roughness.q * (1 + 1e-9) < np.inf


@FUZZ
@given(content=st.binary(max_size=200) | st.lists(TOKENS, max_size=200).map(lambda parts: "".join(parts).encode()))
def test_noise(tmp_path, content):
    read_both(tmp_path, content)


def damaged(original, data):
    content = bytearray(original)
    for _ in range(data.draw(st.integers(1, 4))):
        place = data.draw(st.integers(0, 300) | st.integers(0, len(content)))
        patch = data.draw(st.binary(max_size=4) | TOKENS.map(str.encode))
        content[place : place + data.draw(st.sampled_from([len(patch), len(patch), 0, 500]))] = patch
    return bytes(content)


@pytest.mark.parametrize(
    "original", [b"deg,bar\n" + as_text(TABLE), as_text(TABLE[:, 1:]), as_workbook()], ids=["two", "one", "workbook"]
)
@FUZZ
@given(data=st.data())
def test_damaged_files(tmp_path, original, data):
    read_both(tmp_path, damaged(original, data))


@settings(FUZZ, max_examples=FUZZ.max_examples // 15)  # each read starts a process
@given(original=st.booleans().map(as_matlab), data=st.data())
def test_damaged_matlab_files(tmp_path, original, data):
    read_both(tmp_path, damaged(original, data))


@FUZZ
@given(columns=st.lists(st.integers(0, 1), min_size=1, max_size=4), data=st.data())
def test_odd_numbers(tmp_path, columns, data):
    table = TABLE[:, columns]
    for _ in range(data.draw(st.integers(1, 3))):
        start, length = data.draw(st.integers(0, 179)), data.draw(st.sampled_from([1, 3, 60, 180]))
        part = table[start : start + length, data.draw(st.integers(0, len(columns) - 1))]
        with np.errstate(all="ignore"):
            part[:] = part * data.draw(NUMBERS) + data.draw(NUMBERS)
    read_both(tmp_path, as_text(table))

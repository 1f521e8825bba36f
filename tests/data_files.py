"""Signals with known values, and writers of the formats that the readers take."""

import numpy as np
import openpyxl
import pytest

CYCLE = np.arange(-360.0, 360)
UM = 1e-6
X = np.arange(400) * 0.5
Z = np.round(0.3 * np.sin(X / 3) + 0.1 * np.cos(X), 5)


def bars(degrees, period=720, intake=0.9, burn=2.2):
    """A fired cycle with compression ratio 10, in bar."""
    angle = (degrees + period / 2) % period - period / 2
    volume = 1 + 4.5 * (1 - np.cos(np.radians(angle)))
    closed = intake * (10 / volume) ** 1.33 * (1 + burn / (1 + np.exp(-(angle - 5) / 5)))
    opening = 1 / (1 + np.exp(-(angle - 140) / 8))
    return np.where(angle < -180, intake, closed * (1 - opening) + 1.1 * opening)


def assert_is_the_cycle(trace, cycles=1, warning="", **engine):
    np.testing.assert_allclose(trace.pressure, 1e5 * bars(np.degrees(trace.angle).round(4), **engine), rtol=1e-4)
    assert np.all(np.diff(trace.angle) > 0)
    assert trace.cycles == cycles
    assert_warns_only(trace, warning)


def assert_is_the_profile(profile, warning=""):
    np.testing.assert_allclose(profile.heights, Z * UM, rtol=1e-7)
    assert profile.spacing == pytest.approx(0.5 * UM, rel=1e-7)
    assert_warns_only(profile, warning)


def assert_warns_only(result, warning):
    assert [warning in text for text in result.warnings] == [True] * bool(warning), result.warnings


def rows_of(*columns):
    """Columns of any lengths as rows, with None for an empty cell."""
    columns = [np.asarray(column).tolist() if isinstance(column, np.ndarray) else column for column in columns]
    return [[c[i] if i < len(c) else None for c in columns] for i in range(max(map(len, columns)))]


def write_text(path, *columns, header="", separator=","):
    def cell(value):
        return "" if value is None else value if isinstance(value, str) else f"{value:.9g}"

    lines = [separator.join(map(cell, row)) for row in rows_of(*columns)]
    path.write_text("\n".join([header, *lines] if header else lines) + "\n", "utf-8")
    return path


def write_workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def write_tdms(path, **groups):
    """Each group is a list of (name, values, properties)."""
    nptdms = pytest.importorskip("nptdms")
    with nptdms.TdmsWriter(str(path)) as writer:
        writer.write_segment([nptdms.ChannelObject(group, *each) for group, all_ in groups.items() for each in all_])
    return path


def write_mdf(path, *groups, version="4.10"):
    """Each group is a list of asammdf's keywords for a signal."""
    asammdf = pytest.importorskip("asammdf")
    with asammdf.MDF(version=version) as file:
        for group in groups:
            file.append([asammdf.Signal(**signal) for signal in group])
        return file.save(path, overwrite=True)


def write_matlab_73(path, **variables):
    """HDF5 behind MATLAB's header. Arrays are stored transposed, and text as 16-bit codes."""
    h5py = pytest.importorskip("h5py")
    pytest.importorskip("pymatreader")

    def store(group, name, value):
        if isinstance(value, dict):
            item, kind = group.create_group(name), "struct"
            for field in value.items():
                store(item, *field)
        elif isinstance(value, str):
            item, kind = group.create_dataset(name, data=np.array([[ord(c)] for c in value], np.uint16)), "char"
        else:
            item, kind = group.create_dataset(name, data=np.atleast_2d(value).T), "double"
        item.attrs["MATLAB_class"] = np.bytes_(kind)

    with h5py.File(path, "w", userblock_size=512) as file:
        for variable in variables.items():
            store(file, *variable)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\x00\x02IM")
    return path


def smd_bytes(heights=Z, x="CX\0 I\0 400 mm\0 1.0e0 D\0 5.0e-4", z="CZ\0 A\0 400 um\0 1.0e0 D\0", modulus=65535):
    lines = ["ISO 5436 - 2000\0test\0", "PRF\0 2 ISO5436\0", x, z, "\x03", "DATE 1 May 2020\0", "\x03"]
    body = "".join(f"{line}\r\n" for line in [*lines, *(f"{height:.9g}" for height in heights), "\x03"]).encode()
    return body + f"{sum(body) % modulus}\r\n\x03\r\n\x1a".encode()


def prf_bytes(spacing="SPACING CX 5.000000e-004"):
    axes = ["CX M 4.000000e+002 MM 1.000000e+000 D", "CZ M 4.000000e+002 MM 1.000000e-009 L"]
    lines = ["1 2", "SG2004 0.000000e+000 PRF", *axes, "EOR", "STYLUS_RADIUS 0.000000e+000 MM", spacing, "EOR"]
    return "".join(f"{line}\r\n" for line in [*lines, *(f"{z * 1e6:.0f}" for z in Z), "EOR", "EOF"]).encode()

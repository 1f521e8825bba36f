"""A script: `arrays_child.py READER FILE LIMIT` writes the file's arrays to standard output, as an .npz archive.

It has a process of its own because one damaged byte can crash these readers.
"""

import io
import math
import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

Variables = Iterator[tuple[str, str, np.ndarray]]  # group, heading, values


def check_size(counts: Iterable[int], limit: int) -> None:
    if 8 * sum(counts) > limit:
        raise ValueError(f"it unpacks to more than the limit of {limit / 1e6:.0f} MB")


def headed(name: str, unit: object) -> str:
    return f"{name} [{unit}]" if unit else name


def fields(struct: dict[str, Any], prefix: str = "") -> Variables:
    for name, value in struct.items():
        if isinstance(value, dict):
            yield from fields(value, f"{prefix}{name}.")
        elif not name.startswith("__") and isinstance(value, np.ndarray | np.generic | int | float | str):
            yield "", prefix + name, np.asarray(value)


def matlab(path: str, limit: int) -> Variables:
    from scipy.io import loadmat, whosmat

    with Path(path).open("rb") as file:
        check_size((math.prod(shape) for _, shape, _ in whosmat(file)), limit)
        yield from fields(loadmat(file, simplify_cells=True))


def matlab_73(path: str, limit: int) -> Variables:
    import h5py
    from pymatreader import read_mat

    counts: list[int] = []
    with h5py.File(path, "r") as file:
        file.visititems(lambda _, item: counts.append(getattr(item, "size", 0) or 0))
    check_size(counts, limit)
    yield from fields(read_mat(path))


def tdms(path: str, limit: int) -> Variables:
    from nptdms import TdmsFile

    with TdmsFile.open(path) as file:
        if file.file_status.incomplete_final_segment:
            raise ValueError("it is cut short")
        check_size((len(channel) for group in file.groups() for channel in group.channels()), limit)
        for group in file.groups():
            rasters: dict[tuple[int, Any], list[Any]] = {}
            for channel in group.channels():
                rasters.setdefault((len(channel), channel.properties.get("wf_increment")), []).append(channel)
            for (length, step), channels in rasters.items():
                name = group.name if len(rasters) == 1 else f"{group.name}/{channels[0].name}"
                for channel in channels:
                    yield name, headed(channel.name, channel.properties.get("unit_string")), in_numbers(channel[:])
                about = channels[0].properties
                if step and (step != 1 or about.get("wf_xunit_string")):  # a step of 1 is LabVIEW's default
                    unit = about.get("wf_xunit_string") or ("" if about.get("wf_xname") else "s")
                    axis = about.get("wf_start_offset", 0.0) + step * np.arange(length)
                    yield name, headed(about.get("wf_xname") or "time", unit), axis


def in_numbers(values: np.ndarray) -> np.ndarray:
    """Time stamps become seconds from the first."""
    return (values - values[:1]) / np.timedelta64(1, "s") if values.dtype.kind == "M" else values


def mdf(path: str, limit: int) -> Variables:
    from asammdf import MDF

    with Path(path).open("rb") as stream, MDF(stream) as file:
        groups: list[Any] = list(file.groups)
        check_size((group.channel_group.cycles_nr * len(group.channels) for group in groups), limit)
        for number, group in enumerate(groups):
            name = f"{getattr(group.channel_group, 'acq_name', '') or 'group'} {number + 1}"
            for index in range(len(group.channels)):
                signal = file.get(group=number, index=index, ignore_invalidation_bits=True)
                values = signal.samples
                if signal.invalidation_bits is not None and values.dtype.kind in "fiu" and values.ndim == 1:
                    values = np.where(np.asarray(signal.invalidation_bits), np.nan, values)
                yield name, headed(signal.name, signal.unit), values


def main(reader: str, path: str, limit: int) -> None:
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # some readers print what puzzles them
    read = {"scipy": matlab, "pymatreader": matlab_73, "nptdms": tdms, "asammdf": mdf}[reader]
    try:
        found = [variable for variable in read(path, limit) if variable[2].dtype.kind in "fiubU"]
    except Exception as error:
        print(flush=True)
        print(" ".join(str(error).split()) or type(error).__name__, flush=True)
        os._exit(1)  # before a half-built reader's destructor can bury the reason
    np.savez(archive := io.BytesIO(), np.array([v[:2] for v in found]), *(v[2] for v in found))
    output.write(archive.getbuffer())
    output.close()


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]))

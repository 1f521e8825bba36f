"""A script: the variables of the MATLAB file on standard input, as an .npz archive on standard output.

It has a process of its own because one damaged byte can crash SciPy's reader.
"""

import io
import math
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.io import loadmat, matlab, whosmat


def variables(struct: dict[str, Any]) -> Iterator[tuple[str, np.ndarray]]:
    for name, value in struct.items():
        if isinstance(value, dict):
            yield from ((f"{name}.{field}", array) for field, array in variables(value))
        elif not name.startswith("__") and isinstance(value, np.ndarray | int | float | str):
            array = np.asarray(value)
            if array.dtype.kind in "fiuU":
                yield name, array


def main(size_limit: int) -> None:
    file = io.BytesIO(sys.stdin.buffer.read())
    if matlab.matfile_version(file)[0] == 2:
        sys.exit("version 7.3 is not supported: use save -v7")
    if sum(8 * math.prod(shape) for _, shape, _ in whosmat(file)) > size_limit:
        sys.exit(f"it unpacks to more than the limit of {size_limit / 1e6:.0f} MB")
    found = dict(variables(loadmat(file, simplify_cells=True)))
    np.savez(archive := io.BytesIO(), np.array(list(found)), *found.values())
    sys.stdout.buffer.write(archive.getbuffer())


if __name__ == "__main__":
    main(int(sys.argv[1]))

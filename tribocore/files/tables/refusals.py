"""Why a file is not read at all."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from tribocore.errors import TribocoreError

SIZE_LIMIT = 500_000_000  # bytes
EXPORT = "Export the data in columns, as text, .xlsx or .mat."


def check_file(path: Path) -> None:
    if not path.is_file():
        problem = "is not a file" if path.exists() else "does not exist"
        raise TribocoreError(f"{path} {problem}. Give the path of a data file.")
    if path.stat().st_size == 0:
        raise TribocoreError(f"{path} is empty. Export the data again.")
    check_size(path, path.stat().st_size)


def check_size(path: Path, size: int, verb: str = "is") -> None:
    if size > SIZE_LIMIT:
        raise TribocoreError(
            f"{path} {verb} {size / 1e6:,.0f} MB; the limit for a data file is {SIZE_LIMIT / 1e6:.0f} MB. "
            "Export a part of it."
        )


def check_extra(path: Path, kind: str, module: str, extra: str, otherwise: str = "export it as text") -> None:
    if find_spec(module) is None:
        raise TribocoreError(
            f'{path} is {kind}. Install its reader with `pip install "tribocore[{extra}]"`, or {otherwise}.'
        )


def no_numbers(path: Path) -> TribocoreError:
    return TribocoreError(f"{path} holds no table of numbers. Save the data in columns, as text, .xlsx or .mat.")


@contextmanager
def opening(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise TribocoreError(f"Cannot read {path}: {error.strerror or error}.") from None


@contextmanager
def parsing(path: Path, kind: str, cure: str = "Save it again, or export it as text.") -> Iterator[None]:
    try:
        yield
    except (TribocoreError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the parsers raise many types, and a Rust panic is no Exception
        raise TribocoreError(f"{path} cannot be read as {kind} ({str(error)[:100]}). {cure}") from None

"""Writing results: whole or not at all, and never over a file that tribocore did not write."""

import errno
import glob
import hashlib
import os
import shutil
import time
import uuid
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from tribocore.errors import TribocoreError

# One SHA-256 a line. It only grows, so a killed run or a second writer cannot disown a file.
LEDGER = ".tribocore-files"
_ABANDONED_AFTER = 3600  # s


def check_writable(directory: Path, names: Iterable[str]) -> None:
    """Refuse if writing `names` would destroy someone's work. Call it before a long job too."""
    try:
        if directory.exists() and not directory.is_dir():
            raise TribocoreError(f"{directory} is a file, not a folder. Choose another place with --out.")
        ours = _ledger(directory)
        for path in (directory / name for name in names):
            with _named_if_held(path):
                foreign = path.is_symlink() or (path.exists() and not (path.is_file() and _digest(path) in ours))
            if foreign:
                raise TribocoreError(
                    f"{path} exists and is not as tribocore wrote it. Move it, or choose another place."
                )
    except OSError as error:
        raise _cannot_write(directory, error) from None


def write_files(
    directory: Path, files: Mapping[str, bytes | str | Path], recognised: Collection[str] = ()
) -> list[Path]:
    """Write all files, or leave the earlier ones as they were. A `Path` is a finished draft to move in.

    `recognised` names files that the caller knows by their content to be tribocore's, though the ledger may not.
    """
    check_writable(directory, (name for name in files if name not in recognised))
    drafts = {}
    try:
        directory.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            if isinstance(content, Path):
                drafts[name] = content
            else:
                drafts[name] = draft_path(directory / name)
                _write_through(drafts[name], content.encode() if isinstance(content, str) else content, "wb")
        new = {_digest(draft) for draft in drafts.values()} - _ledger(directory)
        if new:
            _write_through(directory / LEDGER, "".join(f"\n{digest}" for digest in sorted(new)).encode(), "ab")
        _replace_all({directory / name: draft for name, draft in drafts.items()})
        _remove_abandoned_drafts(directory, files)
    except OSError as error:
        raise _cannot_write(directory, error) from None
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
    return [directory / name for name in files]


def write_new(path: Path, text: str) -> None:
    """Write a file that is the user's from then on, so it replaces nothing and enters no ledger."""
    if os.path.lexists(path):
        raise TribocoreError(f"{path} exists already. Choose another name, or remove it first.")
    draft = draft_path(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        _write_through(draft, text.encode(), "wb")
        draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise _cannot_write(path.parent, error) from None


def draft_path(path: Path) -> Path:
    """A hidden, unused name beside `path`, from which a rename is atomic."""
    return path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.part")


def _replace_all(drafts: Mapping[Path, Path]) -> None:
    """A rename can fail too, as on Windows for a file that is open elsewhere. Then the others are put back."""
    spares = {path: draft_path(path) for path in drafts if path.exists()}
    done = []
    try:
        for path, spare in spares.items():
            try:
                spare.hardlink_to(path)
            except OSError:
                with _named_if_held(path):
                    shutil.copyfile(path, spare)
        for path, draft in drafts.items():
            with _named_if_held(path):
                draft.replace(path)
            done.append(path)
    except BaseException:
        for path in done:
            if path in spares:
                spares[path].replace(path)
            else:
                path.unlink()
        raise
    finally:
        for spare in spares.values():
            spare.unlink(missing_ok=True)


@contextmanager
def _named_if_held(path: Path) -> Iterator[None]:
    """Windows denies access to a file that another program has open, just as it does to a protected one."""
    try:
        yield
    except OSError as error:
        held = isinstance(error, PermissionError) or error.errno in (errno.EBUSY, errno.ETXTBSY)
        if not (held and os.path.isfile(path)):  # noqa: PTH113 - Path.is_file raises where access is denied
            raise
        raise TribocoreError(
            f"Cannot replace {path}: it is open in another program, or is protected ({error.strerror}). "
            "Earlier results are untouched. Close it there, or choose another place."
        ) from None


def _remove_abandoned_drafts(directory: Path, names: Iterable[str]) -> None:
    """Those of a run that was killed. A recent one may belong to a run that is still writing."""
    with suppress(OSError):
        for name in names:
            for draft in directory.glob(f".{glob.escape(name)}.{'[0-9a-f]' * 8}.part"):
                if time.time() - draft.stat().st_mtime > _ABANDONED_AFTER:
                    draft.unlink()


def _write_through(path: Path, content: bytes, mode: str) -> None:
    with path.open(mode) as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _ledger(directory: Path) -> set[str]:
    path = directory / LEDGER
    return set(path.read_text("ascii", errors="replace").split()) if path.is_file() else set()


def _cannot_write(directory: Path, error: OSError) -> TribocoreError:
    return TribocoreError(
        f"Cannot write to {directory}: {error.strerror or error}. Earlier results are untouched. "
        "Free some space, or choose another place."
    )

"""The finished points of sweeps, kept on disk as they arrive so that a killed sweep can go on."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from tribocore.errors import TribocoreError

JOURNAL = ".tribocore-points"
_FORMAT = 1


class Journal:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    def get(self, key: str) -> dict[str, Any] | None:
        row = self._database.execute("SELECT result FROM points WHERE key = ?", (key,)).fetchone()
        return json.loads(row[0]) if row else None

    def put(self, key: str, result: dict[str, Any]) -> None:
        self._database.execute("REPLACE INTO points VALUES (?, ?)", (key, json.dumps(result)))


@contextmanager
def open_journal(directory: Path) -> Iterator[Journal]:
    """Only one process at a time can have a folder's journal."""
    path = directory / JOURNAL
    try:
        directory.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(path, timeout=0, isolation_level=None)) as database:
            # An exclusive lock also lets the write-ahead log work on a network drive.
            for setting in ("locking_mode = EXCLUSIVE", "journal_mode = WAL", "synchronous = NORMAL"):
                database.execute(f"PRAGMA {setting}")
            if database.execute("PRAGMA user_version").fetchone()[0] > _FORMAT:
                raise TribocoreError(f"A newer tribocore wrote {path}. Upgrade, or choose another place with --out.")
            database.execute(f"PRAGMA user_version = {_FORMAT}")
            database.execute("CREATE TABLE IF NOT EXISTS points (key TEXT PRIMARY KEY, result TEXT) WITHOUT ROWID")
            yield Journal(database)
    except sqlite3.Error as error:
        if "locked" in str(error):
            raise TribocoreError(f"Another sweep is writing to {directory}. Wait, or choose another --out.") from None
        if not isinstance(error, sqlite3.OperationalError):
            raise TribocoreError(f"{path} is damaged ({error}). Delete it, and the sweep starts afresh.") from None
        raise _cannot_write(directory, str(error)) from None
    except OSError as error:
        raise _cannot_write(directory, error.strerror or str(error)) from None


def _cannot_write(directory: Path, reason: str) -> TribocoreError:
    return TribocoreError(
        f"Cannot write to {directory}: {reason}. Finished points are kept. Free some space, or choose another place."
    )

"""One SQLite file."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

_LOCK_SECONDS = 2


class SqliteFile:
    """One connection, opened on first use and kept on a full disk, where no new one opens."""

    def __init__(self, path: Path, schema: str, *, disposable: bool) -> None:
        self._path = path
        self._schema = schema
        self._disposable = disposable
        self._connection: sqlite3.Connection | None = None
        self._lock = threading.RLock()
        self._is_locked_out = False

    def run(self, statement: str, *values: object) -> list[Any]:
        with self.transaction() as connection:
            return connection.execute(statement, values).fetchall()

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        with self._lock:
            was_open = self._connection is not None
            try:
                if self._connection is None:
                    self._connection = sqlite3.connect(
                        self._path, _LOCK_SECONDS, check_same_thread=False
                    )
                    self._connection.executescript("PRAGMA journal_mode = WAL;" + self._schema)
                changes = self._connection.total_changes
                with self._connection:
                    yield self._connection
                if self._is_locked_out and self._connection.total_changes > changes:
                    self._wait_for_locks(True)
            except sqlite3.Error as error:
                if is_lock(error):
                    self._wait_for_locks(False)
                if _is_damage(error) or not was_open:
                    self.close()
                if self._disposable and _is_damage(error):
                    for suffix in ("", "-wal", "-shm"):
                        Path(f"{self._path}{suffix}").unlink(missing_ok=True)
                raise

    def close(self) -> None:
        with self._lock:
            if self._connection is not None:
                self._connection.close()
                self._connection = None

    def _wait_for_locks(self, should: bool) -> None:
        """Reads share the connection, so they would queue behind each write that waits."""
        self._is_locked_out = not should
        if self._connection is not None:
            self._connection.execute(f"PRAGMA busy_timeout = {1000 * _LOCK_SECONDS * should}")


def is_lock(error: Exception) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY


def _is_damage(error: sqlite3.Error) -> bool:
    primary_code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    return primary_code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)

"""The embedded store: one SQLite file of models, and another that is only a cache."""

import logging
import sqlite3
import threading
from pathlib import Path

from service.problems import StoreUnavailable

log = logging.getLogger(__name__)

_MODELS = """
PRAGMA synchronous = FULL;
CREATE TABLE IF NOT EXISTS models (id TEXT PRIMARY KEY, record BLOB NOT NULL);
"""
_TABLES = """
PRAGMA synchronous = OFF;
CREATE TABLE IF NOT EXISTS tables (
    id TEXT PRIMARY KEY, solver_version INTEGER NOT NULL, record BLOB NOT NULL
);
"""


class SqliteStore:
    def __init__(self, folder: Path) -> None:
        self._models = _Database(folder / "models.sqlite", _MODELS, disposable=False)
        self._cache = _Database(folder / "cache.sqlite", _TABLES, disposable=True)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self.ping()
        except (OSError, StoreUnavailable) as error:
            raise StoreUnavailable(
                f"The store in {folder} cannot be opened ({error.__cause__ or error}). "
                "Set BASESTOCK_DATA_DIR to a folder that can be written."
            ) from error

    def put_model(self, policy_id: str, record: bytes) -> None:
        # An unchanged record is not written again, which spares the wait for the disk.
        self._models.run(
            "INSERT INTO models VALUES (?, ?) ON CONFLICT (id) "
            "DO UPDATE SET record = excluded.record WHERE record != excluded.record",
            policy_id,
            record,
        )

    def get_model(self, policy_id: str) -> bytes | None:
        return self._models.run("SELECT CAST(record AS BLOB) FROM models WHERE id = ?", policy_id)

    def put_tables(self, policy_id: str, solver_version: int, record: bytes) -> None:
        self._cache.run("REPLACE INTO tables VALUES (?, ?, ?)", policy_id, solver_version, record)

    def get_tables(self, policy_id: str, solver_version: int) -> bytes | None:
        return self._cache.run(
            "SELECT CAST(record AS BLOB) FROM tables WHERE id = ? AND solver_version = ?",
            policy_id,
            solver_version,
        )

    def ping(self) -> None:
        self.get_model("")

    def close(self) -> None:
        self._models.close()
        self._cache.close()


class _Database:
    """One connection, opened on first use and again after any fault."""

    def __init__(self, path: Path, schema: str, *, disposable: bool) -> None:
        self._path = path
        self._schema = schema
        self._disposable = disposable
        self._connection: sqlite3.Connection | None = None
        self._lock = threading.RLock()

    def run(self, statement: str, *values: str | int | bytes) -> bytes | None:
        """Run one statement in a transaction of its own, and return the first value if any."""
        with self._lock:
            try:
                if self._connection is None:
                    self._connection = sqlite3.connect(
                        self._path, isolation_level=None, check_same_thread=False
                    )
                    self._connection.executescript("PRAGMA journal_mode = WAL;" + self._schema)
                rows = self._connection.execute(statement, values).fetchall()
            except sqlite3.Error as error:
                log.warning("%s failed: %s", self._path.name, error)
                self.close()
                if self._disposable and _is_damage(error):
                    for suffix in ("", "-wal", "-shm"):
                        Path(f"{self._path}{suffix}").unlink(missing_ok=True)
                raise StoreUnavailable(
                    "The embedded store cannot be used; its disk may be full. Try again shortly."
                ) from error
        return rows[0][0] if rows else None

    def close(self) -> None:
        with self._lock:
            if self._connection is not None:
                self._connection.close()
                self._connection = None


def _is_damage(error: sqlite3.Error) -> bool:
    primary_code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    return primary_code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)

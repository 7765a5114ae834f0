"""The embedded store: one SQLite file of models, and another that is only a cache."""

import json
import logging
import sqlite3
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from service.http.problems import StoreUnavailable
from service.storage.sqlite_file import SqliteFile
from service.storage.store import DELETIONS_KEPT, Solved

log = logging.getLogger(__name__)

T = TypeVar("T")

_MODELS = """
PRAGMA synchronous = FULL;
CREATE TABLE IF NOT EXISTS models (id TEXT PRIMARY KEY, record BLOB NOT NULL);
CREATE TABLE IF NOT EXISTS accepted (id TEXT PRIMARY KEY, seconds REAL NOT NULL);
CREATE TABLE IF NOT EXISTS deleted (number INTEGER PRIMARY KEY, id TEXT NOT NULL);
"""
_CACHE = """
PRAGMA synchronous = OFF;
CREATE TABLE IF NOT EXISTS solved (
    id TEXT PRIMARY KEY, size INTEGER NOT NULL, summary BLOB NOT NULL, tables BLOB NOT NULL
);
CREATE TABLE IF NOT EXISTS total AS SELECT 0 AS size;
CREATE TRIGGER IF NOT EXISTS added AFTER INSERT ON solved
    BEGIN UPDATE total SET size = size + new.size; END;
CREATE TRIGGER IF NOT EXISTS removed AFTER DELETE ON solved
    BEGIN UPDATE total SET size = size - old.size; END;
"""
_AMONG = "id IN (SELECT value FROM json_each(?))"


class SqliteStore:
    deadline_seconds: float | None = None

    def __init__(self, folder: Path, cache_bytes: int) -> None:
        self._models = SqliteFile(folder / "models.sqlite", _MODELS, disposable=False)
        self._cache = SqliteFile(folder / "cache.sqlite", _CACHE, disposable=True)
        self._cache_bytes = cache_bytes
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self.ping()
        except (OSError, sqlite3.Error) as error:
            raise StoreUnavailable(
                f"The store in {folder} cannot be opened ({error}). "
                "Set BASESTOCK_DATA_DIR to a folder that can be written."
            ) from error

    def guarded(self, call: Callable[..., T], *arguments: Any) -> T:
        try:
            return call(*arguments)
        except (OSError, sqlite3.Error) as error:
            log.warning("The embedded store failed: %s", error)
            raise StoreUnavailable(
                "The embedded store cannot be used; its disk may be full. Try again shortly."
            ) from error

    def put_models(self, records: Mapping[str, bytes], accepted: Mapping[str, float]) -> None:
        with self._models.transaction() as models:
            # An unchanged record is not written again, which spares the wait for the disk.
            models.executemany(
                "INSERT INTO models VALUES (?, ?) ON CONFLICT (id) "
                "DO UPDATE SET record = excluded.record WHERE record != excluded.record",
                records.items(),
            )
            models.executemany("INSERT OR IGNORE INTO accepted VALUES (?, ?)", accepted.items())

    def get_models(self, ids: Sequence[str]) -> list[bytes | None]:
        return _column(self._models, "models", "record", ids)

    def delete_model(self, policy_id: str) -> bool:
        with self._models.transaction() as models:
            if not models.execute("DELETE FROM models WHERE id = ?", [policy_id]).rowcount:
                return False
            models.execute("DELETE FROM accepted WHERE id = ?", [policy_id])
            number = models.execute("INSERT INTO deleted (id) VALUES (?)", [policy_id]).lastrowid
            models.execute("DELETE FROM deleted WHERE number <= ? - ?", [number, DELETIONS_KEPT])
        return True

    def deleted_since(self, cursor: str) -> tuple[str, list[str]]:
        select = "SELECT number, id FROM deleted WHERE number > ? ORDER BY number LIMIT 1000"
        rows = self._models.run(select, int(cursor))
        return (str(rows[-1][0]) if rows else cursor), [policy_id for _, policy_id in rows]

    def accepted(self, most: int) -> dict[str, float]:
        return dict(self._models.run("SELECT * FROM accepted ORDER BY rowid LIMIT ?", most))

    def is_accepted(self, policy_id: str) -> bool:
        return bool(self._models.run("SELECT 1 FROM accepted WHERE id = ?", policy_id))

    def settle(self, ids: Sequence[str]) -> None:
        self._models.run(f"DELETE FROM accepted WHERE {_AMONG}", json.dumps(ids))

    def put_solved(self, entries: Sequence[Solved]) -> None:
        fitting = [each for each in entries if each.size <= self._cache_bytes]
        with self._cache.transaction() as cache:
            ids = json.dumps([each.policy_id for each in fitting])
            cache.execute(f"DELETE FROM solved WHERE {_AMONG}", [ids])
            rows = [(each.policy_id, each.size, each.summary, each.tables) for each in fitting]
            cache.executemany("INSERT OR IGNORE INTO solved VALUES (?, ?, ?, ?)", rows)
            oldest = "DELETE FROM solved WHERE rowid = (SELECT min(rowid) FROM solved)"
            while cache.execute("SELECT size FROM total").fetchone()[0] > self._cache_bytes:
                if not cache.execute(oldest).rowcount:
                    cache.execute("UPDATE total SET size = 0")

    def get_tables(self, policy_id: str) -> bytes | None:
        return _column(self._cache, "solved", "tables", [policy_id])[0]

    def get_summaries(self, ids: Sequence[str]) -> list[bytes | None]:
        return _column(self._cache, "solved", "summary", ids)

    def drop_solved(self, policy_id: str) -> None:
        self._cache.run("DELETE FROM solved WHERE id = ?", policy_id)

    def ping(self) -> None:
        self.get_models([""])

    def close(self) -> None:
        self._models.close()
        self._cache.close()


def _column(file: SqliteFile, table: str, column: str, ids: Sequence[str]) -> list[bytes | None]:
    select = f"SELECT id, CAST({column} AS BLOB) FROM {table} WHERE {_AMONG}"
    found = dict(file.run(select, json.dumps(ids)))
    return [found.get(policy_id) for policy_id in ids]

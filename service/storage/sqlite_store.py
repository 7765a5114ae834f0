"""The embedded store: one SQLite file of models, and two that can be lost, of tables and jobs."""

import json
import logging
import sqlite3
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from service.http.problems import StoreUnavailable
from service.messages import jobs as messages
from service.storage.sqlite_file import SqliteFile, is_lock
from service.storage.store import DELETIONS_KEPT, JOB_KEPT_SECONDS, MAX_JOB_STORE_BYTES, Solved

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
_JOBS = """
PRAGMA synchronous = NORMAL;
CREATE TABLE IF NOT EXISTS jobs (
    id TEXT PRIMARY KEY, expires REAL NOT NULL, size INTEGER NOT NULL, record BLOB NOT NULL
);
"""
_EVICT_JOBS = """
DELETE FROM jobs WHERE expires <= ? OR size > 0 AND id IN (
    SELECT id FROM (SELECT id, sum(size) OVER (ORDER BY rowid DESC) AS total FROM jobs)
    WHERE total > ?
)
"""
_AMONG = "id IN (SELECT value FROM json_each(?))"


class SqliteStore:
    deadline_seconds: float | None = None

    def __init__(self, folder: Path, cache_bytes: int) -> None:
        self._models = SqliteFile(folder / "models.sqlite", _MODELS, disposable=False)
        self._cache = SqliteFile(folder / "cache.sqlite", _CACHE, disposable=True)
        self._jobs = SqliteFile(folder / "jobs.sqlite", _JOBS, disposable=True)
        self._cache_bytes = cache_bytes
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self.ping()
        except (OSError, sqlite3.Error) as error:
            raise StoreUnavailable(messages.BAD_DATA_DIR(folder=folder, cause=error)) from error

    def guarded(self, call: Callable[..., T], *arguments: Any) -> T:
        try:
            return call(*arguments)
        except (OSError, sqlite3.Error) as error:
            log.warning("The embedded store failed: %s", error)
            template = messages.SQLITE_LOCKED if is_lock(error) else messages.SQLITE_FAILED
            raise StoreUnavailable(template()) from error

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

    def put_job(self, key: str, record: bytes, size: int, replace: bool) -> None:
        with self._jobs.transaction() as jobs:
            if jobs.execute("DELETE FROM jobs WHERE id = ?", [key]).rowcount or not replace:
                row = [key, time.time() + JOB_KEPT_SECONDS, size, record]
                jobs.execute("INSERT INTO jobs VALUES (?, ?, ?, ?)", row)
            jobs.execute(_EVICT_JOBS, [time.time(), MAX_JOB_STORE_BYTES])

    def get_job(self, key: str) -> bytes | None:
        select = "SELECT record FROM jobs WHERE id = ? AND expires > ?"
        return next((row[0] for row in self._jobs.run(select, key, time.time())), None)

    def missing_jobs(self, keys: Sequence[str]) -> list[str]:
        select = "SELECT 1 FROM jobs WHERE id = ? AND expires > ?"
        return [key for key in keys if not self._jobs.run(select, key, time.time())]

    def delete_job(self, key: str) -> bool:
        delete = "DELETE FROM jobs WHERE id = ? AND expires > ?"
        with self._jobs.transaction() as jobs:
            return bool(jobs.execute(delete, [key, time.time()]).rowcount)

    def ping(self) -> None:
        self.get_models([""])

    def close(self) -> None:
        self._models.close()
        self._cache.close()
        self._jobs.close()


def _column(file: SqliteFile, table: str, column: str, ids: Sequence[str]) -> list[bytes | None]:
    select = f"SELECT id, CAST({column} AS BLOB) FROM {table} WHERE {_AMONG}"
    found = dict(file.run(select, json.dumps(ids)))
    return [found.get(policy_id) for policy_id in ids]

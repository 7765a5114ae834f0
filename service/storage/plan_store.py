"""Where plans are kept: the protocol, and its form for the embedded store."""

import time
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, Protocol

from service.storage.sqlite_file import SqliteFile

_SCHEMA = """
PRAGMA synchronous = NORMAL;
PRAGMA foreign_keys = ON;
CREATE TABLE IF NOT EXISTS plans (id TEXT PRIMARY KEY, expires REAL NOT NULL, size INTEGER);
CREATE INDEX IF NOT EXISTS by_expiry ON plans (expires);
CREATE INDEX IF NOT EXISTS by_size ON plans (size);
CREATE TABLE IF NOT EXISTS parts (
    id TEXT NOT NULL REFERENCES plans ON DELETE CASCADE, name TEXT NOT NULL, record BLOB NOT NULL,
    PRIMARY KEY (id, name)
);
"""
_EVICT = """
DELETE FROM plans WHERE size IS NOT NULL AND id IN (
    SELECT id FROM (SELECT id, sum(size) OVER (ORDER BY rowid DESC) AS total FROM plans)
    WHERE total > ?
)
"""

Parts = Mapping[str, bytes]


class Retention(NamedTuple):
    seconds: float
    most_bytes: int


def size_of(parts: Parts) -> int:
    return sum(map(len, parts.values()))


class PlanStore(Protocol):
    """Each plan is some named records, which come and go together. Calls block."""

    def begin(self, plan_id: str, parts: Parts) -> None:
        """Keep an unfinished plan, unless the id is there. It is not evicted for its size."""

    def end(self, plan_id: str, parts: Parts) -> None:
        """Replace the plan if it is there, and evict the oldest that no longer fit."""

    def unfinished(self) -> list[str]:
        """Also clears away what has expired."""

    def get(self, plan_id: str, name: str) -> bytes | None: ...

    def delete(self, plan_id: str) -> bool: ...

    def close(self) -> None: ...


class SqlitePlans:
    """An unfinished plan has no size."""

    def __init__(self, folder: Path, retention: Retention) -> None:
        self._file = SqliteFile(folder / "plans.sqlite", _SCHEMA, disposable=True)
        self._retention = retention

    def begin(self, plan_id: str, parts: Parts) -> None:
        self._put(plan_id, parts, None)

    def end(self, plan_id: str, parts: Parts) -> None:
        self._put(plan_id, parts, size_of(parts))

    def unfinished(self) -> list[str]:
        if self._file.run("SELECT 1 FROM plans WHERE expires <= ? LIMIT 1", time.time()):
            self._file.run("DELETE FROM plans WHERE expires <= ?", time.time())
        return [row[0] for row in self._file.run("SELECT id FROM plans WHERE size IS NULL")]

    def get(self, plan_id: str, name: str) -> bytes | None:
        select = "SELECT record FROM parts JOIN plans USING (id) WHERE id = ? AND name = ?"
        rows = self._file.run(f"{select} AND expires > ?", plan_id, name, time.time())
        return rows[0][0] if rows else None

    def delete(self, plan_id: str) -> bool:
        with self._file.transaction() as plans:
            return bool(plans.execute("DELETE FROM plans WHERE id = ?", [plan_id]).rowcount)

    def close(self) -> None:
        self._file.close()

    def _put(self, plan_id: str, parts: Parts, size: int | None) -> None:
        with self._file.transaction() as plans:
            delete = "DELETE FROM plans WHERE id = ?"
            if size is not None and not plans.execute(delete, [plan_id]).rowcount:
                return
            row = [plan_id, time.time() + self._retention.seconds, size]
            if plans.execute("INSERT OR IGNORE INTO plans VALUES (?, ?, ?)", row).rowcount:
                rows = [(plan_id, name, record) for name, record in parts.items()]
                plans.executemany("INSERT INTO parts VALUES (?, ?, ?)", rows)
                plans.execute(_EVICT, [self._retention.most_bytes])

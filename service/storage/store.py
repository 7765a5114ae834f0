"""The protocol that both stores follow."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, TypeVar

T = TypeVar("T")

DELETIONS_KEPT = 100_000
JOB_KEPT_SECONDS = 3_600
MAX_JOB_RECORD_BYTES = 64 * 2**20
MAX_JOB_STORE_BYTES = 256 * 2**20
_ENTRY_BYTES = 300  # What a store spends on an entry besides its records.


class Solved(NamedTuple):
    """A cache entry. A batch reads the short summary alone."""

    policy_id: str
    summary: bytes
    tables: bytes

    @property
    def size(self) -> int:
        return len(self.summary) + len(self.tables) + _ENTRY_BYTES


class Store(Protocol):
    """Bytes by policy id. Calls block and are thread-safe; make them through `guarded`."""

    deadline_seconds: float | None
    """How long a caller should wait for a small call."""

    def guarded(self, call: Callable[..., T], *arguments: Any) -> T:
        """Raises `StoreUnavailable` for any fault of the store."""

    def put_models(self, records: Mapping[str, bytes], accepted: Mapping[str, float]) -> None:
        """Keep the records for good, and note the solves that are owed with their estimates."""

    def get_models(self, ids: Sequence[str]) -> list[bytes | None]: ...

    def delete_model(self, policy_id: str) -> bool:
        """Remove all that is kept under the id. False if there was no model."""

    def deleted_since(self, cursor: str) -> tuple[str, list[str]]:
        """The next cursor, and some ids deleted after this one. The first cursor is "0"."""

    def accepted(self, most: int) -> dict[str, float]: ...

    def is_accepted(self, policy_id: str) -> bool: ...

    def settle(self, ids: Sequence[str]) -> None:
        """These solves are no longer owed."""

    def put_solved(self, entries: Sequence[Solved]) -> None:
        """Cache the entries, and evict the oldest while the cache is past its size."""

    def get_tables(self, policy_id: str) -> bytes | None: ...

    def get_summaries(self, ids: Sequence[str]) -> list[bytes | None]: ...

    def drop_solved(self, policy_id: str) -> None: ...

    def put_job(self, key: str, record: bytes, size: int, replace: bool) -> None:
        """Keep a record for JOB_KEPT_SECONDS; with `replace`, only if the key is there.

        Past MAX_JOB_STORE_BYTES the oldest are evicted, except those of size 0.
        """

    def get_job(self, key: str) -> bytes | None: ...

    def missing_jobs(self, keys: Sequence[str]) -> list[str]: ...

    def delete_job(self, key: str) -> bool: ...

    def ping(self) -> None: ...

    def close(self) -> None: ...

"""The protocol that both stores follow, and the choice between them."""

from typing import Protocol

from service.settings import Settings


class Store(Protocol):
    """Bytes by policy id. Calls block, are thread-safe and raise `StoreUnavailable`."""

    def put_model(self, policy_id: str, record: bytes) -> None:
        """Keep the record for good. Returns only once it is stored."""

    def get_model(self, policy_id: str) -> bytes | None: ...

    def put_tables(self, policy_id: str, solver_version: int, record: bytes) -> None:
        """Cache the record. It may be gone at any later time."""

    def get_tables(self, policy_id: str, solver_version: int) -> bytes | None: ...

    def ping(self) -> None: ...

    def close(self) -> None: ...


def open_store(settings: Settings) -> Store:
    # Imported here so that a launch pays only for the store in use.
    if settings.redis_url is not None:
        from service.storage.redis_store import RedisStore

        return RedisStore(settings.redis_url.get_secret_value())
    from service.storage.sqlite_store import SqliteStore

    return SqliteStore(settings.data_dir)

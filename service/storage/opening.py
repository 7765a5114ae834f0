"""Opens the store that the settings name."""

from service.settings import Settings
from service.storage.store import Store


def open_store(settings: Settings) -> Store:
    cache_bytes = settings.store_cache_mb * 2**20
    # Imported here so that a launch pays only for the store in use.
    if settings.redis_url is not None:
        from service.storage.redis_store import RedisStore

        return RedisStore(settings.redis_url.get_secret_value(), cache_bytes)
    from service.storage.sqlite_store import SqliteStore

    return SqliteStore(settings.data_dir, cache_bytes)

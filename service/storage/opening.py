"""Opens the store that the settings name."""

import logging
import os
import sys
from contextlib import closing

from service.settings import Settings
from service.storage.plan_store import PlanStore, Retention, SqlitePlans
from service.storage.store import Store

log = logging.getLogger(__name__)


def open_store(settings: Settings) -> Store:
    cache_bytes = settings.store_cache_mb * 2**20
    # Imported here so that a launch pays only for the store in use.
    if settings.redis_url is not None:
        from service.storage.redis_store import RedisStore

        return RedisStore(settings.redis_url.get_secret_value(), cache_bytes)
    from service.storage.sqlite_store import SqliteStore

    return SqliteStore(settings.data_dir, cache_bytes)


def check_store(settings: Settings) -> None:
    with closing(open_store(settings)) as store:
        if settings.redis_url is not None:
            from service.storage.redis_store import RedisStore

            assert isinstance(store, RedisStore)
            store.warn_of_risks()
        elif sys.platform != "win32":
            import fcntl

            try:  # The file stays open, and so locked, until this process ends.
                mark = os.open(settings.data_dir / "service.lock", os.O_CREAT | os.O_RDWR, 0o600)
                fcntl.flock(mark, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                log.warning(
                    "Another service uses %s. Give each its own, or use Redis.", settings.data_dir
                )
            except OSError as error:
                log.info("Whether another service uses the data folder is unknown: %s", error)


def open_plans(settings: Settings, store: Store) -> PlanStore:
    retention = Retention(settings.plan_kept_hours * 3_600, settings.plan_store_mb * 2**20)
    if settings.redis_url is None:
        return SqlitePlans(settings.data_dir, retention)
    from service.storage.redis_plans import RedisPlans
    from service.storage.redis_store import RedisStore

    assert isinstance(store, RedisStore)
    return RedisPlans(store, retention)

"""Starts and stops what stands behind the routes: the store, the pool and the scheduler."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import aclosing, asynccontextmanager, closing
from functools import partial
from typing import TYPE_CHECKING

from service.jobs.background import Background
from service.jobs.board import Board, LocalBoard
from service.jobs.callers import Patience
from service.jobs.pool import ProcessPool
from service.jobs.resuming import take_up_orphans
from service.jobs.scheduler import Scheduler
from service.limits import MAX_UPLOADS
from service.monitoring.metrics import watch_solves
from service.policies.batch import Batches
from service.policies.catalog import Catalog
from service.policies.held_bodies import HeldBodies
from service.settings import Settings
from service.storage.archive import Archive
from service.storage.sqlite_store import SqliteStore
from service.storage.store import Store, open_store

if TYPE_CHECKING:
    from service.jobs.workers import Workers


@asynccontextmanager
async def machinery(settings: Settings, pool: ProcessPool) -> AsyncIterator[dict[str, object]]:
    """What the routes find in `request.state`."""
    store, patience = open_store(settings), Patience()
    memory_bytes = settings.memory_cache_mb * 2**20
    with closing(Archive(store)) as archive:
        board, workers = _sharing(store, archive)
        async with (
            aclosing(pool),
            aclosing(Scheduler(archive, board, pool, workers, settings.queue_length)) as scheduler,
            aclosing(Catalog(archive, scheduler, pool, patience, memory_bytes)) as catalog,
            aclosing(Background()) as chores,
        ):
            chores.repeat(1, partial(take_up_orphans, archive, scheduler))
            chores.repeat(0.5, catalog.forget_deleted)
            watch_solves(scheduler.meter)
            yield {
                "catalog": catalog,
                "batches": Batches(archive, scheduler, pool, patience),
                "bodies": HeldBodies(),
                "pool": pool,
                "uploads": asyncio.Semaphore(MAX_UPLOADS),
            }


def _sharing(store: Store, archive: Archive) -> "tuple[Board, Workers | None]":
    if isinstance(store, SqliteStore):
        return LocalBoard(), None
    # Imported here so that an embedded launch does not pay for Redis and RQ.
    from service.jobs.redis_board import RedisBoard
    from service.jobs.workers import Workers
    from service.storage.redis_store import RedisStore

    assert isinstance(store, RedisStore)
    return RedisBoard(store, archive), Workers(store, archive)

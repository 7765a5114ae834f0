"""Starts and stops what stands behind the routes: the store, the pool and the scheduler."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import aclosing, asynccontextmanager, closing
from functools import partial
from typing import TYPE_CHECKING

from starlette.datastructures import State

from service.analysis import capacity_routes, fill_rate_routes, simulation_routes
from service.jobs.background import Background
from service.jobs.callers import Patience
from service.jobs.deferred import DeferredReplies
from service.jobs.leases import Leases, LocalLeases
from service.jobs.local.pool import ProcessPool
from service.jobs.resuming import take_up_orphans
from service.jobs.scheduler import Scheduler
from service.limits import MAX_UPLOADS
from service.monitoring.metrics import watch_solves
from service.networks import routes as network_routes
from service.plans.archive import PlanArchive
from service.plans.plans import Plans
from service.plans.steps import Steps
from service.policies.batch import Batches
from service.policies.cache import Memory
from service.policies.held_bodies import HeldBodies
from service.policies.resolver import PolicyResolver
from service.settings import Settings
from service.storage.async_store import AsyncStore
from service.storage.families import MODELS, NETWORKS
from service.storage.opening import open_plans, open_store
from service.storage.sqlite_store import SqliteStore
from service.storage.store import Store

if TYPE_CHECKING:
    from service.jobs.redis.workers import Workers

# Each has a `KIND`, and a `prepare` that makes a stored request into work again.
_RESUMABLE = (capacity_routes, fill_rate_routes, simulation_routes, network_routes)


@asynccontextmanager
async def running_parts(settings: Settings, pool: ProcessPool) -> AsyncIterator[dict[str, object]]:
    """What the routes find in `request.state`."""
    store, patience = open_store(settings), Patience()
    with (
        closing(open_plans(settings, store)) as plan_store,
        closing(AsyncStore(store)) as async_store,
        closing(Memory(settings.memory_cache_mb * 2**20)) as memory,
    ):
        archive, room = PlanArchive(plan_store, async_store), settings.plan_store_mb * 2**20
        new_leases, workers = _sharing(store, async_store)
        parts: dict[str, object] = {}
        kinds = {each.KIND: partial(each.prepare, State(parts)) for each in _RESUMABLE}
        async with (
            aclosing(pool),
            aclosing(
                Scheduler(async_store, new_leases(), pool, workers, settings.queue_length)
            ) as scheduler,
            aclosing(
                PolicyResolver(MODELS, async_store, scheduler, pool, patience, memory)
            ) as resolver,
            aclosing(
                PolicyResolver(NETWORKS, async_store, scheduler, pool, patience, memory)
            ) as networks,
            aclosing(DeferredReplies(async_store, new_leases(), patience, kinds)) as deferred,
            aclosing(Plans(archive, Steps(pool, scheduler), new_leases(), patience, room)) as plans,
            aclosing(Background()) as chores,
        ):
            chores.repeat(1, partial(take_up_orphans, async_store, scheduler))
            chores.repeat(0.5, resolver.forget_deleted)
            chores.repeat(0.5, networks.forget_deleted)
            watch_solves(scheduler.meter)
            parts |= {
                "deferred": deferred,
                "plans": plans,
                "resolver": resolver,
                "networks": networks,
                "batches": Batches(async_store, scheduler, pool, patience),
                "bodies": HeldBodies(),
                "pool": pool,
                "uploads": asyncio.Semaphore(MAX_UPLOADS),
            }
            yield parts


def _sharing(
    store: Store, async_store: AsyncStore
) -> "tuple[Callable[[], Leases], Workers | None]":
    if isinstance(store, SqliteStore):
        return LocalLeases, None
    # Imported here so that an embedded launch does not pay for Redis and RQ.
    from service.jobs.redis.leases import RedisLeases
    from service.jobs.redis.workers import Workers
    from service.storage.redis_store import RedisStore

    assert isinstance(store, RedisStore)
    return partial(RedisLeases, store, async_store), Workers(store, async_store)

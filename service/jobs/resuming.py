"""Takes up the accepted solves of a service process that stopped or was killed."""

import logging

from service.jobs.events import SolveRequest
from service.jobs.scheduler import Scheduler
from service.storage.async_store import CHUNK, AsyncStore

log = logging.getLogger(__name__)


async def take_up_orphans(async_store: AsyncStore, scheduler: Scheduler) -> None:
    if scheduler.meter.queue_length >= CHUNK:
        return
    accepted = await async_store.accepted(2 * CHUNK)
    ids = [policy_id for policy_id in accepted if not scheduler.get(policy_id)]
    if not ids:
        return
    standings = await scheduler.leases.claim(ids)
    orphans = [each for each, standing in zip(ids, standings, strict=True) if standing is None]
    if not orphans:
        return
    log.info("Taking up %d accepted solves", len(orphans))
    found = await async_store.load_records(orphans)
    await scheduler.submit(
        (SolveRequest(each, record), accepted[each]) for each, record in found.items()
    )
    if lost := [policy_id for policy_id in orphans if policy_id not in found]:
        await async_store.save_solved([], lost)
        await scheduler.leases.release(lost, {})

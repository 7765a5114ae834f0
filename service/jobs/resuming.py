"""Takes up the accepted solves of a service process that stopped or was killed."""

import logging

from service.jobs.events import JobRequest
from service.jobs.kinds import SOLVE
from service.jobs.scheduler import Scheduler
from service.storage.async_store import CHUNK, AsyncStore

log = logging.getLogger(__name__)


async def take_up_orphans(async_store: AsyncStore, scheduler: Scheduler) -> None:
    if scheduler.meter.queue_length >= CHUNK:
        return
    accepted = await async_store.accepted(2 * CHUNK)
    ids = [job_id for job_id in accepted if not scheduler.get(job_id)]
    if not ids:
        return
    holders = await scheduler.leases.claim(ids)
    orphans = [each for each, holder in zip(ids, holders, strict=True) if holder is None]
    if not orphans:
        return
    log.info("Taking up %d accepted solves", len(orphans))
    found = await async_store.load_records(orphans)
    await scheduler.submit(
        JobRequest(SOLVE, each, record, accepted[each]) for each, record in found.items()
    )
    if lost := [job_id for job_id in orphans if job_id not in found]:
        await async_store.save_solved([], lost)
        await scheduler.leases.release(lost, {})

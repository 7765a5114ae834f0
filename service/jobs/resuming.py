"""Takes up the accepted solves of a service process that stopped or was killed."""

import logging

from service.jobs.events import Order
from service.jobs.scheduler import Scheduler
from service.storage.archive import CHUNK, Archive

log = logging.getLogger(__name__)


async def take_up_orphans(archive: Archive, scheduler: Scheduler) -> None:
    if scheduler.meter.queue_length >= CHUNK:
        return
    accepted = await archive.accepted(2 * CHUNK)
    ids = [policy_id for policy_id in accepted if not scheduler.get(policy_id)]
    if not ids:
        return
    standings = await scheduler.board.claim(ids)
    orphans = [each for each, standing in zip(ids, standings, strict=True) if standing is None]
    if not orphans:
        return
    log.info("Taking up %d accepted solves", len(orphans))
    found = await archive.load_records(orphans)
    await scheduler.submit((Order(each, record), accepted[each]) for each, record in found.items())
    if lost := [policy_id for policy_id in orphans if policy_id not in found]:
        await archive.save_solved([], lost)
        await scheduler.board.release(lost, {})

"""Plans in and out of the store, as checked records and off the event loop."""

import logging
from collections.abc import Callable
from typing import NamedTuple

from service.plans.posted import Posted
from service.storage import records
from service.storage.async_store import AsyncStore
from service.storage.plan_store import Parts, PlanStore

log = logging.getLogger(__name__)

_REQUEST, _REPLY = "request", "reply"


class Outcome(NamedTuple):
    status: int
    body: bytes  # JSON, in gzip


class PlanArchive:
    """Calls raise `StoreUnavailable`."""

    def __init__(self, store: PlanStore, async_store: AsyncStore) -> None:
        self._store, self._run = store, async_store.run

    async def begin(self, plan_id: str, posted: Posted) -> None:
        await self._put(self._store.begin, plan_id, lambda: {_REQUEST: posted.encode()})

    async def end(self, plan_id: str, outcome: Outcome, kept: Parts) -> None:
        await self._put(self._store.end, plan_id, lambda: {_REPLY: b"%d\n%b" % outcome, **kept})

    async def unfinished(self) -> list[str]:
        return await self._run(self._store.unfinished)

    async def posted(self, plan_id: str) -> Posted | None:
        found = await self.part(plan_id, _REQUEST)
        return Posted.decode(found) if found else None

    async def outcome(self, plan_id: str) -> Outcome | None:
        status, _, body = (await self.part(plan_id, _REPLY) or b"").partition(b"\n")
        return Outcome(int(status), body) if status else None

    async def part(self, plan_id: str, name: str) -> bytes | None:
        """A plan with a damaged record is removed, so that posting it again mends it."""

        def read() -> bytes | None:
            try:
                record = self._store.get(plan_id, name)
                return None if record is None else records.decode_plan(plan_id, name, record)
            except records.UnusableRecord as error:
                log.warning("The plan %s is unusable: %s", plan_id, error)
                self._store.delete(plan_id)
                return None

        return await self._run(read, is_large=True)

    async def delete(self, plan_id: str) -> bool:
        return await self._run(self._store.delete, plan_id)

    async def _put(
        self, put: Callable[[str, Parts], None], plan_id: str, parts: Callable[[], Parts]
    ) -> None:
        def write() -> None:
            put(plan_id, {n: records.encode_plan(plan_id, n, p) for n, p in parts().items()})

        await self._run(write, is_large=True)

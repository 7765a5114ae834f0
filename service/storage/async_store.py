"""Models and policies in and out of a store, off the event loop."""

import asyncio
import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

from service.http.problems import StoreUnavailable
from service.messages import jobs as messages
from service.storage import records
from service.storage.families import Family, P
from service.storage.store import Solved, Store

log = logging.getLogger(__name__)

T = TypeVar("T")

CHUNK = 1_000  # ids in one call to the store
_CHUNK_BYTES = 2 * 2**20


def in_chunks(
    items: Sequence[T], size: Callable[[T], int] = lambda _: 0, most: int = CHUNK
) -> Iterator[Sequence[T]]:
    start = total = 0
    for end, item in enumerate(items, 1):
        total += size(item)
        if end - start == most or total >= _CHUNK_BYTES or end == len(items):
            yield items[start:end]
            start, total = end, 0


class AsyncStore:
    """A fault with a model is an error. A fault with the cache is only a miss."""

    def __init__(self, store: Store) -> None:
        self._store = store
        # Threads of its own, so that a slow store and slow look-ups cannot starve each other.
        self._threads = ThreadPoolExecutor(16, thread_name_prefix="store")

    async def run(self, call: Callable[..., T], *arguments: Any, is_large: bool = False) -> T:
        """The deadline covers the wait for a thread, which a hanging store would make long."""
        loop = asyncio.get_running_loop()
        try:
            async with asyncio.timeout(None if is_large else self._store.deadline_seconds):
                guarded = self._store.guarded
                return await loop.run_in_executor(self._threads, guarded, call, *arguments)
        except TimeoutError:
            raise StoreUnavailable(messages.STORE_SILENT()) from None

    async def save_models(self, found: Mapping[str, bytes], accepted: Mapping[str, float]) -> None:
        for ids in in_chunks(list(found), lambda each: len(found[each])):
            owed = {each: accepted[each] for each in ids if each in accepted}
            await self.run(self._store.put_models, {each: found[each] for each in ids}, owed)

    async def load_records(self, ids: Sequence[str]) -> dict[str, bytes]:
        """The models and networks that are stored and whole."""
        found = {}
        for chunk in in_chunks(ids):
            read = await self.run(self._store.get_models, chunk)
            for policy_id, record in zip(chunk, read, strict=True):
                if record and (
                    records.is_network(policy_id, record) or records.is_model(policy_id, record)
                ):
                    found[policy_id] = record
                elif record:
                    log.error("The model %s is damaged and must be posted again", policy_id)
        return found

    async def load(self, family: Family[P], policy_id: str) -> tuple[bytes, Any, P | None]:
        """The model's record, the model, and its policy if that is cached."""
        record = (await self.load_records([policy_id])).get(policy_id)
        if record is None or not family.owns(policy_id, record):
            raise family.unknown()

        def read() -> tuple[bytes, Any, P | None]:
            model = family.decode(policy_id, record)
            return record, model, self._load_policy(family, policy_id, model)

        return await self.run(read, is_large=True)

    async def load_policy(self, family: Family[P], policy_id: str, model: object) -> P | None:
        return await self.run(self._load_policy, family, policy_id, model, is_large=True)

    async def load_tables(self, policy_id: str) -> bytes | None:
        def read() -> bytes | None:
            record = self._store.get_tables(policy_id)
            return record if record and records.is_tables(policy_id, record) else None

        with suppress(StoreUnavailable):
            return await self.run(read, is_large=True)
        return None

    async def load_summaries(self, ids: Sequence[str]) -> dict[str, bytes]:
        found: dict[str, bytes] = {}
        with suppress(StoreUnavailable):
            for chunk in in_chunks(ids):
                read = await self.run(self._store.get_summaries, chunk)
                pairs = zip(chunk, read, strict=True)
                found |= {i: each for i, each in pairs if each and records.is_summary(i, each)}
        return found

    async def save_solved(self, solved: Sequence[Solved], settled: Sequence[str]) -> None:
        with suppress(StoreUnavailable):
            for chunk in in_chunks(solved, lambda each: each.size):
                await self.run(self._store.put_solved, chunk, is_large=True)
        if settled:
            await self.run(self._store.settle, settled)

    async def accepted(self, most: int) -> dict[str, float]:
        return await self.run(self._store.accepted, most)

    async def is_accepted(self, policy_id: str) -> bool:
        return await self.run(self._store.is_accepted, policy_id)

    async def delete(self, policy_id: str) -> bool:
        was_there = await self.run(self._store.delete_model, policy_id)
        with suppress(StoreUnavailable):
            await self.run(self._store.drop_solved, policy_id)
        return was_there

    async def deleted_since(self, cursor: str) -> tuple[str, list[str]]:
        return await self.run(self._store.deleted_since, cursor)

    async def save_job(
        self, key: str, tag: str, body: bytes = b"", *, replace: bool = False
    ) -> None:
        """A record with no body is never evicted for its size."""

        def write() -> None:
            record = records.encode_job(key, tag, body)
            self._store.put_job(key, record, len(record) if body else 0, replace)

        await self.run(write, is_large=len(body) > _CHUNK_BYTES)

    async def load_job(self, key: str) -> tuple[str, bytes] | None:
        def read() -> tuple[str, bytes] | None:
            with suppress(records.UnusableRecord):
                return records.decode_job(key, self._store.get_job(key) or b"")
            return None

        return await self.run(read, is_large=True)

    async def missing_jobs(self, keys: Sequence[str]) -> list[str]:
        return await self.run(self._store.missing_jobs, keys)

    async def delete_job(self, key: str) -> bool:
        return await self.run(self._store.delete_job, key)

    async def ping(self) -> None:
        await self.run(self._store.ping)

    def close(self) -> None:
        self._threads.shutdown()
        self._store.close()

    def _load_policy(self, family: Family[P], policy_id: str, model: object) -> P | None:
        store = self._store
        with suppress(StoreUnavailable):
            if record := store.guarded(store.get_tables, policy_id):
                try:
                    return family.restore(policy_id, model, record)
                except Exception as error:  # Whatever is wrong with it, solving again cures it.
                    log.warning("The cached tables of %s are unusable: %r", policy_id, error)
                    store.guarded(store.drop_solved, policy_id)
        return None

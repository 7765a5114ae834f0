"""Puts a question to a policy wherever its work belongs: in a thread, or in a pool process."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Generic, TypeVar, cast
from weakref import WeakValueDictionary

from basestock.hosting import NotBuiltError, Work, within
from service.jobs.local.pool import ProcessPool
from service.limits import QUICK_SECONDS
from service.policies.cache import PolicyCache
from service.policies.shipped import Shipped, look_up
from service.storage.async_store import AsyncStore
from service.storage.families import Family, P

T = TypeVar("T")

_IN_A_THREAD = Work(0.1, 8 * 2**20)
_QUICK = Work(QUICK_SECONDS, 128 * 2**20)


class Asker(Generic[P]):
    """Belongs to the event loop: call it from nowhere else."""

    def __init__(
        self, family: Family[P], memory: PolicyCache[P], store: AsyncStore, pool: ProcessPool
    ) -> None:
        self._family, self._memory, self._store, self._pool = family, memory, store, pool
        self._turns: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()

    async def ask(self, policy_id: str, policy: P, question: Callable[[P], T]) -> T:
        """`question` must pickle, and may be begun several times. Cancelling drops its work."""
        with suppress(NotBuiltError):
            return await self._in_a_thread(policy_id, policy, question)
        # In turn, since the look-up ahead may be building just what this one needs.
        turn = self._turns.setdefault(policy_id, asyncio.Lock())
        is_behind = turn.locked()
        async with turn:
            if is_behind:
                with suppress(NotBuiltError):
                    return await self._in_a_thread(policy_id, policy, question)
            with suppress(NotBuiltError):
                return await self._in_the_pool(policy_id, policy, question, _QUICK)
            async with self._pool.slow_look_up():
                return await self._in_the_pool(policy_id, policy, question, None)

    async def shipped(self, policy_id: str, policy: P) -> Shipped[P]:
        latest = self._memory.get(policy_id) or policy
        work = partial(Shipped.of, self._family, policy_id, latest)
        return await self._memory.compute(policy_id, work)

    async def _in_a_thread(self, policy_id: str, policy: P, question: Callable[[P], T]) -> T:
        latest = self._memory.get(policy_id) or policy

        def work() -> T:
            with within(_IN_A_THREAD):
                return question(latest)

        return await self._memory.compute(policy_id, work)

    async def _in_the_pool(
        self, policy_id: str, policy: P, question: Callable[[P], T], allowance: Work | None
    ) -> T:
        shipped = await self.shipped(policy_id, policy)
        # Another process may have built more.
        stored = await self._store.load_tables(policy_id)
        if stored and len(stored) > len(shipped.tables):
            await self._hold(shipped := replace(shipped, tables=stored))
        call = self._pool.call(partial(look_up, shipped, question, allowance))
        # Quick work ends sooner than a new process would start.
        answer, fault, grown = await (asyncio.shield(call) if allowance else call)
        if grown:
            await self._hold(replace(shipped, tables=grown.tables))
            await self._store.save_solved([grown], [])
        if fault:
            raise fault
        return cast(T, answer)

    async def _hold(self, shipped: Shipped[P]) -> None:
        policy = await asyncio.to_thread(shipped.policy)
        if shipped.id in self._memory:  # It may have been deleted meanwhile.
            self._memory.put(shipped.id, policy)

"""The policies that one service process keeps at hand, bounded by their size."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from cachetools import LRUCache

from service.storage.families import Family, P

T = TypeVar("T")

_ENTRY_BYTES = 1_000


@dataclass
class _Entry:
    policy: Any
    size: int
    busy: asyncio.Lock = field(default_factory=asyncio.Lock)


class Memory:
    """The room and the threads that the policies of models and of networks share."""

    def __init__(self, most_bytes: int) -> None:
        # One that outgrows the whole cache is kept alone, not loaded anew for each look-up.
        self.entries: LRUCache[str, _Entry] = LRUCache(
            most_bytes, lambda entry: min(entry.size + _ENTRY_BYTES, most_bytes)
        )
        # Look-ups have threads of their own, and so never hold up a new model.
        self.threads = ThreadPoolExecutor(16, thread_name_prefix="lookup")

    def close(self) -> None:
        self.threads.shutdown(wait=False, cancel_futures=True)


class PolicyCache(Generic[P]):
    """One family's policies. Belongs to the event loop: call it from nowhere else."""

    def __init__(self, family: Family[P], memory: Memory) -> None:
        self._family, self._entries, self._threads = family, memory.entries, memory.threads

    def get(self, policy_id: str) -> P | None:
        entry = self._entries.get(policy_id)
        return entry.policy if entry and isinstance(entry.policy, self._family.policy) else None

    def put(self, policy_id: str, policy: P) -> None:
        self._entries[policy_id] = _Entry(policy, self._family.size_of(policy))

    def __contains__(self, policy_id: str) -> bool:
        return policy_id in self._entries

    def forget(self, policy_id: str) -> None:
        self._entries.pop(policy_id, None)

    async def compute(self, policy_id: str, work: Callable[[], T]) -> T:
        """Do brief work on a policy off the loop, then weigh it again, since it may have grown."""
        in_thread = asyncio.get_running_loop().run_in_executor
        if (entry := self._entries.get(policy_id)) is None:
            return await in_thread(self._threads, work)
        # In turn, so that one busy policy takes one thread and is never weighed while it grows.
        async with entry.busy:
            working = in_thread(self._threads, work)
            try:
                return await asyncio.shield(working)
            finally:
                await asyncio.gather(working, return_exceptions=True)  # A thread cannot be stopped.
                entry.size = self._family.size_of(entry.policy)
                if self._entries.get(policy_id) is entry:  # It may have been deleted meanwhile.
                    self._entries[policy_id] = entry

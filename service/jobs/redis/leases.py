"""The leases that several service processes share. A claim holds while its owner shows life."""

import json
import uuid
from collections.abc import Mapping, Sequence

from service.jobs.events import Failure
from service.jobs.leases import Elsewhere
from service.limits import FAILURE_MEMORY_SECONDS, LEASE_SECONDS
from service.storage.async_store import AsyncStore, in_chunks
from service.storage.redis_store import RedisStore

PROGRESS = "basestock:progress:"
_FAILURE = "basestock:failure:"
_CLAIMS = "basestock:claims"

# A worker's progress counts as life too, so its solve is not repeated when the owner is killed.
_CLAIM = f"""
local me, holders = ARGV[1], {{}}
redis.call('SET', me, 1, 'EX', {LEASE_SECONDS})
for i = 2, #ARGV do
    local id = ARGV[i]
    local owner = redis.call('HGET', '{_CLAIMS}', id)
    local holder = redis.call('GET', '{_FAILURE}' .. id)
    if not holder and owner ~= me then
        holder = redis.call('GET', '{PROGRESS}' .. id)
            or (owner and redis.call('EXISTS', owner) == 1 and 'null')
    end
    if not holder then redis.call('HSET', '{_CLAIMS}', id, me) end
    holders[i - 1] = holder
end
return holders
"""
_RELEASE = f"""
for i = 2, #ARGV do
    if redis.call('HGET', '{_CLAIMS}', ARGV[i]) == ARGV[1] then
        redis.call('HDEL', '{_CLAIMS}', ARGV[i])
        redis.call('DEL', '{PROGRESS}' .. ARGV[i])
    end
end
"""


class RedisLeases:
    def __init__(self, store: RedisStore, async_store: AsyncStore) -> None:
        self._redis, self._run = store.redis, async_store.run
        self._me = f"basestock:service:{uuid.uuid4().hex}"
        self._unreleased: list[str] = []

    async def claim(self, ids: Sequence[str]) -> list[Elsewhere | Failure | None]:
        holders = []
        for chunk in in_chunks(ids):
            holders += await self._run(self._redis.eval, _CLAIM, 0, self._me, *chunk)
        return [_holder(each) if each else None for each in holders]

    async def heartbeat(self, progress: Mapping[str, float]) -> None:
        pipeline = self._redis.pipeline(transaction=False).set(self._me, 1, ex=LEASE_SECONDS)
        for job_id, fraction in progress.items():
            pipeline.set(PROGRESS + job_id, fraction, ex=LEASE_SECONDS)
        await self._run(pipeline.execute)
        if self._unreleased:
            await self.release([], {})

    async def release(self, ids: Sequence[str], failures: Mapping[str, Failure]) -> None:
        pipeline = self._redis.pipeline(transaction=False)
        for job_id, failure in failures.items():
            pipeline.set(_FAILURE + job_id, json.dumps(failure), ex=FAILURE_MEMORY_SECONDS)
        # A claim left over from an outage would keep other processes waiting for nothing.
        self._unreleased += ids
        for chunk in in_chunks(self._unreleased):
            await self._run(pipeline.eval(_RELEASE, 0, self._me, *chunk).execute)
        self._unreleased = []

    async def forget_failures(self, ids: Sequence[str]) -> None:
        for chunk in in_chunks(ids):
            await self._run(self._redis.delete, *(_FAILURE + each for each in chunk))

    async def leave(self) -> None:
        await self._run(self._redis.delete, self._me)


def _holder(text: bytes) -> Elsewhere | Failure:
    value = json.loads(text)
    return Failure(*value) if isinstance(value, list) else Elsewhere(value)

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
local me, standings = ARGV[1], {{}}
redis.call('SET', me, 1, 'EX', {LEASE_SECONDS})
for i = 2, #ARGV do
    local id = ARGV[i]
    local owner = redis.call('HGET', '{_CLAIMS}', id)
    local standing = redis.call('GET', '{_FAILURE}' .. id)
    if not standing and owner ~= me then
        standing = redis.call('GET', '{PROGRESS}' .. id)
            or (owner and redis.call('EXISTS', owner) == 1 and 'null')
    end
    if not standing then redis.call('HSET', '{_CLAIMS}', id, me) end
    standings[i - 1] = standing
end
return standings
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
        standings = []
        for chunk in in_chunks(ids):
            standings += await self._run(self._redis.eval, _CLAIM, 0, self._me, *chunk)
        return [_standing(each) if each else None for each in standings]

    async def beat(self, progress: Mapping[str, float]) -> None:
        pipeline = self._redis.pipeline(transaction=False).set(self._me, 1, ex=LEASE_SECONDS)
        for policy_id, fraction in progress.items():
            pipeline.set(PROGRESS + policy_id, fraction, ex=LEASE_SECONDS)
        await self._run(pipeline.execute)
        if self._unreleased:
            await self.release([], {})

    async def release(self, ids: Sequence[str], failures: Mapping[str, Failure]) -> None:
        pipeline = self._redis.pipeline(transaction=False)
        for policy_id, failure in failures.items():
            pipeline.set(_FAILURE + policy_id, json.dumps(failure), ex=FAILURE_MEMORY_SECONDS)
        # A claim left over from an outage would keep other processes waiting for nothing.
        self._unreleased += ids
        for chunk in in_chunks(self._unreleased):
            await self._run(pipeline.eval(_RELEASE, 0, self._me, *chunk).execute)
        self._unreleased = []

    async def forgive(self, ids: Sequence[str]) -> None:
        for chunk in in_chunks(ids):
            await self._run(self._redis.delete, *(_FAILURE + each for each in chunk))

    async def leave(self) -> None:
        await self._run(self._redis.delete, self._me)


def _standing(text: bytes) -> Elsewhere | Failure:
    value = json.loads(text)
    return Failure(*value) if isinstance(value, list) else Elsewhere(value)

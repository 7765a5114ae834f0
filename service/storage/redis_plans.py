"""Plans in Redis: a hash of records for each."""

import math
from itertools import chain

from service.storage.plan_store import Parts, Retention, size_of
from service.storage.redis_store import RedisStore, accounting

_PLAN, _UNFINISHED = "basestock:plan:", "basestock:plans:unfinished"
_PLANS = f"""{accounting("plans", _PLAN)}
local id = ARGV[1]
local key = '{_PLAN}' .. id
local function write()
    for i = 5, #ARGV, 2 do redis.call('HSET', key, ARGV[i], ARGV[i + 1]) end
    redis.call('PEXPIRE', key, ARGV[2])
end
"""
# In both, the first write is one that a full Redis refuses.
_BEGIN = f"""{_PLANS}
if redis.call('EXISTS', key) == 1 then return end
redis.call('SADD', '{_UNFINISHED}', id)
drop(id)
write()
"""
_END = f"""{_PLANS}
if redis.call('EXISTS', key) == 0 then return end
local age = redis.call('INCR', clock)
drop(id)
write()
redis.call('SREM', '{_UNFINISHED}', id)
count(id, ARGV[3], age)
evict(ARGV[4])
"""
_DELETE = f"{_PLANS} redis.call('SREM', '{_UNFINISHED}', id) return drop(id)"
_LIST_UNFINISHED = f"""
for _, id in ipairs(redis.call('SMEMBERS', '{_UNFINISHED}')) do
    if redis.call('EXISTS', '{_PLAN}' .. id) == 0 then redis.call('SREM', '{_UNFINISHED}', id) end
end
return redis.call('SMEMBERS', '{_UNFINISHED}')
"""


class RedisPlans:
    def __init__(self, store: RedisStore, retention: Retention) -> None:
        self._store, self._redis, self._retention = store, store.redis, retention

    def begin(self, plan_id: str, parts: Parts) -> None:
        self._put(_BEGIN, plan_id, parts)

    def end(self, plan_id: str, parts: Parts) -> None:
        self._put(_END, plan_id, parts)

    def unfinished(self) -> list[str]:
        return [each.decode() for each in self._redis.eval(_LIST_UNFINISHED, 0)]

    def get(self, plan_id: str, name: str) -> bytes | None:
        record: bytes | None = self._redis.hget(_PLAN + plan_id, name)
        return record

    def delete(self, plan_id: str) -> bool:
        return bool(self._redis.eval(_DELETE, 0, plan_id))

    def close(self) -> None:
        """The connection is the store's."""

    def _put(self, script: str, plan_id: str, parts: Parts) -> None:
        seconds, most_bytes = self._retention
        terms = (math.ceil(seconds * 1000), size_of(parts), most_bytes)
        values = (plan_id, *terms, *chain.from_iterable(parts.items()))
        self._store.despite_cache(lambda: self._redis.eval(script, 0, *values))

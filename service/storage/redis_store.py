"""The store that several machines share."""

import logging
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.exceptions import ConnectionError as RedisConnectionError
from redis.exceptions import OutOfMemoryError, ReadOnlyError
from redis.retry import Retry

from service.http.problems import StoreUnavailable
from service.messages import jobs as messages
from service.storage.store import DELETIONS_KEPT, JOB_KEPT_SECONDS, MAX_JOB_STORE_BYTES, Solved

log = logging.getLogger(__name__)

T = TypeVar("T")

_TIMEOUT_SECONDS = 1.5
_MODEL, _TABLES, _SUMMARY = "basestock:model:", "basestock:tables:", "basestock:summary:"
_ACCEPTED, _DELETED = "basestock:accepted", "basestock:deleted"
_JOB, _PROBE = "basestock:job:", "basestock:probe"


def accounting(name: str, *prefixes: str) -> str:
    """Lua that keeps each entry's size, the entries in order of age, and their total."""
    keys = ", ".join(f"'{prefix}' .. id" for prefix in prefixes)
    return f"""
local sizes, ages = 'basestock:{name}:sizes', 'basestock:{name}:ages'
local clock, total = 'basestock:{name}:clock', 'basestock:{name}:total'
local function drop(id)
    local dropped, size = redis.call('DEL', {keys}), redis.call('HGET', sizes, id)
    redis.call('HDEL', sizes, id)
    redis.call('ZREM', ages, id)
    if size then redis.call('DECRBY', total, size) end
    return dropped
end
local function count(id, size, age)
    redis.call('HSET', sizes, id, size)
    redis.call('ZADD', ages, age, id)
    redis.call('INCRBY', total, size)
end
local function evict(most)
    while true do
        local oldest = redis.call('ZRANGE', ages, 0, 0)[1]
        if not oldest then return redis.call('SET', total, 0) end
        local fits = tonumber(redis.call('GET', total) or 0) <= tonumber(most)
        if fits and redis.call('EXISTS', '{prefixes[0]}' .. oldest) == 1 then return end
        drop(oldest)
    end
end
"""


_CACHE, _JOBS = accounting("cache", _TABLES, _SUMMARY), accounting("jobs", _JOB)
# The first write is one that a full Redis refuses, so the script cannot push it past its limit.
_PUT = f"""{_CACHE}
for i = 2, #ARGV, 4 do
    local id, age = ARGV[i], redis.call('INCR', clock)
    drop(id)
    redis.call('MSET', '{_SUMMARY}' .. id, ARGV[i + 2], '{_TABLES}' .. id, ARGV[i + 3])
    count(id, ARGV[i + 1], age)
end
evict(ARGV[1])
"""
_PUT_JOB = f"""{_JOBS}
local id, age = ARGV[1], redis.call('INCR', clock)
if drop(id) == 0 and ARGV[4] == '1' then return end
redis.call('SET', '{_JOB}' .. id, ARGV[2], 'EX', {JOB_KEPT_SECONDS})
if ARGV[3] ~= '0' then count(id, ARGV[3], age) end
evict({MAX_JOB_STORE_BYTES})
"""
_SHRINK = f"""{_CACHE}
if redis.call('ZCARD', ages) == 0 then return 0 end
drop(redis.call('ZRANGE', ages, 0, 0)[1])
evict(tonumber(redis.call('GET', total) or 0) * 0.75)
return 1
"""
# Here the first write is a removal, so it works on a full Redis too.
_DELETE = f"""
if redis.call('DEL', '{_MODEL}' .. ARGV[1]) == 0 then return 0 end
redis.call('HDEL', '{_ACCEPTED}', ARGV[1])
redis.call('XADD', '{_DELETED}', 'MAXLEN', '~', {DELETIONS_KEPT}, '*', 'id', ARGV[1])
return 1
"""


def connect(url: str) -> Redis:
    try:
        client = Redis.from_url(
            url,
            socket_timeout=_TIMEOUT_SECONDS,
            socket_connect_timeout=_TIMEOUT_SECONDS,
            # One more try replaces a dropped connection, or one to a server that was demoted in a
            # fail-over. A hanging server gets none.
            retry=Retry(NoBackoff(), 1, supported_errors=(RedisConnectionError, ReadOnlyError)),
        )
    except ValueError:
        # The library's own message may quote a part of the password.
        raise StoreUnavailable(messages.BAD_REDIS_URL()) from None
    pool: Any = client.connection_pool
    with suppress(TypeError, ValueError):
        if not pool.connection_kwargs.get("decode_responses"):
            pool.connection_class(**pool.connection_kwargs)  # which opens nothing yet
            return client
    raise StoreUnavailable(messages.BAD_REDIS_OPTION())


class RedisStore:
    deadline_seconds: float | None = _TIMEOUT_SECONDS

    def __init__(self, url: str, cache_bytes: int) -> None:
        self.redis: Any = connect(url)  # The library's types mix its blocking and async replies.
        self._cache_bytes = cache_bytes
        self._last_fault = ""

    def guarded(self, call: Callable[..., T], *arguments: Any) -> T:
        try:
            result = call(*arguments)
        except RedisError as error:
            # A pipeline's message quotes the command, and so the caller's data, before the cause.
            fault = str(error).rpartition("caused error: ")[2]
            if fault != self._last_fault:
                log.warning("Redis failed: %s", fault)
            self._last_fault = fault
            raise StoreUnavailable(messages.REDIS_FAILED()) from error
        self._last_fault = ""
        return result

    def put_models(self, records: Mapping[str, bytes], accepted: Mapping[str, float]) -> None:
        self.despite_cache(lambda: self._put_models(records, accepted))

    def despite_cache(self, write: Callable[[], T]) -> T:
        """What callers posted comes before tables, which can be solved again."""
        while True:
            try:
                return write()
            except OutOfMemoryError:
                if not self.redis.eval(_SHRINK, 0):
                    raise

    def warn_of_risks(self) -> None:
        with suppress(RedisError):  # It may be down for now, or keep its settings to itself.
            if (policy := self.redis.info("memory")["maxmemory_policy"]).startswith("allkeys"):
                log.warning("With %s, Redis may drop stored models. Set noeviction.", policy)
            is_logged = self.redis.info("persistence")["aof_enabled"]
            if not (is_logged or self.redis.config_get("save").get("save")):
                log.warning("Redis saves nothing, so its restart loses every id. Set appendonly.")

    def _put_models(self, records: Mapping[str, bytes], accepted: Mapping[str, float]) -> None:
        pipeline = self.redis.pipeline()
        pipeline.mset({_MODEL + policy_id: record for policy_id, record in records.items()})
        if accepted:
            pipeline.hset(_ACCEPTED, mapping=accepted)
        pipeline.execute()

    def get_models(self, ids: Sequence[str]) -> list[bytes | None]:
        return self._get(_MODEL, ids)

    def delete_model(self, policy_id: str) -> bool:
        return bool(self.redis.eval(_DELETE, 0, policy_id))

    def deleted_since(self, cursor: str) -> tuple[str, list[str]]:
        rows = self.redis.xrange(_DELETED, f"({cursor}", count=1000)
        return (rows[-1][0].decode() if rows else cursor), [row[b"id"].decode() for _, row in rows]

    def accepted(self, most: int) -> dict[str, float]:
        ids = self.redis.hrandfield(_ACCEPTED, most)
        estimates = self.redis.hmget(_ACCEPTED, ids) if ids else []
        return {i.decode(): float(each) for i, each in zip(ids, estimates, strict=True) if each}

    def is_accepted(self, policy_id: str) -> bool:
        return bool(self.redis.hexists(_ACCEPTED, policy_id))

    def settle(self, ids: Sequence[str]) -> None:
        self.redis.hdel(_ACCEPTED, *ids)

    def put_solved(self, entries: Sequence[Solved]) -> None:
        rows = [(each.policy_id, each.size, each.summary, each.tables) for each in entries]
        if values := [value for row in rows if row[1] <= self._cache_bytes for value in row]:
            self.redis.eval(_PUT, 0, self._cache_bytes, *values)

    def get_tables(self, policy_id: str) -> bytes | None:
        return self._get(_TABLES, [policy_id])[0]

    def get_summaries(self, ids: Sequence[str]) -> list[bytes | None]:
        return self._get(_SUMMARY, ids)

    def drop_solved(self, policy_id: str) -> None:
        self.redis.eval(f"{_CACHE} drop(ARGV[1])", 0, policy_id)

    def put_job(self, key: str, record: bytes, size: int, replace: bool) -> None:
        self.redis.eval(_PUT_JOB, 0, key, record, size, int(replace))

    def get_job(self, key: str) -> bytes | None:
        return self._get(_JOB, [key])[0]

    def missing_jobs(self, keys: Sequence[str]) -> list[str]:
        return [key for key in keys if not self.redis.exists(_JOB + key)]

    def delete_job(self, key: str) -> bool:
        return bool(self.redis.eval(f"{_JOBS} return drop(ARGV[1])", 0, key))

    def ping(self) -> None:
        self.redis.delete(_PROBE)  # A replica refuses this write, and a full Redis does not.

    def close(self) -> None:
        self.redis.close()

    def _get(self, prefix: str, ids: Sequence[str]) -> list[bytes | None]:
        return list(self.redis.mget([prefix + policy_id for policy_id in ids]))

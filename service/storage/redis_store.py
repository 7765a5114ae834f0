"""The store that several machines share."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import cast

from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.exceptions import ConnectionError as RedisConnectionError
from redis.retry import Retry

from service.problems import StoreUnavailable

log = logging.getLogger(__name__)

TIMEOUT_SECONDS = 1.5
# Only tables expire, so a `volatile-*` eviction policy can never take a model.
TABLES_LIFETIME = timedelta(days=30)


class RedisStore:
    def __init__(self, url: str) -> None:
        try:
            self._redis = Redis.from_url(
                url,
                socket_timeout=TIMEOUT_SECONDS,
                socket_connect_timeout=TIMEOUT_SECONDS,
                # One more try replaces a dropped connection; a hanging server gets none.
                retry=Retry(NoBackoff(), 1, supported_errors=(RedisConnectionError,)),
            )
        except ValueError:
            # The library's own message may quote a part of the password.
            raise StoreUnavailable(
                "BASESTOCK_REDIS_URL cannot be read. Write it as redis://:password@host:6379/0, "
                "with special characters in the password percent-encoded."
            ) from None

    def put_model(self, policy_id: str, record: bytes) -> None:
        with _reporting_faults():
            self._redis.set(_model_key(policy_id), record)

    def get_model(self, policy_id: str) -> bytes | None:
        with _reporting_faults():
            return cast(bytes | None, self._redis.get(_model_key(policy_id)))

    def put_tables(self, policy_id: str, solver_version: int, record: bytes) -> None:
        with _reporting_faults():
            self._redis.set(_tables_key(policy_id, solver_version), record, ex=TABLES_LIFETIME)

    def get_tables(self, policy_id: str, solver_version: int) -> bytes | None:
        with _reporting_faults():
            return cast(bytes | None, self._redis.get(_tables_key(policy_id, solver_version)))

    def ping(self) -> None:
        with _reporting_faults():
            self._redis.ping()

    def close(self) -> None:
        self._redis.close()


def _model_key(policy_id: str) -> str:
    return f"basestock:model:{policy_id}"


def _tables_key(policy_id: str, solver_version: int) -> str:
    return f"basestock:tables:{policy_id}:{solver_version}"


@contextmanager
def _reporting_faults() -> Iterator[None]:
    try:
        yield
    except RedisError as error:
        log.warning("Redis failed: %s", error)
        raise StoreUnavailable(
            "Redis is unreachable, full or refusing requests. Try again shortly."
        ) from error

"""Models and policies in and out of a store, off the event loop."""

import asyncio
import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from service.problems import StoreUnavailable, UnknownPolicy
from service.storage import records
from service.storage.store import Store
from solver import Model, Policy
from solver.snapshot import SOLVER_VERSION

log = logging.getLogger(__name__)

T = TypeVar("T")


class Archive:
    """A fault with a model is an error. A fault with cached tables is only a miss."""

    def __init__(self, store: Store) -> None:
        self._store = store
        # Threads of its own, so that a slow store and slow look-ups cannot starve each other.
        self._threads = ThreadPoolExecutor(16, thread_name_prefix="store")

    async def save_model(self, policy_id: str, model: Model) -> None:
        await self._run(
            lambda: self._store.put_model(policy_id, records.encode_model(policy_id, model))
        )

    async def load_model(self, policy_id: str) -> Model:
        return await self._run(self._load_model, policy_id)

    async def load_policy(self, policy_id: str, model: Model) -> Policy | None:
        return await self._run(self._load_policy, policy_id, model)

    def save_tables_soon(self, policy_id: str, record: bytes) -> None:
        """Nobody waits for this: tables that are lost are solved again."""
        self._threads.submit(self._save_tables, policy_id, record)

    async def ping(self) -> None:
        await self._run(self._store.ping)

    def close(self) -> None:
        self._threads.shutdown()
        self._store.close()

    async def _run(self, call: Callable[..., T], *arguments: Any) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._threads, call, *arguments)

    def _load_model(self, policy_id: str) -> Model:
        record = self._store.get_model(policy_id)
        if record is None:
            raise UnknownPolicy
        try:
            return records.decode_model(policy_id, record)
        except records.UnusableRecord as error:
            log.error("The model %s must be posted again: %s", policy_id, error)
            raise UnknownPolicy from error

    def _load_policy(self, policy_id: str, model: Model) -> Policy | None:
        try:
            record = self._store.get_tables(policy_id, SOLVER_VERSION)
            return None if record is None else records.decode_tables(policy_id, model, record)
        except Exception as error:  # Whatever is wrong with a cache entry, solving again cures it.
            log.warning("The cached tables of %s are unusable: %r", policy_id, error)
            return None

    def _save_tables(self, policy_id: str, record: bytes) -> None:
        try:
            self._store.put_tables(policy_id, SOLVER_VERSION, record)
        except StoreUnavailable:
            log.warning("The tables of %s were not cached", policy_id)

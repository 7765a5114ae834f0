"""The service's pool of processes as an executor: every core, within the limits of a solve."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Executor, Future
from functools import partial
from threading import Thread
from typing import Any, TypeVar

from basestock import InputError
from service.http.problems import Problem
from service.jobs.local.pool import ProcessPool
from service.settings import Settings, read_settings

T = TypeVar("T")


class PoolExecutor(Executor):
    """The pool is asynchronous, so it has a thread with an event loop. Shutting down cancels."""

    def __init__(self) -> None:
        settings, started = read_settings(), Future[None]()
        self._thread = Thread(
            target=asyncio.run, args=[self._serve(settings, started)], daemon=True
        )
        self._thread.start()
        started.result()

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        work = partial(fn, *args, **kwargs)
        return asyncio.run_coroutine_threadsafe(self._call(work), self._loop)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._loop.call_soon_threadsafe(self._stop.set)
        self._thread.join()

    async def _serve(self, settings: Settings, started: Future[None]) -> None:
        self._loop, self._stop = asyncio.get_running_loop(), asyncio.Event()
        self._pool = ProcessPool.of(settings)
        self._turns = asyncio.Semaphore(settings.solve_processes)
        started.set_result(None)
        await self._stop.wait()
        await self._pool.aclose()

    async def _call(self, work: Callable[[], T]) -> T:
        async with self._turns:
            try:
                return await self._pool.call(work)
            except Problem as problem:  # `plan` makes this the error of one item.
                raise InputError.at("", problem.detail) from None

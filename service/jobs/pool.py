"""The service's own pool of solve processes."""

import asyncio
import logging
from contextlib import nullcontext

from service.jobs.process import ProcessDied, SolveProcess
from service.jobs.runner import Effort, Job
from service.problems import SolveFailed
from solver import InputError

log = logging.getLogger(__name__)

QUICK_SECONDS = 0.5
ATTEMPTS = 2
RELAUNCH_PAUSE_SECONDS = 1.0


class ProcessPool:
    """Runs `size` long solves at once, with one more process so that quick ones never wait long.

    It starts with one process and grows while jobs are waiting.
    """

    def __init__(self, size: int) -> None:
        self._most = size + 1
        self._long_solves = asyncio.Semaphore(size)
        self._idle: asyncio.LifoQueue[SolveProcess] = asyncio.LifoQueue()
        self._living: set[SolveProcess] = set()
        self._jobs = 0
        self._keepers = [asyncio.create_task(self._keep_a_process())]

    @property
    def ready(self) -> bool:
        return bool(self._living)

    async def run(self, job: Job, effort: Effort) -> bytes:
        async with self._long_solves if effort.seconds > QUICK_SECONDS else nullcontext():
            self._jobs += 1
            try:
                if len(self._keepers) < min(self._jobs, self._most):
                    self._keepers.append(asyncio.create_task(self._keep_a_process()))
                return await self._run_with_retry(job)
            finally:
                self._jobs -= 1

    async def aclose(self) -> None:
        for keeper in self._keepers:
            keeper.cancel()
        await asyncio.wait(self._keepers)

    async def _run_with_retry(self, job: Job) -> bytes:
        for _ in range(ATTEMPTS):
            try:
                return await self._attempt(job)
            except ProcessDied:
                log.warning("The process solving %s died", job.policy_id)
                job.status, job.progress = "queued", 0.0
        raise SolveFailed(
            f"The solving process died {ATTEMPTS} times, probably for lack of memory. "
            "Post the model again, with a larger `unit` if this repeats."
        )

    async def _attempt(self, job: Job) -> bytes:
        while not (process := await self._idle.get()).alive:
            pass
        job.status = "running"
        try:
            record = await process.solve(job)
        except (InputError, SolveFailed):
            self._idle.put_nowait(process)
            raise
        except BaseException:  # Cancelled or dead: either way it is in the middle of a solve.
            process.kill()
            raise
        self._idle.put_nowait(process)
        return record

    async def _keep_a_process(self) -> None:
        while True:
            try:
                await self._one_lifetime()
            except (OSError, ProcessDied) as error:
                log.error("A solve process could not start: %r", error)
                await asyncio.sleep(RELAUNCH_PAUSE_SECONDS)

    async def _one_lifetime(self) -> None:
        process = await SolveProcess.launch()
        try:
            await process.until_ready()
            self._living.add(process)
            self._idle.put_nowait(process)
            await process.until_ended()
        finally:
            self._living.discard(process)
            process.kill()
            await process.until_ended()

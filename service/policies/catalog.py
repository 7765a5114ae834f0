"""Finds the policy of an id: in memory, else in the cached tables, else by solving its model."""

import asyncio
import logging
import time
from dataclasses import dataclass

from cachetools import TTLCache

from service.jobs.runner import Effort, Job, Runner
from service.limits import DEFAULT_WAIT_SECONDS
from service.policies.admission import Admitted
from service.policies.ids import ID_PATTERN
from service.policies.memory import PolicyMemory
from service.problems import InvalidInput, NotReady, Problem, SolveFailed, UnknownPolicy
from service.storage.archive import Archive
from service.storage.records import decode_tables
from solver import InputError, Model, Policy

log = logging.getLogger(__name__)

FAILURE_MEMORY_SECONDS = 300


@dataclass(frozen=True)
class _Pending:
    job: Job
    task: asyncio.Task[Policy | Problem]
    posted: bool


class Catalog:
    """Belongs to the event loop: call it from nowhere else."""

    def __init__(self, archive: Archive, runner: Runner, memory_bytes: int) -> None:
        self._archive = archive
        self._runner = runner
        self.memory = PolicyMemory(memory_bytes)
        self._pending: dict[str, _Pending] = {}
        self._failures: TTLCache[str, Problem] = TTLCache(10_000, FAILURE_MEMORY_SECONDS)

    async def submit(self, admitted: Admitted, wait: float) -> Policy | Job:
        """Store the model, then give its policy, or its job if `wait` seconds are not enough."""
        policy_id = admitted.policy_id
        # Stored even when known, so that posting again repairs a store that lost it.
        await self._archive.save_model(policy_id, admitted.model)
        self._failures.pop(policy_id, None)
        found = self._known(policy_id) or self._start(policy_id, admitted.model, admitted.effort)
        return await _settle(found, wait)

    async def poll(self, policy_id: str, wait: float | None) -> Policy | Job:
        """By default a posted solve reports at once, while a rebuild is waited for, unnoticed."""
        found = await self._find(policy_id)
        if wait is None:
            wait = 0 if isinstance(found, _Pending) and found.posted else DEFAULT_WAIT_SECONDS
        return await _settle(found, wait)

    async def policy(self, policy_id: str) -> Policy:
        found = self.memory.get(policy_id) or await self.poll(policy_id, DEFAULT_WAIT_SECONDS)
        if isinstance(found, Job):
            raise NotReady(f"The policy is being solved ({found.progress:.0%} done). Ask again.")
        return found

    async def check_ready(self) -> None:
        await self._archive.ping()
        if not self._runner.ready:
            raise NotReady("The solve processes are starting. Ask again.")

    async def aclose(self) -> None:
        tasks = [pending.task for pending in self._pending.values()]
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
        self.memory.close()

    def _known(self, policy_id: str) -> Policy | _Pending | Problem | None:
        return (
            self.memory.get(policy_id)
            or self._pending.get(policy_id)
            or self._failures.get(policy_id)
        )

    async def _find(self, policy_id: str) -> Policy | _Pending | Problem:
        if not ID_PATTERN.fullmatch(policy_id):
            raise UnknownPolicy
        if found := self._known(policy_id):
            return found
        model = await self._archive.load_model(policy_id)
        # Another request may have begun the same work while the model was being read.
        return self._known(policy_id) or self._start(policy_id, model, None)

    def _start(self, policy_id: str, model: Model, posted_effort: Effort | None) -> _Pending:
        job = Job(policy_id, model)
        task = asyncio.create_task(self._obtain(job, posted_effort))
        pending = self._pending[policy_id] = _Pending(job, task, posted=posted_effort is not None)
        return pending

    async def _obtain(self, job: Job, effort: Effort | None) -> Policy | Problem:
        try:
            policy = await self._archive.load_policy(job.policy_id, job.model)
            policy = policy or await self._solve(job, effort)
            self.memory.put(job.policy_id, policy)
        except Exception as error:
            problem = self._failures[job.policy_id] = _problem_of(job, error)
            return problem
        finally:
            del self._pending[job.policy_id]
        return policy

    async def _solve(self, job: Job, effort: Effort | None) -> Policy:
        started = time.perf_counter()
        effort = effort or await asyncio.to_thread(Effort.of, job.model)
        record = await self._runner.run(job, effort)
        policy = await asyncio.to_thread(decode_tables, job.policy_id, job.model, record)
        log.info("Solved %s in %.3f s", job.policy_id, time.perf_counter() - started)
        self._archive.save_tables_soon(job.policy_id, record)
        return policy


async def _settle(found: Policy | _Pending | Problem, wait: float) -> Policy | Job:
    if isinstance(found, _Pending):
        # Unlike `wait_for`, this leaves the solve running when the caller gives up.
        await asyncio.wait([found.task], timeout=wait)
        if not found.task.done():
            return found.job
        found = found.task.result()
    if isinstance(found, Problem):
        raise found.with_traceback(None)
    return found


def _problem_of(job: Job, error: Exception) -> Problem:
    if isinstance(error, InputError):
        return InvalidInput.of(error)
    if isinstance(error, Problem):
        return error
    log.error("Solving %s failed", job.policy_id, exc_info=error)
    return SolveFailed("The solve failed; the service's log has the cause. Post the model again.")

"""Answers a batch of look-ups, over any number of policies."""

import asyncio
import logging
from collections.abc import Callable, Iterator
from functools import partial
from time import monotonic, time
from typing import Any

from basestock import Action, InputError, Policy
from basestock.hosting import NotBuiltError, ready_action
from service.http.json_body import Item
from service.http.problems import InvalidInput, NotReady, Problem, StoreUnavailable
from service.messages import requests as messages
from service.policies.replies import ACTION
from service.policies.resolver import PolicyResolver
from service.policies.state_params import read_item

log = logging.getLogger(__name__)

_TURN_SECONDS = 0.001  # on the event loop, before other requests get theirs
_LOADERS = 8
_FIRST_PASS_SECONDS = 0.1
_GRACE_SECONDS = 5

Answer = dict[str, Any]

# The event loop holds tasks only weakly, and these may outlive their request.
_running: set[asyncio.Task[None]] = set()


class ActionBatch:
    """What is in memory is always answered. Loading, solving and building get `wait` seconds."""

    def __init__(self, resolver: PolicyResolver[Policy], items: list[Item], wait: float) -> None:
        self._resolver, self._items, self._wait = resolver, items, wait
        self._answers: list[Answer | None] = [None] * len(items)
        self._builds: list[asyncio.Task[None]] = []
        self._turn_ends = 0.0
        self._outage: Problem | None = None
        self._answering = _Answering()

    async def answers(self) -> list[Answer]:
        unanswered: dict[str, list[int]] = {}
        for policy_id, rows in self._rows_by_policy().items():
            policy = self._resolver.memory.get(policy_id)
            if left := (rows if policy is None else await self._answer_ready(policy, rows)):
                unanswered[policy_id] = left
        if unanswered:
            self._deadline = monotonic() + self._wait
            task = asyncio.create_task(self._answer_slowly(unanswered))
            _running.add(task)
            task.add_done_callback(_running.discard)
            # It is left running after the time-out, so that its work serves the next call.
            try:
                await asyncio.wait([task], timeout=self._wait)
            except asyncio.CancelledError:  # The caller has hung up.
                for each in (task, *self._builds):
                    each.cancel()
                raise
            if task.done():
                task.result()
        late = NotReady(messages.ITEM_NOT_READY()).document()
        return [
            answer or {"key": item.key, "error": late}
            for item, answer in zip(self._items, self._answers, strict=True)
        ]

    def _rows_by_policy(self) -> dict[str, list[int]]:
        rows: dict[str, list[int]] = {}
        no_id = InputError.at("id", messages.NO_POLICY_ID())
        for row, (_, fields) in enumerate(self._items):
            if isinstance(fields, InputError):
                self._refuse([row], InvalidInput.of(fields))
            elif isinstance(policy_id := fields.pop("id", None), str) and policy_id:
                rows.setdefault(policy_id.strip().lower(), []).append(row)
            else:
                self._refuse([row], InvalidInput.of(no_id))
        return rows

    async def _answer_ready(self, policy: Policy, rows: list[int]) -> list[int]:
        """Returns the rows for which something has to be built first."""
        left = []
        for row in rows:
            self._answers[row] = self._answering.one(ready_action, policy, self._items[row])
            if self._answers[row] is None:
                left.append(row)
            if monotonic() > self._turn_ends:
                await asyncio.sleep(0)
                self._turn_ends = monotonic() + _TURN_SECONDS
        return left

    async def _answer_slowly(self, unanswered: dict[str, list[int]]) -> None:
        async def work_through(ids: Iterator[str], wait: float) -> None:
            for policy_id in ids:
                if (left := self._deadline - monotonic()) <= 0:
                    return
                if await self._answer_policy(policy_id, unanswered[policy_id], min(left, wait)):
                    del unanswered[policy_id]

        # The first pass waits briefly, so that stored policies do not queue behind long solves.
        for wait in (_FIRST_PASS_SECONDS, self._wait):
            ids = iter(list(unanswered))
            await asyncio.gather(*(work_through(ids, wait) for _ in range(_LOADERS)))
        await asyncio.gather(*self._builds)

    async def _answer_policy(self, policy_id: str, rows: list[int], wait: float) -> bool:
        try:
            policy = await self._policy(policy_id, wait)
        except Exception as error:
            self._refuse(rows, self._answering.problem_of(error))
            return True
        if policy is None:
            return False
        if left := await self._answer_ready(policy, rows):
            building = self._build(policy_id, policy, left)
            self._builds.append(task := asyncio.create_task(building))
            # A slow one goes on beside the others, so that cheap ones do not queue behind it.
            await asyncio.wait([task], timeout=_FIRST_PASS_SECONDS)
        return True

    async def _build(self, policy_id: str, policy: Policy, rows: list[int]) -> None:
        ends = time() + self._deadline - monotonic()
        question = partial(self._answering.until, ends, [self._items[row] for row in rows])
        try:
            answers = await self._resolver.asker.ask(policy_id, policy, question)
        except Exception as error:
            self._refuse(rows, self._answering.problem_of(error))
        else:
            for row, answer in zip(rows, answers, strict=False):
                self._answers[row] = answer

    async def _policy(self, policy_id: str, wait: float) -> Policy | None:
        if policy := self._resolver.memory.get(policy_id):
            return policy
        if self._outage:  # A store that hangs would otherwise cost each policy its time-out.
            raise self._outage.with_traceback(None)
        try:
            found = await self._resolver.poll(policy_id, wait)
        except StoreUnavailable as outage:
            self._outage = outage
            raise
        return found if isinstance(found, Policy) else None

    def _refuse(self, rows: list[int], problem: Problem) -> None:
        document = problem.document()
        for row in rows:
            self._answers[row] = {"key": self._items[row].key, "error": document}


class _Answering:
    """Answers single items, in any process. One that fails spoils no other."""

    def __init__(self) -> None:
        self._logged: set[type[Exception]] = set()

    def one(self, ask: Callable[..., Action | None], policy: Policy, item: Item) -> Answer | None:
        key, fields = item
        assert isinstance(fields, dict)
        try:
            stock, context = read_item(fields, len(policy.model.stages))
            action = ask(policy, stock, **context)
            if action is None:
                return None
            answer = ACTION.data(action, key=key)
            # As plain text, or the garbage collector would go over all their parts again and again.
            answer["reasons"] = tuple(map(str, answer["reasons"]))
            return answer
        except (NotBuiltError, MemoryError):  # Whoever set the limit sees to it.
            raise
        except Exception as error:
            return {"key": key, "error": self.problem_of(error).document()}

    def until(self, ends: float, items: list[Item], policy: Policy) -> list[Answer | None]:
        """Later on it only uses what is built. The first item may begin a little late, or a short
        wait that is spent on the way to a process would never build anything."""
        answers: list[Answer | None] = []
        for item in items:
            is_in_time = time() < ends + (0 if answers else _GRACE_SECONDS)
            answers.append(self.one(Policy.action if is_in_time else ready_action, policy, item))
        return answers

    def problem_of(self, error: Exception) -> Problem:
        if isinstance(error, InputError):
            return InvalidInput.of(error)
        if isinstance(error, Problem):
            return error
        if type(error) not in self._logged:  # One fault may strike thousands of items.
            self._logged.add(type(error))
            log.error("An item's look-up failed", exc_info=error)
        return Problem(messages.LOOKUP_FAILED())

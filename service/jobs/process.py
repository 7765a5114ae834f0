"""One solve process, as the service sees it."""

import asyncio
import json
import os
import sys
from contextlib import suppress
from typing import Self

from service.jobs.frames import HEADER, Kind, frame
from service.jobs.runner import Job
from service.problems import SolveFailed
from service.storage.records import encode_model
from solver import FieldError, InputError

# The pool is the parallelism: threads within each process would only compete.
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


class ProcessDied(Exception):
    pass


class SolveProcess:
    def __init__(self, process: asyncio.subprocess.Process) -> None:
        assert process.stdin is not None and process.stdout is not None
        self._process = process
        self._requests = process.stdin
        self._replies = process.stdout

    @classmethod
    async def launch(cls) -> Self:
        # The child imports from exactly where we do, whatever the working folder holds.
        environment = _ONE_THREAD | os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", "service.jobs.child"),
            stdin=asyncio.subprocess.PIPE,
            stdout=asyncio.subprocess.PIPE,
            env=environment,
            start_new_session=True,  # Ctrl-C is for the service, which then stops its pool.
            limit=2**22,
        )
        return cls(process)

    @property
    def alive(self) -> bool:
        return self._process.returncode is None and not self._replies.at_eof()

    async def until_ready(self) -> None:
        await self._receive()

    async def until_ended(self) -> int:
        return await self._process.wait()

    async def solve(self, job: Job) -> bytes:
        if self._requests.is_closing():
            raise ProcessDied
        self._requests.write(_request(job))
        kind, payload = await self._receive()
        while kind == Kind.PROGRESS:
            job.progress = max(job.progress, min(float(payload), 1.0))
            kind, payload = await self._receive()
        if kind == Kind.REFUSED:
            raise InputError(*(FieldError(*pair) for pair in json.loads(payload)))
        if kind == Kind.FAILED:
            raise SolveFailed(payload.decode())
        return payload

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            self._process.kill()

    async def _receive(self) -> tuple[int, bytes]:
        try:
            kind, length = HEADER.unpack(await self._replies.readexactly(HEADER.size))
            return kind, await self._replies.readexactly(length)
        except (asyncio.IncompleteReadError, ConnectionError):
            raise ProcessDied from None


def _request(job: Job) -> bytes:
    if job.study is not None:
        return frame(Kind.STUDY, job.study.model_dump_json().encode())
    record = encode_model(job.policy_id, job.model)
    return frame(Kind.SOLVE, job.policy_id.encode() + b"\n" + record)

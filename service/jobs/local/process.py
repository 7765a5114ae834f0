"""One process of the pool, as the service sees it."""

import asyncio
import os
import pickle
import signal
import sys
from contextlib import suppress
from typing import Any, Self

from service.jobs.bounds import Bounds, ended_by_time_limit
from service.jobs.environment import ONE_THREAD
from service.jobs.events import OutOfTime, ProcessDied, Report
from service.jobs.local.frames import LENGTH, Returned, frame


class PoolProcess:
    def __init__(self, process: asyncio.subprocess.Process) -> None:
        assert process.stdin is not None and process.stdout is not None
        self._process = process
        self._requests = process.stdin
        self._replies = process.stdout

    @classmethod
    async def launch(cls, bounds: Bounds) -> Self:
        # The child imports from exactly where we do, whatever the working folder holds.
        environment = ONE_THREAD | os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        process = await asyncio.create_subprocess_exec(
            *(
                sys.executable,
                "-P",
                "-m",
                "service.jobs.local.child",
                *map(str, (os.getpid(), *bounds)),
            ),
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

    async def ask(self, request: object, report: Report) -> Returned:
        if self._requests.is_closing():
            raise ProcessDied
        self._requests.write(frame(request))
        while not isinstance(message := await self._receive(), Returned):
            report(message)
        return message

    def kill(self) -> None:
        """With its group, since it may be a launcher whose child does the work."""
        self._requests.close()
        with suppress(ProcessLookupError, PermissionError):
            if sys.platform != "win32" and self._process.returncode is None:
                os.killpg(self._process.pid, signal.SIGKILL)
            else:
                self._process.kill()

    async def _receive(self) -> Any:
        try:
            (length,) = LENGTH.unpack(await self._replies.readexactly(LENGTH.size))
            return pickle.loads(await self._replies.readexactly(length))
        except (asyncio.IncompleteReadError, ConnectionError):
            raise (
                OutOfTime if ended_by_time_limit(await self.until_ended()) else ProcessDied
            ) from None

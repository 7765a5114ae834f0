"""The program that a pool process runs. It ends when the service closes its pipes or dies."""

import os
import pickle
import sys
import threading
from functools import partial

from service.gc_tuning import loading
from service.http.problems import Problem
from service.jobs.bounds import Bounds
from service.jobs.events import Finished, Progress
from service.jobs.local.frames import LENGTH, Call, Returned, frame
from service.jobs.running import attempt, end_with_parent, run_each, throttled
from service.jobs.warming import warm_compiled_code, warm_solver
from service.monitoring.logs import start_logging

# Most models need no Numba, so it is loaded after the process has begun to answer.
_COMPILE_AFTER_SECONDS = 3


def main(parent: int, bounds: Bounds) -> None:
    # The pipe moves off standard output, so that nothing a library prints can garble it.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    start_logging("warning")  # Its standard error is the service's log.

    def send(message: object, last_id: str | None = None) -> None:
        try:
            replies.write(frame(message))
            # The last result goes with `Returned`, so that this process is free when it is seen.
            if not (isinstance(message, Finished) and message.id == last_id):
                replies.flush()
        except OSError:
            os._exit(0)  # The service is gone, so nobody wants the answer.

    def warm_when_idle() -> None:
        with busy:  # Begun during a large solve, it would run into that solve's memory limit.
            pass
        warm_compiled_code()

    busy = threading.Lock()
    end_with_parent(parent)
    with loading():
        warm_solver()
    send(Returned())
    threading.Timer(_COMPILE_AFTER_SECONDS, warm_when_idle).start()
    while len(header := sys.stdin.buffer.read(LENGTH.size)) == LENGTH.size:
        request = pickle.loads(sys.stdin.buffer.read(*LENGTH.unpack(header)))
        with busy:
            if isinstance(request, Call):
                work = request.work
                if request.takes_progress:
                    send(Progress("", 0.0))
                    work = partial(work, throttled("", send))
                try:
                    send(Returned(attempt(work, bounds)))
                except Problem as problem:
                    send(Returned(problem=problem))
            else:
                run_each(request, bounds, partial(send, last_id=request[-1].id))
                send(Returned())
    os._exit(0)


if __name__ == "__main__":
    main(int(sys.argv[1]), Bounds(float(sys.argv[2]), int(sys.argv[3])))

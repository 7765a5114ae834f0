"""The program that a solve process runs. It ends when the service closes its pipes or dies."""

import json
import os
import sys
import time
import traceback
from collections.abc import Callable

from service.analysis.replies import capacity_reply
from service.jobs.frames import HEADER, Kind, frame
from service.policies.examples import TABLE_1
from service.storage.records import decode_model, encode_tables
from solver import InputError, solve
from solver.capacity import carry_out
from solver.capacity_study import CapacityStudy
from solver.validation import parse

PROGRESS_INTERVAL_SECONDS = 0.1

Progress = Callable[[float], None]
Send = Callable[[Kind, bytes], None]


def main() -> None:
    # The pipe moves off standard output, so that nothing a library prints can garble it.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    def send(kind: Kind, payload: bytes) -> None:
        try:
            replies.write(frame(kind, payload))
            replies.flush()
        except OSError:
            os._exit(0)  # The service is gone, so nobody wants the answer.

    solve(TABLE_1)  # The first solve pays for imports; let it not be a user's.
    send(Kind.READY, b"")
    while len(header := sys.stdin.buffer.read(HEADER.size)) == HEADER.size:
        kind, length = HEADER.unpack(header)
        work = _study if kind == Kind.STUDY else _solve
        send(*_outcome(work, sys.stdin.buffer.read(length), _reporter(send)))


def _solve(request: bytes, progress: Progress) -> bytes:
    name, _, record = request.partition(b"\n")
    policy_id = name.decode()
    return encode_tables(policy_id, solve(decode_model(policy_id, record), progress=progress))


def _study(request: bytes, progress: Progress) -> bytes:
    plan = carry_out(parse(CapacityStudy, json.loads(request)), progress)
    return json.dumps(capacity_reply(plan), separators=(",", ":")).encode()


def _outcome(
    work: Callable[[bytes, Progress], bytes], request: bytes, progress: Progress
) -> tuple[Kind, bytes]:
    try:
        return Kind.SOLVED, work(request, progress)
    except InputError as error:
        return Kind.REFUSED, json.dumps([[e.field, e.message] for e in error.errors]).encode()
    except MemoryError:
        return Kind.FAILED, b"The solve ran out of memory. A larger `unit` needs less."
    except Exception as error:
        traceback.print_exc()
        reason = f"The solver failed with {type(error).__name__}; the service's log has the cause."
        return Kind.FAILED, reason.encode()


def _reporter(send: Send) -> Progress:
    last_sent = time.monotonic()

    def report(fraction: float) -> None:
        nonlocal last_sent
        if time.monotonic() - last_sent >= PROGRESS_INTERVAL_SECONDS:
            last_sent = time.monotonic()
            send(Kind.PROGRESS, b"%.4f" % fraction)

    return report


if __name__ == "__main__":
    main()

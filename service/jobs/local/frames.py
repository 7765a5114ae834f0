"""The messages between the service and its pool: a length, then a pickle.

Only these private pipes carry pickles. Nothing that is stored, or read from Redis, is one.
"""

import pickle
import struct
from collections.abc import Callable
from typing import Any, NamedTuple

from service.http.problems import Problem

LENGTH = struct.Struct("!Q")


class Call(NamedTuple):
    """A function to run, as opposed to a list of jobs."""

    work: Callable[..., Any]
    takes_progress: bool = False


class Returned(NamedTuple):
    """The last message about a request, and the first of a process that is ready."""

    value: Any = None
    problem: Problem | None = None


def frame(message: object) -> bytes:
    payload = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return LENGTH.pack(len(payload)) + payload

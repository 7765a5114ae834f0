"""The messages between the service and a solve process: a kind, a length and that many bytes."""

import struct
from enum import IntEnum

HEADER = struct.Struct("!BQ")


class Kind(IntEnum):
    SOLVE = 1  # To the process: the policy id, a line break and the model's record.
    READY = 2
    PROGRESS = 3  # The fraction done, as text.
    SOLVED = 4  # The record of the tables, or a study's reply.
    REFUSED = 5  # JSON pairs of field and message.
    FAILED = 6  # The reason, as text.
    STUDY = 7  # To the process: a capacity study, as JSON.


def frame(kind: Kind, payload: bytes = b"") -> bytes:
    return HEADER.pack(kind, len(payload)) + payload

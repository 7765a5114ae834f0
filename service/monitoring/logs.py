"""The log: one JSON object a line on standard error, or plain lines at a terminal."""

import json
import logging
import sys
from contextlib import suppress
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

import orjson

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)


class LineHandler(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._at_terminal = sys.stderr.isatty()

    def emit(self, record: logging.LogRecord) -> None:
        try:
            fields = {"request_id": request_id.get()} if request_id.get() else {}
            if record.exc_info:
                fields["exception"] = logging.Formatter().formatException(record.exc_info)
            self.write(record.levelname.lower(), record.getMessage(), fields)
        except Exception:
            self.handleError(record)

    def write(self, level: str, message: str, fields: dict[str, Any]) -> None:
        """Requests come straight here: a `LogRecord` costs as much as a look-up does."""
        now = datetime.now(UTC)
        if self._at_terminal:
            values = (str(value) for value in fields.values() if value is not None)
            line = " ".join([f"{now.astimezone():%X}", level.upper(), message, *values]).encode(
                errors="backslashreplace"
            )
        else:
            entry = {"time": now, "level": level, "message": message, **fields}
            try:
                line = orjson.dumps(entry)
            except orjson.JSONEncodeError:  # Broken Unicode in a message.
                line = json.dumps(entry | {"time": now.isoformat()}).encode()
        with suppress(OSError):  # A full disk under the log must not fail a request.
            sys.stderr.buffer.write(line + b"\n")
            sys.stderr.buffer.flush()


def start_logging(level: str = "info") -> None:
    logging.basicConfig(level=level.upper(), handlers=[LineHandler()], force=True)
    logging.captureWarnings(True)

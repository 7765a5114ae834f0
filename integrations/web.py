"""JSON over HTTP, for both ends of a connector."""

import json
import urllib.error
import urllib.request
from http.client import HTTPException
from typing import Any

Record = dict[str, Any]
_TIMEOUT_SECONDS = 300


class RunFailed(Exception):
    """`status` is that of the HTTP reply, where one came."""

    def __init__(self, cause: str, status: int | None = None, retry_after: str = "") -> None:
        super().__init__(cause)
        self.status, self.retry_after = status, retry_after


def exchange(url: str, body: Record | None, secret_headers: dict[str, str]) -> Any:
    """POST the body, or GET if there is none."""
    data = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(url, data, {"Content-Type": "application/json"})
    for name, value in secret_headers.items():
        request.add_unredirected_header(name, value)
    try:
        with urllib.request.urlopen(request, timeout=_TIMEOUT_SECONDS) as reply:
            return json.load(reply)
    except urllib.error.HTTPError as refusal:
        cause = f"{url} answered {refusal.code}: {refusal.read(1000).decode(errors='replace')}"
        raise RunFailed(cause, refusal.code, refusal.headers.get("Retry-After", "")) from None
    except (OSError, HTTPException, json.JSONDecodeError) as error:
        raise RunFailed(f"{url} gave no usable answer: {error}") from None

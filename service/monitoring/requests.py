"""Gives each request an id, a line in the log and a place in the metrics."""

import asyncio
import logging
import random
import re
from collections.abc import Iterable
from time import perf_counter

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from service.http.problems import NotReady, Problem
from service.http.responses import problem_reply
from service.messages import jobs as messages
from service.monitoring.logs import LineHandler, request_id
from service.monitoring.metrics import request_timer

log = logging.getLogger(__name__)

_CALLERS_ID = re.compile(rb"[ -~]{1,128}")
_METHODS = frozenset({"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"})
_PROBES = frozenset({"/healthz", "/readyz", "/metrics"})


class WatchRequests:
    """Only a route's template is recorded, never the URL, where a caller might put a key."""

    def __init__(self, app: ASGIApp, policy_ids: re.Pattern[str]) -> None:
        self._app, self._policy_ids = app, policy_ids
        self._lines = LineHandler()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        started, status = perf_counter(), 0
        name = _request_id(scope["headers"])
        token = request_id.set(name.decode())

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message.get("headers", ()), (b"x-request-id", name)]
            await send(message)

        try:
            await self._app(scope, receive, send_with_id)
        except asyncio.CancelledError:
            if status:
                raise
            # The service is stopping, and the server would answer with a 500 in plain text.
            await problem_reply(NotReady(messages.STOPPING()))(scope, receive, send_with_id)
        except Exception:
            log.exception("The request failed")
            if not status:
                await problem_reply(Problem(messages.REQUEST_FAILED()))(
                    scope, receive, send_with_id
                )
        finally:
            self._record(scope, status or 500, perf_counter() - started)
            request_id.reset(token)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        method = scope["method"] if scope["method"] in _METHODS else "other"
        route = getattr(scope.get("route"), "path", "other")
        request_timer(method, route, status)(seconds)
        failed = status >= 500
        if not log.isEnabledFor(logging.WARNING if failed else logging.INFO):
            return
        if status == 200 and route in _PROBES:
            return
        policy_id = scope.get("path_params", {}).get("id", "").lower()
        fields = {
            "method": method,
            "route": route,
            "status": status,
            "ms": round(1000 * seconds, 2),
            "policy": policy_id if self._policy_ids.fullmatch(policy_id) else None,
            "client": (scope.get("client") or [None])[0],
            "request_id": request_id.get(),
        }
        self._lines.write("warning" if failed else "info", "request", fields)


def _request_id(headers: Iterable[tuple[bytes, bytes]]) -> bytes:
    for name, value in headers:
        if name == b"x-request-id" and _CALLERS_ID.fullmatch(value):
            return value
    return b"%016x" % random.getrandbits(64)

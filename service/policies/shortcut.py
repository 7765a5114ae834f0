"""Answers a look-up that is ready, ahead of FastAPI's routing, which costs more than the answer.

Anything else goes on to the route: a policy that is not in memory, a fault, or work to be done.

Through the route a look-up takes about 1.3 times the server's CPU, as the median of interleaved
rounds under wrk. `python -m benchmarks.lookups` repeats the measurement.
"""

import re

from starlette.types import ASGIApp, Receive, Scope, Send

from basestock import Action, InputError
from basestock.hosting import ready_action
from service.http.responses import encode
from service.policies import lookup_routes
from service.policies.ids import ID_PATTERN
from service.policies.replies import ACTION
from service.policies.state_params import read_state_params

(_ROUTE,) = (r for r in lookup_routes.router.routes if getattr(r, "name", None) == "action")
_PATH = re.compile(f"/policy/({ID_PATTERN.pattern})/action")
_JSON = (b"content-type", b"application/json")


class AnswerReadyLookups:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        match = scope.get("method") == "GET" and _PATH.fullmatch(scope["path"])
        if not match or (answer := _ready(scope, match[1])) is None:
            await self._app(scope, receive, send)
            return
        scope["route"], scope["path_params"] = _ROUTE, {"id": match[1]}  # For the log and metrics.
        body = encode(ACTION.data(answer))
        headers = [(b"content-length", b"%d" % len(body)), _JSON]
        await send({"type": "http.response.start", "status": 200, "headers": headers})
        await send({"type": "http.response.body", "body": body})


def _ready(scope: Scope, policy_id: str) -> Action | None:
    if (policy := scope["state"]["resolver"].memory.get(policy_id)) is None:
        return None
    try:
        stock, context = read_state_params(scope["query_string"], len(policy.model.stages))
        return ready_action(policy, stock, **context)
    except InputError:
        return None

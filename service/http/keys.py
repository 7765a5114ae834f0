"""API keys. Every path needs one unless it is listed here, so a new route is closed by default."""

from collections.abc import Iterable
from hashlib import blake2s
from hmac import compare_digest

from starlette.types import ASGIApp, Receive, Scope, Send

from service.http.problems import KeyRequired
from service.http.responses import problem_reply
from service.messages import requests as messages

_OPEN_PATHS = frozenset({"/", "/explorer", "/healthz", "/readyz", "/docs", "/openapi.json"})
_OPEN_FOLDER = "/static/"


def is_open(path: str) -> bool:
    return path in _OPEN_PATHS or path.startswith(_OPEN_FOLDER)


class RequireKey:
    def __init__(self, app: ASGIApp, keys: Iterable[str]) -> None:
        self._app = app
        # Digests are all of one length, so a comparison does not even give away the key's.
        self._digests = [blake2s(key.encode()).digest() for key in keys]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or is_open(scope["path"]) or self._admits(scope["headers"]):
            await self._app(scope, receive, send)
            return
        problem = KeyRequired(messages.KEY_REQUIRED())
        await problem_reply(problem, {"WWW-Authenticate": "Bearer"})(scope, receive, send)

    def _admits(self, headers: Iterable[tuple[bytes, bytes]]) -> bool:
        """Either header will do, since a gateway may put a token of its own in the other."""
        key = token = b""
        for name, value in headers:
            if name == b"x-api-key":
                key = value
            elif name == b"authorization" and value[:7].lower() == b"bearer ":
                token = value[7:].strip()
        return self._knows(key) or self._knows(token)

    def _knows(self, key: bytes) -> bool:
        given, known = blake2s(key).digest(), False
        for digest in self._digests:
            known |= compare_digest(given, digest)
        return known

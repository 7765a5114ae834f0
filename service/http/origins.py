"""With no keys, only the address keeps other people's web pages away from the service."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache
from ipaddress import ip_address
from urllib.parse import urlsplit

from starlette.types import ASGIApp, Receive, Scope, Send

from basestock.hosting import quoted
from service.http.problems import ForeignCaller
from service.http.responses import problem_reply
from service.messages import requests as messages

_PROBES = ("/healthz", "/readyz")


class RefuseForeigners:
    """A page elsewhere shows in `Origin`. One whose own name was pointed here shows in `Host`."""

    def __init__(self, app: ASGIApp, allowed_hosts: Iterable[str]) -> None:
        self._app, self._allowed = app, frozenset(name.lower() for name in allowed_hosts)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        is_checked = scope["type"] == "http" and scope["path"] not in _PROBES
        if is_checked and (refusal := self._refusal(dict(scope["headers"]))):
            await problem_reply(ForeignCaller(refusal))(scope, receive, send)
        else:
            await self._app(scope, receive, send)

    def _refusal(self, headers: Mapping[bytes, bytes]) -> str | None:
        host, origin = headers.get(b"host", b"localhost"), headers.get(b"origin")
        name, is_local = _host_in(host)
        if not (is_local or name in self._allowed or "*" in self._allowed):
            return messages.FOREIGN_HOST(host=quoted(name))
        # A proxy may rewrite Host. A page cannot set these two headers on a call to another site.
        if origin is None or headers.get(b"sec-fetch-site") == b"same-origin":
            return None
        sender = origin.partition(b"://")[2]
        if sender and sender in (host, headers.get(b"x-forwarded-host")):
            return None
        name, is_local = _host_in(sender)
        if name in self._allowed and not is_local:
            return None
        return messages.FOREIGN_ORIGIN(origin=quoted(origin.decode("latin-1")))


@lru_cache(maxsize=64)
def _host_in(authority: bytes) -> tuple[str, bool]:
    """Its name without the port, and whether that means this machine."""
    name = authority.decode("latin-1")
    with suppress(ValueError):
        name = urlsplit(f"//{name}").hostname or name
        return name, name == "localhost" or ip_address(name).is_loopback
    return name, False

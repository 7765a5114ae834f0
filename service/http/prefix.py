"""Serving under the path prefix that a proxy has taken off."""

import re

from starlette.types import ASGIApp, Receive, Scope, Send

# Plain segments only, so that no link made of it can lead to another host.
_PREFIX = re.compile(rb"((?:/[\w~-][\w.~-]*){1,8})/?")


class UnderPrefix:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        for name, value in scope.get("headers", ()):
            if name == b"x-forwarded-prefix" and (found := _PREFIX.fullmatch(value)):
                scope["root_path"] = found[1].decode()
                scope["path"] = scope["root_path"] + scope["path"]
                break
        await self._app(scope, receive, send)

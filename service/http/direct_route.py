"""A route that reads its own request."""

from collections.abc import Callable, Coroutine
from typing import Any

from fastapi import Request, Response
from fastapi.routing import APIRoute


class DirectRoute(APIRoute):
    """Calls `async def endpoint(request) -> Response` with none of FastAPI's parameter handling.

    That handling costs more than a look-up does, and cannot express `x1` to `xN` or read a body
    that has no Content-Type. Such a route describes its input in `openapi_extra`.
    """

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        return self.endpoint

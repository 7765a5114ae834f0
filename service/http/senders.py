"""Looks after a caller who is still sending a body."""

import asyncio
from contextlib import suppress

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from service.http.problems import SilentSender
from service.messages import requests as messages

_DRAIN_SECONDS, _DRAIN_IDLE_SECONDS = 30, 1


class WatchSenders:
    """One who goes silent is let go. One who is refused is heard out first, since closing on an
    unread body resets the connection, and the refusal is lost with it."""

    def __init__(self, app: ASGIApp, idle_seconds: float) -> None:
        self._app, self._idle_seconds = app, idle_seconds

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] in ("GET", "HEAD"):
            await self._app(scope, receive, send)
            return
        is_open = True
        # Such a caller sends nothing until the body is asked for.
        is_sending = not any(name == b"expect" for name, _ in scope["headers"])

        async def hear(seconds: float) -> Message:
            nonlocal is_open, is_sending
            is_sending = True
            async with asyncio.timeout(seconds):
                message = await receive()
            is_open = message.get("more_body", False)
            return message

        async def receive_in_time() -> Message:
            try:
                return await (hear(self._idle_seconds) if is_open else receive())
            except TimeoutError:
                raise SilentSender(messages.SILENT_SENDER(seconds=self._idle_seconds)) from None

        async def send_once_heard(message: Message) -> None:
            if is_open and is_sending and message.get("status", 0) >= 400:
                with suppress(TimeoutError):
                    async with asyncio.timeout(_DRAIN_SECONDS):
                        while is_open:
                            await hear(_DRAIN_IDLE_SECONDS)
                if is_open:
                    message["headers"] = [*message["headers"], (b"connection", b"close")]
            await send(message)

        await self._app(scope, receive_in_time, send_once_heard)

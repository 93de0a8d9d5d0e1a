"""Dropping clients that have stopped reading."""

import asyncio
import socket
from contextlib import suppress
from typing import Any, ClassVar

from django.conf import settings
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

#: Each holds a piece of its answer in memory. Beyond this many, the oldest is dropped at once.
MAX_PAUSED = 256
#: Left to itself, the kernel would take megabytes for each of them.
MAX_UNSENT_BYTES = 2**16


class HttpProtocol(HttpToolsProtocol):
    paused: ClassVar[dict["HttpProtocol", asyncio.TimerHandle]] = {}

    def connection_made(self, transport: Any) -> None:
        super().connection_made(transport)
        with suppress(AttributeError, OSError):  # Not every system has it.
            option = (socket.IPPROTO_TCP, socket.TCP_NOTSENT_LOWAT, MAX_UNSENT_BYTES)
            transport.get_extra_info("socket").setsockopt(*option)

    def pause_writing(self) -> None:
        super().pause_writing()
        self.paused[self] = self.loop.call_later(settings.SLOW_CLIENT_SECONDS, self.transport.abort)
        if len(self.paused) > MAX_PAUSED:
            oldest = next(iter(self.paused))
            oldest.forget_pause()
            oldest.transport.abort()

    def resume_writing(self) -> None:
        self.forget_pause()
        super().resume_writing()

    def connection_lost(self, exc: Exception | None) -> None:
        self.forget_pause()
        super().connection_lost(exc)

    def forget_pause(self) -> None:
        if timer := self.paused.pop(self, None):
            timer.cancel()

"""Django's WSGI handler behind ASGI, such that a slow client holds no thread and no connection.

A body is read before a thread is taken. A long answer is made a piece at a time, each piece only
once the client has taken the last.
"""

import asyncio
import sys
import time
from collections.abc import Awaitable, Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from contextvars import copy_context
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from django.conf import settings
from django.db import close_old_connections

Message = Mapping[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]
Wsgi = Callable[[dict[str, Any], Any], Iterable[bytes]]

PIECE_BYTES = 2**16
BODY_IN_MEMORY = 2**20


class Exchange:
    """One request and its answer. Its methods run on a thread, one at a time."""

    def __init__(self, application: Wsgi, environ: dict[str, Any]) -> None:
        self.application, self.environ = application, environ
        self.head: dict[str, Any] = {}
        self.response: Any = None
        self.chunks: Iterator[bytes] = iter(())
        self.is_finished = False

    def begin(self) -> bytes:
        self.response = self.application(self.environ, self._start_response)
        if self.environ["REQUEST_METHOD"] != "HEAD":
            self.chunks = iter(self.response)
        return self.next_piece()

    def next_piece(self) -> bytes:
        piece = bytearray()
        try:
            for chunk in self.chunks:
                piece += chunk
                if len(piece) >= PIECE_BYTES and self.response.streaming:
                    close_old_connections()  # The next piece may be long in coming.
                    return bytes(piece)
        except BaseException:
            self.finish()
            raise
        self.finish()
        return bytes(piece)

    def finish(self) -> None:
        self.is_finished = True
        self.response.close()

    def _start_response(self, status: str, headers: list[tuple[str, str]]) -> None:
        encoded = [
            (name.encode("latin-1"), text.strip().encode("latin-1")) for name, text in headers
        ]
        self.head = {"type": "http.response.start", "status": int(status[:3]), "headers": encoded}


class Gateway:
    def __init__(self, application: Wsgi, threads: Executor, download_threads: Executor) -> None:
        self.application, self.threads = application, threads
        self.download_threads = download_threads

    async def __call__(self, scope: dict[str, Any], receive: Receive, send: Send) -> None:
        with SpooledTemporaryFile(BODY_IN_MEMORY) as body:
            environ = _environ(scope, body)
            try:
                await _read_body(environ, receive)
            except TimeoutError:
                await send({"type": "http.response.start", "status": 408, "headers": _CLOSING})
                await send({"type": "http.response.body"})
            except ConnectionError:
                pass
            else:
                await self._answer(Exchange(self.application, environ), receive, send)

    async def _answer(self, exchange: Exchange, receive: Receive, send: Send) -> None:
        loop, context = asyncio.get_running_loop(), copy_context()
        exchange.environ["asgi.scope"]["queued_at"] = time.monotonic()
        piece = await loop.run_in_executor(self.threads, context.run, exchange.begin)
        await send(exchange.head)
        if not exchange.is_finished:
            hung_up = asyncio.ensure_future(receive())
            try:
                while not (exchange.is_finished or hung_up.done()):
                    await send({"type": "http.response.body", "body": piece, "more_body": True})
                    step = exchange.next_piece
                    piece = await loop.run_in_executor(self.download_threads, context.run, step)
            finally:
                hung_up.cancel()
                if not exchange.is_finished:
                    await loop.run_in_executor(self.download_threads, exchange.finish)
        await send({"type": "http.response.body", "body": piece})


_CLOSING = [(b"connection", b"close"), (b"content-length", b"0")]


async def _read_body(environ: dict[str, Any], receive: Receive) -> None:
    """One that is too large is left unread, for Django to refuse by its length."""
    stated, body = environ.get("CONTENT_LENGTH", ""), environ["wsgi.input"]
    has_more = not (stated.isdecimal() and int(stated) > settings.MAX_REQUEST_BYTES)
    while has_more and body.tell() <= settings.MAX_REQUEST_BYTES:
        async with asyncio.timeout(settings.SLOW_CLIENT_SECONDS):
            message = await receive()
        if message["type"] == "http.disconnect":
            raise ConnectionError
        body.write(message.get("body", b""))
        has_more = message.get("more_body", False)
    if body.tell():  # Django reads no body that has no length, as a chunked one has not.
        environ["CONTENT_LENGTH"] = str(body.tell())
        body.seek(0)


def _environ(scope: dict[str, Any], body: IO[bytes]) -> dict[str, Any]:
    host, port = scope.get("server") or ("localhost", 80)
    environ = {
        "REQUEST_METHOD": scope["method"],
        "SCRIPT_NAME": "",
        "PATH_INFO": scope["path"].encode().decode("latin-1"),
        "QUERY_STRING": scope["query_string"].decode("latin-1"),
        "SERVER_NAME": host,
        "SERVER_PORT": str(port),
        "SERVER_PROTOCOL": f"HTTP/{scope['http_version']}",
        "REMOTE_ADDR": (scope.get("client") or [""])[0],
        "wsgi.url_scheme": scope.get("scheme", "http"),
        "asgi.scope": dict(scope),
        "wsgi.input": body,
        "wsgi.errors": sys.stderr,
    }
    for name, value in scope["headers"]:
        if b"_" in name:  # It would pass for the one with a dash, which a proxy has checked.
            continue
        key = name.decode("latin-1").upper().replace("-", "_")
        key = key if key in ("CONTENT_TYPE", "CONTENT_LENGTH") else f"HTTP_{key}"
        earlier = f"{environ[key]}{'; ' if key == 'HTTP_COOKIE' else ','}" if key in environ else ""
        environ[key] = earlier + value.decode("latin-1")
    return environ

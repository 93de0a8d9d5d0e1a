"""The server's entry point.

HTTP goes through Django's WSGI handler on a thread pool: for synchronous views it is several
times faster than the ASGI handler, which changes thread at every middleware. Only WebSockets go
through Channels.
"""

import asyncio
import os
import time
from collections.abc import Iterable
from tempfile import SpooledTemporaryFile
from typing import Any

from a2wsgi import WSGIMiddleware
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver
from django.utils.module_loading import import_string

from unpli.core import live, mail

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "unpli.settings")

#: Writes have threads of their own, so that reads go on however many writes wait for a lock.
READ_THREADS, WRITE_THREADS = 14, 8

_django = get_wsgi_application()


def _http(environ: Any, start_response: Any) -> Iterable[bytes]:
    if "chunked" in environ.get("HTTP_TRANSFER_ENCODING", "").lower():
        _measure_body(environ)
    return _django(environ, start_response)


def _measure_body(environ: dict[str, Any]) -> None:
    """Django reads no body that has no Content-Length, so spool a chunked one and give it one."""
    body = SpooledTemporaryFile(max_size=2**20)  # noqa: SIM115 - it lives as long as the request
    while body.tell() <= settings.MAX_REQUEST_BYTES and (
        chunk := environ["wsgi.input"].read(2**16)
    ):
        body.write(chunk)
    environ["CONTENT_LENGTH"] = str(body.tell())
    environ["wsgi.input"] = body
    body.seek(0)


_reads = WSGIMiddleware(_http, workers=READ_THREADS)
_writes = WSGIMiddleware(_http, workers=WRITE_THREADS)
_sockets = import_string(settings.WEBSOCKET_APPLICATION)


async def application(scope: Any, receive: Any, send: Any) -> None:
    live.use_running_loop()
    if scope["type"] == "lifespan":
        await _start_and_stop(receive, send)
    elif scope["type"] == "websocket":
        await _sockets(scope, receive, send)
    elif scope["method"] in ("GET", "HEAD", "OPTIONS"):
        await _reads(scope, receive, send)
    else:
        await _writes(scope | {"queued_at": time.monotonic()}, receive, send)


async def _start_and_stop(receive: Any, send: Any) -> None:
    await receive()
    # Importing every view takes a second, which the first request should not pay.
    await asyncio.to_thread(lambda: get_resolver().reverse_dict)
    await send({"type": "lifespan.startup.complete"})
    await receive()
    await asyncio.to_thread(mail.finish)
    await send({"type": "lifespan.shutdown.complete"})

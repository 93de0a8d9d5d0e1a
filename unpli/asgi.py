"""The server's entry point.

HTTP goes through Django's WSGI handler on a thread pool: for synchronous views it is several
times faster than the ASGI handler, which changes thread at every middleware. Only WebSockets go
through Channels.
"""

import asyncio
import gc
import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver
from django.utils.module_loading import import_string

from unpli.core import live, mail
from unpli.gateway import Gateway

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "unpli.settings")

# A request waits this long for the interpreter after each query, while an import is being read.
sys.setswitchinterval(0.0005)

_django: Any = get_wsgi_application()
_pool = settings.DATABASES["default"]["OPTIONS"].get("pool")
_connections = min(_pool["max_size"], 24) if _pool else 24

#: Each kind has threads of its own, and so its share of the database's connections: reads and
#: sign-ins go on however many writes wait for a lock, or long answers are under way.
WRITE_THREADS, DOWNLOAD_THREADS = max(_connections // 3, 1), 1
SIGN_IN_THREADS = 2 if _connections > 12 else 1
READ_THREADS = max(_connections - WRITE_THREADS - SIGN_IN_THREADS - DOWNLOAD_THREADS - 1, 1)

_downloads = ThreadPoolExecutor(DOWNLOAD_THREADS, "download")
_reads = Gateway(_django, ThreadPoolExecutor(READ_THREADS, "read"), _downloads)
_writes = Gateway(_django, ThreadPoolExecutor(WRITE_THREADS, "write"), _downloads)
_sign_ins = Gateway(_django, ThreadPoolExecutor(SIGN_IN_THREADS, "sign-in"), _downloads)
_is_sign_in = re.compile(r"(.*/(login|auth/refresh)|/cucina)/?").fullmatch
_sockets = import_string(settings.WEBSOCKET_APPLICATION)


async def application(scope: Any, receive: Any, send: Any) -> None:
    live.use_running_loop()
    if scope["type"] == "lifespan":
        await _start_and_stop(receive, send)
    elif scope["type"] == "websocket":
        await _sockets(scope, receive, send)
    elif scope["method"] in ("GET", "HEAD", "OPTIONS"):
        await _reads(scope, receive, send)
    elif _is_sign_in(scope["path"]):
        await _sign_ins(scope, receive, send)
    else:
        await _writes(scope, receive, send)


async def _start_and_stop(receive: Any, send: Any) -> None:
    await receive()
    # Importing every view takes a second, which the first request should not pay.
    await asyncio.to_thread(lambda: get_resolver().reverse_dict)
    # What is loaded by now stays for good, and an import keeps most of what it makes.
    gc.freeze()
    gc.set_threshold(20_000)
    watching = asyncio.create_task(live.watch_redis())
    await send({"type": "lifespan.startup.complete"})
    await receive()
    watching.cancel()
    await asyncio.to_thread(mail.finish)
    await send({"type": "lifespan.shutdown.complete"})

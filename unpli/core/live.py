"""Sending to WebSocket consumers from the threads that serve HTTP.

The channel layer belongs to the server's event loop and is not thread-safe, so each message is
handed to that loop.
"""

import asyncio
import logging
import math
import time
from concurrent.futures import Future
from typing import Any

from asgiref.sync import async_to_sync
from channels.layers import get_channel_layer
from django.conf import settings
from django.db import transaction

from unpli.core.counters import redis_answers

logger = logging.getLogger(__name__)

WATCH_SECONDS, RESUBSCRIBED_WITHIN_SECONDS = 0.5, 5

_last_outage = -math.inf
_loop: asyncio.AbstractEventLoop | None = None


def use_running_loop() -> None:
    global _loop
    _loop = asyncio.get_running_loop()


async def watch_redis() -> None:
    """For as long as the server runs: note each moment at which Redis does not answer."""
    global _last_outage
    while settings.REDIS_URL:
        if not await asyncio.to_thread(redis_answers):
            _last_outage = time.monotonic()
        await asyncio.sleep(WATCH_SECONDS)


def may_have_missed(since: float) -> bool:
    """Whether messages sent after that moment of `time.monotonic` may have been lost."""
    return since < _last_outage + RESUBSCRIBED_WITHIN_SECONDS


def is_on() -> bool:
    """False in a command with no Redis, which has no way to reach a socket."""
    return _loop is not None or bool(settings.REDIS_URL)


def publish(group: str, message: dict[str, Any]) -> None:
    """Send once the transaction commits. A failure to send is logged, not raised."""
    if is_on():
        transaction.on_commit(lambda: _send(group, message), robust=True)


def _send(group: str, message: dict[str, Any]) -> None:
    send = get_channel_layer().group_send
    if _loop is None:
        async_to_sync(send)(group, message)
    else:
        asyncio.run_coroutine_threadsafe(send(group, message), _loop).add_done_callback(_check)


def _check(sent: Future) -> None:
    if not sent.cancelled() and sent.exception():
        logger.error("A live message was not sent", exc_info=sent.exception())

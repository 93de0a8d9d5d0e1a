"""Where rate limits are counted when there are several workers."""

import logging
import time
from functools import cache
from typing import Any

import redis
from django.conf import settings
from django.core.cache.backends.locmem import LocMemCache
from django.core.cache.backends.redis import RedisCache

logger = logging.getLogger(__name__)

RETRY_SECONDS = 5


@cache
def redis_client(url: str) -> redis.Redis:
    """The process's one client. The channel layer, being asynchronous, has its own."""
    return redis.Redis.from_url(url, socket_timeout=1, socket_connect_timeout=1)


def redis_answers() -> bool:
    try:
        return bool(redis_client(settings.REDIS_URL).ping())
    except redis.RedisError:
        return False


class ProcessPool(redis.ConnectionPool):
    """Django makes a cache for each request's context, and would open a new pool for each."""

    @classmethod
    def from_url(cls, url: str, **options: Any) -> Any:
        return redis_client(url).connection_pool


class SharedCounters(RedisCache):
    """Redis while it answers, else this process's memory: limits then hold for each worker."""

    _own = LocMemCache("counters", {"OPTIONS": {"MAX_ENTRIES": 100_000}})
    _retry_at = 0.0

    def __init__(self, server: str, params: dict[str, Any]) -> None:
        super().__init__(server, params | {"OPTIONS": {"pool_class": ProcessPool}})

    def add(self, *args: Any, **kwargs: Any) -> Any:
        return self._either("add", *args, **kwargs)

    def get(self, *args: Any, **kwargs: Any) -> Any:
        return self._either("get", *args, **kwargs)

    def incr(self, *args: Any, **kwargs: Any) -> Any:
        return self._either("incr", *args, **kwargs)

    def _either(self, name: str, *args: Any, **kwargs: Any) -> Any:
        if time.monotonic() >= SharedCounters._retry_at:
            try:
                return getattr(super(), name)(*args, **kwargs)
            except redis.RedisError as error:
                SharedCounters._retry_at = time.monotonic() + RETRY_SECONDS
                logger.error("Redis is out of reach, so limits are counted here: %s", error)
        return getattr(self._own, name)(*args, **kwargs)

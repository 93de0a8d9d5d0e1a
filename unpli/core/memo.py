"""Answers that one process keeps, up to a number of bytes. The least lately used go first.

Nothing is ever invalidated: whoever asks must be able to tell that an answer still holds.
"""

from collections.abc import Hashable
from contextlib import suppress
from threading import Lock
from typing import Generic, TypeVar

from cachetools import LRUCache
from django.conf import settings

T = TypeVar("T")

#: What Python needs for an entry, beside the bytes that its owner counts.
OVERHEAD_BYTES = 500


class Memo(Generic[T]):
    def __init__(self, share: float) -> None:
        """`share` is its part of `READ_CACHE_MB`."""
        limit = settings.READ_CACHE_MB * 2**20 * share
        self._entries: LRUCache[Hashable, tuple[T, int]] = LRUCache(limit, lambda each: each[1])
        self._lock = Lock()

    def get(self, key: Hashable) -> T | None:
        with self._lock:
            entry = self._entries.get(key)
        return entry[0] if entry else None

    def keep(self, key: Hashable, value: T, size: int) -> None:
        with self._lock, suppress(ValueError):  # It is larger than the whole memo.
            self._entries[key] = value, size + OVERHEAD_BYTES

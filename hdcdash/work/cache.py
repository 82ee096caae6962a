"""A cache that all visitors share: bounded in bytes, and computing each entry once.

Keys are built from a table's fingerprint, because Streamlit's own hashing samples large inputs.
"""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast
from weakref import WeakValueDictionary

from cachetools import LRUCache

T = TypeVar("T")

_OVERHEAD = 2000  # bytes that any entry counts for


class Cache:
    def __init__(self, max_bytes: int) -> None:
        self._entries: LRUCache[Hashable, Any] = LRUCache(max_bytes, getsizeof=_size)
        self._lock = threading.Lock()
        self._turns: WeakValueDictionary[Hashable, threading.Lock] = WeakValueDictionary()

    @property
    def nbytes(self) -> float:
        return self._entries.currsize

    def get(self, key: Hashable) -> Any:
        with self._lock:
            return self._entries.get(key)

    def put(self, key: Hashable, value: object) -> None:
        with self._lock:
            if _size(value) <= self._entries.maxsize:
                self._entries[key] = value

    def shrink_to(self, n_bytes: float) -> None:
        with self._lock:
            while self._entries and self._entries.currsize > n_bytes:
                self._entries.popitem()

    def remember(self, key: Hashable, compute: Callable[[], T]) -> T:
        """The entry for `key`. Of callers who arrive together, one computes and the rest wait."""
        with self._lock:
            turn = self._turns.setdefault(key, threading.Lock())
        with turn:
            if (value := self.get(key)) is None:
                value = compute()
                self.put(key, value)
            return cast(T, value)


def _size(value: object) -> int:
    return _OVERHEAD + int(getattr(value, "nbytes", 0))


remember = Cache(max_bytes=500_000_000).remember  # tables, scores and other quick results

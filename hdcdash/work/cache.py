"""A cache of quick results that all visitors share: bounded in bytes, computing each entry once.

A key derives from the function and all of its arguments, so none can omit what a result depends on.
A table or a model stands in a key by its `cache_key`: Streamlit's own hashing samples large inputs.
"""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, TypeVarTuple, cast
from weakref import WeakValueDictionary

from cachetools import TTLCache

T = TypeVar("T")
Given = TypeVarTuple("Given")

LIFETIME = 4 * 3600  # seconds for which anything of a visitor's is kept unused
_OVERHEAD = 2000  # bytes added to the size of every entry
_MISSING = object()


class Cache:
    def __init__(self, max_bytes: int, seconds: float = LIFETIME) -> None:
        self._entries: TTLCache[Hashable, Any] = TTLCache(max_bytes, seconds, getsizeof=size_of)
        self._lock = threading.Lock()
        self._turns: WeakValueDictionary[Hashable, threading.Lock] = WeakValueDictionary()

    @property
    def nbytes(self) -> float:
        return self._entries.currsize

    def expire(self) -> None:
        with self._lock:
            self._entries.expire()

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()

    def remember(self, key: Hashable, compute: Callable[[], T]) -> T:
        """The entry for `key`. Of callers who arrive together, one computes and the rest wait."""
        with self._lock:
            turn = self._turns.setdefault(key, threading.Lock())
        with turn:
            with self._lock:
                value = self._entries.get(key, _MISSING)
            if value is _MISSING:
                value = compute()
                if size_of(value) <= self._entries.maxsize:
                    with self._lock:
                        self._entries[key] = value
        return cast(T, value)


def size_of(value: object) -> int:
    return _OVERHEAD + int(getattr(value, "nbytes", 0))


CACHE = Cache(max_bytes=500_000_000)  # tables, scores and other quick results


def cached(compute: Callable[[*Given], T], *given: *Given) -> T:
    """The result of `compute(*given)`, cached. `compute` is a plain function, not a closure."""
    return CACHE.remember(key_of((compute, *given)), lambda: compute(*given))


def key_of(value: object) -> Hashable:
    """The stand-in for a value in a cache key, which keeps no table or model in memory."""
    if isinstance(value, tuple | list):
        return tuple(map(key_of, value))
    return getattr(value, "cache_key", value)

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from hdcdash.work.cache import Cache


def test_the_cache_is_bounded_in_bytes_and_drops_the_least_recent():
    cache = Cache(350_000)
    for key in "abcad":
        cache.remember(key, lambda: np.zeros(100_000, np.uint8))
    assert [key for key in "acdb" if cache.remember(key, lambda: None) is None] == ["b"]
    assert len(cache.remember("huge", lambda: np.zeros(10**6))) == 10**6
    assert cache.nbytes <= 350_000


def test_callers_who_arrive_together_compute_once():
    cache, calls = Cache(10**6), []

    def compute():
        calls.append(time.sleep(0.05))
        return "value"

    with ThreadPoolExecutor(20) as pool:
        results = set(pool.map(lambda _: cache.remember("key", compute), range(20)))
    assert (results, len(calls)) == ({"value"}, 1)

"""Timing, memory and tables for the benchmarks. Every result is a ratio within one run."""

import multiprocessing
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import psutil

from hdcdash import Table, read_table
from hdcdash.reading.samples import SAMPLES

T = TypeVar("T")


def flights() -> Table:
    return read_table(SAMPLES["flights_50k"].path)


def flights_csv(n_rows: int) -> bytes:
    """A table of any length: each column of the flights, resampled on its own."""
    frame, rng = flights().to_frame(), np.random.default_rng(0)
    resampled = pd.DataFrame({name: rng.choice(frame[name].to_numpy(), n_rows) for name in frame})
    return resampled.to_csv(index=False).encode()


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def median_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    return float(np.median([seconds(work) for _ in range(repeats)]))


def peak_bytes(work: Callable[[], object]) -> int:
    """How far the process's resident memory rises. Use it `apart`, where none is there to reuse."""
    process, done = psutil.Process(), threading.Event()
    samples = [process.memory_info().rss]

    def watch() -> None:
        while not done.wait(0.002):
            samples.append(process.memory_info().rss)

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        result = work()
        samples.append(process.memory_info().rss)
        del result
    finally:
        done.set()
        watcher.join()
    return max(samples) - samples[0]


def apart(function: Callable[..., T], *args: Any) -> T:
    """Call it in a fresh process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *args).result()


def report(work: str, result: str, target: str = "", is_met: bool | None = None) -> None:
    verdict = {None: "", True: " met", False: " MISSED"}[is_met]
    print(f"{work}: {result}" + (f" [{target}:{verdict}]" if target else ""), flush=True)

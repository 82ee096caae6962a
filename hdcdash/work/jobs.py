"""A task describes work, and a job is one run of it."""

import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, TypeVar, TypeVarTuple

from hdcdash.blocks import Progress
from hdcdash.embeddings.budget import Cost
from hdcdash.work.cache import key_of

T = TypeVar("T")
Given = TypeVarTuple("Given")

Pace = Literal["instant", "short", "long"]
INSTANT_SECONDS, SHORT_SECONDS = 2, 15


class Cancelled(Exception):
    """Raised inside a job, from its progress callback."""


@dataclass(frozen=True)
class Task(Generic[T]):
    key: Hashable  # tasks with equal keys give the same result
    title: str
    work: Callable[[Progress], T]
    cost: Cost

    @property
    def pace(self) -> Pace:
        if self.cost.seconds <= INSTANT_SECONDS:
            return "instant"
        return "short" if self.cost.seconds <= SHORT_SECONDS else "long"


def task(title: str, cost: Cost, work: Callable[[*Given, Progress], T], *given: *Given) -> Task[T]:
    """The task that runs `work(*given, progress)`. Its key derives from `work` and `given`."""
    return Task(key_of((work, *given)), title, lambda progress: work(*given, progress), cost)


@dataclass(eq=False)
class Job:
    key: Hashable
    title: str
    pace: Pace
    visitor: str  # the visitor who first asked for the job
    # Dropped when the job starts, since it may hold on to a table.
    work: Callable[[Progress], Any] | None
    nbytes: int  # the job's peak memory until it has finished, and then the size of its result
    is_large: bool  # a large job may not use the memory that is kept for quick work
    finished: threading.Event = field(default_factory=threading.Event)
    claimants: set[str] = field(default_factory=set)  # every visitor who ever asked for the job
    cancelled: bool = False
    is_seen: bool = False  # whether a page has fetched the job's result
    n_ahead: int = 0  # the number of jobs ahead of this one in its queue
    needs_memory: bool = False
    started_at: float | None = None
    used_at: float = field(default_factory=lambda: time.monotonic())
    fraction: float = 0
    result: Any = None
    error: str | None = None

    def report(self, fraction: float) -> None:
        if self.cancelled:
            raise Cancelled
        self.fraction = fraction

    @property
    def is_done(self) -> bool:
        return self.finished.is_set()

    @property
    def seconds_left(self) -> float | None:
        if self.started_at is None or self.fraction < 0.1:
            return None
        return (time.monotonic() - self.started_at) * (1 / self.fraction - 1)

"""Long work on background threads, so that a rerun of the page never restarts it.

Visitors claim the work that they want. Equal tasks share one job, a job that nobody claims
any more is cancelled, and running jobs and finished results share one memory budget.
"""

import logging
import threading
import time
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from hdcdash.embeddings.blocks import Progress
from hdcdash.embeddings.budget import Cost
from hdcdash.work.cache import Cache

T = TypeVar("T")

log = logging.getLogger(__name__)

KEEP_SECONDS = 30  # for which a result waits for a visitor who has gone to another page


class Cancelled(Exception):
    """Raised inside a job, from its progress callback."""


@dataclass(frozen=True)
class Task(Generic[T]):
    key: Hashable
    title: str
    work: Callable[[Progress], T]
    cost: Cost


@dataclass(eq=False)
class Job:
    key: Hashable
    finished: threading.Event = field(default_factory=threading.Event)
    cancelled: bool = False
    started_at: float | None = None  # None while it waits for memory
    done_at: float = 0
    fraction: float = 0
    result: Any = None
    error: str | None = None

    def report(self, fraction: float) -> None:
        if self.cancelled:
            raise Cancelled
        self.fraction = fraction

    @property
    def seconds_left(self) -> float | None:
        if self.started_at is None or self.fraction < 0.1:
            return None
        return (time.monotonic() - self.started_at) * (1 / self.fraction - 1)


class Scheduler:
    def __init__(self, budget: int) -> None:
        self.budget = budget
        self.results = Cache(budget)
        self._running: dict[Hashable, Job] = {}
        self._claims: dict[tuple[str, str], list[Job]] = {}
        self._reserved = 0
        self._changed = threading.Condition()

    def has(self, key: Hashable) -> bool:
        """Is this result here, or on its way?"""
        with self._changed:
            return key in self._running or self.results.get(key) is not None

    def claim(self, visitor: str, slot: str, tasks: Sequence[Task[Any]]) -> list[Job]:
        """A job for each task, in place of whatever the visitor had claimed in this slot."""
        with self._changed:
            held = {job.key: job for job in self._claims.pop((visitor, slot), [])}
            jobs = [held.get(task.key) or self._job_for(task) for task in tasks]
            self._claims = {key: old for key, old in self._claims.items() if not _is_abandoned(old)}
            self._claims[visitor, slot] = jobs
            self._cancel_unclaimed()
        return jobs

    def release(self, visitor: str, slot: str | None = None) -> None:
        """One slot, or all. A claim holds its results, so release it once they are collected."""
        with self._changed:
            for key in [
                key for key in self._claims if key[0] == visitor and slot in (None, key[1])
            ]:
                del self._claims[key]
            self._cancel_unclaimed()

    def _job_for(self, task: Task[Any]) -> Job:
        if task.key in self._running:
            return self._running[task.key]
        job = Job(task.key, result=self.results.get(task.key))
        if job.result is None:
            self._running[task.key] = job
            threading.Thread(target=self._run, args=(job, task), daemon=True).start()
        else:
            job.finished.set()
        return job

    def _cancel_unclaimed(self) -> None:
        claimed = {job for jobs in self._claims.values() for job in jobs}
        for job in set(self._running.values()) - claimed:
            job.cancelled = True
            del self._running[job.key]
        self._changed.notify_all()

    def _run(self, job: Job, task: Task[Any]) -> None:
        need = min(task.cost.peak_bytes, self.budget)
        with self._changed:
            self._changed.wait_for(lambda: job.cancelled or self._reserved + need <= self.budget)
            if job.cancelled:
                job.finished.set()
                return
            self._reserved += need
            if need:
                self.results.shrink_to(self.budget - self._reserved)
        try:
            job.started_at = time.monotonic()
            result = task.work(job.report)
            log.info("%s: done in %.1f s", task.title, time.monotonic() - job.started_at)
            self.results.put(task.key, result)
            job.result, job.done_at = result, time.monotonic()
        except Cancelled:
            log.info("%s: cancelled", task.title)
        except MemoryError:
            job.error = "the machine ran out of memory. Sample the rows or lower the dimension."
        except Exception as error:
            log.exception("%s: failed", task.title)
            job.error = str(error)
        finally:
            with self._changed:
                self._reserved -= need
                if self._running.get(job.key) is job:
                    del self._running[job.key]
                self._changed.notify_all()
            job.finished.set()


def _is_abandoned(jobs: Sequence[Job]) -> bool:
    long_ago = time.monotonic() - KEEP_SECONDS
    return all(job.result is not None and job.done_at < long_ago for job in jobs)

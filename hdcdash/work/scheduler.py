"""Runs visitors' work on background threads, and keeps the results.

Visitors claim the tasks that they want. Equal tasks share one job, and a job that nobody claims
any more is cancelled. Each pace has a queue of its own, so quick work never waits for long work.
"""

import logging
import threading
import time
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

from hdcdash.table import TableError
from hdcdash.work.cache import size_of
from hdcdash.work.jobs import Cancelled, Job, Pace, Task
from hdcdash.work.memory import TRIFLE, job_limit, room_for

log = logging.getLogger(__name__)

# How many jobs of each pace run at once. Each visitor may run only one long job.
AT_ONCE: dict[Pace, int] = {"instant": 4, "short": 2, "long": 2}
IN_USE_SECONDS = 3600  # how long a claimed result counts as in use after its last use
UNSEEN_SECONDS = 60  # how long a claimed result counts as in use if no page has fetched it
COLLECT_SECONDS = 3  # how long a new result can't be dropped, so that its page can fetch it


class Scheduler:
    def __init__(self, budget: int) -> None:
        self.budget = budget
        self._jobs: dict[Hashable, Job] = {}  # waiting, running or done
        self._waiting: list[Job] = []  # in order of arrival
        self._running: set[Job] = set()  # includes cancelled jobs, until they have stopped
        self._fresh: dict[Hashable, float] = {}  # when each new result was finished
        self._claims: dict[str, dict[Hashable, set[Hashable]]] = {}  # visitor -> slot -> keys
        self._lock = threading.RLock()

    @property
    def nbytes(self) -> int:
        with self._lock:
            return sum(job.nbytes for job in self._holding())

    def find(self, key: Hashable) -> Job | None:
        with self._lock:
            return self._jobs.get(key)

    def result(self, key: Hashable) -> Any:
        """The result of the job with this key. None if it isn't ready, or has been dropped."""
        with self._lock:
            if job := self._jobs.get(key):
                job.used_at, job.is_seen = time.monotonic(), job.is_done
            return job and job.result

    def claim(self, visitor: str, slot: Hashable, tasks: Sequence[Task[Any]]) -> list[Job]:
        """Claim these tasks for the visitor, and return a job for each.

        They replace whatever the visitor had claimed in this slot.
        """
        with self._lock:
            jobs = [self._jobs.get(task.key) or self._enqueue(visitor, task) for task in tasks]
            now = time.monotonic()
            for job in jobs:
                job.used_at, job.is_seen = now, job.is_done
                job.claimants.add(visitor)
            slots = self._claims.setdefault(visitor, {})
            slots[slot] = {job.key for job in jobs}
            if not jobs:
                del slots[slot]
            self._dispatch()
        return jobs

    def unfinished(self, visitor: str) -> list[Job]:
        """The jobs that this visitor is waiting for, in any slot."""
        with self._lock:
            self._dispatch()  # the passing of time alone can make room
            keys = set[Hashable]().union(*self._claims.get(visitor, {}).values())
            return [
                j for j in (*self._running, *self._waiting) if j.key in keys and not j.cancelled
            ]

    def release(self, visitor: str, key: Hashable | None = None) -> None:
        """Drop the visitor's claims to the task with this key, or to all tasks if it is None."""
        with self._lock:
            claims = self._claims.pop(visitor, {})
            if key is not None:
                self._claims[visitor] = {slot: keys - {key} for slot, keys in claims.items()}
            self._dispatch()

    def remove(self, visitor: str) -> None:
        """Cancel and drop all that this visitor ever asked for, unless another has asked too."""
        with self._lock:
            self.release(visitor)
            for job in [job for job in self._jobs.values() if visitor in job.claimants]:
                job.claimants.remove(visitor)
                if not job.claimants:
                    self.forget(job.key)

    def forget(self, key: Hashable) -> None:
        """Drop a result or a failure, so that the next claim starts afresh."""
        with self._lock:
            if (job := self._jobs.get(key)) and job.is_done:
                del self._jobs[key]
                self._fresh.pop(key, None)
                job.result = None

    def expire(self, seconds: float) -> None:
        """Drop the results that nobody has used for `seconds`, and claims whose jobs have gone."""
        with self._lock:
            for job in list(self._jobs.values()):
                if job.used_at < time.monotonic() - seconds:
                    self.forget(job.key)
            for claims in self._claims.values():
                for slot in [s for s, keys in claims.items() if not keys & self._jobs.keys()]:
                    del claims[slot]
            self._dispatch()

    def _enqueue(self, visitor: str, task: Task[Any]) -> Job:
        limit = job_limit(self.budget)
        need = min(task.cost.peak_bytes, limit)
        is_large = task.pace == "long" or need > self.budget - limit
        job = Job(task.key, task.title, task.pace, visitor, task.work, need, is_large)
        self._jobs[task.key] = job
        self._waiting.append(job)
        return job

    def _holding(self) -> list[Job]:
        return [*self._running, *(job for job in self._jobs.values() if job.is_done)]

    def _dispatch(self) -> None:
        """Cancel what nobody wants, and start what may start."""
        if not self._waiting and not self._running:
            return
        claimed = {k for slots in self._claims.values() for keys in slots.values() for k in keys}
        for job in (*self._running, *self._waiting):
            if job.key not in claimed and not job.cancelled:
                self._cancel(job)
        n_ahead = Counter[Pace]()
        is_long_queue_stuck = False
        for job in list(self._waiting):
            peers = [other for other in self._running if other.pace == job.pace]
            has_turn = len(peers) < AT_ONCE[job.pace]
            if job.pace == "long":
                has_turn &= not is_long_queue_stuck and all(p.visitor != job.visitor for p in peers)
            if has_turn and self._make_room(job):
                self._start(job)
                continue
            job.needs_memory, job.n_ahead = has_turn, len(peers) + n_ahead[job.pace]
            n_ahead[job.pace] += 1
            # A long job that waits for memory holds up the long jobs behind it. Otherwise a stream
            # of smaller jobs could keep a large one waiting for ever.
            is_long_queue_stuck |= has_turn and job.pace == "long"

    def _make_room(self, job: Job) -> bool:
        now = time.monotonic()
        self._fresh = {key: at for key, at in self._fresh.items() if at > now - COLLECT_SECONDS}
        in_use, kept = set[Hashable](), set(self._fresh)
        for slots in self._claims.values():
            # Results that a page needs together with this job must stay. That visitor's other
            # results may be dropped.
            if together := [keys for keys in slots.values() if job.key in keys]:
                kept.update(*together)
            else:
                in_use.update(*slots.values())
        for other in self._jobs.values():
            if other.used_at < now - (IN_USE_SECONDS if other.is_seen else UNSEEN_SECONDS):
                in_use.discard(other.key)
        dropped = room_for(job, self._holding(), self.budget, in_use, kept)
        for other in dropped or ():
            self.forget(other.key)
        return dropped is not None

    def _cancel(self, job: Job) -> None:
        job.cancelled = True
        del self._jobs[job.key]
        if job in self._waiting:
            self._waiting.remove(job)
            job.work = None
            job.finished.set()

    def _start(self, job: Job) -> None:
        self._waiting.remove(job)
        self._running.add(job)
        job.started_at = time.monotonic()
        threading.Thread(target=self._run, args=(job, job.started_at), daemon=True).start()

    def _run(self, job: Job, started_at: float) -> None:
        work, job.work, result = job.work, None, None
        assert work
        try:
            result = work(job.report)
            log.info("%s: done in %.1f s", job.title, time.monotonic() - started_at)
        except Cancelled:
            log.info("%s: cancelled", job.title)
        except TableError as error:  # the user's input is at fault, and may be quoted
            log.info("%s: refused", job.title)
            job.error = str(error)
        except MemoryError:
            job.error = "the machine ran out of memory. Sample the rows or lower the dimension."
        except Exception as error:
            log.exception("%s: failed", job.title)
            job.error = str(error)
        with self._lock:
            self._running.remove(job)
            if not job.cancelled:
                job.result, job.nbytes = result, size_of(result)
                job.is_large &= job.nbytes >= TRIFLE
                job.used_at = self._fresh[job.key] = time.monotonic()
            job.finished.set()
            self._dispatch()

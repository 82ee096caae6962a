"""The cache and the background jobs that visitors share."""

import threading
import time

from hdcdash.embeddings.budget import Cost
from hdcdash.work.jobs import Scheduler, Task


def gated(key, gate, calls, peak_bytes=0):
    def work(progress):
        calls.append(key)
        while not gate.wait(0.01):
            progress(0.5)
        return key

    return Task(key, key, work, Cost(1, peak_bytes))


def test_a_job_is_shared_and_outlives_reruns_and_all_but_its_last_visitor():
    scheduler, gate, calls = Scheduler(10**6), threading.Event(), []
    jobs = {scheduler.claim(v, "slot", [gated("k", gate, calls)])[0] for v in ("ann", "ann", "bo")}
    scheduler.release("ann")
    gate.set()
    [job] = jobs
    assert job.finished.wait(30)
    assert scheduler.claim("cy", "slot", [gated("k", gate, calls)])[0].result == job.result == "k"
    assert calls == ["k"]


def test_a_job_stops_when_its_visitor_leaves_or_wants_another():
    scheduler, never = Scheduler(10**6), threading.Event()
    [first] = scheduler.claim("ann", "slot", [gated("a", never, [])])
    [second] = scheduler.claim("ann", "slot", [gated("b", never, [])])
    assert first.finished.wait(30)
    scheduler.release("ann")
    assert second.finished.wait(30)
    assert (first.result, second.result, scheduler.has("b")) == (None, None, False)


def test_jobs_wait_their_turn_for_memory():
    scheduler, gate, calls = Scheduler(10**6), threading.Event(), []
    jobs = scheduler.claim("ann", "slot", [gated(key, gate, calls, 600_000) for key in "ab"])
    time.sleep(0.1)
    assert len(calls) <= 1
    gate.set()
    assert all(job.finished.wait(30) and job.result for job in jobs)


def test_a_failure_is_reported_and_not_retried_on_every_rerun():
    scheduler, task = Scheduler(10**6), Task("k", "k", lambda progress: 1 / 0, Cost(1, 0))
    [job] = scheduler.claim("ann", "slot", [task])
    assert job.finished.wait(30)
    assert scheduler.claim("ann", "slot", [task]) == [job]
    assert job.error == "division by zero"
    scheduler.release("ann", "slot")
    assert scheduler.claim("ann", "slot", [task]) != [job]


def test_results_outlive_eviction_until_collected_or_abandoned(monkeypatch):
    scheduler, gate, calls = Scheduler(10**6), threading.Event(), []
    gate.set()
    tasks = [gated(key, gate, calls) for key in "ab"]
    assert all(job.finished.wait(30) for job in scheduler.claim("ann", "slot", tasks))
    scheduler.results.shrink_to(0)
    assert (
        [job.result for job in scheduler.claim("ann", "slot", tasks)] == sorted(calls) == ["a", "b"]
    )

    monkeypatch.setattr("hdcdash.work.jobs.KEEP_SECONDS", -1)
    scheduler.claim("bo", "slot", [])
    assert all(job.finished.wait(30) for job in scheduler.claim("ann", "slot", tasks))
    assert len(calls) == 4

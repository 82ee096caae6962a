import threading

import numpy as np
import pytest

from hdcdash.embeddings.budget import Cost
from hdcdash.work.jobs import Task
from hdcdash.work.scheduler import Scheduler

MB = 10**6
HOUR = 3600


@pytest.fixture
def scheduler(monkeypatch):
    monkeypatch.setattr("hdcdash.work.scheduler.COLLECT_SECONDS", 0)
    yield (scheduler := Scheduler(100 * MB))
    for visitor in ("ann", "bo", "cy", "di"):
        scheduler.release(visitor)


def task(key, gate=None, megabytes=0, seconds=1, calls=None):
    """It runs until its gate opens, and its result is as large as its peak."""

    def work(progress):
        if calls is not None:
            calls.append(key)
        while gate and not gate.wait(0.005):
            progress(0.5)
        return np.zeros(megabytes * MB - 2000 * bool(megabytes), np.uint8)

    return Task(key, key, work, Cost(seconds, megabytes * MB))


def done(scheduler, visitor, slot, *tasks):
    jobs = scheduler.claim(visitor, slot, tasks)
    assert all(job.finished.wait(30) for job in jobs)
    return jobs


def kept(scheduler, keys):
    return "".join(key for key in keys if scheduler.result(key) is not None)


def test_a_job_is_shared_and_outlives_reruns_and_all_but_its_last_visitor(scheduler):
    gate, calls = threading.Event(), []
    shared = task("k", gate, calls=calls)
    [job] = {scheduler.claim(visitor, "slot", [shared])[0] for visitor in ("ann", "ann", "bo")}
    scheduler.release("ann")
    assert (scheduler.unfinished("ann"), scheduler.unfinished("bo")) == ([], [job])
    gate.set()
    assert done(scheduler, "cy", "slot", shared) == [job]
    assert (job.result is not None, calls) == (True, ["k"])


def test_a_job_stops_when_its_visitor_cancels_or_wants_another(scheduler):
    never = threading.Event()
    [first] = scheduler.claim("ann", "slot", [task("a", never)])
    [second] = scheduler.claim("ann", "slot", [task("b", never)])
    scheduler.claim("ann", "another tab", [task("b", never)])
    assert first.finished.wait(30)
    scheduler.release("ann", "b")
    assert second.finished.wait(30)
    assert (first.result, second.result, scheduler.find("b")) == (None, None, None)


def test_a_failure_is_reported_and_not_retried_on_every_rerun(scheduler):
    failing = Task("k", "k", lambda progress: 1 / 0, Cost(1, 0))
    [job] = done(scheduler, "ann", "slot", failing)
    assert (scheduler.claim("ann", "slot", [failing]), job.error) == ([job], "division by zero")
    scheduler.forget("k")
    assert scheduler.claim("ann", "slot", [failing]) != [job]


def test_the_largest_job_neither_evicts_nor_holds_up_quick_work(scheduler):
    done(scheduler, "bo", "slot", task("a", megabytes=10))
    [huge] = scheduler.claim("ann", "slot", [task("h", threading.Event(), 100, HOUR)])
    done(scheduler, "cy", "slot", task("b", megabytes=10))
    assert (huge.started_at is not None, kept(scheduler, "ab")) == (True, "ab")
    done(scheduler, "di", "slot", task("c", megabytes=25))
    assert scheduler.nbytes == 100 * MB


def test_results_make_way_for_a_job_the_unused_first(scheduler):
    done(scheduler, "bo", "slot", task("a", megabytes=20))
    for key in "bcd":
        done(scheduler, "cy", "slot", task(key, megabytes=20))
    scheduler.claim("ann", "slot", [task("h", threading.Event(), 50, HOUR)])
    assert (kept(scheduler, "abcd"), scheduler.nbytes) == ("ad", 90 * MB)


def test_a_costly_result_in_use_stays_until_its_visitor_has_left(scheduler, monkeypatch):
    done(scheduler, "bo", "slot", task("a", megabytes=50, seconds=HOUR))
    [job] = scheduler.claim("ann", "slot", [task("b", megabytes=50, seconds=HOUR)])
    assert (job.needs_memory, job.started_at, kept(scheduler, "a")) == (True, None, "a")
    monkeypatch.setattr("hdcdash.work.scheduler.IN_USE_SECONDS", 0)
    scheduler.unfinished("ann")
    assert job.finished.wait(30)
    assert kept(scheduler, "ab") == "b"


def test_a_visitor_never_waits_for_their_own_earlier_result(scheduler):
    done(scheduler, "ann", "explore", task("a", megabytes=50, seconds=HOUR))
    done(scheduler, "ann", "study", task("b", megabytes=50, seconds=HOUR))
    assert kept(scheduler, "ab") == "b"


def test_what_a_page_needs_together_does_not_push_itself_out(scheduler):
    scheduler.claim("ann", "slot", [task("h", threading.Event(), 75, HOUR)])
    first, second = scheduler.claim("bo", "slot", [task(key, megabytes=20) for key in "ab"])
    assert first.finished.wait(30)
    assert (scheduler.unfinished("bo"), kept(scheduler, "ab")) == ([second], "a")
    scheduler.release("ann")
    assert second.finished.wait(30)
    assert kept(scheduler, "ab") == "ab"


def test_long_work_queues_in_order_two_at_once_and_one_a_visitor(scheduler):
    gates = {key: threading.Event() for key in "abcde"}
    visitors = dict(zip("abcde", ["ann", "ann", "bo", "cy", "di"], strict=True))
    jobs = {
        key: scheduler.claim(visitor, key, [task(key, gates[key], seconds=HOUR)])[0]
        for key, visitor in visitors.items()
    }

    def running():
        scheduler.unfinished("ann")  # which waits for the scheduler to have dealt with an ending
        return "".join(key for key, job in jobs.items() if job.started_at and not job.is_done)

    assert (running(), jobs["e"].n_ahead) == ("ac", 4)
    done(scheduler, "di", "quick", task("q"), task("s", seconds=10))
    for ending, then in (("c", "ad"), ("a", "bd"), ("d", "be")):
        gates[ending].set()
        assert jobs[ending].finished.wait(30)
        assert running() == then


def test_smaller_long_jobs_do_not_overtake_one_that_waits_for_memory(scheduler):
    never = threading.Event()
    sizes = {"ann": 40, "bo": 60, "cy": 10}
    jobs = [scheduler.claim(v, "s", [task(v, never, size, HOUR)])[0] for v, size in sizes.items()]
    assert [job.started_at is not None for job in jobs] == [True, False, False]


def test_unused_results_expire(scheduler):
    done(scheduler, "ann", "slot", task("a", megabytes=1))
    scheduler.expire(HOUR)
    assert kept(scheduler, "a") == "a"
    scheduler.expire(0)
    assert scheduler.nbytes == 0


@pytest.mark.parametrize("is_seen", [False, True])
def test_a_long_result_that_nobody_comes_for_soon_makes_room(scheduler, is_seen):
    [first] = done(scheduler, "ann", "slot", task("a", megabytes=60, seconds=HOUR))
    if is_seen:
        scheduler.result("a")
    first.used_at -= 120
    [second] = scheduler.claim("bo", "slot", [task("b", megabytes=60, seconds=HOUR)])
    assert second.needs_memory == is_seen


def test_removal_drops_a_visitors_results_but_none_that_another_asked_for(scheduler):
    done(scheduler, "ann", "slot", task("a"))
    done(scheduler, "ann", "slot", task("b"), task("c"))
    done(scheduler, "bo", "slot", task("c"))
    scheduler.remove("ann")
    assert kept(scheduler, "abc") == "c"

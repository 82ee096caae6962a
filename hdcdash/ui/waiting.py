"""Background work as a visitor sees it: an estimate, a progress bar and a way to cancel."""

import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import streamlit as st

from hdcdash.text import counted, duration, listed
from hdcdash.ui.session.server import SCHEDULER
from hdcdash.ui.session.tab import Tab, current_tab
from hdcdash.ui.session.visitors import Visitor
from hdcdash.ui.widgets import literal
from hdcdash.work.jobs import Job, Task

T = TypeVar("T")

_PATIENCE = 1.5  # seconds for which the page waits quietly before it shows progress


class JobsShown(set[object]):
    """The keys of the jobs whose progress this run's panels show."""


def obtain(
    tab: Tab, slot: str, tasks: Sequence[Task[T]], on_click: str | None = None
) -> list[T | None]:
    """Each task's result, or None for one that isn't ready. The page reruns by itself when it is.

    Long work waits for a click on a button. If `on_click` gives that button's label, quick work
    waits for the click too.
    """
    held = [task for task in tasks if _needs_a_click(tab.visitor, task, always=bool(on_click))]
    wanted = [task for task in tasks if task not in held]
    jobs = SCHEDULER.claim(tab.visitor.token, (tab.id, slot), wanted)
    deadline = time.monotonic() + _PATIENCE
    for job in jobs:
        while job.pace == "instant" and not job.finished.wait(0.1) and time.monotonic() < deadline:
            current_tab()  # a Streamlit call, at which a newer edit can take over

    pending = [job for job in jobs if not job.is_done]
    results = {job.key: job.result for job in jobs if job not in pending}
    for job in jobs:
        if job.key in results:  # from here on, only this slot's claim keeps the job's result
            SCHEDULER.claim(tab.visitor.token, ("started", job.key), [])
        if job.error:
            st.error(literal(f"{job.title} failed: {job.error}"), icon=":material/error:")
            key = f"retry_{slot}_{jobs.index(job)}"
            st.button("Try again", key=key, on_click=SCHEDULER.forget, args=(job.key,))
    if held:
        _offer(tab.visitor, slot, held, on_click or "Start")
    if pending:
        show_progress(tab, slot, pending)
    return [results.get(task.key) for task in tasks]


def start(visitor: Visitor, tasks: Sequence[Task[Any]]) -> None:
    """Start these tasks. They go on until they are done or cancelled, whatever the page shows."""
    for task in tasks:
        SCHEDULER.claim(visitor.token, ("started", task.key), [task])
        visitor.decisions[task.key] = "started"
        visitor.has_work = True


def other_jobs(tab: Tab) -> None:
    """Show the progress of the visitor's jobs that this page's own panels don't show."""
    jobs = SCHEDULER.unfinished(tab.visitor.token)
    if jobs := [
        job for job in jobs if job.pace != "instant" and job.key not in tab.state(JobsShown)
    ]:
        show_progress(tab, "other", sorted(jobs, key=lambda job: (job.n_ahead, job.title)))


def show_progress(
    tab: Tab, slot: str, jobs: Sequence[Job], is_stale: Callable[[], bool] = lambda: False
) -> None:
    """Show a progress bar and a Cancel button for each of these jobs.

    The whole page reruns when one of the jobs ends, or once `is_stale` returns True.
    """
    tab.state(JobsShown).update(job.key for job in jobs)
    _progress(slot, jobs, is_stale)


@st.fragment(run_every=0.5)
def _progress(slot: str, jobs: Sequence[Job], is_stale: Callable[[], bool]) -> None:
    visitor = current_tab().visitor
    unfinished = SCHEDULER.unfinished(visitor.token)
    if any(job not in unfinished for job in jobs) or is_stale():
        st.rerun()

    def cancel(job: Job) -> None:
        visitor.decisions[job.key] = "cancelled"
        SCHEDULER.release(visitor.token, job.key)

    with st.container(border=True, key=f"progress_{slot}"):
        for i, job in enumerate(jobs):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.progress(min(job.fraction, 1.0), f"{literal(job.title)}: {_status(job)}")
                key = f"cancel_{slot}--{id(job)}-{i}"  # a late click mustn't hit the next job
                st.button("Cancel", key=key, icon=":material/stop:", on_click=cancel, args=(job,))


def _status(job: Job) -> str:
    if job.started_at is None:
        if job.needs_memory:
            return "waiting for memory that other work is using"
        return f"waiting its turn, behind {counted(job.n_ahead, 'job')}"
    left = "" if job.seconds_left is None else f", about {duration(job.seconds_left)} left"
    return f"{job.fraction:.0%} done{left}"


def _needs_a_click(visitor: Visitor, task: Task[Any], *, always: bool) -> bool:
    job = SCHEDULER.find(task.key)
    if visitor.decisions.get(task.key) == "cancelled":
        return not (job and job.is_done)
    return (always or task.pace == "long") and not job


def _offer(visitor: Visitor, slot: str, tasks: Sequence[Task[Any]], label: str) -> None:
    leads = {"cancelled": "Cancelled. ", "started": "The earlier result is no longer in memory. "}
    lead = next((leads[visitor.decisions[t.key]] for t in tasks if t.key in visitor.decisions), "")
    titles = listed([task.title for task in tasks])
    estimate = duration(sum(task.cost.seconds for task in tasks))
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(f"{lead}**{literal(titles)}** will take about **{estimate}** on two cores.")
        # The button has no callback, because Streamlit would keep it, and with it the table.
        if st.button(label, key=f"start_{slot}", type="primary", icon=":material/play_arrow:"):
            start(visitor, tasks)
            st.rerun()

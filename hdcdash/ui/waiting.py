"""Long work as a visitor sees it: an estimate, a progress bar and a way to cancel."""

import time
import uuid
from collections.abc import Hashable, Sequence
from typing import Any, TypeVar

import streamlit as st
from streamlit.logger import get_logger

from hdcdash.embeddings.budget import memory_budget
from hdcdash.text import duration, listed
from hdcdash.ui.widgets import literal
from hdcdash.work.jobs import Job, Scheduler, Task

T = TypeVar("T")

ASK_ABOVE = 15  # seconds
_PATIENCE = 1.5  # seconds for which the page waits quietly before it shows progress

get_logger("hdcdash")  # so that our log goes where Streamlit's does

SCHEDULER = Scheduler(memory_budget())


@st.cache_resource(scope="session", show_spinner=False, on_release=SCHEDULER.release)
def visitor() -> str:
    """This browser tab. Streamlit releases it when the tab disconnects, which ends its work."""
    return uuid.uuid4().hex


def obtain(slot: str, tasks: Sequence[Task[T]], on_click: str | None = None) -> list[T | None]:
    """Each task's result, or None until it is ready, when the page reruns by itself.

    Slow work waits for a click. With `on_click`, the label of its button, so does quick work.
    """
    held = [task for task in tasks if _needs_a_click(task, always=bool(on_click))]
    wanted = [task for task in tasks if task not in held]
    jobs = dict(zip((o.key for o in wanted), SCHEDULER.claim(visitor(), slot, wanted), strict=True))
    deadline = time.monotonic() + _PATIENCE
    for task in wanted:
        if task.cost.seconds < _PATIENCE:
            jobs[task.key].finished.wait(max(0, deadline - time.monotonic()))

    pending = [(task.title, jobs[task.key]) for task in wanted]
    pending = [(title, job) for title, job in pending if not job.finished.is_set()]
    results = [jobs[task.key].result if task.key in jobs else None for task in tasks]
    failures = [f"{o.title} failed: {jobs[o.key].error}" for o in wanted if jobs[o.key].error]
    if not pending and not failures:
        SCHEDULER.release(visitor(), slot)
    if failures:
        st.error(literal(" ".join(failures)), icon=":material/error:")
        st.button(
            "Try again", key=f"retry_{slot}", on_click=SCHEDULER.release, args=(visitor(), slot)
        )
    if held:
        _offer(slot, held, on_click or "Start")
    if pending:
        _progress(slot, pending)
    return results


def _consent() -> dict[Hashable, bool]:
    """True for work that this visitor has started, and False for work that they cancelled."""
    consent: dict[Hashable, bool] = st.session_state.setdefault("consent", {})
    return consent


def _needs_a_click(task: Task[Any], *, always: bool) -> bool:
    if task.key in _consent():
        return not _consent()[task.key] and SCHEDULER.results.get(task.key) is None
    return (always or task.cost.seconds > ASK_ABOVE) and not SCHEDULER.has(task.key)


def _offer(slot: str, tasks: Sequence[Task[Any]], label: str) -> None:
    keys = [task.key for task in tasks]
    lead = "Cancelled. " if any(key in _consent() for key in keys) else ""
    titles = listed([task.title for task in tasks])
    estimate = duration(sum(task.cost.seconds for task in tasks))
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(f"{lead}**{literal(titles)}** will take about **{estimate}** on two cores.")
        st.button(
            label,
            key=f"start_{slot}",
            type="primary",
            icon=":material/play_arrow:",
            on_click=_consent().update,
            args=(dict.fromkeys(keys, True),),
        )


@st.fragment(run_every=0.5)
def _progress(slot: str, pending: Sequence[tuple[str, Job]]) -> None:
    def cancel() -> None:
        _consent().update({job.key: False for _, job in pending})
        st.rerun()

    if any(job.finished.is_set() for _, job in pending):
        st.rerun()
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        with st.container():
            for title, job in pending:
                progress_bar(title, job)
        st.button("Cancel", key=f"cancel_{slot}", icon=":material/stop:", on_click=cancel)


def progress_bar(title: str, job: Job) -> None:
    status = "waiting for memory" if job.started_at is None else f"{job.fraction:.0%} of the work"
    if job.seconds_left is not None:
        status += f", about {duration(job.seconds_left)} left"
    st.progress(min(job.fraction, 1.0), f"{literal(title)}: {status}")

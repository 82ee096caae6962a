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
from hdcdash.work.jobs import Job, Order, Workshop

T = TypeVar("T")

ASK_ABOVE = 15  # seconds
_PATIENCE = 1.5  # seconds for which the page waits quietly before it shows progress

get_logger("hdcdash")  # so that our log goes where Streamlit's does

WORKSHOP = Workshop(memory_budget())


@st.cache_resource(scope="session", show_spinner=False, on_release=WORKSHOP.release)
def visitor() -> str:
    """This browser tab. Streamlit releases it when the tab disconnects, which ends its work."""
    return uuid.uuid4().hex


def obtain(slot: str, orders: Sequence[Order[T]], on_click: str | None = None) -> list[T | None]:
    """Each order's result, or None until it is ready, when the page reruns by itself.

    Slow work waits for a click. With `on_click`, the label of its button, so does quick work.
    """
    held = [order for order in orders if _needs_a_click(order, always=bool(on_click))]
    wanted = [order for order in orders if order not in held]
    jobs = dict(zip((o.key for o in wanted), WORKSHOP.claim(visitor(), slot, wanted), strict=True))
    deadline = time.monotonic() + _PATIENCE
    for order in wanted:
        if order.cost.seconds < _PATIENCE:
            jobs[order.key].finished.wait(max(0, deadline - time.monotonic()))

    pending = [(order.title, jobs[order.key]) for order in wanted]
    pending = [(title, job) for title, job in pending if not job.finished.is_set()]
    results = [jobs[order.key].result if order.key in jobs else None for order in orders]
    failures = [f"{o.title} failed: {jobs[o.key].error}" for o in wanted if jobs[o.key].error]
    if not pending and not failures:
        WORKSHOP.release(visitor(), slot)
    if failures:
        st.error(literal(" ".join(failures)), icon=":material/error:")
        st.button(
            "Try again", key=f"retry_{slot}", on_click=WORKSHOP.release, args=(visitor(), slot)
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


def _needs_a_click(order: Order[Any], *, always: bool) -> bool:
    if order.key in _consent():
        return not _consent()[order.key] and WORKSHOP.results.get(order.key) is None
    return (always or order.cost.seconds > ASK_ABOVE) and not WORKSHOP.has(order.key)


def _offer(slot: str, orders: Sequence[Order[Any]], label: str) -> None:
    keys = [order.key for order in orders]
    lead = "Cancelled. " if any(key in _consent() for key in keys) else ""
    titles = listed([order.title for order in orders])
    estimate = duration(sum(order.cost.seconds for order in orders))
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

"""The counts, and the τ that is dragged on the charts."""

from pathlib import Path

import streamlit as st

from hdcdash.queries.answer import Answer, Cut
from hdcdash.queries.counts import counts_at, counts_by_step
from hdcdash.ui.session.tab import Tab

_CSS, _JS = (Path(__file__).with_suffix(kind).read_text("utf-8") for kind in (".css", ".js"))


def counts_and_handle(tab: Tab, answer: Answer, cut: Cut) -> None:
    """The browser gets the counts at every step of τ, so they are exact during a drag too."""

    def released() -> None:
        if isinstance(tau := st.session_state["drag"].get("tau"), int | float):
            tab.set_tau(float(tau))

    data = counts_by_step(answer) | {
        "tau": cut.tau,
        "label": f"top {cut.k}" if cut.k else f"τ {cut.tau:.3f}".replace("-", "−"),
        "f1": cut.confusion.f1,
        "numbers": list(counts_at(answer, cut).items()),
    }
    html = '<dl class="numbers"></dl>'
    drag = st.components.v2.component("drag", html=html, css=_CSS, js=_JS, isolate_styles=False)
    drag(key="drag", data=data, on_tau_change=released)

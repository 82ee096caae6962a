"""The counts, and the τ that is dragged on the charts."""

from pathlib import Path

import numpy as np
import streamlit as st

from hdcdash.metrics import Confusion, Scores, n_above
from hdcdash.queries.answer import Answer, Cut
from hdcdash.text import rate
from hdcdash.ui.session.tab import Tab

STEPS = 1000  # to a unit of τ. The browser gets the counts at each, so they are exact in a drag too
_CSS, _JS = (Path(__file__).with_suffix(kind).read_text("utf-8") for kind in (".css", ".js"))


def counts_and_handle(tab: Tab, answer: Answer, cut: Cut) -> None:
    first, last = (round(end * STEPS) for end in answer.span)
    taus = np.arange(last, first - 1, -1) / STEPS
    matches, others = answer.ranking.matches, answer.ranking.others

    def passing(scores: Scores) -> list[int]:
        more: list[int] = np.diff(n_above(scores, taus), prepend=0).tolist()
        return more

    def released() -> None:
        if isinstance(tau := st.session_state["drag"].get("tau"), int | float):
            tab.change(tau=float(tau), k=None)

    data = {
        "tau": cut.tau,
        "label": f"top {cut.k}" if cut.k else f"τ {cut.tau:.3f}".replace("-", "−"),
        "f1": cut.confusion.f1,
        "numbers": list(_numbers(answer, cut.confusion).items()),
        "span": answer.span,
        "first": first,
        "perUnit": STEPS,
        "matches": passing(matches),
        "others": passing(others),
        "nMatches": len(matches),
        "nOthers": len(others) if answer.has_truth else int(answer.is_ranked.sum()),
    }
    html = '<dl class="numbers"></dl>'
    drag = st.components.v2.component("drag", html=html, css=_CSS, js=_JS, isolate_styles=False)
    drag(key="drag", data=data, on_tau_change=released)


def _numbers(answer: Answer, c: Confusion) -> dict[str, str]:
    rates = {"Precision": c.precision, "Recall": c.recall, "F1": c.f1}
    counts = {"Found": c.found, "Wrong": c.false, "Missed": c.missed, "Rejected": c.rejected}
    if not answer.has_truth:
        n_ranked = int(answer.is_ranked.sum())
        rates, counts = {}, {"Above τ": c.n_retrieved, "Below τ": n_ranked - c.n_retrieved}
        if n_out := len(answer.is_ranked) - n_ranked:
            counts["Filtered out"] = n_out
    return {name: rate(x) for name, x in rates.items()} | {x: f"{n:,}" for x, n in counts.items()}

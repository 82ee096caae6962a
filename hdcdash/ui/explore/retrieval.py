"""The verdict, the threshold control and the two charts that follow it."""

import streamlit as st

from hdcdash.charts.f1 import f1_curve
from hdcdash.charts.histogram import histogram
from hdcdash.charts.marks import marks_of
from hdcdash.embeddings.base import RULE
from hdcdash.metrics import Confusion
from hdcdash.queries.answer import Answer, Cut
from hdcdash.queries.verdict import Verdict, judge
from hdcdash.text import rate
from hdcdash.ui.embedding.results import ready_embedding
from hdcdash.ui.explore.export import export_panel
from hdcdash.ui.explore.layout import Places, view_beside
from hdcdash.ui.explore.marks import marking_of, marks_panel, marks_title
from hdcdash.ui.explore.rows import near_panel, rows_panel
from hdcdash.ui.frame import on_its_own
from hdcdash.ui.marking import Marking
from hdcdash.ui.session.mirrors import linked, linked_choices
from hdcdash.ui.session.settings import MAX_K
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import chart, literal

DEFAULT_K = 10


@on_its_own
def retrieval_panels(tab: Tab, given: tuple[Answer, Places]) -> None:
    """All that depends on τ. It looks the model up, since to hold it would outlast its eviction."""
    answer, places = given
    model = ready_embedding(tab, tab.settings.spec)
    if not model or answer.where != tab.where:
        st.rerun()
    marking = marking_of(tab, model, answer)
    cut = current_cut(tab, answer, marking)
    marks = marks_of(answer, cut)
    with places.verdict:
        verdict = judge(answer, cut)
        if marking and marking.counted:
            verdict = Verdict("unknown", f"τ = {cut.tau:.3f}. {marking.finding(cut.tau, 'row')}")
        elif marking:
            verdict = Verdict("unknown", "Mark five rows right or wrong, and τ moves.")
        show_verdict(verdict)
    places.numbers.html(_numbers(answer, cut.confusion))
    with places.control:
        _control(tab, answer, cut, marking)
    with places.histogram:
        chart(
            histogram(answer, marks, split=tab.is_split),
            "histogram",
            "Histogram of the rows' scores",
        )
    with places.beside:
        if marking:
            with places.beside_bar:
                marks_title(tab, marking)
            marks_panel(tab, marking)
        elif view_beside(tab, answer) == "f1":
            chart(f1_curve(answer, marks), "f1", "F1, precision and recall at each threshold")
        else:
            near_panel(tab, answer, cut)
    with places.detail:
        if tab.detail == "rows":
            rows_panel(tab, model, answer, cut)
        elif tab.detail == "export":
            export_panel(tab, model, cut)


def current_cut(tab: Tab, answer: Answer, marking: Marking | None) -> Cut:
    tau, (low, high) = tab.settings.tau, answer.span
    if tau is None and marking and marking.tuned:
        tau = marking.tuned.tau
    if tau is not None:
        tau = min(max(tau, low), high)
    return answer.cut(tau, tab.settings.k, tab.settings.rule)


def show_verdict(verdict: Verdict) -> None:
    alert, icon = {
        "right": (st.success, ":material/check_circle:"),
        "unknown": (st.info, ":material/info:"),
        "close": (st.info, ":material/info:"),
        "doubtful": (st.warning, ":material/search_off:"),
        "wrong": (st.warning, ":material/warning:"),
    }[verdict.grade]
    alert(literal(verdict.sentence), icon=icon)


def _follow(tab: Tab, rule: str) -> None:
    """The whole page reruns, since its captions and links name the rule."""
    tab.change(rule=rule)
    st.rerun()


def _numbers(answer: Answer, c: Confusion) -> str:
    """As HTML: seven of Streamlit's metrics would be a fifth of the cost of moving τ."""
    rates = {"Precision": c.precision, "Recall": c.recall, "F1": c.f1}
    counts = {"Found": c.found, "Wrong": c.false, "Missed": c.missed, "Rejected": c.rejected}
    if not answer.has_truth:
        n_ranked = int(answer.is_ranked.sum())
        rates, counts = {}, {"Above τ": c.n_retrieved, "Below τ": n_ranked - c.n_retrieved}
        if n_out := len(answer.is_ranked) - n_ranked:
            counts["Filtered out"] = n_out
    texts = {name: rate(x) for name, x in rates.items()} | {
        name: f"{n:,}" for name, n in counts.items()
    }
    items = (f"<div><dt>{name}</dt><dd>{text}</dd></div>" for name, text in texts.items())
    return f'<dl class="numbers">{"".join(items)}</dl>'


def _control(tab: Tab, answer: Answer, cut: Cut, marking: Marking | None) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.segmented_control(
            "Retrieve by",
            required=True,
            label_visibility="collapsed",
            **linked_choices(
                "mode",
                ["τ", "Top-k"],
                "τ" if cut.k is None else "Top-k",
                lambda mode: tab.change(k=None if mode == "τ" else DEFAULT_K),
            ),
        )
        if cut.k is not None:
            link = linked("k", tab.settings.k, lambda k: tab.change(k=k))
            st.number_input("Rows to return, k", 1, MAX_K, **link)
            return
        st.slider(
            "Threshold τ",
            *answer.span,
            step=0.001,
            format="%.3f",
            label_visibility="collapsed",
            **linked("tau", round(cut.tau, 3), lambda tau: tab.change(tau=tau), answer.span),
        )
        default = "By my marks" if marking and marking.tuned else answer.default_name.capitalize()
        if st.button(default, key="default_tau"):
            _follow(tab, "advised")
        if answer.has_two_thresholds and st.button(
            "Separating", key="separating_tau", help=RULE.choices["separating"]
        ):
            _follow(tab, "separating")
        if answer.has_truth and answer.default_name != "best":
            st.button("Best", key="best_tau", on_click=tab.change, kwargs={"tau": answer.best_tau})

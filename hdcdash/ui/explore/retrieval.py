"""The verdict, the threshold, and all that follows it on the server."""

import streamlit as st

from hdcdash.queries.answer import Answer, Cut
from hdcdash.queries.verdict import Verdict, judge
from hdcdash.ui.embedding.results import ready_embedding
from hdcdash.ui.explore.drag import counts_and_handle
from hdcdash.ui.explore.export import export_panel
from hdcdash.ui.explore.layout import Places, view_beside
from hdcdash.ui.explore.marks import marking_of, marks_panel, marks_title
from hdcdash.ui.explore.rows import near_panel, rows_panel
from hdcdash.ui.frame import on_its_own
from hdcdash.ui.marking import Marking
from hdcdash.ui.session.mirrors import linked, linked_choices
from hdcdash.ui.session.settings import MAX_K
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import literal

DEFAULT_K = 10


@on_its_own
def retrieval_panels(tab: Tab, given: tuple[Answer, Places]) -> None:
    """All that depends on τ. It looks the model up, since to hold it would outlast its eviction."""
    answer, places = given
    model = ready_embedding(tab, tab.settings.spec)
    if not model or answer.where != tab.where:
        st.rerun()
    marking = marking_of(tab, model, answer)
    tab.marked = (tab.search, marking.tuned.tau) if marking and marking.tuned else None
    cut = current_cut(tab, answer, marking)
    with places.verdict:
        verdict = judge(answer, cut)
        if marking and marking.counted:
            verdict = Verdict("unknown", f"τ = {cut.tau:.3f}. {marking.finding(cut.tau, 'row')}")
        elif marking:
            verdict = Verdict("unknown", "Mark five rows right or wrong, and τ moves.")
        show_verdict(verdict)
    with places.numbers:
        counts_and_handle(tab, answer, cut)
    with places.control:
        _control(tab, answer, cut, marking)
    with places.beside:
        if marking:
            with places.beside_bar:
                marks_title(tab, marking)
            marks_panel(tab, marking)
        elif view_beside(tab, answer) == "rows":
            with st.container(key="near"):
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
            st.number_input("Rows to return, k", 1, MAX_K, label_visibility="collapsed", **link)
            return
        link = linked("tau", round(cut.tau, 3), lambda tau: tab.change(tau=tau), answer.span)
        st.number_input(
            "τ", *answer.span, step=0.001, format="%.3f", label_visibility="collapsed", **link
        )
        default = f"{answer.default_name.capitalize()} τ"
        if st.button("By my marks" if marking and marking.tuned else default, key="default_tau"):
            tab.change(rule="advised")
            st.rerun()  # the whole page, whose captions and links name the rule
        if answer.has_truth and answer.default_name != "best":
            highest = {"tau": answer.best_tau}
            st.button("Highest F1", key="best_tau", on_click=tab.change, kwargs=highest)

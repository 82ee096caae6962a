"""Explore's verdict, its threshold control, and all that the server redraws when τ changes."""

import streamlit as st

from hdcdash.queries.answer import Answer, Cut
from hdcdash.queries.counts import counts_at, counts_by_step
from hdcdash.queries.verdict import Verdict, judge
from hdcdash.thresholds.marks import Marking
from hdcdash.ui.drag import counts_and_handle
from hdcdash.ui.embedding.cutting import current_cut, marking_of
from hdcdash.ui.embedding.results import ready_answer, ready_embedding
from hdcdash.ui.explore.export import export_panel
from hdcdash.ui.explore.layout import Places, view_beside
from hdcdash.ui.explore.marks import marks_panel, marks_title
from hdcdash.ui.explore.rows import near_panel, rows_panel
from hdcdash.ui.frame import on_its_own
from hdcdash.ui.session.mirrors import linked, linked_choices
from hdcdash.ui.session.settings import MAX_K
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import literal

DEFAULT_K = 10


@on_its_own
def retrieval_panels(tab: Tab, given: tuple[object, Places]) -> None:
    """Draw all that depends on τ. `given` holds the answer's cache key and the places to fill.

    The model and the answer are looked up, not passed in, since Streamlit would keep a fragment's
    arguments after their removal.
    """
    key, places = given
    spec = tab.settings.spec
    model = ready_embedding(tab, spec)
    answer = ready_answer(model, tab.question) if model else None
    if not (model and answer and answer.cache_key is key):
        st.rerun()
    marking = marking_of(tab, answer)
    cut = current_cut(tab, answer, marking)
    with places.verdict:
        verdict = judge(answer, cut)
        if marking and marking.counted:
            finding = marking.finding(cut.retrieved, "row")
            verdict = Verdict("unknown", f"τ = {cut.tau:.3f}. {finding}")
        elif marking and answer.n_ranked:
            verdict = Verdict("unknown", "Mark five rows right or wrong, and τ moves.")
        show_verdict(verdict)
    with places.numbers:
        more: dict[str, object] = {"f1": cut.confusion.f1}
        if cut.k:
            more["label"] = f"top {cut.k}"
        counts, by_step = counts_at(answer, cut), counts_by_step(answer)
        counts_and_handle(cut.tau, counts, by_step, tab.set_tau, **more)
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
        if (detail := tab.settings.looks.detail) == "rows":
            rows_panel(tab, model, answer, cut)
        elif detail == "export":
            export_panel(tab, model, cut)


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
        link = linked("tau", round(cut.tau, 3), tab.set_tau, answer.span)
        st.number_input(
            "τ", *answer.span, step=0.001, format="%.3f", label_visibility="collapsed", **link
        )
        label = f"{str(answer.default.name).capitalize()} τ"
        if st.button("By my marks" if marking and marking.threshold else label, key="default_tau"):
            tab.change(rule="advised", typed=None)
            st.rerun()  # rerun the whole page, since its captions and links name the rule
        if answer.has_truth and answer.default.source != "best":
            st.button("Highest F1", key="best_tau", on_click=tab.set_tau, args=(answer.best_tau,))

"""The verdict, the threshold control and the two charts that follow it."""

import streamlit as st

from hdcdash.charts.f1 import f1_curve
from hdcdash.charts.histogram import histogram
from hdcdash.charts.marks import marks_of
from hdcdash.embeddings.base import Embedding
from hdcdash.embeddings.registry import Spec
from hdcdash.metrics import Confusion
from hdcdash.predicate import PredicateError
from hdcdash.queries.answer import N_FITTING_PREDICATES, Answer, Cut
from hdcdash.queries.verdict import Verdict, judge
from hdcdash.ui.controls import linked, linked_choices
from hdcdash.ui.explore.export import export_panel
from hdcdash.ui.explore.rows import rows_panel
from hdcdash.ui.frame import described, on_its_own
from hdcdash.ui.models import answer_of, diagnosis_of, ready_embedding
from hdcdash.ui.picker import departures
from hdcdash.ui.settings import MAX_K
from hdcdash.ui.state import Tab
from hdcdash.ui.widgets import chart, heading, literal

DEFAULT_K = 10


@on_its_own
def retrieval_panels(tab: Tab) -> None:
    """All that depends on τ. It looks the model up, since to hold it would outlast its eviction."""
    table, spec = tab.table, tab.settings.spec
    if not (model := ready_embedding(tab, spec)):
        st.rerun()
    if caveat := model.caveat(tab.where):
        st.warning(literal(caveat), icon=":material/warning:")
    try:
        answer = answer_of(table, spec, model, tab.where)
    except PredicateError:
        return  # the caveat has said why there are no scores
    cut = current_cut(tab, answer)
    verdict_panel(tab, answer, cut)
    charts_panel(answer, cut)
    remedies_panel(tab, model, answer)
    rows_panel(table, model, answer, cut)
    export_panel(tab, model, cut)


def current_cut(tab: Tab, answer: Answer) -> Cut:
    tau, (low, high) = tab.settings.tau, answer.span
    return answer.cut(None if tau is None else min(max(tau, low), high), tab.settings.k)


def verdict_panel(tab: Tab, answer: Answer, cut: Cut) -> None:
    with st.container(key="verdict", gap="xsmall"):
        show_verdict(judge(answer, cut))
        st.caption(f"{tab.settings.spec.label} on {described(tab)}. {_basis(tab, answer)}")
        departures([tab.settings.spec])
    numbers, control = st.columns(2, gap="medium", vertical_alignment="center")
    with numbers:
        _numbers(cut.confusion)
    with control:
        _control(tab, answer, cut)


def show_verdict(verdict: Verdict) -> None:
    alert, icon = {
        "right": (st.success, ":material/check_circle:"),
        "close": (st.info, ":material/info:"),
        "wrong": (st.warning, ":material/warning:"),
    }[verdict.grade]
    alert(verdict.sentence, icon=icon)


def charts_panel(answer: Answer, cut: Cut) -> None:
    marks = marks_of(answer, cut)
    left, right = st.columns(2)
    with left, st.container(border=True, gap=None):
        with st.container(horizontal=True, vertical_alignment="center", height=44, border=False):
            heading(
                "Similarity",
                "Each bar counts the rows with about that score. Rows to the right of your τ are "
                "retrieved. A threshold works if it has blue on its right and grey on its left.",
            )
            split = st.toggle("Split by conditions met", key="split", persist_state="session")
        chart(histogram(answer, marks, split=split), "histogram", "Histogram of the rows' scores")
    with right, st.container(border=True, gap=None):
        with st.container(horizontal=True, vertical_alignment="center", height=44, border=False):
            heading(
                "F1 against τ",
                "How good each threshold would be, by the ground truth. Precision is the share of "
                "retrieved rows that match, recall the share of matches retrieved, and F1 their "
                "harmonic mean. With no true match, F1 is 1 until a row is retrieved, and then 0.",
            )
        chart(f1_curve(answer, marks), "f1", "F1, precision and recall at each threshold")


def remedies_panel(tab: Tab, model: Embedding, answer: Answer) -> None:
    if not (diagnosis := diagnosis_of(tab.table, tab.settings.spec, model, answer)):
        return
    with st.container(border=True, horizontal=True, vertical_alignment="center", key="remedies"):
        st.markdown(
            f"**Why the advised threshold does badly here:** {diagnosis.why}", width="content"
        )
        for i, (label, remedy) in enumerate(diagnosis.remedies.items()):
            options = tab.settings.options | remedy.options
            prices = Spec.of(tab.settings.method, remedy.dim, 0, options).departures
            icon = ":material/auto_fix_high:"
            if st.button(label, key=f"remedy_{i}", icon=icon, help="\n\n".join(prices)):
                tab.change(options=options, dim=remedy.dim)
                st.rerun()


def _basis(tab: Tab, answer: Answer) -> str:
    if lines := answer.lines:
        return (
            f"With n = {len(answer.where)}, a match should score about {lines.expected:.3f} and "
            f"the advised threshold is {lines.advised:.3f}, by {lines.source}."
        )
    return (
        f"**{tab.settings.spec.method.name} has no theory**, so no expected score or "
        f"advised threshold. This τ is fitted to the true answers of up to {N_FITTING_PREDICATES} "
        "sampled predicates with the same columns and operators."
    )


def _numbers(confusion: Confusion) -> None:
    with st.container(horizontal=True, gap="small", horizontal_alignment="distribute"):
        rates = {"Precision": confusion.precision, "Recall": confusion.recall, "F1": confusion.f1}
        for label, rate in rates.items():
            # Only a perfect result may read 1.000.
            st.metric(label, f"{rate if rate == 1 else min(rate, 0.999):.3f}", width="content")
        counts = {
            "Found": confusion.found,
            "Wrong": confusion.false,
            "Missed": confusion.missed,
            "Rejected": confusion.rejected,
        }
        for label, count in counts.items():
            st.metric(label, f"{count:,}", width="content")


def _control(tab: Tab, answer: Answer, cut: Cut) -> None:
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
        for key, label, tau in (
            ("default_tau", answer.default_name.capitalize(), None),
            ("best_tau", "Best", answer.best_tau),
        ):
            st.button(label, key=key, on_click=tab.change, kwargs={"tau": tau})

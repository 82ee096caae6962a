"""Where the threshold comes from and, where it does badly, why and what helps."""

import streamlit as st

from hdcdash.embeddings.base import RULE, Embedding
from hdcdash.embeddings.registry import Spec
from hdcdash.queries.answer import N_FIRST_ROWS, N_FITTING_PREDICATES, Answer
from hdcdash.queries.verdict import GOOD_F1, separating_offer
from hdcdash.text import counted
from hdcdash.ui.embedding.departures import departures
from hdcdash.ui.embedding.results import diagnosis_of
from hdcdash.ui.frame import described
from hdcdash.ui.session.tab import Tab


def basis_panel(tab: Tab, model: Embedding, answer: Answer) -> None:
    spec = tab.settings.spec
    st.container(key="idea").markdown(_idea(tab, answer))
    text = f"{spec.label} on {described(tab, tab.table)}."
    if answer.lines:
        text += f" The lines come from {answer.lines.source}."
    if answer.n_ranked < tab.table.n_rows:
        text += f" The filters leave {counted(answer.n_ranked, 'row')}."
    if spec.departures or model.departure(tab.where) or _rule_departure(tab, answer):
        text += " :gray-badge[Beyond the paper: see below]"
    st.caption(text)
    if tab.settings.rule == "advised" and (offer := separating_offer(answer)):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="offer"):
            st.markdown(offer, width="content")
            st.button(
                "Use it (beyond the paper)",
                key="separate",
                on_click=tab.change,
                kwargs={"rule": "separating", "typed": None, "k": None},
            )


def departures_panel(tab: Tab, model: Embedding, answer: Answer, offered: list[Spec]) -> None:
    more = [model.departure(tab.where), _rule_departure(tab, answer)]
    departures([tab.settings.spec, *offered], more)


def remedies_panel(tab: Tab, model: Embedding, answer: Answer) -> list[Spec]:
    """Returns those that it offers, whose prices go under the charts."""
    if answer.cut(rule=tab.settings.rule).confusion.f1 >= GOOD_F1:
        return []
    if not (diagnosis := diagnosis_of(model, tab.question, answer)):
        return []
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="remedies"):
        st.markdown(
            f"**Why the advised threshold does badly here:** {diagnosis.why}", width="content"
        )
        remedies = []
        for i, (label, remedy) in enumerate(diagnosis.remedies.items()):
            changes = {"options": tab.settings.options | remedy.options, "dim": remedy.dim}
            icon = ":material/auto_fix_high:"
            st.button(label, key=f"remedy_{i}", icon=icon, on_click=tab.change, kwargs=changes)
            remedies.append(Spec.of(tab.settings.method, remedy.dim, 0, remedy.options))
    return remedies


def _rule_departure(tab: Tab, answer: Answer) -> str | None:
    if tab.settings.rule == RULE.paper or not answer.lines:
        return None
    text = RULE.departure(tab.settings.rule)
    if not answer.has_two_thresholds:
        text += " Here it is the same as the advised threshold."
    return text


def _idea(tab: Tab, answer: Answer) -> str:
    """It explains each word for a threshold that the charts use."""
    if answer.where.similar:
        source = {
            "best": "The **best τ** is the one with the highest F1 on your ground truth",
            "starting": f"The **starting τ** just keeps up to {N_FIRST_ROWS} rows, and their ties",
        }
        text = (
            "Your marks move τ" if tab.settings.truth == "marks" else source[answer.default.source]
        )
        return f"No theory gives a τ for meaning, and this one is **for this query alone**. {text}."
    if not (lines := answer.lines):
        return (
            f"**{tab.settings.spec.method.name} has no theory** of a match's score. So its "
            "**fitted τ** is the one that did best on the true answers of up to "
            f"{N_FITTING_PREDICATES} predicates like this one."
        )
    expected, (n_equal, n_unequal) = f"**{lines.expected:.3f}**", answer.where.shape
    if lines.formula:
        equal = f", e = {n_equal} of them =," if n_unequal else ""
        expected = (
            f"**{lines.formula} = {lines.expected:.3f}**, for n = "
            f"{counted(len(answer.where), 'condition')}{equal} on m = {tab.table.n_columns} columns"
        )
    return (
        f"A match is :green[**expected**] to score {expected}. The :orange[**advised**] τ, "
        f"**{lines.advised:.3f}**, leaves room for noise."
    ).replace("**-", "**−")

"""Where the threshold comes from and, where it does badly, why and what helps."""

import streamlit as st

from hdcdash.embeddings.base import RULE, Embedding
from hdcdash.embeddings.registry import Spec
from hdcdash.queries.answer import Answer
from hdcdash.queries.basis import departures_of, threshold_idea
from hdcdash.queries.diagnosis import Diagnosis
from hdcdash.queries.verdict import GOOD_F1, separating_offer
from hdcdash.text import counted
from hdcdash.ui.embedding.departures import departures
from hdcdash.ui.embedding.results import diagnosis_of
from hdcdash.ui.explore.layout import Places
from hdcdash.ui.frame import described
from hdcdash.ui.session.tab import Tab

_LABEL = " :gray-badge[Beyond the paper: see below]"


def explanation_panels(tab: Tab, model: Embedding, answer: Answer, places: Places) -> None:
    """Explain τ and offer remedies above the charts. Under them, give each extension's price.

    The label "beyond the paper" goes on the first line that needs it, and on no other.
    """
    in_use = departures_of(model, answer, tab.settings.rule)
    offer = separating_offer(answer) if tab.settings.rule == "advised" else None
    diagnosis = _diagnosis(tab, model, answer)
    remedies = diagnosis.remedies.values() if diagnosis else ()
    offered = [Spec.of(tab.settings.method, each.dim, 0, each.options) for each in remedies]
    with places.basis:
        _basis(tab, model, answer, _LABEL if in_use else "")
        if offer:
            _offer(tab, offer if in_use else offer + _LABEL)
        if diagnosis:
            is_first = not (in_use or offer) and any(spec.departures for spec in offered)
            _remedies(tab, diagnosis, _LABEL if is_first else "")
    with places.departures:
        prices = [RULE.departure("separating")] if offer else []
        prices += [text for spec in offered for text in spec.departures if text not in in_use]
        departures([], [*in_use, *(f"On offer: {text}" for text in prices)], has_label=False)


def _basis(tab: Tab, model: Embedding, answer: Answer, label: str) -> None:
    idea = threshold_idea(model, answer, is_marked=tab.settings.truth == "marks")
    # Each word takes the colour of its line on the chart.
    for word, colour in (("**expected**", "green"), ("**advised**", "orange")):
        idea = idea.replace(word, f":{colour}[{word}]")
    st.container(key="idea").markdown(idea)
    has_said_m = bool(answer.lines and answer.lines.formula)
    text = f"{tab.settings.spec.label} on {described(tab, tab.table, names_m=not has_said_m)}."
    if answer.lines:
        text += f" The lines come from {answer.lines.source}."
    if answer.n_ranked < tab.table.n_rows:
        text += f" The filters leave {counted(answer.n_ranked, 'row')}."
    st.caption(text + label)


def _offer(tab: Tab, text: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="offer"):
        st.markdown(text, width="content")
        changes = {"rule": "separating", "typed": None, "k": None}
        st.button("Use it", key="separate", on_click=tab.change, kwargs=changes)


def _diagnosis(tab: Tab, model: Embedding, answer: Answer) -> Diagnosis | None:
    if answer.cut(rule=tab.settings.rule).confusion.f1 >= GOOD_F1:
        return None
    return diagnosis_of(model, tab.question, answer)


def _remedies(tab: Tab, diagnosis: Diagnosis, label: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="remedies"):
        why = f"**Why the advised threshold does badly here:** {diagnosis.why}"
        st.markdown(why, width="content")
        for i, (name, remedy) in enumerate(diagnosis.remedies.items()):
            changes = {"options": tab.settings.options | remedy.options, "dim": remedy.dim}
            icon = ":material/auto_fix_high:"
            st.button(name, key=f"remedy_{i}", icon=icon, on_click=tab.change, kwargs=changes)
        if label:
            st.markdown(label, width="content")

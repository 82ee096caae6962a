"""The controls with which the user chooses the ground truth: which rows count as right."""

import streamlit as st

from hdcdash.evaluation.truth import Truth
from hdcdash.predicate import Predicate, PredicateError
from hdcdash.ui.session.mirrors import linked, linked_choice
from hdcdash.ui.session.tab import Tab

_LABELS = {
    "itself": "Truth: the predicate",
    "none": "Truth: none",
    "other": "Truth: another predicate",
    "marks": "Truth: my marks",
}


def truth_choice(tab: Tab) -> None:
    truth, labels = tab.settings.truth, dict(_LABELS)
    if tab.where.similar:
        del labels["itself"]
    chosen = "other" if isinstance(truth, Predicate) else truth

    def choose(kind: Truth) -> None:
        tab.change(truth=tab.view.last_truth if kind == "other" and tab.view.last_truth else kind)

    link = linked_choice("truth_kind", labels, chosen if chosen in labels else "none", choose)
    st.selectbox(
        "What counts as right", label_visibility="collapsed", filter_mode=None, width=215, **link
    )


def truth_box(tab: Tab) -> None:
    truth = tab.settings.truth
    if not (isinstance(truth, Predicate) or truth == "other"):
        return

    def parse(text: str) -> None:
        try:
            other = tab.settled.checked_truth(Predicate.parse(text))
            tab.change(truth=other)
            tab.view.last_truth = other
        except PredicateError as error:
            tab.change(truth="other")
            tab.view.bad_truth = (text, str(error))

    text = str(truth) if isinstance(truth, Predicate) else ""
    st.text_input(
        "The rows that are right",
        label_visibility="collapsed",
        placeholder="The rows that are right, such as group = 'Beverages'",
        icon=":material/fact_check:",
        **linked("truth_text", tab.view.bad_truth[0] if tab.view.bad_truth else text, parse),
    )

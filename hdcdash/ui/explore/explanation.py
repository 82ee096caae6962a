"""Where the threshold comes from and, where it does badly, why and what helps."""

import streamlit as st

from hdcdash.embeddings.base import RULE, Embedding
from hdcdash.embeddings.registry import Spec
from hdcdash.queries.answer import N_FIRST_ROWS, N_FITTING_PREDICATES, Answer
from hdcdash.queries.verdict import GOOD_F1, separating_offer
from hdcdash.text import counted
from hdcdash.ui.embedding.picker import departures
from hdcdash.ui.embedding.results import answers, diagnosis_of
from hdcdash.ui.frame import described
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import literal


def answer_or_caveat(tab: Tab, model: Embedding) -> Answer | None:
    if caveat := model.caveat(tab.where):
        st.warning(literal(caveat), icon=":material/warning:")
    spec = tab.settings.spec
    return answers(tab, "answer", {spec: model}, tab.where, tab.settings.truth).get(spec)


def basis_panel(tab: Tab, model: Embedding, answer: Answer) -> None:
    spec = tab.settings.spec
    text = f"{spec.label} on {described(tab)}. {_basis(tab, answer)}"
    if spec.departures or model.departure(tab.where) or _rule_departure(tab, answer):
        text += " :gray-badge[Beyond the paper: see below]"
    st.caption(text)
    if tab.settings.rule == "advised" and (offer := separating_offer(answer)):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="offer"):
            st.markdown(offer, width="content")
            st.button(
                "Use it (beyond the paper)",
                key="separate",
                help=RULE.choices["separating"],
                on_click=tab.change,
                kwargs={"rule": "separating", "k": None},
            )


def departures_panel(tab: Tab, model: Embedding, answer: Answer) -> None:
    departures([tab.settings.spec], [model.departure(tab.where), _rule_departure(tab, answer)])


def remedies_panel(tab: Tab, model: Embedding, answer: Answer) -> None:
    if answer.cut(rule=tab.settings.rule).confusion.f1 >= GOOD_F1:
        return
    if not (diagnosis := diagnosis_of(tab.table, tab.settings.spec, model, answer)):
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="remedies"):
        st.markdown(
            f"**Why the advised threshold does badly here:** {diagnosis.why}", width="content"
        )
        for i, (label, remedy) in enumerate(diagnosis.remedies.items()):
            options = tab.settings.options | remedy.options
            prices = Spec.of(tab.settings.method, remedy.dim, 0, options).departures
            st.button(
                label,
                key=f"remedy_{i}",
                icon=":material/auto_fix_high:",
                help="\n\n".join(prices),
                on_click=tab.change,
                kwargs={"options": options, "dim": remedy.dim},
            )


def _rule_departure(tab: Tab, answer: Answer) -> str | None:
    if tab.settings.rule == RULE.paper or not answer.lines:
        return None
    text = RULE.departure(tab.settings.rule)
    if not answer.has_two_thresholds:
        text += " Here it is the same as the advised threshold."
    return text


def _basis(tab: Tab, answer: Answer) -> str:
    if answer.where.similar:
        n = int(answer.is_ranked.sum())
        passing = f"{counted(n, 'row')} pass the filters. " if n < len(answer.is_ranked) else ""
        source = {
            "best": "The best τ is the one that your ground truth favours",
            "starting": (
                f"Until you say what is right, τ just keeps the first {N_FIRST_ROWS} rows at most"
            ),
        }
        text = "Your marks move τ" if tab.settings.truth == "marks" else source[answer.default_name]
        return f"{passing}No theory gives a τ for meaning, and **it belongs to its query**. {text}."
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

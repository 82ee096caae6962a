"""The panels of the Compare page."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import streamlit as st

from hdcdash.charts.comparison import overlaid_f1, shared_span
from hdcdash.charts.histogram import histogram
from hdcdash.charts.marks import marks_of
from hdcdash.embeddings.base import Embedding
from hdcdash.embeddings.budget import Size
from hdcdash.embeddings.registry import Spec
from hdcdash.predicate import Predicate
from hdcdash.queries.answer import Answer
from hdcdash.queries.comparison import projection_table, scoreboard, zero_match_story
from hdcdash.queries.near_miss import near_miss_of
from hdcdash.queries.verdict import judge
from hdcdash.text import shortened, size
from hdcdash.ui import models as models_
from hdcdash.ui.fitting import can_fit
from hdcdash.ui.frame import described
from hdcdash.ui.models import embeddings, projections
from hdcdash.ui.picker import departures
from hdcdash.ui.state import Tab
from hdcdash.ui.widgets import chart, heading, literal, rates_table
from hdcdash.work.cache import remember
from hdcdash.work.memory import job_limit

Models = Mapping[Spec, Embedding]


def compared_models(tab: Tab) -> dict[Spec, Embedding]:
    """Those of the chosen models that are ready."""
    table = tab.table
    specs = [replace(spec, seed=tab.settings.seed) for spec in tab.settings.models]
    specs = [spec for spec in specs if can_fit(tab, spec, may_change_dim=False)]
    need = sum(spec.cost(Size.of(table)).peak_bytes for spec in {spec.base for spec in specs})
    if need > job_limit():
        st.warning(
            f"Together these models need about {size(need)}, over the {size(job_limit())} that a "
            "visitor may take of the memory budget. Remove one, or sample the rows under More "
            "settings.",
            icon=":material/memory:",
        )
        specs = []
    return embeddings(tab, "compare", specs)


def answers_to(tab: Tab, models: Models, where: Predicate) -> dict[str, Answer]:
    slot = "answers" if where == tab.where else "near miss"
    return {spec.label: a for spec, a in models_.answers(tab, slot, models, where).items()}


def zero_match_panel(tab: Tab, models: Models) -> None:
    """On the current predicate if nothing matches it, and otherwise on a near miss of it."""
    key = ("near miss", tab.table.fingerprint, tab.where)
    where = remember(
        key,
        lambda: (
            near_miss_of(tab.where, tab.table, np.random.default_rng(0))
            if tab.where.matches(tab.table).any()
            else tab.where
        ),
    )
    answers = answers_to(tab, models, where)
    if not answers:
        return
    with st.container(border=True, key="zero_match"):
        with st.container(horizontal=True, vertical_alignment="center"):
            if where == tab.where:
                st.markdown("**No row matches this predicate.** Who can tell?")
            else:
                text = literal(shortened(str(where), 120))
                st.markdown(f"**Who can tell when nothing matches?** Take the near miss {text}.")
                change = {"where": where}
                st.button("Chart it", key="chart_miss", on_click=tab.change, kwargs=change)
        story = zero_match_story(answers, answers_to(tab, models, tab.where))
        for column, sentence in zip(st.columns(len(story)), story, strict=True):
            column.info(sentence)


def answers_panel(tab: Tab, models: Models) -> None:
    for caveat in dict.fromkeys(model.caveat(tab.where) for model in models.values()):
        if caveat:
            st.warning(literal(caveat), icon=":material/warning:")
    answers = answers_to(tab, models, tab.where)
    if not answers:
        return
    score_names = [answer.score_name for answer in answers.values()]
    left, right = st.columns(2, border=True)
    with left:
        heading(
            "Similarity to your predicate",
            "The same predicate and the same axis. Blue rows truly match.",
        )
        for i, (label, answer) in enumerate(answers.items(), 1):
            st.markdown(f"**{label}.** {literal(judge(answer, answer.cut()).sentence)}")
            # A strip borrows the axis title below it, so that must name the same kind of score.
            is_strip = score_names[i : i + 1] == [answer.score_name]
            figure = histogram(
                answer,
                marks_of(answer),
                span=shared_span(answers),
                is_strip=is_strip,
                height=140 if is_strip else 200,
            )
            chart(figure, f"histogram_{i}", f"Histogram of the scores under {label}")
    with right:
        heading("F1 against τ", "A solid marker is an advised threshold, a hollow one a fitted τ.")
        chart(overlaid_f1(answers), "f1", "Each model's F1 at each threshold")
        st.caption(f"On {described(tab)}.")
        departures(models, [model.departure(tab.where) for model in models.values()])
    rates_table(scoreboard(answers), digits=3)


def projections_panel(tab: Tab, models: Models) -> None:
    with st.container(border=True, key="projection"):
        heading("Projection accuracy", "The share of values read back from the row vectors alone.")
        if ready := projections(tab, "projections", models):
            rates_table(projection_table({spec.label: p for spec, p in ready.items()}))

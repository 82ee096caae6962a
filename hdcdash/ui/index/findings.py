"""What the trials found: the recommendation, the chart and the table."""

import streamlit as st

from hdcdash.charts.indexing import quality_against_cost
from hdcdash.charts.slides import Title
from hdcdash.embeddings.base import RULE
from hdcdash.indexing import report
from hdcdash.indexing.trials import N_PREDICATES
from hdcdash.ui.charting import chart
from hdcdash.ui.embedding.departures import departures
from hdcdash.ui.frame import described
from hdcdash.ui.index.trying import Choice, Tried
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import heading, rates_table


def recommendation(tab: Tab, tried: Tried) -> None:
    best, targets = tried.best, tried.targets
    alert = st.warning if best.quality.shortfalls(targets) else st.success
    with st.container(key="verdict"):
        alert(report.recommendation(best, targets, tried.plan.roles))
    sentences = [report.refinement(tried.trials, best, tried.plan, targets)]
    if tried.plan != (first := tried.recommended_plan) and first.dim:
        sentences.append(
            f"You chose these roles: Plan recommends {first.roles}, at d = {first.dim}."
        )
    if tried.n_rows < (n_rows := tab.text_table.n_rows):
        sentences.append(
            f"**Tried on a random sample of {tried.n_rows:,} of the {n_rows:,} rows.** "
            "The whole table has more near misses, so expect more wrong rows, and slower scans."
        )
    st.markdown(" ".join(sentences))


def chart_panel(tab: Tab, tried: Tried) -> None:
    with st.container(border=True, gap=None):
        heading(
            "Quality against cost",
            "Each point is one setup, at its corrected cut. Higher and further left is better. "
            "Along a flat scan's line the dimension grows, and along an index's line its effort.",
        )
        goal = tab.visitor.state(Choice).goal
        figure = quality_against_cost(tried.trials, tried.best, tried.targets, goal)
        file = tab.settled.origin.source.file
        what = f"Each setup's F1 at the worst length of predicate, against its cost, on {file}"
        subject = (f"HRR with {tried.plan.roles} roles, in a store", "at several dimensions")
        chart(figure, "frontier", Title(what, subject))
    st.markdown(" ".join(report.losses(tried.trials, tried.best, tried.targets)))
    st.caption(
        f"On {described(tab, tab.text_table)}, with {N_PREDICATES} predicates of each operator and "
        "length from random rows. A setup surely meets the target if its F1 does so by two "
        "standard errors. " + report.forms_left_out(tried.plan.roles)
    )
    departures([tried.plan.spec()], [RULE.departure("separating")], has_label=False)


def trials_panel(tried: Tried) -> None:
    with st.container(border=True):
        heading("Every trial")
        st.caption(
            "F1 at the worst length of predicate: with the paper's τ as float32 has it, and then "
            "with each cut corrected for the storage form. The rest is at the separating cut: F1 "
            "for n conditions, and the rows wrongly returned, on average, where nothing matches."
        )
        rates_table(report.overview(tried.trials), digits=3, most_rows=30)

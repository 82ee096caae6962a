"""The panels of the Plan page."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from hdcdash.charts.planning import TITLES, against_dimension
from hdcdash.embeddings.base import MAX_DIM
from hdcdash.embeddings.budget import Size
from hdcdash.embeddings.hrr.scoring import ROLES
from hdcdash.planning import plan as planning
from hdcdash.planning.forecast import MatchCounts, Quality
from hdcdash.planning.plan import Measured, Plan
from hdcdash.text import listed, size
from hdcdash.ui.controls import linked
from hdcdash.ui.frame import PAGES
from hdcdash.ui.state import Tab
from hdcdash.ui.waiting import obtain
from hdcdash.ui.widgets import chart, heading, rates_table
from hdcdash.work.cache import remember
from hdcdash.work.jobs import Task
from hdcdash.work.memory import job_limit


def chosen_targets(tab: Tab) -> Quality:
    targets = tab.settings.targets

    def target(name: str, label: str, most: float, step: float) -> None:
        def change(value: float) -> None:
            tab.change(targets=replace(tab.settings.targets, **{name: value}))

        link = linked(f"target_{name}", getattr(targets, name), change)
        st.number_input(label, 0.0, most, step=step, format="%.3f", width=250, **link)

    with st.container(horizontal=True):
        target("f1", "F1 of at least", 1.0, 0.01)
        target("projection", "Projection accuracy of at least", 1.0, 0.01)
        target("false_rows", "False rows on a zero-match, at most", 1e6, 0.1)
    return targets


def predicted_plans(tab: Tab, targets: Quality) -> list[Plan]:
    key = tab.table.fingerprint
    with st.spinner("Counting near misses"):
        counts = remember(("counts", key), partial(MatchCounts.of, tab.table))
        return remember(("plans", key, targets), partial(planning.make_plans, counts, targets))


def verification(tab: Tab, plans: Sequence[Plan]) -> Measured:
    table = tab.table
    tasks = []
    if tried := planning.trials(plans, table):
        tasks.append(
            Task(
                ("verification", table.fingerprint, tried),
                "Measuring on fresh predicates and seeds",
                partial(planning.verify, table, tried),
                planning.verification_cost(table, tried),
            )
        )
    found = obtain(tab, "plan", tasks, on_click="Verify")
    return found[0] if found and found[0] else {}


def plan_card(tab: Tab, plan: Plan, measured: Measured, targets: Quality) -> None:
    answer = f"d = {plan.dim}" if plan.dim else "no dimension meets the targets"
    heading(f"{plan.roles.capitalize()} roles: {answer}")
    if plan.dim:
        peak = plan.spec.cost(Size.of(tab.table)).peak_bytes
        over = ", **over the memory budget**" * (peak > job_limit())
        st.markdown(
            f"Predicted: {planning.describe(plan.quality)}.  \nThe vectors take "
            f"**{size(plan.vector_bytes(tab.table))}**, and a fit peaks at "
            f"about {size(peak)}{over}."
        )
    else:
        missed = listed(planning.shortfalls(plan.quality, targets))
        st.markdown(f"Even d = {MAX_DIM} misses on {missed}: {planning.describe(plan.quality)}.")
    if measured:
        holds, sentence = planning.outcome(plan, measured, targets)
        (st.success if holds else st.warning)(sentence)
    st.caption(ROLES.choices[plan.roles])
    if plan.dim and st.button("Explore with this", key=f"use_{plan.roles}"):
        options = tab.settings.options | dict(plan.spec.options)
        tab.change(method=plan.spec.key, dim=plan.dim, options=options)
        st.switch_page(PAGES["Explore"][0])


def charts_panel(plans: Sequence[Plan], measured: Measured, targets: Quality) -> None:
    with st.container(border=True):
        heading(
            "Quality against dimension",
            "Lines are predicted and markers measured. With random roles F1 levels off below 1: "
            "the advised threshold moves closer as the noise shrinks, so it always cuts off a few.",
        )
        for column, (measure, title) in zip(st.columns(3), TITLES.items(), strict=True):
            with column:
                figure = against_dimension(measure, plans, measured, targets)
                chart(figure, measure, f"{title} at each dimension")


def thresholds_panel(tab: Tab, plans: Sequence[Plan]) -> None:
    if any(plan.dim for plan in plans):
        with st.container(border=True):
            heading("The threshold for each predicate length")
            rates_table(planning.thresholds(plans, tab.table.n_columns), digits=4)
            st.caption(
                "Only = is predicted and verified. For ≠, score per condition: it does far better."
            )

"""The plans: the recommendation, two cards, and the detail."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import streamlit as st

from hdcdash.charts import style
from hdcdash.charts.planning import TITLES, against_dimension, against_length
from hdcdash.charts.slides import Title
from hdcdash.embeddings.budget import Size
from hdcdash.planning import report
from hdcdash.planning.counts import MatchCounts
from hdcdash.planning.plan import PAPER, Plan, curve, recommended
from hdcdash.planning.targets import Targets
from hdcdash.text import size
from hdcdash.ui.charting import chart
from hdcdash.ui.frame import PAGES, go_to
from hdcdash.ui.plans import predicted, verification
from hdcdash.ui.session.mirrors import linked_choice
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.targets import current_targets, lengths_control, operators_control, target_control
from hdcdash.ui.waiting import obtain
from hdcdash.ui.widgets import heading, rates_table
from hdcdash.work.cache import cached
from hdcdash.work.memory import job_limit


@dataclass
class Choice:
    name: str | None = None  # the plan shown beside the paper's. None follows the recommendation


def chosen_targets(tab: Tab) -> Targets:
    lengths, operators, *numbers = st.columns(5)
    with lengths:
        lengths_control(tab)
    with operators:
        operators_control(tab)
    for place, name in zip(numbers, ("f1", "projection", "false_rows"), strict=True):
        with place:
            target_control(tab, name)
    return current_targets(tab)


def plans_panel(tab: Tab, counts: MatchCounts, targets: Targets) -> list[Plan]:
    """Return the verified plans if there are any, or else the predicted ones.

    Until the plans are verified, the page offers to verify them.
    """
    plans, task = predicted(tab, counts, targets), verification(tab, counts, targets)
    if not task.cost.seconds and any(plan.dim for plan in plans):
        st.caption("No plan can be measured within the memory budget: all are predictions.")
    verified = obtain(tab, "plan", [task] if task.cost.seconds else [], on_click="Verify")
    return (verified and verified[0]) or plans


def recommendation(
    tab: Tab, plans: Sequence[Plan], shown: Sequence[Plan], targets: Targets
) -> None:
    """Draw the recommendation, with the thresholds of its plan and of the plans on the cards."""
    best = recommended(plans)
    with st.container(key="verdict"):
        if not best.dim:
            st.warning(report.recommendation(plans, targets))
            return
        (st.success if best.measured else st.info)(report.recommendation(plans, targets))
    if not (
        thresholds := report.thresholds([best, *shown], targets, tab.text_table.n_columns)
    ).empty:
        rates_table(thresholds, digits=4)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(report.in_a_store(plans, targets), width="content")
        if st.button("Refine it on Index", key="to_index", icon=PAGES["Index"][1]):
            if tab.settings.options.get("roles", best.roles) != best.roles:
                tab.choose("roles", best.roles)
            go_to(tab, "Index")


def cards(tab: Tab, plans: Sequence[Plan], targets: Targets) -> tuple[Plan, Plan]:
    """Draw two plans as cards side by side, and return them.

    The first is the paper's method. The second is the user's pick, or else the recommended one
    among the other plans.
    """
    paper, *rest = plans
    choice, others = tab.visitor.state(Choice), {plan.name: plan for plan in rest}
    other = others.get(choice.name or "") or recommended(rest)
    left, right = st.columns(2, border=True)
    with left:
        heading(f"The paper's method: {report.answer(paper, targets)}")
        _doubts(tab, paper, plans, targets)
        _card(tab, paper, style.PLAN_LOOKS[0], targets)
    with right:
        heading(f"{other.name.capitalize()}: {report.answer(other, targets)}")
        _doubts(tab, other, plans, targets)
        _card(tab, other, style.PLAN_LOOKS[1], targets)
        link = linked_choice(
            "other_plan", list(others), other.name, partial(setattr, choice, "name")
        )
        st.selectbox("Show another plan here", **link)
    return paper, other


def _doubts(tab: Tab, plan: Plan, plans: Sequence[Plan], targets: Targets) -> None:
    twin, choice = report.separating_twin(plan, plans), tab.visitor.state(Choice)
    if not (doubts := report.doubts(plan, targets, twin)):
        return
    st.warning(" ".join(doubts))
    if plan.plateau and twin and twin.dim and choice.name != twin.name:
        st.button(
            "Show the plan with the separating threshold",
            key=f"separating_{plan.roles}",
            on_click=setattr,
            args=(choice, "name", twin.name),
        )


def _card(tab: Tab, plan: Plan, look: style.Look, targets: Targets) -> None:
    what = f"F1 for each length of predicate, on {_table_name(tab)}. "
    what += report.evidence(plan, targets)[0]
    title = Title(what, (f"HRR with {plan.name}", report.answer(plan, targets)))
    chart(against_length(plan, look, targets), f"lengths {plan.name}", title)
    sentences = report.evidence(plan, targets)
    if plan.dim:
        peak = plan.spec().cost(Size.of(tab.text_table)).peak_bytes
        over = ", **more than the memory budget allows**" if peak > job_limit() else ""
        vectors = size(4 * plan.dim * tab.text_table.n_rows)
        sentences.append(
            f"The vectors take **{vectors}**, and embedding needs up to {size(peak)}{over}."
        )
    st.markdown("  \n".join(sentences))
    st.caption(
        "  \n".join(report.departures(plan)) or "Random roles, and one bundled query vector."
    )
    key = "use_paper" if plan.approach == PAPER else "use_other"
    if plan.dim and st.button(f"Explore with this: d = {plan.dim}", key=key):
        options = tab.settings.options | dict(plan.spec().options)
        tab.change(
            method=plan.spec().key, dim=plan.dim, options=options, rule=plan.rule, typed=None
        )
        go_to(tab, "Explore")


def overview_panel(tab: Tab, plans: Sequence[Plan]) -> None:
    with st.container(border=True):
        heading(
            "Every plan", "The first is the paper's method. The others are our extensions of it."
        )
        rates_table(report.overview(plans, tab.text_table.n_rows).set_index("Roles"), digits=3)


def charts_panel(tab: Tab, counts: MatchCounts, plans: Sequence[Plan], targets: Targets) -> None:
    curves = [cached(curve, counts, plan.approach, plan.dim) for plan in plans]
    titles = {
        name: text
        for name, text in TITLES.items()
        if name != "false_rows" or "=" in targets.operators
    }
    with st.container(border=True):
        heading(
            "Quality against dimension",
            "Lines are predicted and markers measured. The paper's F1 levels off below 1: its "
            "threshold moves closer as the noise shrinks, so it always cuts off a few matches.",
        )
        for column, (measure, title) in zip(st.columns(len(titles)), titles.items(), strict=True):
            with column:
                what = f"{title}, at each dimension, on {_table_name(tab)}"
                subject = tuple(f"HRR with {plan.name}" for plan in plans)
                figure = against_dimension(measure, plans, curves, targets)
                chart(figure, measure, Title(what, subject))


def _table_name(tab: Tab) -> str:
    return tab.settled.origin.source.file

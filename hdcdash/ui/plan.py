"""The panels of the Plan page."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from hdcdash.charts import style
from hdcdash.charts.planning import TITLES, against_dimension, against_length
from hdcdash.embeddings.budget import Cost, Size
from hdcdash.planning import report
from hdcdash.planning.counts import MatchCounts, kinds_of, n_predicates, seconds_each
from hdcdash.planning.plan import APPROACHES, Plan, cheapest, curve, make_plan
from hdcdash.planning.targets import MOST_FALSE_ROWS, OPERATORS, Targets
from hdcdash.planning.verification import verification_cost, verify
from hdcdash.text import size
from hdcdash.ui.controls import linked, linked_choice, linked_choices
from hdcdash.ui.frame import PAGES
from hdcdash.ui.state import Tab
from hdcdash.ui.waiting import obtain
from hdcdash.ui.widgets import chart, heading, rates_table
from hdcdash.work.cache import remember
from hdcdash.work.jobs import Task
from hdcdash.work.memory import job_limit

_OPERATORS = {("=",): "=", ("!=",): "≠", OPERATORS: "Both"}
_NUMBERS = {
    "f1": ("F1 of at least", 1.0, 0.01, "1 means every match and no wrong row."),
    "projection": (
        "Projection of at least",
        1.0,
        0.01,
        "The share of cells that can be read back.",
    ),
    "false_rows": (
        "False rows, at most",
        MOST_FALSE_ROWS,
        0.1,
        "Returned, on average, when no row matches.",
    ),
}


@dataclass
class Choice:
    name: str | None = None  # of the plan beside the paper's. None follows the recommendation


def chosen_targets(tab: Tab) -> Targets:
    m, targets = tab.table.n_columns, tab.settings.targets
    first, last = (min(end(targets.lengths), m) for end in (min, max))

    def change(name: str, value: Any) -> None:
        tab.change(targets=replace(tab.settings.targets, **{name: value}))

    lengths, operators, *numbers = st.columns(5)
    with lengths.container(gap=None):
        link = linked(
            "lengths",
            (first, last),
            lambda span: change("lengths", tuple(range(span[0], span[1] + 1))),
            m,
        )
        st.slider("Conditions in a query", 1, max(m, 2), disabled=m == 1, **link)
        st.caption("From the fewest to the most.")
    with operators.container(gap="xxsmall"):
        chosen = tuple(operator for operator in OPERATORS if operator in targets.operators)
        choices = linked_choices(
            "operators",
            list(_OPERATORS.values()),
            _OPERATORS[chosen],
            lambda label: change("operators", next(k for k, v in _OPERATORS.items() if v == label)),
        )
        st.segmented_control("Their operator", required=True, width="stretch", **choices)
        st.caption("Lists and ranges need nearest scoring.")
    for place, (name, (label, most, step, meaning)) in zip(numbers, _NUMBERS.items(), strict=True):
        with place.container(gap="xxsmall"):
            link = linked(f"target_{name}", getattr(targets, name), partial(change, name))
            is_idle = name == "false_rows" and "=" not in chosen
            st.number_input(label, 0.0, most, step=step, format="%.3f", disabled=is_idle, **link)
            st.caption(meaning)
    return replace(targets, lengths=tuple(range(first, last + 1)), operators=chosen)


def match_counts(tab: Tab, targets: Targets) -> MatchCounts | None:
    table, lengths = tab.table, targets.lengths_for(tab.table.n_columns)
    seconds = (
        len(kinds_of(targets.operators))
        * n_predicates(table, lengths)
        * seconds_each(table, lengths)
    )
    key = ("counts", table.fingerprint, targets.operators, lengths)
    count = partial(MatchCounts.of, table, targets.operators, lengths)
    return obtain(tab, "counts", [Task(key, "Counting near misses", count, Cost(seconds, 0))])[0]


def plans_panel(tab: Tab, counts: MatchCounts, targets: Targets) -> list[Plan]:
    """The predicted plans and an offer to verify them, or else the verified ones."""
    table = tab.table
    with st.spinner("Predicting"):
        plans = remember(
            ("plans", table.fingerprint, targets),
            lambda: [make_plan(counts, targets, a) for a in APPROACHES],
        )
    task = Task(
        ("verification", table.fingerprint, targets),
        "Measuring every plan on fresh predicates and seeds",
        partial(verify, table, counts, targets, plans),
        verification_cost(table, targets, plans),
    )
    verified = obtain(tab, "plan", [task] if task.cost.seconds else [], on_click="Verify")
    return (verified and verified[0]) or plans


def recommendation(plans: Sequence[Plan]) -> None:
    with st.container(key="verdict"):
        best = cheapest(plans)
        alert = st.warning if not best.dim else st.success if best.measured else st.info
        alert(report.recommendation(plans))


def cards(tab: Tab, plans: Sequence[Plan], targets: Targets) -> tuple[Plan, Plan]:
    """The paper's method, beside the cheapest of the others or the one that the user picks."""
    paper, *rest = plans
    choice, others = tab.visitor.state(Choice), {plan.name: plan for plan in rest}
    other = others.get(choice.name or "") or cheapest(rest)
    left, right = st.columns(2, border=True)
    with left:
        heading(f"The paper's method: {report.answer(paper)}")
        _card(tab, paper, style.PLAN_LOOKS[0], targets)
    with right:
        heading(f"{other.name.capitalize()}: {report.answer(other)}")
        _card(tab, other, style.PLAN_LOOKS[1], targets)
        link = linked_choice(
            "other_plan", list(others), other.name, partial(setattr, choice, "name")
        )
        st.selectbox("Show another plan here", **link)
    return paper, other


def _card(tab: Tab, plan: Plan, look: style.Look, targets: Targets) -> None:
    chart(
        against_length(plan, look, targets), f"lengths {plan.name}", "F1 for each predicate length"
    )
    sentences = report.evidence(plan, targets)
    if plan.dim:
        peak = plan.spec().cost(Size.of(tab.table)).peak_bytes
        over = ", **more than the memory budget allows**" * (peak > job_limit())
        vectors = size(4 * plan.dim * tab.table.n_rows)
        sentences.append(
            f"The vectors take **{vectors}**, and embedding needs up to {size(peak)}{over}."
        )
    st.markdown("  \n".join(sentences))
    st.caption("  \n".join(plan.spec().departures) or "Random roles, and one bundled query vector.")
    key = "use_paper" if plan.approach == APPROACHES[0] else "use_other"
    if plan.dim and st.button(f"Explore with this: d = {plan.dim}", key=key):
        tab.change(
            method="hrr", dim=plan.dim, options=tab.settings.options | dict(plan.spec().options)
        )
        st.switch_page(PAGES["Explore"][0])


def overview_panel(tab: Tab, plans: Sequence[Plan]) -> None:
    with st.container(border=True):
        heading(
            "Every plan", "The first is the paper's method. The others are extensions beyond it."
        )
        rates_table(report.overview(plans, tab.table.n_rows).set_index("Roles"), digits=3)


def charts_panel(tab: Tab, counts: MatchCounts, plans: Sequence[Plan], targets: Targets) -> None:
    key = ("curve", tab.table.fingerprint, targets.operators, targets.lengths)
    curves = [remember((*key, p.approach, p.dim), partial(curve, counts, p)) for p in plans]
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
                chart(
                    against_dimension(measure, plans, curves, targets),
                    measure,
                    f"{title}, at each dimension",
                )


def thresholds_panel(tab: Tab, plans: Sequence[Plan]) -> None:
    m = tab.table.n_columns
    if not (thresholds := report.thresholds(plans, range(1, m + 1), m)).empty:
        with st.container(border=True):
            heading("The threshold for each predicate length")
            rates_table(thresholds, digits=4)
            st.caption(
                "These are for bundle scoring. Under the other two, the threshold is always 0."
            )

"""The Index page's controls, and the job that tries each storage form and index."""

from dataclasses import dataclass, replace
from functools import partial
from typing import cast

import streamlit as st

from hdcdash.blocks import Progress
from hdcdash.embeddings.base import MAX_DIM
from hdcdash.embeddings.budget import SETTING, Size
from hdcdash.indexing.report import Goal, recommended
from hdcdash.indexing.setups import Setup
from hdcdash.indexing.trials import Trial, n_trial_rows, run_trials, trials_cost
from hdcdash.planning.plan import Plan
from hdcdash.planning.plan import recommended as recommended_plan
from hdcdash.planning.targets import RANGE, Targets
from hdcdash.table import Table
from hdcdash.theory import Roles
from hdcdash.ui.plans import latest_plans
from hdcdash.ui.session.mirrors import linked_choice
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.targets import current_targets, lengths_control, operators_control, target_control
from hdcdash.ui.waiting import obtain
from hdcdash.ui.widgets import Place
from hdcdash.work.jobs import task

_GOALS: dict[Goal, str] = {"smallest": "Fewest bytes", "fastest": "Fastest search"}


@dataclass
class Choice:
    goal: Goal = "smallest"
    setup: Setup | None = None  # the setup to show code for. None follows the recommendation


@dataclass(frozen=True)
class Tried:
    trials: list[Trial]
    best: Trial
    targets: Targets
    plan: Plan  # the plan that the trials start from
    recommended_plan: Plan
    n_rows: int


def controls(tab: Tab) -> Place:
    """Draw the controls, and return the place for the choice of roles, which needs the plan."""
    choice = tab.visitor.state(Choice)
    lengths, operators, f1, false_rows, roles, goal = st.columns([5, 5, 4, 4, 4.2, 4.5])
    with lengths:
        lengths_control(tab)
    with operators:
        operators_control(tab)
    with f1:
        target_control(tab, "f1")
    with false_rows:
        target_control(tab, "false_rows")
    link = linked_choice("goal", _GOALS, choice.goal, partial(setattr, choice, "goal"))
    goal.selectbox("Choose by", **link)
    return roles


def tried(tab: Tab, for_roles: Place) -> Tried | None:
    """The trials and the best of them, or None until they are done or if they can't be run."""
    table, seed, targets = tab.text_table, tab.settings.seed, current_targets(tab)
    if not (plans := latest_plans(tab, targets)):
        return None
    served = {plan.roles: plan for plan in plans if plan.is_for_a_store}
    first = recommended_plan(list(served.values()))
    plan = served[cast(Roles, tab.settings.options.get("roles", first.roles))]
    roles, dim = plan.roles, plan.dim or MAX_DIM
    link = linked_choice("roles", list(served), roles, partial(tab.choose, "roles"))
    for_roles.selectbox("Roles", **link)
    operators = tuple(x for x in targets.operators if x != RANGE) or ("=",)
    targets = replace(targets, operators=operators)
    if not (n_rows := n_trial_rows(table, roles, dim, targets)):
        st.warning(f"The memory budget is too small for any trial. Raise `{SETTING}`.")
        return None

    title = f"Trying each storage form and index on {n_rows:,} rows"
    cost = trials_cost(Size.of(table, n_rows), roles, dim, targets)
    given = (table, n_rows, roles, dim, seed, replace(targets, projection=0))
    if not (trials := obtain(tab, "trials", [task(title, cost, _on_a_sample, *given)])[0]):
        return None
    best = recommended(trials, targets, tab.visitor.state(Choice).goal)
    return Tried(trials, best, targets, plan, first, n_rows)


def _on_a_sample(
    table: Table,
    n_rows: int,
    roles: Roles,
    dim: int,
    seed: int,
    targets: Targets,
    progress: Progress,
) -> list[Trial]:
    return run_trials(table.sample(n_rows, seed), roles, dim, seed, targets, progress)

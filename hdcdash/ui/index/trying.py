"""What the Index page is asked, and the job that tries it."""

from dataclasses import dataclass, replace
from functools import partial
from typing import cast

import streamlit as st

from hdcdash.embeddings.base import MAX_DIM
from hdcdash.embeddings.blocks import Progress
from hdcdash.embeddings.budget import SETTING, Size
from hdcdash.embeddings.hrr.encoder import min_dim
from hdcdash.embeddings.hrr.scoring import ROLES
from hdcdash.indexing.report import Goal, recommended
from hdcdash.indexing.setups import Setup
from hdcdash.indexing.trials import Trial, n_trial_rows, run_trials, trials_cost
from hdcdash.planning.targets import RANGE, Targets
from hdcdash.theory import Roles
from hdcdash.ui.session.mirrors import linked_choice
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.targets import current_targets, lengths_control, operators_control, target_control
from hdcdash.ui.waiting import obtain
from hdcdash.work.jobs import Task

_GOALS: dict[Goal, str] = {"smallest": "Fewest bytes", "fastest": "Fastest search"}


@dataclass
class Choice:
    goal: Goal = "smallest"
    setup: Setup | None = None  # that the code is for. None follows the recommendation
    store: str = "FAISS"


@dataclass(frozen=True)
class Tried:
    trials: list[Trial]
    best: Trial
    targets: Targets
    roles: Roles
    n_rows: int


def controls(tab: Tab) -> None:
    choice = tab.visitor.state(Choice)
    lengths, operators, f1, false_rows, roles, goal = st.columns([5, 5, 4, 4, 4, 4.5])
    with lengths:
        lengths_control(tab)
    with operators:
        operators_control(tab)
    with f1:
        target_control(tab, "f1")
    with false_rows:
        target_control(tab, "false_rows")
    roles.selectbox(
        "Roles",
        help="\n\n".join(f"**{name}.** {text}" for name, text in ROLES.choices.items()),
        **linked_choice("roles", list(ROLES.choices), _roles(tab), partial(tab.choose, "roles")),
    )
    link = linked_choice("goal", _GOALS, choice.goal, partial(setattr, choice, "goal"))
    goal.selectbox("Choose by", **link)


def tried(tab: Tab) -> Tried | None:
    """None until the trials are done, or if they can't be."""
    table, roles, seed, targets = tab.table, _roles(tab), tab.settings.seed, current_targets(tab)
    targets = replace(
        targets, operators=tuple(x for x in targets.operators if x != RANGE) or ("=",)
    )
    if (least := min_dim(table.n_columns, roles)) > MAX_DIM:
        st.warning(f"Orthogonal roles need d = {least} for so many columns. Choose fewer.")
        return None
    if not (n_rows := n_trial_rows(table, roles, targets)):
        st.warning(f"The memory budget is too small for any trial. Raise `{SETTING}`.")
        return None

    def work(progress: Progress) -> list[Trial]:
        return run_trials(table.sample(n_rows, seed), roles, seed, targets, progress)

    task = Task(
        ("trials", table.key, roles, seed, replace(targets, projection=0)),
        f"Trying each storage form and index on {n_rows:,} rows",
        work,
        trials_cost(Size.of(table, n_rows), roles, targets),
    )
    if not (trials := obtain(tab, "trials", [task])[0]):
        return None
    best = recommended(trials, targets, tab.visitor.state(Choice).goal)
    return Tried(trials, best, targets, roles, n_rows)


def _roles(tab: Tab) -> Roles:
    return cast(Roles, tab.settings.options.get(ROLES.name, ROLES.default))

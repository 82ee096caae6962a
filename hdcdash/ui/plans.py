"""The plans for a tab's table and targets, which Plan shows and Index starts from."""

import streamlit as st

from hdcdash.blocks import Progress
from hdcdash.embeddings.budget import Cost
from hdcdash.planning.api import counts_for, plans_for
from hdcdash.planning.counts import (
    MatchCounts,
    counting_seconds,
    no_ranges,
)
from hdcdash.planning.plan import Plan, approaches
from hdcdash.planning.targets import RANGE, Targets
from hdcdash.planning.verification import verification_cost, verify
from hdcdash.table import Table
from hdcdash.ui.session.server import SCHEDULER
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.waiting import obtain
from hdcdash.work.cache import cached
from hdcdash.work.jobs import Task, task


def match_counts(tab: Tab, targets: Targets) -> MatchCounts | None:
    table, lengths = tab.text_table, targets.lengths_for(tab.text_table.n_columns)
    seconds = counting_seconds(table, targets.operators, lengths)
    if RANGE in targets.operators and (lack := no_ranges(table, lengths)):
        st.warning(lack)
        return None
    # The counts depend on no other target than the lengths and the operators.
    asked = Targets(lengths=targets.lengths, operators=targets.operators)
    return obtain(
        tab, "counts", [task("Counting near misses", Cost(seconds, 0), counts_for, table, asked)]
    )[0]


def predicted(tab: Tab, counts: MatchCounts, targets: Targets) -> list[Plan]:
    with st.spinner("Predicting"):
        return cached(_predicted, tab.text_table, counts, targets)


def verification(tab: Tab, counts: MatchCounts, targets: Targets) -> Task[list[Plan]]:
    table, title = tab.text_table, "Measuring every plan on fresh predicates and seeds"
    cost = verification_cost(table, targets, predicted(tab, counts, targets))
    return task(title, cost, _verified, table, counts, targets)


def latest_plans(tab: Tab, targets: Targets) -> list[Plan] | None:
    """The plans as the Plan page shows them, or None until they are ready.

    They are the verified plans if the verification has been run, and otherwise the predicted ones.
    """
    if not (counts := match_counts(tab, targets)):
        return None
    verified: list[Plan] | None = SCHEDULER.result(verification(tab, counts, targets).key)
    return verified or predicted(tab, counts, targets)


def _predicted(table: Table, counts: MatchCounts, targets: Targets) -> list[Plan]:
    return plans_for(table, counts, targets, approaches())


def _verified(
    table: Table, counts: MatchCounts, targets: Targets, progress: Progress
) -> list[Plan]:
    return verify(table, counts, targets, cached(_predicted, table, counts, targets), progress)

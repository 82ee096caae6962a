"""The plans for a tab's table and targets, which Plan shows and Index starts from."""

from collections.abc import Hashable
from functools import partial

import streamlit as st

from hdcdash.embeddings.budget import Cost
from hdcdash.planning.api import counts_for, plans_for
from hdcdash.planning.counts import MatchCounts, kinds_of, n_predicates, no_ranges, seconds_each
from hdcdash.planning.plan import Plan, approaches
from hdcdash.planning.targets import RANGE, Targets
from hdcdash.ui.session.server import SCHEDULER
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.waiting import obtain
from hdcdash.work.cache import remember
from hdcdash.work.jobs import Task


def match_counts(tab: Tab, targets: Targets) -> MatchCounts | None:
    table, lengths = tab.table, targets.lengths_for(tab.table.n_columns)
    seconds = (
        len(kinds_of(targets.operators))
        * n_predicates(table, lengths)
        * seconds_each(table, lengths)
    )
    key = ("counts", table.key, targets.operators, lengths)
    if RANGE in targets.operators and (lack := no_ranges(table, lengths)):
        st.warning(lack)
        return None
    count = partial(counts_for, table, targets)
    return obtain(tab, "counts", [Task(key, "Counting near misses", count, Cost(seconds, 0))])[0]


def predicted(tab: Tab, counts: MatchCounts, targets: Targets) -> list[Plan]:
    with st.spinner("Predicting"):
        predict = partial(plans_for, tab.table, counts, targets, approaches())
        return remember(("plans", tab.table.key, targets), predict)


def verification_key(tab: Tab, targets: Targets) -> Hashable:
    return "verification", tab.table.key, targets


def latest_plans(tab: Tab, targets: Targets) -> list[Plan] | None:
    """As Plan shows them: verified, if they have been. None until they are ready."""
    if verified := SCHEDULER.result(verification_key(tab, targets)):
        return list(verified)
    counts = match_counts(tab, targets)
    return predicted(tab, counts, targets) if counts else None

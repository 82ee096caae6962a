"""The controls for what a user's queries are like, and for the quality that they must reach."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hdcdash.planning.targets import MOST_FALSE_ROWS, OPERATORS, Targets
from hdcdash.ui.session.mirrors import linked, linked_choices
from hdcdash.ui.session.tab import Tab

_NUMBERS = {
    "f1": ("F1 of at least", 1.0, 0.01, "1 means every match and no wrong row."),
    "projection": ("Projection of at least", 1.0, 0.01, "The share of cells read back rightly."),
    "false_rows": (
        "False rows, at most",
        MOST_FALSE_ROWS,
        0.1,
        "The rows returned, on average, when no row matches.",
    ),
}


def current_targets(tab: Tab) -> Targets:
    """The tab's targets, with the predicate lengths capped at the table's number of columns."""
    targets = tab.settings.targets
    first, last = (min(end(targets.lengths), tab.text_table.n_columns) for end in (min, max))
    operators = tuple(operator for operator in OPERATORS if operator in targets.operators)
    return replace(targets, lengths=tuple(range(first, last + 1)), operators=operators)


def lengths_control(tab: Tab) -> None:
    m, lengths = tab.text_table.n_columns, current_targets(tab).lengths

    def change(span: tuple[int, int]) -> None:
        _change(tab, "lengths", tuple(range(span[0], span[1] + 1)))

    link = linked("lengths", (lengths[0], lengths[-1]), change, m)
    meaning = "The fewest and the most conditions that your queries have."
    st.slider("Conditions in a query", 1, max(m, 2), disabled=m == 1, help=meaning, **link)


def operators_control(tab: Tab) -> None:
    def change(chosen: list[str]) -> None:
        if chosen:
            _change(tab, "operators", tuple(chosen))

    st.segmented_control(
        "Their operators",
        selection_mode="multi",
        width="stretch",
        help="Choose one or more. Ranges are always scored by nearest value.",
        **linked_choices("operators", OPERATORS, list(current_targets(tab).operators), change),
    )


def target_control(tab: Tab, name: str) -> None:
    targets, (label, most, step, meaning) = tab.settings.targets, _NUMBERS[name]
    st.number_input(
        label,
        0.0,
        most,
        step=step,
        format="%.3f",
        help=meaning,
        disabled=name == "false_rows" and "=" not in targets.operators,
        **linked(f"target_{name}", getattr(targets, name), partial(_change, tab, name)),
    )


def _change(tab: Tab, name: str, value: Any) -> None:
    tab.change(targets=replace(tab.settings.targets, **{name: value}))

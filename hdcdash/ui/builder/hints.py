"""What the builder says of values that no row has, or that the table spells otherwise."""

from functools import partial

import streamlit as st

from hdcdash.predicate import Condition, Equals, OneOf, Predicate, Similar
from hdcdash.predicate.conditions import absent
from hdcdash.predicate.hints import Hint, hints, respelt
from hdcdash.table import Table
from hdcdash.text import quoted
from hdcdash.ui.builder.conditions import edit
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import literal
from hdcdash.values.spellings import near_values
from hdcdash.work.cache import cached


def value_remarks(tab: Tab, i: int, condition: Condition) -> None:
    """Draw the remarks on a condition's values: for each a hint or a “Did you mean”, never both."""
    domain = tab.table.column(condition.column).domain
    found = hints(condition, domain)
    if found and tab.where in (tab.view.made_up, tab.settled.opening):
        found = []
    for j, hint in enumerate(found):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(literal(hint.text), icon=":material/warning:")
            _follow_button(tab, f"hint_{i}_{j}", condition, hint)
    if isinstance(condition, Equals | OneOf):
        hinted = {hint.value for hint in found}
        for value in absent(condition, domain)[:1]:
            if value not in hinted:
                _did_you_mean(tab, i, condition, value)


def truth_hints(tab: Tab) -> None:
    """The hints for the predicate that says which rows are right."""
    truth = tab.settings.truth
    for condition in truth.filters if isinstance(truth, Predicate) else ():
        if condition not in tab.where.conditions:
            for hint in hints(condition, tab.table.column(condition.column).domain):
                st.warning(literal(hint.text), icon=":material/warning:")


def _follow_button(tab: Tab, key: str, condition: Condition, hint: Hint) -> None:
    """A button that does what the hint advises, where that takes one edit."""
    if hint.meant and condition.values:
        label = f"Use {quoted(hint.meant[0])}" if len(hint.meant) == 1 else "Use these values"
        change = partial(_swapped, hint.value, hint.meant)
        st.button(literal(label), key=key, on_click=edit, args=(tab, condition, change))
    elif hint.instead and len(condition.values) == 1:
        args = (tab, condition, lambda _: hint.instead)
        st.button("Use this range", key=key, on_click=edit, args=args)


def _swapped(value: str, meant: tuple[str, ...], condition: Condition) -> Condition:
    return respelt(condition, value, meant) if isinstance(condition, Equals | OneOf) else condition


def _did_you_mean(tab: Tab, i: int, condition: Equals | OneOf, value: str) -> None:
    """Offer similar values, or a search by meaning, in place of a value that no row has.

    Saying that no row has the value is left to the page's verdict.
    """
    name = condition.column
    near = cached(_near_values, tab.table, name, value)
    may_seek = isinstance(condition, Equals) and not (condition.negated or tab.where.similar)
    if not (near or (may_seek and value)):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        if near:
            st.caption(literal(f"For {quoted(value)}, did you mean"), width="content")
        for j, meant in enumerate(near):
            st.button(
                literal(f"{quoted(meant)}?"),
                key=f"meant_{i}_{j}",
                on_click=edit,
                args=(tab, condition, partial(_swapped, value, (meant,))),
            )
        if may_seek and value:
            st.button(
                literal(f"Search for {quoted(value)} by meaning"),
                key=f"by_meaning_{i}",
                type="tertiary",
                on_click=edit,
                args=(tab, condition, lambda _: Similar(name, value)),
            )


def _near_values(table: Table, name: str, value: str) -> list[str]:
    return near_values(value, table.column(name))

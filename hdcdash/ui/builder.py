"""The predicate builder: conditions as widgets, and the same predicate as text."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
import streamlit as st

from hdcdash.predicate import Condition, Predicate, PredicateError
from hdcdash.queries.workloads import from_random_row, near_miss
from hdcdash.reading.spellings import near_values
from hdcdash.table import Column
from hdcdash.text import clean, counted, quoted, shortened, shown
from hdcdash.ui.controls import linked, linked_choice, linked_choices
from hdcdash.ui.state import Tab
from hdcdash.ui.widgets import literal
from hdcdash.work.cache import remember

_MOST_OPTIONS = 1000  # each goes to the browser; past this, values are searched on the server
_MOST_HITS = 8
_MOST_WIDGETS = 30


def builder(tab: Tab) -> None:
    with st.container(border=True, key="builder"):
        with st.container(horizontal=True, vertical_alignment="center"):
            for i in range(min(len(tab.where), _MOST_WIDGETS)):
                _condition(tab, i)
            _add_button(tab)
        if len(tab.where) > _MOST_WIDGETS:
            st.caption(f"Edit the other {len(tab.where) - _MOST_WIDGETS} conditions as text.")
        with st.container(horizontal=True, vertical_alignment="center"):
            _as_text(tab)
            _generators(tab)
        if tab.bad_text:
            st.error(literal(tab.bad_text[1]), icon=":material/error:")
        for i, condition in enumerate(tab.where.conditions):
            if not tab.table.column(condition.column).count(condition.value):
                _absent(tab, i)


def _put(tab: Tab, i: int, *conditions: Condition) -> None:
    """Replace condition i with these: none removes it."""
    current = (tab.settings.where or tab.where).conditions
    try:
        tab.change(where=Predicate((*current[:i], *conditions, *current[i + 1 :])))
    except PredicateError as error:  # two quick edits can ask for one column twice
        tab.notify(str(error))


def _commonest(tab: Tab, name: str, negated: bool) -> Condition:
    return Condition(name, tab.table.column(name).values[0], negated)


def _condition(tab: Tab, i: int) -> None:
    condition = tab.where.conditions[i]
    column = tab.table.column(condition.column)
    taken = set(tab.where.columns) - {condition.column}

    def set_value(value: str | None) -> None:
        if value is not None:
            _put(tab, i, replace(condition, value=clean(value)))

    with st.container(
        horizontal=True,
        wrap=False,
        width=445,
        gap="xxsmall",
        vertical_alignment="center",
    ):
        st.selectbox(
            f"Column {i + 1}",
            label_visibility="collapsed",
            **linked_choice(
                f"column_{i}",
                [name for name in tab.table.columns if name not in taken],
                condition.column,
                lambda name: _put(tab, i, _commonest(tab, name, condition.negated)),
            ),
        )
        st.segmented_control(
            f"Operator {i + 1}",
            required=True,
            label_visibility="collapsed",
            **linked_choices(
                f"operator_{i}",
                ["=", "≠"],
                "≠" if condition.negated else "=",
                lambda operator: _put(tab, i, replace(condition, negated=operator == "≠")),
            ),
        )
        st.selectbox(
            f"Value {i + 1}",
            accept_new_options=True,
            filter_mode="contains",
            label_visibility="collapsed",
            **linked_choice(
                f"value_{i}",
                {
                    v: _with_count(column, v)
                    for v in (*column.values[:_MOST_OPTIONS], condition.value)
                },
                condition.value,
                set_value,
            ),
        )
        if len(column.values) > _MOST_OPTIONS:
            _search(column, i, set_value)
        st.button(
            ":material/close:",
            key=f"remove_{i}",
            type="tertiary",
            help="Remove this condition",
            disabled=len(tab.where) == 1,
            on_click=_put,
            args=(tab, i),
        )


def _with_count(column: Column, value: str) -> str:
    return f"{shown(value)}  ({column.count(value):,})"


def _search(column: Column, i: int, set_value: Callable[[str], None]) -> None:
    def pick(value: str) -> None:
        set_value(value)
        st.session_state[f"search_{i}"] = False

    n_values = f"{len(column.values):,}"
    hint = f"The list holds the {_MOST_OPTIONS:,} commonest values. Search all {n_values}."
    popover = st.popover(
        ":material/search: All", type="tertiary", help=hint, key=f"search_{i}", on_change="rerun"
    )
    if not popover.open:
        return
    with popover:
        term = st.text_input(f"Search all {n_values} values", key=f"term_{i}", live=True) or ""
        term, folded = clean(term), clean(term).casefold()
        hits = (value for value in column.values if folded in value.casefold())
        exact = [term] if term in column.code_of else []
        found = list(dict.fromkeys([*exact, *islice(hits, _MOST_HITS + 1)]))
        for j, value in enumerate(found[:_MOST_HITS]):
            label = literal(f"{shortened(shown(value))} ({column.count(value):,})")
            st.button(label, key=f"hit_{i}_{j}", type="tertiary", on_click=pick, args=(value,))
        if len(found) > _MOST_HITS:
            st.caption("There are more. Keep typing.")
        elif not found:
            st.caption("No value contains that.")


def _add_button(tab: Tab) -> None:
    free = [name for name in tab.table.columns if name not in tab.where.columns]

    def add() -> None:
        # A value from a row that matches now, so that the longer predicate still matches it.
        row = int(tab.where.matches(tab.table).argmax())
        value = tab.table.row(row)[tab.table.columns.index(free[0])]
        _put(tab, len(tab.where), Condition(free[0], value))

    st.button("Add", key="add", icon=":material/add:", disabled=not free, on_click=add)


def _as_text(tab: Tab) -> None:

    def parse(text: str) -> None:
        try:
            tab.change(where=Predicate.parse(text).resolve(tab.table.columns))
        except PredicateError as error:
            tab.bad_text = (text, f"{error} The results are still for the conditions above.")

    text = tab.bad_text[0] if tab.bad_text else str(tab.where)
    link = linked("predicate", text, parse)
    if "\n" in text:  # which a one-line box would drop from a value
        st.text_area("Predicate as text", label_visibility="collapsed", **link)
    else:
        icon = ":material/edit:"
        st.text_input("Predicate as text", label_visibility="collapsed", icon=icon, **link)


def _generators(tab: Tab) -> None:
    table, rng = tab.table, np.random.default_rng()
    n = min(tab.n_conditions, table.n_columns)

    def generate(make: Callable[[int], Predicate]) -> None:
        tab.change(where=make(min(tab.n_conditions, tab.table.n_columns)))

    st.selectbox(
        "Length n of a generated predicate",
        label_visibility="collapsed",
        width=135,
        **linked_choice(
            "length",
            {n: f"Draw n = {n}" for n in range(1, table.n_columns + 1)},
            n,
            partial(setattr, tab, "n_conditions"),
        ),
    )
    st.button(
        "From a random row",
        key="random_row",
        icon=":material/casino:",
        help=f"{counted(n, 'value')} of one row, so at least that row matches.",
        on_click=generate,
        args=(lambda n: from_random_row(table, n, 0, rng),),
    )
    st.button(
        "Zero-match near miss",
        key="near_miss",
        icon=":material/block:",
        help="A row's values with one of them swapped, so that no row matches.",
        on_click=generate,
        args=(lambda n: near_miss(table, n, rng),),
    )


def _absent(tab: Tab, i: int) -> None:
    condition = tab.where.conditions[i]
    search = partial(near_values, condition.value, tab.table.column(condition.column))
    near = remember(("near values", tab.table.fingerprint, condition), search)
    with st.container(horizontal=True, vertical_alignment="center"):
        absent = f"No row has {quoted(condition.value)} in {quoted(condition.column)}."
        st.caption(literal(absent + " Did you mean" * bool(near)), width="content")
        for j, value in enumerate(near):
            st.button(
                literal(f"{quoted(value)}?"),
                key=f"meant_{i}_{j}",
                on_click=_put,
                args=(tab, i, replace(condition, value=value)),
            )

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
from hdcdash.ui.frame import Scene
from hdcdash.ui.widgets import linked, literal
from hdcdash.work.cache import remember

_MOST_OPTIONS = 1000  # each goes to the browser; past this, values are searched on the server
_MOST_HITS = 8
_MOST_WIDGETS = 30


def builder(scene: Scene) -> None:
    with st.container(border=True, key="builder"):
        with st.container(horizontal=True, vertical_alignment="center"):
            for i in range(min(len(scene.where), _MOST_WIDGETS)):
                _condition(scene, i)
            _add_button(scene)
        if len(scene.where) > _MOST_WIDGETS:
            st.caption(f"Edit the other {len(scene.where) - _MOST_WIDGETS} conditions as text.")
        with st.container(horizontal=True, vertical_alignment="center"):
            _as_text(scene)
            _generators(scene)
        if scene.space.bad_text:
            st.error(literal(scene.space.bad_text[1]), icon=":material/error:")
        for i, condition in enumerate(scene.where.conditions):
            if not scene.table.column(condition.column).count(condition.value):
                _absent(scene, i)


def _put(scene: Scene, i: int, *conditions: Condition) -> None:
    """Replace condition i with these: none removes it."""
    current = (scene.space.settings.where or scene.where).conditions
    try:
        scene.space.change(where=Predicate((*current[:i], *conditions, *current[i + 1 :])))
    except PredicateError as error:  # two quick edits can ask for one column twice
        scene.space.notices.append(str(error))


def _commonest(scene: Scene, name: str, negated: bool) -> Condition:
    return Condition(name, scene.table.column(name).values[0], negated)


def _condition(scene: Scene, i: int) -> None:
    condition = scene.where.conditions[i]
    column = scene.table.column(condition.column)
    taken = set(scene.where.columns) - {condition.column}

    def set_value(value: str | None) -> None:
        if value is not None:
            _put(scene, i, replace(condition, value=clean(value)))

    with st.container(
        horizontal=True,
        wrap=False,
        width=445,
        gap="xxsmall",
        vertical_alignment="center",
    ):
        st.selectbox(
            f"Column {i + 1}",
            [name for name in scene.table.columns if name not in taken],
            label_visibility="collapsed",
            **linked(
                f"column_{i}",
                condition.column,
                lambda name: _put(scene, i, _commonest(scene, name, condition.negated)),
            ),
        )
        st.segmented_control(
            f"Operator {i + 1}",
            ["=", "≠"],
            required=True,
            label_visibility="collapsed",
            **linked(
                f"operator_{i}",
                "≠" if condition.negated else "=",
                lambda operator: _put(scene, i, replace(condition, negated=operator == "≠")),
            ),
        )
        st.selectbox(
            f"Value {i + 1}",
            list(dict.fromkeys([*column.values[:_MOST_OPTIONS], condition.value])),
            format_func=partial(_with_count, column),
            accept_new_options=True,
            filter_mode="contains",
            label_visibility="collapsed",
            **linked(f"value_{i}", condition.value, set_value),
        )
        if len(column.values) > _MOST_OPTIONS:
            _search(column, i, set_value)
        st.button(
            ":material/close:",
            key=f"remove_{i}",
            type="tertiary",
            help="Remove this condition",
            disabled=len(scene.where) == 1,
            on_click=_put,
            args=(scene, i),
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


def _add_button(scene: Scene) -> None:
    free = [name for name in scene.table.columns if name not in scene.where.columns]

    def add() -> None:
        # A value from a row that matches now, so that the longer predicate still matches it.
        row = int(scene.where.matches(scene.table).argmax())
        value = scene.table.row(row)[scene.table.columns.index(free[0])]
        _put(scene, len(scene.where), Condition(free[0], value))

    st.button("Add", key="add", icon=":material/add:", disabled=not free, on_click=add)


def _as_text(scene: Scene) -> None:
    space = scene.space

    def parse(text: str) -> None:
        try:
            space.change(where=Predicate.parse(text).resolve(scene.table.columns))
        except PredicateError as error:
            space.bad_text = (text, f"{error} The results are still for the conditions above.")

    text = space.bad_text[0] if space.bad_text else str(scene.where)
    link = linked("predicate", text, parse)
    if "\n" in text:  # which a one-line box would drop from a value
        st.text_area("Predicate as text", label_visibility="collapsed", **link)
    else:
        icon = ":material/edit:"
        st.text_input("Predicate as text", label_visibility="collapsed", icon=icon, **link)


def _generators(scene: Scene) -> None:
    table, rng = scene.table, np.random.default_rng()
    n = min(st.session_state.get("n_conditions", 3), table.n_columns)

    def generate(make: Callable[[int], Predicate]) -> None:
        scene.space.change(where=make(st.session_state["length"]))

    st.selectbox(
        "Length n of a generated predicate",
        range(1, table.n_columns + 1),
        format_func=lambda n: f"Draw n = {n}",
        label_visibility="collapsed",
        width=135,
        **linked("length", n, lambda n: st.session_state.update(n_conditions=n)),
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


def _absent(scene: Scene, i: int) -> None:
    condition = scene.where.conditions[i]
    search = partial(near_values, condition.value, scene.table.column(condition.column))
    near = remember(("near values", scene.table.fingerprint, condition), search)
    with st.container(horizontal=True, vertical_alignment="center"):
        absent = f"No row has {quoted(condition.value)} in {quoted(condition.column)}."
        st.caption(literal(absent + " Did you mean" * bool(near)), width="content")
        for j, value in enumerate(near):
            st.button(
                literal(f"{quoted(value)}?"),
                key=f"meant_{i}_{j}",
                on_click=_put,
                args=(scene, i, replace(condition, value=value)),
            )

"""One condition as widgets. An edit names its column, since positions shift as conditions go."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from typing import Any

import streamlit as st

from hdcdash.predicate import (
    Condition,
    Equals,
    OneOf,
    Predicate,
    PredicateError,
    Range,
    RowName,
    Similar,
)
from hdcdash.predicate.conditions import Bound, Bounded, Combined, Like, Outside
from hdcdash.predicate.syntax import BOUND_HELP, parse_bound
from hdcdash.queries import editing
from hdcdash.text import quoted, shortened
from hdcdash.ui.builder.value_box import value_box
from hdcdash.ui.session.mirrors import linked, linked_choice
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import literal

_CALENDAR = (date(1000, 1, 1), date(9999, 12, 31))


def edit(tab: Tab, drawn: Condition, change: Callable[[Any], Condition | None]) -> None:
    """Apply `change` to the current version of the `drawn` condition, if the predicate has it.

    If `change` returns None, the condition is removed.
    """

    def is_it(c: Condition) -> bool:
        return c.column == drawn.column and isinstance(c, Similar) == isinstance(drawn, Similar)

    try:
        changed = (change(c) if is_it(c) else c for c in tab.where.conditions)
        tab.change(where=Predicate(tuple(filter(None, changed))))
    except PredicateError as error:  # two quick edits can ask for one column twice
        tab.notify(str(error))


def opening(tab: Tab, name: str, instead_of: str | None = None) -> Condition:
    if name in tab.settled.vectors_in_table:
        return Similar(name, RowName.numbered(tab.table.row_numbers[0]))
    others = [
        c for c in tab.where.filters if c.column != instead_of and not is_open_to_doubt(tab, c)
    ]
    return editing.opening_condition(tab.table, name, others)


def is_open_to_doubt(tab: Tab, condition: Condition) -> bool:
    return isinstance(condition, Bounded) and not condition.notation_in(
        tab.table.column(condition.column).domain
    )


def condition_row(tab: Tab, i: int, condition: Condition) -> None:
    name, operator = condition.column, editing.operator_of(condition)
    taken = (
        set() if isinstance(condition, Similar) else {c.column for c in tab.where.filters} - {name}
    )
    is_two_sided = isinstance(condition, Bounded) and len(condition.bounds) == 2

    def set_operator(chosen: str) -> None:
        edit(tab, condition, lambda c: editing.with_operator(c, chosen, tab.table.column(name)))

    def set_column(chosen: str) -> None:
        new = opening(tab, chosen, name)
        if isinstance(condition, Similar) and isinstance(new, Equals):
            first_row = RowName.numbered(tab.table.row_numbers[0])
            new = Similar(chosen, first_row if name in tab.settled.vector_columns else condition.to)
        edit(
            tab,
            condition,
            lambda c: replace(new, negated=c.negated) if isinstance(new, Equals) else new,
        )

    def set_text(text: str) -> None:
        edit(tab, condition, lambda c: editing.with_text(c, text))

    def set_value(value: str) -> None:
        edit(tab, condition, lambda c: editing.with_value(c, value) if c.values else c)

    operator_width = _operator_width(operator)
    width = 405 + operator_width if is_two_sided else 440
    with st.container(
        horizontal=True,
        wrap=False,
        width=width,
        gap="xxsmall",
        vertical_alignment="center",
        key=f"condition_{i}",
    ):
        if isinstance(condition, Combined):
            st.markdown(literal(shortened(str(condition), 110)))
        else:
            names = [other for other in tab.table.columns if other not in taken]
            link = linked_choice(f"column_{i}", names, name, set_column)
            st.selectbox(f"Column {i + 1}", label_visibility="collapsed", **link)
            operators = editing.operators_for(condition, tab.table.column(name))
            st.selectbox(
                f"Operator {i + 1}",
                label_visibility="collapsed",
                filter_mode=None,
                width=operator_width,
                **linked_choice(f"operator_{i}", operators, operator, set_operator, about=name),
            )
        if isinstance(condition, Bounded):
            for end, label in (("low", "Lower"), ("high", "Upper")):
                if bound := getattr(condition, end):
                    _bound(tab, condition, end, f"{label} bound {i + 1}", f"{end}_{i}", bound)
        elif isinstance(condition, Like | Similar):
            typed = linked(f"text_{i}", editing.typed_text(condition), set_text, (name, operator))
            st.text_input(f"Value {i + 1}", label_visibility="collapsed", **typed)
        elif condition.values:
            is_list = isinstance(condition, OneOf)
            value_box(tab, f"Value {i + 1}", name, condition.values, set_value, is_list=is_list)
        st.button(
            "Remove this condition",
            icon=":material/close:",
            key=f"remove_{i}--{tab.table.columns.index(name)}",
            type="tertiary",
            disabled=len(tab.where) == 1,
            on_click=edit,
            args=(tab, condition, lambda _: None),
        )


def _operator_width(operator: str) -> int:
    if len(operator) > len("not ilike"):
        return 140
    return 115 if len(operator) > 2 else 80


def _bound(
    tab: Tab, condition: Range | Outside, end: str, label: str, key: str, bound: Bound
) -> None:
    """Draw the input for one bound of a range.

    It is a number box or a calendar, or a text box if those couldn't show the bound exactly.
    """
    name = condition.column

    def move(given: object) -> None:
        new = parse_bound(str(given).strip().removesuffix(".0"), bound.is_closed)
        if new and type(new.at) is type(bound.at):
            moved: Any = {end: new}
            edit(
                tab,
                condition,
                lambda c: (
                    replace(c, **moved) if isinstance(c, Range | Outside) and getattr(c, end) else c
                ),
            )
        elif given:
            refusal = f"{quoted(str(given))} is no bound for {quoted(name)}"
            tab.notify(f"{refusal}, so that stays {bound.text}. {BOUND_HELP}")

    at, link = bound.at, partial(linked, key, on_edit=move, form=(name, type(bound.at)))
    if isinstance(at, Decimal) and Decimal(f"{float(at):.15g}") == at and abs(at) < 2**53:
        st.number_input(
            label, step=1.0, format="%.15g", label_visibility="collapsed", **link(float(at))
        )
    elif isinstance(at, datetime) and " " not in bound.text and at.date() >= _CALENDAR[0]:
        st.date_input(
            label,
            min_value=_CALENDAR[0],
            max_value=_CALENDAR[1],
            format="YYYY-MM-DD",
            label_visibility="collapsed",
            **link(at.date()),
        )
    else:
        st.text_input(label, label_visibility="collapsed", **link(bound.text))

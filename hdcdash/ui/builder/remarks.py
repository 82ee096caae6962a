"""What the builder says under the conditions: how a range is read, and values that no row has."""

from contextlib import suppress
from dataclasses import replace
from typing import Literal

import streamlit as st

from hdcdash.predicate import (
    Condition,
    PredicateError,
    Range,
    RowName,
    Similar,
)
from hdcdash.predicate.conditions import Bounded, Outside, range_doubts
from hdcdash.queries.listing import row_in_words
from hdcdash.queries.search import n_with_every_word
from hdcdash.table import Table
from hdcdash.text import counted, listed, quoted, shortened
from hdcdash.ui.builder.conditions import edit
from hdcdash.ui.builder.hints import value_remarks
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import literal
from hdcdash.values.accounts import account, doubts, read_as
from hdcdash.values.notations import Kind
from hdcdash.values.prose import is_sentence
from hdcdash.values.scales import decide, scale_of
from hdcdash.work.cache import cached


def remarks(tab: Tab, i: int, condition: Condition) -> None:
    if isinstance(condition, Bounded):
        _notation(tab, i, condition)
    elif isinstance(condition, Similar):
        _search(tab, condition)
    else:
        for doubt in range_doubts(condition, tab.table.column(condition.column).domain):
            st.warning(literal(doubt), icon=":material/warning:")
        value_remarks(tab, i, condition)


def _search(tab: Tab, similar: Similar) -> None:
    """Draw a caption for a `~` condition: the row it names, or what a plain word search finds."""
    if isinstance(similar.to, RowName):
        number = similar.to.number
        if cells := " · ".join(filter(None, row_in_words(tab.table, tab.where, number))):
            st.caption(literal(f"Row {number:,}: {shortened(cells, 150)}"))
    elif similar.column not in tab.settled.vector_columns and not is_sentence(similar.to):
        with suppress(PredicateError):  # raised while a filter's notation is still to be chosen
            n = cached(n_with_every_word, tab.table, tab.where)
            among = " with these filters" if tab.where.filters else ""
            rows = counted(n, "row") if n else "no row"
            st.caption(
                literal(f"A plain word search for {quoted(similar.to)} finds {rows}{among}.")
            )


def _account(table: Table, name: str, kind: Kind, notation: str) -> str:
    domain = table.column(name).domain
    return account(name, domain, scale_of(domain, kind, notation))


def _notation(tab: Tab, i: int, condition: Range | Outside) -> None:
    name, kind = condition.column, condition.kind
    domain = tab.table.column(name).domain
    notation, decision = condition.notation_in(domain), decide(domain, kind)
    telling = decision.telling

    def choose(chosen: str) -> None:
        edit(
            tab,
            condition,
            lambda c: replace(c, notation=chosen) if isinstance(c, Range | Outside) else c,
        )

    if notation and (said := doubts(name, domain, condition.scale(domain))):
        st.warning(literal(" ".join(said)), icon=":material/warning:")
    with st.container(horizontal=True, vertical_alignment="center", key=f"notation_{i}"):
        if notation:
            text = cached(_account, tab.table, name, kind, notation)
            st.caption(literal(text), width="content")
        else:
            cells = listed([*map(quoted, telling)])
            question = (
                f"{quoted(name)} can be read in several ways, and cells such as {cells} "
                "don't say which. Choose one:"
            )
            st.warning(literal(question), icon=":material/help:")
        for j, other in enumerate(decision.choices):
            if other != notation:
                how = f"with a {other}" if kind == "number" else other
                label = (
                    f"Read it {how} instead"
                    if notation
                    else f"{other.capitalize()}: {read_as(telling[0], kind, other)}"
                )
                style: Literal["tertiary", "secondary"] = "tertiary" if notation else "secondary"
                st.button(
                    literal(label),
                    key=f"notation_{i}_{j}",
                    type=style,
                    on_click=choose,
                    args=(other,),
                )

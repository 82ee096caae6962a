"""What the builder says under the conditions: how a range is read, and values that no row has."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np
import streamlit as st

from hdcdash.predicate import (
    Condition,
    Equals,
    OneOf,
    PredicateError,
    Range,
    RowName,
    Similar,
    passing,
)
from hdcdash.predicate.conditions import Combined, absent, ranges_in
from hdcdash.queries.listing import readable
from hdcdash.queries.search import with_every_word
from hdcdash.text import counted, listed, quoted, shortened
from hdcdash.ui.builder.conditions import edit
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import literal
from hdcdash.values.accounts import account, doubts, read_as
from hdcdash.values.scales import decide
from hdcdash.values.spellings import near_values
from hdcdash.work.cache import remember


def remarks(tab: Tab, i: int, condition: Condition) -> None:
    if isinstance(condition, Range):
        _notation(tab, i, condition)
    elif isinstance(condition, Similar):
        _search(tab, condition)
    elif isinstance(condition, Combined):
        domain = tab.table.column(condition.column).domain
        for each in ranges_in(condition):
            for doubt in doubts(each.column, domain, each.scale(domain)):
                st.warning(literal(doubt), icon=":material/warning:")
    elif isinstance(condition, Equals | OneOf):
        for value in absent(condition, tab.table.column(condition.column).domain)[:1]:
            _did_you_mean(tab, i, condition, value)


def _search(tab: Tab, similar: Similar) -> None:
    """The row that it names, or what a search for its words would find."""
    table = tab.table
    if isinstance(similar.to, RowName):
        for row in np.flatnonzero(table.row_numbers == similar.to.number).tolist():
            cells = " · ".join(filter(None, readable(table, tab.where).row(row)))
            st.caption(
                literal(f"Row {similar.to.number:,}: {shortened(cells, 150)}" if cells else "")
            )
    elif similar.column not in tab.vector_columns:
        search = partial(with_every_word, table.column(similar.column), similar.to)
        found, filters = remember(("words", table.key, similar), search), tab.where.filters
        with suppress(PredicateError):  # while a notation is still to be chosen
            n = int(np.count_nonzero(found & passing(filters, table)))
            among = " with these filters" if filters else ""
            rows = counted(n, "row") if n else "no row"
            st.caption(
                literal(f"A plain word search for {quoted(similar.to)} finds {rows}{among}.")
            )


def _notation(tab: Tab, i: int, condition: Range) -> None:
    name, kind = condition.column, condition.kind
    domain = tab.table.column(name).domain
    notation, decision = condition.notation_in(domain), decide(domain, kind)
    telling = decision.telling

    def choose(chosen: str) -> None:
        edit(tab, condition, lambda c: replace(c, notation=chosen) if isinstance(c, Range) else c)

    if notation and (said := doubts(name, domain, condition.scale(domain))):
        st.warning(literal(" ".join(said)), icon=":material/warning:")
    with st.container(horizontal=True, vertical_alignment="center", key=f"notation_{i}"):
        if notation:
            key = ("notation", tab.table.key, name, notation)
            st.caption(
                literal(remember(key, lambda: account(name, domain, condition.scale(domain)))),
                width="content",
            )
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


def _did_you_mean(tab: Tab, i: int, condition: Equals | OneOf, value: str) -> None:
    name = condition.column
    search = partial(near_values, value, tab.table.column(name))

    def swapped(meant: str, c: Condition) -> Condition:
        if isinstance(c, OneOf):
            return replace(
                c, values=tuple(dict.fromkeys(meant if v == value else v for v in c.values))
            )
        return replace(c, value=meant) if isinstance(c, Equals) else c

    near = remember(("near values", tab.table.key, name, value), search)
    with st.container(horizontal=True, vertical_alignment="center"):
        lack = f"No row has {quoted(value)} in {quoted(name)}."
        st.caption(literal(f"{lack} Did you mean" if near else lack), width="content")
        for j, meant in enumerate(near):
            st.button(
                literal(f"{quoted(meant)}?"),
                key=f"meant_{i}_{j}",
                on_click=edit,
                args=(tab, condition, partial(swapped, meant)),
            )
        if isinstance(condition, Equals) and value and not (condition.negated or tab.where.similar):
            st.button(
                "Search for it by meaning",
                key=f"by_meaning_{i}",
                type="tertiary",
                on_click=edit,
                args=(tab, condition, lambda _: Similar(name, value)),
            )

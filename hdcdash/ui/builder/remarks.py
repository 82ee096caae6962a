"""What the builder says under the conditions: how a range is read, and values that no row has."""

from dataclasses import replace
from functools import partial
from typing import Literal

import streamlit as st

from hdcdash.predicate import Condition, Equals, OneOf, Range
from hdcdash.predicate.conditions import absent
from hdcdash.text import listed, quoted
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
    else:
        for value in absent(condition, tab.table.column(condition.column).domain)[:1]:
            _did_you_mean(tab, i, condition, value)


def _notation(tab: Tab, i: int, condition: Range) -> None:
    name, kind = condition.column, condition.kind
    domain = tab.table.column(name).domain
    notation, decision = condition.notation_in(domain), decide(domain, kind)
    telling = decision.telling

    def choose(chosen: str) -> None:
        edit(tab, name, lambda c: replace(c, notation=chosen) if isinstance(c, Range) else c)

    if notation:
        key = ("doubts", tab.table.key, name, notation)
        if said := remember(key, lambda: [*doubts(name, domain, condition.scale(domain))]):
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
                args=(tab, name, partial(swapped, meant)),
            )

"""The predicate builder: conditions as widgets, and the same predicate as text."""

from functools import partial

import numpy as np
import streamlit as st

from hdcdash.predicate import Predicate, PredicateError
from hdcdash.predicate.conditions import check
from hdcdash.queries.listing import readable
from hdcdash.queries.near_miss import near_miss_of
from hdcdash.queries.workloads import from_random_row
from hdcdash.ui.builder.conditions import condition_row, is_open_to_doubt, opening
from hdcdash.ui.builder.hints import MadeUp, truth_hints
from hdcdash.ui.builder.ranges import ranges_are_read
from hdcdash.ui.builder.remarks import remarks
from hdcdash.ui.builder.truth import truth_box, truth_choice
from hdcdash.ui.session.mirrors import linked
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import literal

_MOST_WIDGETS = 30


def builder(tab: Tab, *, may_fold: bool = False, has_truth: bool = False) -> bool:
    """Can the predicate be answered? Not while its text is refused, or a notation is in doubt."""
    conditions = tab.where.conditions
    is_read = ranges_are_read(tab)
    is_answerable = is_read and not any(is_open_to_doubt(tab, each) for each in conditions)
    with st.container(border=not may_fold, key="builder", gap="xsmall"):
        if not may_fold:
            _conditions(tab)
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            _as_text(tab)
            if has_truth and tab.where.similar:
                truth_box(tab)
            _generators(tab, is_answerable)
            if has_truth:
                truth_choice(tab)
            if may_fold:
                show = partial(setattr, tab, "shows_conditions")
                st.toggle("Builder", **linked("unfold", tab.shows_conditions, show))
        if may_fold and tab.shows_conditions:
            _conditions(tab)
        if has_truth and not tab.where.similar:
            truth_box(tab)
        for _, fault in filter(None, (tab.bad_text, tab.bad_truth)):
            st.error(literal(fault), icon=":material/error:")
        for i, condition in enumerate(conditions if is_read and not tab.bad_text else ()):
            remarks(tab, i, condition)
        if has_truth and not tab.bad_truth:
            truth_hints(tab)
    return is_answerable and not (tab.bad_text or tab.bad_truth)


def _conditions(tab: Tab) -> None:
    conditions = tab.where.conditions
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        for i, condition in enumerate(conditions[:_MOST_WIDGETS]):
            condition_row(tab, i, condition)
        is_full = not _free_columns(tab)
        st.button(
            "Add", key="add", icon=":material/add:", disabled=is_full, on_click=_add, args=(tab,)
        )
    if len(conditions) > _MOST_WIDGETS:
        st.caption(f"Edit the other {len(conditions) - _MOST_WIDGETS} conditions as text.")


def _free_columns(tab: Tab) -> list[str]:
    taken = {*tab.where.columns, *(tab.vector_columns if tab.takes_vectors else ())}
    return [name for name in tab.table.columns if name not in taken]


def _add(tab: Tab) -> None:
    if free := _free_columns(tab):
        tab.change(where=Predicate((*tab.where.conditions, opening(tab, free[0]))))


def _as_text(tab: Tab) -> None:
    def parse(text: str) -> None:
        try:
            where = Predicate.parse(text).resolve(tab.table.columns)
            for condition in where.conditions:
                check(condition, tab.table.column(condition.column))
            tab.visitor.state(MadeUp).where = None
            tab.change(where=where)
        except PredicateError as error:
            tab.bad_text = (text, str(error))

    text = tab.bad_text[0] if tab.bad_text else str(tab.where)
    link = linked("predicate", text, parse, form="\n" in text)
    if "\n" in text:  # which a one-line box would drop from a value
        st.text_area("Predicate as text", label_visibility="collapsed", **link)
    else:
        st.text_input(
            "Predicate as text", label_visibility="collapsed", icon=":material/edit:", **link
        )


def _generators(tab: Tab, is_answerable: bool) -> None:
    """A random row gives as many conditions as the predicate has now."""
    if tab.where.similar:
        return
    rng = np.random.default_rng()

    def show(where: Predicate) -> None:
        tab.visitor.state(MadeUp).where = where
        tab.change(where=where)

    def from_a_row() -> None:
        table = readable(tab.table, tab.where)
        show(from_random_row(table, min(len(tab.where), table.n_columns), 0, rng))

    st.button(
        "Zero-match near miss",
        key="near_miss",
        icon=":material/block:",
        disabled=not is_answerable,
        on_click=lambda: show(
            near_miss_of(
                tab.where, tab.table.without_lists if tab.takes_vectors else tab.table, rng
            )
        ),
    )
    st.button(
        "From a random row",
        key="random_row",
        icon=":material/casino:",
        on_click=from_a_row,
    )

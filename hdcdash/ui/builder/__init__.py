"""The predicate builder: conditions as widgets, and the same predicate as text."""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from hdcdash.predicate import Predicate, PredicateError
from hdcdash.queries import editing
from hdcdash.queries.near_miss import near_miss_of
from hdcdash.ui.builder.conditions import condition_row, is_open_to_doubt, opening
from hdcdash.ui.builder.hints import truth_hints
from hdcdash.ui.builder.ranges import ranges_are_read
from hdcdash.ui.builder.remarks import remarks
from hdcdash.ui.builder.truth import truth_box, truth_choice
from hdcdash.ui.session.mirrors import linked
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import Place, literal

_MOST_WIDGETS = 30
_NO_NEAR_MISS = (
    "This table has no real near miss: every combination of its values that was tried matches some "
    "row. So this predicate has a made-up value."
)


@dataclass
class _Folding:
    is_open: bool = False  # whether the conditions' widgets show, on a page that folds them away


def builder(tab: Tab, *, may_fold: bool = False, has_truth: bool = False) -> bool:
    """Draw the builder, and return whether the predicate can be answered.

    It can't while the typed predicate or truth is refused, a column is still being read for a
    range, or a column's notation is in doubt.
    """
    conditions = tab.where.conditions
    is_read = ranges_are_read(tab)
    is_answerable = is_read and not any(is_open_to_doubt(tab, each) for each in conditions)
    with st.container(border=not may_fold, key="builder", gap="xsmall"):
        if not may_fold:
            with _conditions(tab):  # on the conditions' line, to leave room for the typed predicate
                _generators(tab, is_answerable)
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            _as_text(tab)
            if may_fold:
                _generators(tab, is_answerable)
            if has_truth:
                truth_choice(tab)
            if may_fold:
                show = partial(setattr, tab.state(_Folding), "is_open")
                st.toggle("Builder", **linked("unfold", tab.state(_Folding).is_open, show))
        if may_fold and tab.state(_Folding).is_open:
            _conditions(tab)
        if has_truth:
            truth_box(tab)
        for _, fault in filter(None, (tab.view.bad_text, tab.view.bad_truth)):
            st.error(literal(fault), icon=":material/error:")
        for i, condition in enumerate(conditions if is_read and not tab.view.bad_text else ()):
            remarks(tab, i, condition)
        if has_truth and not tab.view.bad_truth:
            truth_hints(tab)
    return is_answerable and not (tab.view.bad_text or tab.view.bad_truth)


def _conditions(tab: Tab) -> Place:
    """Draw each condition's widgets, and return the line that they are on."""
    conditions = tab.where.conditions
    with (line := st.container(horizontal=True, vertical_alignment="center", gap="xsmall")):
        for i, condition in enumerate(conditions[:_MOST_WIDGETS]):
            condition_row(tab, i, condition)
        is_full = not _free_columns(tab)
        st.button(
            "Add", key="add", icon=":material/add:", disabled=is_full, on_click=_add, args=(tab,)
        )
    if len(conditions) > _MOST_WIDGETS:
        st.caption(f"Edit the other {len(conditions) - _MOST_WIDGETS} conditions as text.")
    return line


def _free_columns(tab: Tab) -> list[str]:
    taken = {*tab.where.columns, *tab.settled.vectors_in_table}
    return [name for name in tab.table.columns if name not in taken]


def _add(tab: Tab) -> None:
    if free := _free_columns(tab):
        tab.change(where=Predicate((*tab.where.conditions, opening(tab, free[0]))))


def _as_text(tab: Tab) -> None:
    def parse(text: str) -> None:
        try:
            tab.change(where=tab.settled.checked(Predicate.parse(text)))
            tab.view.made_up = None
        except PredicateError as error:
            tab.view.bad_text = (text, str(error))

    text = tab.view.bad_text[0] if tab.view.bad_text else str(tab.where)
    link = linked("predicate", text, parse, form="\n" in text)
    if "\n" in text:  # a one-line box would drop the line break from a value
        st.text_area("Predicate as text", label_visibility="collapsed", **link)
    else:
        st.text_input(
            "Predicate as text", label_visibility="collapsed", icon=":material/edit:", **link
        )


def _generators(tab: Tab, is_answerable: bool) -> None:
    """Draw the buttons that make up a predicate: a near miss, or one from a random row.

    A random row gives as many conditions as the predicate has now.
    """
    if tab.where.similar:
        return

    def show(where: Predicate) -> None:
        tab.change(where=where)
        tab.view.made_up = where

    def from_a_row() -> None:
        show(editing.like_a_random_row(tab.where, tab.table))

    def near_miss() -> None:
        found = near_miss_of(tab.where, tab.settled.text_table)
        show(found.where)
        if not found.is_real:
            tab.notify(_NO_NEAR_MISS)

    st.button(
        "Zero-match near miss",
        key="near_miss",
        icon=":material/block:",
        disabled=not is_answerable,
        on_click=near_miss,
    )
    st.button(
        "From a random row",
        key="random_row",
        icon=":material/casino:",
        on_click=from_a_row,
    )

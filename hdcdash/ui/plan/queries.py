"""The file of queries on Plan: where it comes from, its columns, and the promise that is wanted."""

from dataclasses import replace

import streamlit as st

from hdcdash.calibration.columns import Columns, shared_columns
from hdcdash.calibration.pasting import pasted_file
from hdcdash.lesson.examples import HELP_DESK
from hdcdash.table import Table
from hdcdash.text import counted, shortened
from hdcdash.ui.calibrating import Queries, meaning_column
from hdcdash.ui.session.asking import queries_key
from hdcdash.ui.session.mirrors import linked, linked_choice, linked_choices
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.sidebar import open_example
from hdcdash.ui.tables.files import File
from hdcdash.ui.tables.preview import failure_panel, reading_panel
from hdcdash.ui.tables.uploading import file_box, has_been_read, read_file
from hdcdash.ui.widgets import literal
from hdcdash.work.cache import cached

_CONFIDENCES = {share: f"{share:.0%}" for share in (0.8, 0.9, 0.95, 0.99)}
_BY_MARKS = ""  # the choice of no answer column. A real column's name is never empty


def await_queries(tab: Tab) -> None:
    has_been_read(tab, key := queries_key(tab.table_key))
    failure_panel(tab, key)


def invitation(tab: Tab) -> None:
    st.markdown(
        "Upload the table to search in the sidebar, and here **a sample of real queries**: about "
        "300, with some that the table can't answer. You get one τ, and a promise of how few "
        "queries will get a wrong answer.\n\n"
        "If a column holds each query's right answer, leave it empty where the table has none. "
        "Without one, you mark some answers yourself."
    )
    st.button(
        "Try it on a library's help desk",
        key="help_desk",
        type="primary",
        icon=":material/play_arrow:",
        on_click=open_example,
        args=(tab, HELP_DESK),
    )
    _sources(tab)


def file_panel(tab: Tab, queries: Queries) -> None:
    """Draw a popover that shows how the queries were read, and takes other queries."""
    label = f"Queries: {literal(shortened(queries.name, 24))}"
    if queries.table.notes:
        label += f" ({counted(len(queries.table.notes), 'note')})"
    with st.popover(label, icon=":material/upload_file:"):
        _sources(tab)
        reading_panel(tab, queries.table, queries_key(tab.table_key))


def controls(tab: Tab, queries: Table, columns: Columns) -> None:
    meaning, key = meaning_column(tab), (queries.columns, meaning_column(tab))
    ours, theirs = tab.table.columns, queries.columns  # so that no callback holds a table

    def change(**changes: object) -> None:
        chosen = replace(tab.asking.columns.get(key, columns), **changes)  # type: ignore[arg-type]
        tab.ask(columns=tab.asking.columns | {key: chosen})

    def choose_answer(name: str) -> None:
        held = name if name in ours else (columns.answer or ours)[0]
        change(answer=(held, name) if name else None)

    searched, asked, given, held, filtered, wrong, sure = st.columns([5, 5, 5, 5, 5, 4.4, 4])
    searched.selectbox(
        "Search in", **linked_choice("meaning", ours, meaning, tab.search_by_meaning)
    )
    link = linked_choice("query", theirs, columns.query, lambda name: change(query=name))
    asked.selectbox("For each query's", **link)
    labels = {name: name for name in theirs} | {_BY_MARKS: "None: I'll mark"}
    link = linked_choice("answer", labels, (columns.answer or ("", ""))[1], choose_answer)
    given.selectbox("Its right answer", **link)
    if answer := columns.answer:
        link = linked_choice("held", ours, answer[0], lambda name: change(answer=(name, answer[1])))
        held.selectbox("Is the table's", **link)
    else:
        number = linked("n_to_mark", tab.asking.n_to_mark, lambda n: tab.ask(n_to_mark=n))
        held.number_input("Random queries", 1, step=100, **number)
    shared = cached(shared_columns, tab.table, meaning, queries)
    names = [x for x in shared if x in columns.filters or x not in (columns.query, *(answer or ()))]
    filtered.multiselect(
        "Filters",
        placeholder="None",
        help="Columns of both tables, such as a tenant, in which a row must equal the query.",
        **linked_choices("filters", names, [*columns.filters], lambda x: change(filters=tuple(x))),
    )
    percent = round(100 * tab.asking.wrong, 1)
    number = linked("wrong", percent, lambda x: tab.ask(wrong=round(x / 100, 3), typed=None))
    wrong.number_input("Wrong in 100", 0.1, 50.0, step=1.0, format="%.1f", **number)
    link = linked_choice(
        "confidence", _CONFIDENCES, tab.asking.confidence, lambda x: tab.ask(confidence=x)
    )
    sure.selectbox("Confidence", **link)


def _sources(tab: Tab) -> None:
    key, columns = queries_key(tab.table_key), tab.table.columns

    def paste(text: str) -> None:
        if text.strip():
            read_file(tab, key, File("pasted queries", pasted_file(text, columns)))

    uploading, pasting = st.columns(2)
    with uploading, st.container(key="queries_box"):
        for file in file_box("queries", "Upload queries, in any format that a table can have"):
            read_file(tab, key, file)
            st.rerun()
    pasting.text_area("Or paste them, one on each line", **linked("pasted", "", paste))

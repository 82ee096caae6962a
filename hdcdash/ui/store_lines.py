"""The few lines that put a table in a store and search it, and the two files that they read."""

import io
from collections.abc import Mapping
from functools import partial

import pyarrow as pa
import pyarrow.parquet as pq
import streamlit as st

from hdcdash.embeddings.hrr.recipe import Recipe
from hdcdash.queries.listing import unused_name
from hdcdash.table import ListColumn, Table
from hdcdash.ui.downloading import download
from hdcdash.ui.session.mirrors import linked_choice
from hdcdash.ui.session.tab import Tab
from hdcdash.work.cache import remember

_LONGEST = 200  # characters of a predicate in the lines. The recipe holds it too


def store_lines(
    recipe: Recipe, opening: Mapping[str, object], search: Mapping[str, object]
) -> None:
    """`opening` and `search` are the keywords of those two calls."""

    def keywords(given: Mapping[str, object]) -> str:
        return "".join(f", {name}={value!r}" for name, value in given.items() if value is not None)

    where = repr(recipe.where) if len(recipe.where or "") <= _LONGEST else "recipe.where"
    lines = (
        'import hdcdash  # in its folder: pip install ".[postgres]"\n'
        "recipe = hdcdash.Recipe.load('recipe.json')\n"
        "place = 'store'  # a folder, or 'postgresql://…'\n"
        f"store = hdcdash.open_store(place, recipe{keywords(opening)})\n"
        "store.add('rows.parquet')\n"
        f"found = store.search({where}{keywords(search)})"
    )
    st.code(lines, "python", wrap_lines=True)


def rows_button(tab: Tab) -> str:
    """With the choice of key, which it returns: a column of the source, or the row's number."""
    table, source, place = tab.table, tab.source, st.container(width="content")
    key = _chosen_key(tab)
    with place:
        download("rows.parquet", "rows.parquet", lambda: _rows_file(table, source, key))
    return key


def _rows_file(table: Table, source: Table, key: str) -> bytes:
    columns = {
        name: column.lists
        if isinstance(column, ListColumn)
        else pa.array(column.values, pa.large_string()).take(column.codes)
        for name, column in zip(table.columns, table.cells, strict=True)
    }
    if key not in source.columns:
        columns[key] = table.row_numbers.astype(str)
    elif key not in columns:
        rows = source.row_numbers.searchsorted(table.row_numbers)
        columns[key] = source.column(key).texts(rows)
    pq.write_table(pa.table(columns), buffer := io.BytesIO())
    return buffer.getvalue()


def _chosen_key(tab: Tab) -> str:
    source, number = tab.source, unused_name("row", tab.source.columns)
    unique = remember(("keys", source.key), partial(_unique_columns, source))
    keys = {name: f"Key: {name}" for name in unique if name not in tab.vector_columns}
    keys[number] = "Key: the row's number"
    usual = source.columns[0] if source.columns[0] in keys else number
    key = tab.key if tab.key and tab.key in keys else usual
    link = linked_choice("key", keys, key, partial(setattr, tab, "key"))
    st.selectbox("Key", label_visibility="collapsed", width=250, **link)
    return key


def _unique_columns(table: Table) -> list[str]:
    domains = table.without_lists.domains.items()
    return [name for name, d in domains if len(d.values) == table.n_rows and not d.count("")]

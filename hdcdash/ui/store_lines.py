"""The few lines that put a table in a store and search it, and the two files that they read."""

import io
from collections.abc import Mapping

import pyarrow as pa
import pyarrow.parquet as pq
import streamlit as st

from hdcdash.embeddings.hrr.recipe import Recipe
from hdcdash.queries.listing import unused_name
from hdcdash.table import ListColumn, Table
from hdcdash.ui.downloading import download

_LONGEST = 200  # characters of a predicate in the lines. The recipe holds it too


def row_key(source: Table) -> str:
    """The name under which the rows' numbers are the key."""
    return unused_name("row", source.columns)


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


def rows_button(table: Table, source: Table, key: str) -> None:
    """The key is one of the source's columns, or else the row's number."""
    download("rows.parquet", "rows.parquet", lambda: rows_file(table, source, key))


def rows_file(table: Table, source: Table, key: str) -> bytes:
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

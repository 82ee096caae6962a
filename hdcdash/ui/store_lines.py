"""The few lines that put a table in a store and search it, and the two files that they read."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from hdcdash.embeddings.recipe import Recipe
from hdcdash.embeddings.storage import Storage
from hdcdash.indexing.lines import opening_lines
from hdcdash.indexing.rows import key_choices, rows_parquet
from hdcdash.table import Table
from hdcdash.ui.downloading import download
from hdcdash.ui.session.mirrors import linked_choice
from hdcdash.ui.session.tab import Tab
from hdcdash.work.cache import cached


def store_lines(opening: Mapping[str, object], ending: str) -> None:
    """Show the Python code that opens a store and uses it.

    `opening` has the keywords of `open_store`, and `ending` the lines that use the store.
    """
    st.code(opening_lines(opening) + ending, "python", wrap_lines=True)


def recipe_button(recipe: Recipe, storage: Storage = "float32", **look: Any) -> None:
    content = partial(recipe.to_json, storage)
    download("recipe.json", "recipe.json", content, (recipe, storage), **look)


def rows_button(tab: Tab, table: Table) -> str:
    """Draw the button that downloads rows.parquet and the choice of key, and return the key.

    The key is the name of a column of the whole table, or of a new column of row numbers.
    """
    whole, place = tab.settled.origin.with_vectors, st.container(width="content")
    *columns, number = cached(key_choices, whole)
    labels = {name: f"Key: {name}" for name in columns} | {number: "Key: the row's number"}
    key = tab.settings.key or whole.columns[0]
    if key not in labels:
        key = number
    link = linked_choice("key", labels, key, lambda chosen: tab.change(key=chosen))
    st.selectbox("Key", label_visibility="collapsed", width=250, **link)
    with place:
        content = partial(rows_parquet, table, whole, key)
        download("rows.parquet", "rows.parquet", content, (table, whole, key))
    return key

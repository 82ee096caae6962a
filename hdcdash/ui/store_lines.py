"""The few lines that put a table in a store and search it, and the two files that they read."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from hdcdash.embeddings.recipe import Recipe
from hdcdash.embeddings.storage import Storage
from hdcdash.indexing.rows import key_choices, rows_parquet
from hdcdash.queries.answer import Cut
from hdcdash.table import Table
from hdcdash.ui.downloading import download
from hdcdash.ui.session.mirrors import linked_choice
from hdcdash.ui.session.tab import Tab
from hdcdash.work.cache import cached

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


def search_keywords(cut: Cut) -> dict[str, object]:
    """The keywords with which a store's search makes this cut."""
    return {"k": cut.k} if cut.k else {"tau": cut.threshold.argument}


def recipe_button(recipe: Recipe, storage: Storage = "float32", **look: Any) -> None:
    content = partial(recipe.to_json, storage)
    download("recipe.json", "recipe.json", content, (recipe, storage), **look)


def rows_button(tab: Tab, table: Table) -> str:
    """With the choice of key, which it returns: a column of the whole table, or a number."""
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

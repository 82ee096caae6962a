"""A box that searches all of a column's values on the server.

Streamlit's own select box would have to hold every value.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import streamlit as st

from hdcdash.queries.search import search, told_apart
from hdcdash.table import Domain
from hdcdash.text import clean, counted, quoted, shortened, shown
from hdcdash.ui.session.tab import Tab

_MOST_HITS = 40
_HTML = (
    '<input role="combobox" aria-controls="list" autocomplete="off">'
    '<ul id="list" role="listbox" popover="manual"></ul>'
)
_CSS, _JS = (Path(__file__).with_suffix(kind).read_text("utf-8") for kind in (".css", ".js"))

Item = dict[str, Any]


@st.fragment
def value_box(
    tab: Tab,
    label: str,
    name: str,
    chosen: Sequence[str],
    on_pick: Callable[[str], object],
    *,
    is_list: bool,
) -> None:
    """Draw the box for choosing a value of the column `name`.

    A search reruns only this box. Picking a value reruns the whole page.
    """
    table = tab.table
    if name not in table.columns:
        st.rerun()
    domain = table.column(name).domain
    # A pick is a position among the values, so it mustn't outlive the table.
    key = f"value--{table.key[:12]}-{table.columns.index(name)}"
    term = str(st.session_state.get(key, {}).get("term") or "")
    text = ", ".join(shortened(shown(value)) for value in chosen)
    data = {
        "label": label,
        "shown": text if is_list else f"{text}  ({domain.count(chosen[0]):,})",
        "hint": f"Search {counted(len(domain.values), 'value')}",
        "isList": is_list,
        "term": term,
        "common": _items(domain, "", chosen, pinned=chosen if is_list else ()),
        "hits": _items(domain, term, chosen) if term else [],
    }
    box = st.components.v2.component("value_box", html=_HTML, css=_CSS, js=_JS)
    result = box(key=key, data=data, on_term_change=_nothing, on_pick_change=_nothing)
    if pick := result.get("pick"):
        if "code" in pick:
            on_pick(domain.values[pick["code"]])
        else:
            hits = search(domain, pick["term"], 1) if "term" in pick else []
            on_pick(hits[0] if hits else clean(pick.get("term", pick.get("text"))))
        st.rerun()


def _items(
    domain: Domain, term: str, chosen: Sequence[str], pinned: Sequence[str] = ()
) -> list[Item]:
    """The box's list for a search term: values that rows have, then an offer to use the term."""
    hits = search(domain, term, _MOST_HITS + 1)
    values = list(dict.fromkeys([*pinned, *hits[:_MOST_HITS]]))
    items: list[Item] = [
        {
            "label": label,
            "note": counted(domain.count(value), "row"),
            "isChosen": value in chosen,
            "pick": {"code": domain.code_of[value]} if value in domain.code_of else {"text": value},
        }
        for value, label in zip(values, told_apart(values, term), strict=True)
    ]
    if clean(term) and clean(term) not in domain.code_of:
        items.append(
            {"label": f"Use {quoted(term)}", "note": "no row has it", "pick": {"text": term}}
        )
    if len(hits) > _MOST_HITS:
        items.append({"label": "There are more. Type to narrow the list.", "note": ""})
    return items


def _nothing() -> None:
    """An empty callback, since Streamlit reports only those events that have one."""

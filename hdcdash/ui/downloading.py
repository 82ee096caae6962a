"""A download of what the page shows.

Streamlit's own button fetches the file that it was drawn with, though the click that leaves a text
box has just changed the predicate. So ours only asks, and the run that follows sends the file.
"""

import secrets
from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

from hdcdash.ui.session.tab import Tab, current_tab

_SCRIPT = Path(__file__).with_suffix(".js").read_text("utf-8")


def download(label: str, name: str, content: Callable[[], bytes], **look: Any) -> None:
    """A page has one button for each file name."""
    tab = current_tab()
    key, icon = f"download_{name}", ":material/download:"
    st.button(label, key=key, icon=icon, on_click=_ask, args=(tab, name), **look)
    if ticket := tab.downloads.get(name):
        with st.container(key=f"sending_{ticket}"):
            # The script finds it by its own key: the container may still hold a stale button.
            key = f"file_{ticket}"
            st.download_button("Send", content(), name, key=key, on_click=_done, args=(tab, name))
            script = _SCRIPT.replace("TICKET", ticket)
            st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)
        tab.downloads_drawn.add(name)


def _ask(tab: Tab, name: str) -> None:
    tab.downloads[name] = secrets.token_hex(4)


def _done(tab: Tab, name: str) -> None:
    tab.downloads.pop(name, None)

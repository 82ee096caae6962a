"""A download of what the page shows.

Streamlit's own button fetches the file that it was drawn with, though the click that leaves a text
box has just changed the predicate. So our button only asks for the file, and the run that follows
sends it.
"""

import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import streamlit as st

from hdcdash.ui.session import mirrors
from hdcdash.ui.session.tab import Tab, current_tab
from hdcdash.work.cache import key_of

_SCRIPT = Path(__file__).with_suffix(".js").read_text("utf-8")


_CHANGED = (
    "Nothing was downloaded, since what this tab showed has been changed or removed elsewhere. The "
    "page is now up to date: if it shows what you want, click again."
)
_EDITED = "Nothing was downloaded, since after your last edit the page has no such file."


class _Ticket(NamedTuple):
    """A click on a download's button, and what the page showed when the button was drawn."""

    id: str
    shown: int  # a hash of what the file is made from, so that no table is kept in memory
    n_edits: int


class Order(NamedTuple):
    """A file to send now."""

    id: str  # lets the browser save the file only once, however many runs send it
    done: Callable[[], None]  # the function to call once the browser has the file


@dataclass
class _Downloads:
    asked: dict[str, _Ticket] = field(default_factory=dict)  # the clicks, by file name
    drawn: set[str] = field(default_factory=set)  # the names of the files that this run sent
    sent: set[str] = field(default_factory=set)  # the files that any run has sent since the click


def download(label: str, name: str, content: Callable[[], bytes], of: object, **look: Any) -> None:
    """Draw a button that downloads a file. A page has one button for each file name.

    `of` is what the file is made from, in any form that `key_of` takes. If that has changed since
    the button was drawn, and not by an edit in this tab, the download is refused.
    """
    icon = ":material/download:"
    st.button(label, key=f"download_{name}", icon=icon, on_click=asking(name, of), **look)
    with sending(name, of) as order:
        if order:
            # The script finds this button by its key, as the container may still hold a stale one.
            st.download_button("Send", content(), name, key=f"file_{order.id}", on_click=order.done)
            script = _SCRIPT.replace("TICKET", order.id)
            st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)


def asking(name: str, of: object) -> Callable[[], None]:
    """The callback with which a button asks for the file of this name, as the page now shows it."""
    return partial(_ask, current_tab(), name, hash(key_of(of)), mirrors.n_edits())


@contextmanager
def sending(name: str, of: object) -> Iterator[Order | None]:
    """Open a hidden container from which to send a file that was asked for, and yield its order.

    It yields None if there is no file to send.
    """
    tab = current_tab()
    state = tab.state(_Downloads)
    ticket = state.asked.get(name)
    if not ticket or (ticket.shown != hash(key_of(of)) and ticket.n_edits == mirrors.n_edits()):
        yield None  # if the file was asked for, `end_page` says why it isn't sent
        return
    with st.container(key=f"sending_{ticket.id}"):
        yield Order(ticket.id, partial(_done, tab, name))
    state.drawn.add(name)
    state.sent.add(name)


def begin_page(tab: Tab, *, is_another: bool) -> None:
    tab.state(_Downloads).drawn.clear()
    if is_another:
        tab.state(_Downloads).asked.clear()


def has_unsent(tab: Tab) -> bool:
    state = tab.state(_Downloads)
    return bool(state.asked.keys() - state.sent)


def end_page(tab: Tab) -> None:
    """Refuse the files that were asked for and that the fully drawn page didn't send."""
    state = tab.state(_Downloads)
    for name in state.asked.keys() - state.drawn:
        ticket = state.asked.pop(name)
        if name not in state.sent:
            tab.notify(_CHANGED if ticket.n_edits == mirrors.n_edits() else _EDITED)
            st.toast("Nothing was downloaded. The top of the page says why.")


def _ask(tab: Tab, name: str, shown: int, n_edits: int) -> None:
    tab.state(_Downloads).sent.discard(name)
    tab.state(_Downloads).asked[name] = _Ticket(secrets.token_hex(4), shown, n_edits)


def _done(tab: Tab, name: str) -> None:
    tab.state(_Downloads).asked.pop(name, None)

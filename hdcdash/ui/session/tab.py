"""One browser tab. Widgets and the URL only mirror it, so it carries across pages.

Its settings are kept on its table's `Desk`, and all else a page needs is in that page's `state`.
"""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar, cast

import streamlit as st

from hdcdash.embeddings.registry import MEANING_METHOD
from hdcdash.evaluation.truth import subject
from hdcdash.predicate import Predicate
from hdcdash.queries.question import Question
from hdcdash.reading.samples import SERVED, Sample, ServedTable, opening_table, shared_tables
from hdcdash.study.source import Source
from hdcdash.table import Table
from hdcdash.thresholds.marks import MarkBook
from hdcdash.thresholds.threshold import Threshold
from hdcdash.ui.session import cookie, mirrors
from hdcdash.ui.session.asking import Asking
from hdcdash.ui.session.desk import View
from hdcdash.ui.session.server import VISITORS
from hdcdash.ui.session.settings import Settings
from hdcdash.ui.session.settling import Origin, Settled
from hdcdash.ui.session.visitors import MOST_UPLOADS, Visitor
from hdcdash.ui.tables.files import Upload
from hdcdash.work.cache import LIFETIME, cached

T = TypeVar("T")
Params = dict[str, list[str]]

EXPIRED = (
    "Your upload, running work and results have expired. The server keeps them for "
    f"{LIFETIME // 3600} hours after your last visit, unless it restarts. Upload the file again to "
    "go on."
)
_PUSHED_OUT = (
    f"The file that this tab showed is gone, since a browser keeps {MOST_UPLOADS} uploads. Upload "
    "it again to go on."
)


class Address(NamedTuple):
    """The URL as the tab last left it."""

    page: str | None
    params: Params
    meaning: Params  # the settings that the URL stands for, written out in full
    offered: Params | None = None  # the parameters of the links to other pages, when last drawn
    arrival: Params | None = None  # the settings that this page showed for a URL with no parameters


@dataclass(eq=False)
class Tab:
    visitor: Visitor
    table_key: str = field(default_factory=opening_table)
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    page: str | None = None
    address: Address | None = None
    # Messages shown at the top of the page, until the next edit.
    notices: list[str] = field(default_factory=list)
    _pages: dict[object, Any] = field(default_factory=dict)
    _forget_widgets: Callable[[], None] = field(default_factory=mirrors.forgetter)

    # Reading. None of this changes anything.

    @property
    def view(self) -> View:
        """What this tab has chosen and typed on its table.

        If the table has gone, this is a stand-in that keeps no edit, until `catch_up` is called.
        """
        desk = self.visitor.desks.get(self.table_key)
        return (desk and desk.views.get(self)) or View(Settings())

    @property
    def has_its_table(self) -> bool:
        """Whether the tab's table is still there: an upload can be removed, or make room."""
        desk = self.visitor.desks.get(self.table_key)
        return bool(desk and self in desk.views)

    @property
    def settled(self) -> Settled:
        view = self.view
        if upload := self.visitor.uploads.get(view.chosen.table):
            return view.settled(upload.origin)
        return view.settled(sample_origin(view.chosen.table))

    @property
    def settings(self) -> Settings:
        return self.settled.settings

    @property
    def table(self) -> Table:
        return self.settled.table

    @property
    def text_table(self) -> Table:
        return self.settled.text_table

    @property
    def where(self) -> Predicate:
        return self.settled.where

    @property
    def question(self) -> Question:
        return self.settled.question

    @property
    def upload(self) -> Upload | None:
        """The table's upload, if it is one."""
        return self.visitor.uploads.get(self.view.chosen.table)

    @property
    def has_own_table(self) -> bool:
        """Is the table a user's own: an upload, or one that was named when the server started?"""
        return bool(self.upload) or self.view.chosen.table in SERVED

    @property
    def marks(self) -> MarkBook:
        """The visitor's marks for this search, which all their tabs share."""
        desk = self.visitor.desks.get(self.table_key)
        return desk.marks.get(self._search, MarkBook()) if desk else MarkBook()

    @property
    def asking(self) -> Asking:
        """The visitor's choices for this table's queries, which all their tabs share."""
        desk = self.visitor.desks.get(self.table_key)
        return desk.asking if desk else Asking()

    @property
    def _search(self) -> tuple[str, object]:
        return self.settled.origin.table.key, subject(self.where)

    def state(self, kind: Callable[[], T]) -> T:
        """What a page keeps for this tab alone."""
        if kind not in self._pages:
            self._pages[kind] = kind()
        return cast(T, self._pages[kind])

    # Editing.

    def change(self, **changes: Any) -> None:
        view, shown = self.view, self.settings
        # Conditions that don't fit the columns stay chosen, until the predicate is edited.
        chosen = view.chosen
        if "where" in changes or not self.settled.remarks:
            chosen = replace(chosen, where=shown.where)
        view.chosen = chosen.changed(**changes)
        view.bad_text, view.bad_truth, self.notices = None, None, []

    def set_tau(self, tau: float | None) -> None:
        """Retrieve by the user's own τ. None goes back to the τ that applies when none is typed."""
        typed = None if tau is None else Threshold(tau, "typed", self.question.scores)
        self.change(typed=typed, k=None)

    def choose(self, option: str, value: str) -> None:
        self.change(options=self.settings.options | {option: value})

    def show(self, **changes: Any) -> None:
        """Change how Explore shows its results."""
        self.change(looks=replace(self.settings.looks, **changes))

    def keep_marks(self, book: MarkBook) -> None:
        if desk := self.visitor.desks.get(self.table_key):
            desk.marks[self._search] = book

    def ask(self, **changes: Any) -> None:
        if desk := self.visitor.desks.get(self.table_key):
            desk.asking = replace(desk.asking, **changes)

    def search_by_meaning(self, column: str | None = None) -> None:
        """Change to the method that searches by meaning, in `column` if one is given.

        If nothing is sought there yet, it seeks rows like the first.
        """
        before = self.settled
        self.change(method=MEANING_METHOD)
        if column and before.settings.columns:
            self.change(columns=tuple(dict.fromkeys((*before.settings.columns, column))))
        similar = before.where.similar
        if not similar or column not in (None, similar.column):
            filters = () if before.where == before.opening else before.where.filters
            self.change(where=Predicate((self.settled.first_search(column), *filters)))

    def notify(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)

    # Moving between tables.

    def open(self, settings: Settings) -> None:
        """Show these settings and their table.

        A typed τ that names no scores is taken to be for the scores of these settings.
        """
        self.table_key, desk = settings.table, self.visitor.desk(settings.table)
        desk.tab_ids.add(self.id)
        desk.views[self] = View(settings)
        if settings.typed and settings.typed.scores is None:
            typed = replace(settings.typed, scores=self.question.scores)
            self.view.chosen = replace(settings, typed=typed)

    def switch_table(self, key: str) -> None:
        """Switch to the sample or upload with this key.

        An upload comes back as it was left, and nothing of an upload is carried over to a sample.
        """
        self.notices = []
        if key in shared_tables():
            self.open(self._with_predicate().for_table(key, keeps_predicate=not self.upload))
        elif key in self.visitor.uploads:
            desk = self.visitor.desk(key)
            own = desk.views[self].chosen if self in desk.views else desk.latest
            self.open(own or self.settings.for_table(key, keeps_predicate=True))

    def catch_up(self) -> None:
        """If this tab's table has gone, go on to the opening sample."""
        if not self.has_its_table:
            if self.table_key not in shared_tables() and not self.notices:
                self.notify(_PUSHED_OUT)
            self.open(Settings())

    def forget(self, notice: str | None) -> None:
        """Let go of all that the pages and widgets hold, which may have come from an upload."""
        self._pages.clear()
        self._forget_widgets()
        self.notices = [notice] if notice else []
        if self.address:
            self.address = self.address._replace(arrival=None)

    def _with_predicate(self) -> Settings:
        return replace(self.view.chosen, where=self.view.chosen.where or self.where)


def current_tab() -> Tab:
    """The `Tab` of this browser tab, made on its first run.

    A reload is a new tab, which starts from the settings that its browser last showed.
    """
    tab: Tab | None = st.session_state.get("tab")
    if tab is None:
        token, had_work = cookie.read()
        visitor, is_known = VISITORS.visit(token)
        tab = st.session_state["tab"] = Tab(visitor)
        visitor.tabs.add(tab)
        visitor.has_cookie = is_known or cookie.is_sent()
        tab.open(visitor.latest)
        if had_work and not is_known:
            tab.notify(EXPIRED)
    elif (visitor := VISITORS.visit(tab.visitor.token)[0]) is not tab.visitor:
        had_work, chosen, tab.visitor = tab.visitor.has_work, tab.view.chosen, visitor
        visitor.tabs.add(tab)
        tab.open(chosen)
        if had_work:
            tab.notify(EXPIRED)
    return tab


def sample_origin(key: str) -> Origin:
    """The whole of the shared table with this short name."""
    return cached(_read_sample, shared_tables()[key])


def _read_sample(sample: Sample | ServedTable) -> Origin:
    opening = Predicate.parse(sample.predicate) if sample.predicate else None
    return Origin.of(Source(sample.file), sample.read(), opening)

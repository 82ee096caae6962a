"""One browser tab's state. Widgets and the URL only mirror it, so it carries across pages."""

import secrets
import weakref
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from hdcdash.embeddings.hybrid.meanings import likely_meaning
from hdcdash.embeddings.registry import MEANING_METHOD
from hdcdash.predicate import Condition, Predicate, PredicateError, RowName, Similar, find_column
from hdcdash.predicate.conditions import check
from hdcdash.queries.truth import subject
from hdcdash.queries.workloads import opening_predicate
from hdcdash.reading import read_table
from hdcdash.reading.samples import DEFAULT_SAMPLE, SAMPLES
from hdcdash.study.source import Source
from hdcdash.table import Table
from hdcdash.text import listed, quoted
from hdcdash.ui.session import cookie
from hdcdash.ui.session.server import VISITORS
from hdcdash.ui.session.settings import Settings
from hdcdash.ui.session.visitors import UPLOAD, Visitor
from hdcdash.ui.tables.files import Upload
from hdcdash.values.vectors import vector_columns
from hdcdash.work.cache import LIFETIME, remember

EXPIRED = (
    "Your upload, running work and results have expired. The server keeps them for "
    f"{LIFETIME // 3600} "
    "hours after your last visit, unless it restarts. Upload the file again to go on."
)


class Address(NamedTuple):
    """The URL as the tab last left it, and the settings that it stands for, written out in full."""

    page: str | None
    params: dict[str, list[str]]
    meaning: dict[str, list[str]]


@dataclass(eq=False)
class Tab:
    visitor: Visitor
    settings: Settings
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    page: str | None = None
    address: Address | None = None
    arrival: Settings | None = None  # what this page's bare address showed
    upload_key: str | None = None  # of the upload that this tab's next file replaces
    settled_on: weakref.ref[Upload] | None = None
    intended: Predicate | None = None  # before it lost conditions to a change of columns
    is_split: bool = False  # the histogram, by conditions met
    detail: str = "projection"  # what Explore shows under its charts
    n_scrolls_asked: int = 0
    n_scrolls_done: int = 0
    previewing: bool = False
    sent_cookie: bool = True
    has_new_upload: bool = False  # until the visitor leaves this page
    shows_conditions: bool = False  # on a page that folds them away
    notices: list[str] = field(default_factory=list)  # at the top of the page, until the next edit
    bad_text: tuple[str, str] | None = None  # a typed predicate, and what is wrong with it
    bad_truth: tuple[str, str] | None = None
    last_truth: Predicate | None = None  # to offer again
    key: str | None = None  # of a store, if the user has chosen
    marked: tuple[object, float] | None = None  # a search, and the τ that its marks give
    beside: str | None = None  # what Explore shows beside its histogram, if the user has chosen
    downloads: dict[str, str] = field(default_factory=dict)  # asked for, by name, with tickets
    downloads_drawn: set[str] = field(default_factory=set)  # by this run
    jobs_shown: set[object] = field(default_factory=set)  # by this run's panels

    def change(self, **changes: Any) -> None:
        """A τ suits only the scores that it was chosen for, so any other change resets it."""
        old, new = self.settings.where, changes.get("where")
        is_same_search = bool(old and new and subject(old) == subject(new))
        # But exact filters leave the other rows' scores as they are.
        keeps_scores = is_same_search and changes.keys() == {"where"} and self.searches_meaning
        if not (changes.keys() <= {"tau", "k"} or keeps_scores):
            changes.setdefault("tau", None)
        if "where" in changes:
            self.intended = None
            if not is_same_search and self.settings.truth != "marks":
                changes.setdefault("truth", "itself")
        self.settings = replace(self.settings, **changes)
        self.bad_text, self.bad_truth, self.notices = None, None, []

    def notify(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)

    def switch_table(self, key: str) -> None:
        """An upload comes back as it was left."""
        self.change(table=key, columns=(), n_rows=None, truth="itself", vectors_as_text=False)
        if key in self.visitor.upload_settings:
            self.settings, self.intended = self.visitor.upload_settings[key], None
        self.dismiss_failure()

    def dismiss_failure(self) -> None:
        if (attempt := self.visitor.attempts.get(self.upload_key or "")) and attempt.error:
            self.visitor.attempts.pop(self.upload_key or "", None)

    def show_detail(self, detail: str) -> None:
        self.detail = detail
        self.n_scrolls_asked += 1

    def choose(self, option: str, value: str) -> None:
        self.change(options=self.settings.options | {option: value})

    def search_by_meaning(self, column: str | None = None) -> None:
        """Under Hybrid, from the first row if nothing is sought yet. Filters of the user's stay."""
        where, kept = self.where, () if self.has_opening_predicate else self.where.filters
        self.change(method=MEANING_METHOD)
        if column and self.settings.columns:
            self.change(columns=tuple(dict.fromkeys((*self.settings.columns, column))))
        if column or not where.similar:
            table = self.table
            similar = Similar(
                column or likely_meaning(table), RowName.numbered(table.row_numbers[0])
            )
            self.change(where=Predicate((similar, *kept)))

    def search_by_values(self) -> None:
        """Back from Hybrid, with the filters."""
        if self.searches_meaning:
            kept = self.where.filters
            self.change(method=Settings.method, where=Predicate(kept) if kept else None)
            self.settle()

    @property
    def searches_meaning(self) -> bool:
        """Does the chosen method take its meaning from one column?"""
        return self.settings.spec.method.meaning_size is not None

    @property
    def takes_vectors(self) -> bool:
        return self.searches_meaning and self.page in ("Explore", "Index")

    @property
    def vector_columns(self) -> dict[str, int]:
        source = self.source
        return remember(("vector columns", source.key), partial(vector_columns, source))

    @property
    def has_only_vectors(self) -> bool:
        return (
            len(self.vector_columns) == self.source.n_columns and not self.settings.vectors_as_text
        )

    @property
    def columns(self) -> tuple[str, ...]:
        """The chosen ones, or none for all. Vectors are never encoded as text unasked."""
        chosen, own = self.settings.columns, self.vector_columns
        numbered = self.upload.run_columns if self.upload else frozenset()
        if self.takes_vectors and numbered:  # which are one vector, and no filters
            others = tuple(name for name in self.source.columns if name not in numbered)
            return tuple(name for name in chosen if name not in numbered) or others
        if not own or self.takes_vectors or self.settings.vectors_as_text:
            return chosen
        others = tuple(name for name in self.source.columns if name not in own)
        by_default = tuple(name for name in others if name not in numbered) or others
        return tuple(name for name in chosen if name in others) or by_default

    @property
    def upload(self) -> Upload | None:
        """If the table is one."""
        return self.visitor.uploads.get(self.settings.table)

    @property
    def source(self) -> Table:
        """The whole table, before columns and rows are chosen."""
        self._catch_up()
        if not (upload := self.upload):
            return sample_table(self.settings.table)
        if self.settings.vectors_as_text and not self.takes_vectors:
            return upload.table
        return upload.with_vectors

    @property
    def table(self) -> Table:
        source, chosen = self.source, self.settings
        if not self.columns and not chosen.n_rows:
            return source
        rows = (chosen.n_rows, chosen.seed) if chosen.n_rows else None
        narrow = partial(self.provenance.narrow, source)
        return remember(("table", source.key, self.columns, rows), narrow)

    @property
    def where(self) -> Predicate:
        self._catch_up()
        assert self.settings.where, "the frame settles the predicate before any panel is drawn"
        return self.settings.where

    @property
    def search(self) -> object:
        """What marks, and their τ, belong to: the table, and what is sought in it."""
        return self.source.key, subject(self.where)

    @property
    def provenance(self) -> Source:
        chosen = self.settings
        source = Source("", columns=list(self.columns), n_rows=chosen.n_rows, seed=chosen.seed)
        if upload := self.upload:
            file = upload.file
            return replace(source, file=file.name, reading=file.options, merged=upload.merged)
        return replace(source, file=SAMPLES[chosen.table].file)

    def settle(self) -> None:
        """Make the settings fit the table, which may have expired or been replaced elsewhere."""
        self.settled_on = weakref.ref(self.upload) if self.upload else None
        if self.settings.table not in SAMPLES and not self.upload:
            self.settings = replace(self.settings, table=DEFAULT_SAMPLE, n_rows=None, where=None)
        columns = tuple(name for name in self.settings.columns if name in self.source.columns)
        self.settings = replace(self.settings, columns=columns)
        if self.has_only_vectors:
            self.settings = replace(self.settings, method=MEANING_METHOD)
        self._settle_predicate(self.table)
        self._settle_truth(self.table)
        if self.upload and self.upload_key not in self.visitor.attempts:
            self.upload_key = self.settings.table

    def _catch_up(self) -> None:
        """A click on an idle page runs its callback before the frame can settle anything."""
        is_lost = self.settings.table not in SAMPLES and not self.upload
        if is_lost or self.upload is not (self.settled_on and self.settled_on()):
            self.settle()

    def _settle_predicate(self, table: Table) -> None:
        """Keep the conditions that fit this table. If none does, start from a telling predicate.

        The others come back with their columns, unless the predicate is edited meanwhile.
        """
        kept: dict[object, Condition] = {}
        dropped = []
        wanted = self.intended or self.settings.where
        for condition in wanted.conditions if wanted else ():
            try:
                column = find_column(condition.column, table.columns)
            except PredicateError:
                dropped.append(quoted(condition.column))
                continue
            try:
                check(condition, table.column(column))
                key = (column, isinstance(condition, Similar))
                kept.setdefault(key, replace(condition, column=column))
            except PredicateError as error:
                self.notify(f"The predicate leaves out {quoted(str(condition))}. {error}")
        where = Predicate(tuple(kept.values())) if kept else self._opening(table)
        self.intended = wanted if dropped else None
        if dropped and kept and where != self.settings.where:
            self.notify(f"The predicate leaves out {listed(dropped)}: not among these columns.")
        self.settings = replace(self.settings, where=where)

    def _settle_truth(self, table: Table) -> None:
        if not isinstance(truth := self.settings.truth, Predicate):
            return
        try:
            fitting = truth.resolve(table.columns)
            remember(("fits", table.key, truth), lambda: fitting.truth(table).any())
            self.settings = replace(self.settings, truth=fitting)
        except PredicateError as error:
            self.notify(f"{quoted(str(truth))} can't be the ground truth here. {error}")
            self.settings, self.last_truth = replace(self.settings, truth="itself"), None

    @property
    def has_opening_predicate(self) -> bool:
        return self.settings.where == self._opening(self.table)

    def _opening(self, table: Table) -> Predicate:
        if self.takes_vectors or self.has_only_vectors:
            return Predicate(
                (Similar(likely_meaning(table), RowName.numbered(table.row_numbers[0])),)
            )
        if sample := SAMPLES.get(self.settings.table):
            where = Predicate.parse(sample.predicate)
            if set(where.columns) <= set(table.columns):
                return where
        return opening_predicate(table)


def current_tab() -> Tab:
    """A reload is a new tab, which starts from where its browser last was."""
    tab: Tab | None = st.session_state.get("tab")
    if tab is None:
        token, had_work = cookie.read()
        visitor, is_known = VISITORS.visit(token)
        tab = Tab(
            visitor,
            visitor.settings,
            upload_key=next((key for key in visitor.attempts if key.startswith(UPLOAD)), None),
        )
        tab.sent_cookie = is_known or cookie.is_sent()
        if had_work and not is_known:
            tab.notify(EXPIRED)
        st.session_state["tab"] = tab
    elif (visitor := VISITORS.visit(tab.visitor.token)[0]) is not tab.visitor:
        had_work, tab.visitor = tab.visitor.has_work, visitor
        tab.settle()
        if had_work:
            tab.notify(EXPIRED)
    return tab


def sample_table(key: str) -> Table:
    return remember(("sample", key), partial(read_table, SAMPLES[key].path))

"""What one visitor has chosen. Widgets and the URL only mirror it, so it carries across pages."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st

from hdcdash.embeddings.registry import METHODS, Spec, paper_models
from hdcdash.planning.forecast import Quality
from hdcdash.predicate import Condition, Predicate, PredicateError, find_column
from hdcdash.queries.workloads import opening_predicate
from hdcdash.reading import read_table
from hdcdash.reading.kinds import Kind
from hdcdash.reading.samples import DEFAULT_SAMPLE, SAMPLES
from hdcdash.study.source import Source
from hdcdash.table import Table
from hdcdash.text import listed, quoted
from hdcdash.work.cache import remember

MAX_K = 1000
TARGETS = Quality(f1=0.95, projection=0.99, false_rows=0.5)


@dataclass(frozen=True)
class Settings:
    sample: str | None = DEFAULT_SAMPLE  # None for the visitor's upload
    columns: tuple[str, ...] = ()  # none chosen means all
    n_rows: int | None = None
    method: str = next(iter(METHODS))
    dim: int = 512
    seed: int = 0
    options: dict[str, str] = field(default_factory=dict)
    compared: tuple[Spec, ...] = ()
    targets: Quality = TARGETS
    where: Predicate | None = None
    tau: float | None = None  # None follows the advised or fitted threshold
    k: int | None = None  # None retrieves by threshold

    @property
    def spec(self) -> Spec:
        return Spec.of(self.method, self.dim, self.seed, self.options)

    @property
    def models(self) -> tuple[Spec, ...]:
        """To compare. By default each method's smallest, and the first method's largest."""
        paper = paper_models()
        smallest = {spec.key: spec for spec in reversed(paper)}.values()
        largest = [spec for spec in paper if spec.key == paper[0].key][-1]
        return self.compared or tuple(spec for spec in paper if spec in (*smallest, largest))


@dataclass
class Attempt:
    """The latest file, kept so that it can be read again in another way."""

    name: str
    data: bytes
    options: dict[str, Any] = field(default_factory=dict)  # for `read_table`
    kind: Kind | None = None
    sheets: list[str] = field(default_factory=list)
    error: str | None = None


@dataclass(frozen=True)
class Upload:
    """The latest file that could be read."""

    name: str
    options: dict[str, Any]
    as_read: Table
    table: Table  # after merging
    variants: dict[str, list[str]]  # column -> an example of values that could be merged
    merged: list[str] = field(default_factory=list)


@dataclass
class Tab:
    settings: Settings = field(default_factory=Settings)
    upload: Upload | None = None
    attempt: Attempt | None = None
    upload_settings: Settings | None = None  # as they last were, for the Back button
    intended: Predicate | None = None  # before it lost conditions to a change of columns
    previewing: bool = False
    notices: list[str] = field(default_factory=list)  # shown once, at the top of the page
    bad_text: tuple[str, str] | None = None  # a typed predicate, and what is wrong with it

    def change(self, **changes: Any) -> None:
        """A τ suits only the scores that it was chosen for, so any other change resets it."""
        if not changes.keys() <= {"tau", "k"}:
            changes.setdefault("tau", None)
        if "where" in changes:
            self.intended = None
        self.settings = replace(self.settings, **changes)
        self.bad_text = None

    def switch_table(self, sample: str | None) -> None:
        self.change(sample=sample, columns=(), n_rows=None)
        if self.attempt and self.attempt.error:
            self.attempt, self.previewing = None, False

    def choose(self, option: str, value: str) -> None:
        self.change(options=self.settings.options | {option: value})

    @property
    def current_upload(self) -> Upload | None:
        return self.upload if self.settings.sample is None else None

    @property
    def source(self) -> Table:
        """The whole table, before columns and rows are chosen."""
        if upload := self.current_upload:
            return upload.table
        return sample_table(self.settings.sample or DEFAULT_SAMPLE)

    @property
    def table(self) -> Table:
        source, chosen = self.source, self.settings
        if not chosen.columns and not chosen.n_rows:
            return source
        rows = (chosen.n_rows, chosen.seed) if chosen.n_rows else None
        narrow = partial(self.provenance.narrow, source)
        return remember(("table", source.fingerprint, chosen.columns, rows), narrow)

    @property
    def provenance(self) -> Source:
        chosen = self.settings
        source = Source("", columns=list(chosen.columns), n_rows=chosen.n_rows, seed=chosen.seed)
        if upload := self.current_upload:
            return replace(source, file=upload.name, reading=upload.options, merged=upload.merged)
        return replace(source, file=SAMPLES[chosen.sample or DEFAULT_SAMPLE].file)

    @property
    def where(self) -> Predicate:
        assert self.settings.where, "the frame settles the predicate before any panel is drawn"
        return self.settings.where

    def settle_predicate(self, table: Table) -> Predicate:
        """Keep the conditions that fit this table. If none does, start from a telling predicate.

        The others come back with their columns, unless the predicate is edited meanwhile.
        """
        kept: dict[str, Condition] = {}
        dropped = []
        wanted = self.intended or self.settings.where
        for condition in wanted.conditions if wanted else ():
            try:
                column = find_column(condition.column, table.columns)
                kept.setdefault(column, replace(condition, column=column))
            except PredicateError:
                dropped.append(quoted(condition.column))
        where = Predicate(tuple(kept.values())) if kept else self._opening(table)
        self.intended = wanted if dropped else None
        if dropped and kept and where != self.settings.where:
            self.notices.append(
                f"The predicate leaves out {listed(dropped)}: not among these columns."
            )
        self.settings = replace(self.settings, where=where)
        return where

    def _opening(self, table: Table) -> Predicate:
        if self.settings.sample:
            where = Predicate.parse(SAMPLES[self.settings.sample].predicate)
            if set(where.columns) <= set(table.columns):
                return where
        return opening_predicate(table)


def current_tab() -> Tab:
    tab: Tab = st.session_state.setdefault("current_tab", Tab())
    return tab


def sample_table(key: str) -> Table:
    return remember(("sample", key), partial(read_table, SAMPLES[key].path))

"""Fit a tab's settings to its table.

The chosen settings are never changed, so one that doesn't fit now can apply again later.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Self

from hdcdash.embeddings.registry import MEANING_METHOD, Spec
from hdcdash.evaluation.truth import Truth
from hdcdash.evaluation.workloads import opening_predicate
from hdcdash.predicate import Condition, Predicate, PredicateError, RowName, Similar, find_column
from hdcdash.predicate.conditions import check, named
from hdcdash.queries.question import Question
from hdcdash.study.source import Source
from hdcdash.table import Table
from hdcdash.text import listed, quoted
from hdcdash.ui.session.settings import Settings
from hdcdash.values.prose import likely_searched
from hdcdash.values.runs import run_columns, with_vectors_beside
from hdcdash.values.vectors import vector_columns
from hdcdash.work.cache import cached


@dataclass(frozen=True, eq=False)
class Origin:
    """A whole table, a sample or an upload, before columns and rows are chosen."""

    source: Source
    table: Table
    with_vectors: Table  # the table, with each run of numbered columns as one more column
    run_columns: frozenset[str] = frozenset()
    opening: Predicate | None = None

    @classmethod
    def of(cls, source: Source, table: Table, opening: Predicate | None = None) -> Self:
        return cls(source, table, with_vectors_beside(table), run_columns(table), opening)

    @property
    def nbytes(self) -> int:
        return self.table.nbytes


@dataclass(frozen=True, eq=False)
class Settled:
    """The settings as the pages show them, with the tables that they give."""

    settings: Settings
    origin: Origin
    vector_columns: Mapping[str, int]  # the dimension of each column of vectors, by name
    table: Table  # the table that the predicate is put to
    # The table for methods that encode every cell. It has no vectors, unless the user asks.
    text_table: Table
    meaning_table: Table  # the table for a method that takes its meaning from one column
    remarks: tuple[str, ...] = ()  # sentences on the settings that had to be left out

    @property
    def where(self) -> Predicate:
        assert self.settings.where, "`settle` gives every table a predicate"
        return self.settings.where

    @property
    def question(self) -> Question:
        return Question(self.table, self.settings.spec, self.where, self.settings.truth)

    @property
    def text_source(self) -> Source:
        """How to get the `text_table` again from its file."""
        is_whole = self.text_table.columns == self.origin.table.columns
        columns = [] if is_whole else list(self.text_table.columns)
        n_rows, seed = self.settings.n_rows, self.settings.seed
        return replace(self.origin.source, columns=columns, n_rows=n_rows, seed=seed)

    @property
    def has_only_vectors(self) -> bool:
        n_columns = self.origin.with_vectors.n_columns
        return len(self.vector_columns) == n_columns and not self.settings.vectors_as_text

    @property
    def searches_vectors(self) -> bool:
        """Whether the predicate has a `~` on the user's own vectors."""
        return bool(self.where.similar and self.where.similar.column in self.vectors_in_table)

    @property
    def vectors_in_table(self) -> Collection[str]:
        """The columns that count as vectors here, on which `~` is the only condition allowed."""
        is_as_text = self.settings.vectors_as_text and not self.settings.spec.takes_meaning
        return () if is_as_text else self.vector_columns

    @property
    def opening(self) -> Predicate:
        """The predicate to start with: one that shows something on this table, by this method."""
        if self.settings.spec.takes_meaning:
            return Predicate((self.first_search(),))
        prepared = self.origin.opening
        if prepared and set(prepared.columns) <= set(self.table.columns):
            return prepared
        return cached(opening_predicate, self.table)

    def first_search(self, column: str | None = None) -> Similar:
        """A search for rows like the first, by this column or the likeliest."""
        table = self.meaning_table
        return Similar(
            column or cached(likely_searched, table), RowName.numbered(table.row_numbers[0])
        )

    def table_for(self, spec: Spec) -> Table:
        return self.meaning_table if spec.takes_meaning else self.text_table

    def can_answer(self, spec: Spec) -> bool:
        """Whether this spec's method can answer the predicate.

        Only some methods answer a `~`, and fewer answer one on the user's own vectors.
        """
        return not self.where.similar or spec.can_search(by_vectors=self.searches_vectors)

    def checked(self, where: Predicate) -> Predicate:
        """The predicate with its columns spelt as the table has them.

        It raises a `PredicateError` if a condition doesn't fit the table.
        """
        scope = self._asking(where)
        where = where.resolve(scope.table.columns)
        return Predicate(tuple(map(scope._fitting, where.conditions)))

    def checked_truth(self, truth: Predicate) -> Predicate:
        """A ground-truth predicate, with its columns spelt as the table has them.

        It raises a `PredicateError` if a condition doesn't fit the table, or if the cells alone
        can't decide it, as with a `~` or a notation that is in doubt.
        """
        truth = Predicate(tuple(map(self._fitting, truth.resolve(self.table.columns).conditions)))
        cached(_can_be_decided, self.table, truth)
        return truth

    def _asking(self, where: Predicate | None) -> "Settled":
        """A copy with the table that this predicate needs. A `~` on vectors needs their column."""
        sought = where.similar.column.casefold() if where and where.similar else None
        seeks_vectors = any(name.casefold() == sought for name in self.vector_columns)
        if seeks_vectors and not self.settings.vectors_as_text:
            return replace(self, table=self.meaning_table)
        return replace(self, table=self.table_for(self.settings.spec))

    def _fitting(self, condition: Condition) -> Condition:
        column = find_column(condition.column, self.table.columns)
        if column in self.vectors_in_table and not isinstance(condition, Similar):
            raise PredicateError(f"{quoted(column)} holds vectors: use ~ on it.")
        check(condition, self.table.column(column))
        return replace(condition, column=column)


def settle(chosen: Settings, origin: Origin) -> Settled:
    settled = _with_tables(chosen, origin)._asking(chosen.where)
    where, remarks = _fitting_predicate(settled, chosen.where)
    settled = settled._asking(where)
    settings = replace(settled.settings, where=where or settled.opening)
    truth, more = _fitting_truth(settled, chosen.truth)
    settled = replace(settled, settings=replace(settings, truth=truth), remarks=(*remarks, *more))
    if chosen.typed and chosen.typed.scores != settled.question.scores:
        return replace(settled, settings=replace(settled.settings, typed=None))
    return settled


def _with_tables(chosen: Settings, origin: Origin) -> Settled:
    """A `Settled` with the tables that these settings give, before the predicate is fitted.

    Vectors are encoded as text only if the user asks. The numbered columns that make up a vector
    can't be filters.
    """
    whole, numbered = origin.with_vectors, origin.run_columns
    own = cached(vector_columns, whole)
    columns = tuple(name for name in chosen.columns if name in whole.columns)

    def narrowed(source: Table, names: list[str], by_default: list[str]) -> Table:
        kept = [name for name in columns if name in names] or by_default or names
        if len(kept) in (0, source.n_columns) and not chosen.n_rows:
            return source
        return cached(
            _narrowed, source, tuple(kept), chosen.n_rows, chosen.seed if chosen.n_rows else 0
        )

    meaning_table = narrowed(whole, [name for name in whole.columns if name not in numbered], [])
    if not own:
        text_table = meaning_table
    elif chosen.vectors_as_text:
        text_table = narrowed(origin.table, list(origin.table.columns), [])
    else:
        texts = [name for name in whole.columns if name not in own]
        text_table = narrowed(whole, texts, [name for name in texts if name not in numbered])
    settings = replace(chosen, columns=columns)
    settled = Settled(settings, origin, own, text_table, text_table, meaning_table)
    if settled.has_only_vectors:
        return replace(settled, settings=replace(settings, method=MEANING_METHOD))
    return settled


def _narrowed(table: Table, columns: tuple[str, ...], n_rows: int | None, seed: int) -> Table:
    return Source("", columns=list(columns), n_rows=n_rows, seed=seed).narrow(table)


def _fitting_predicate(
    settled: Settled, wanted: Predicate | None
) -> tuple[Predicate | None, list[str]]:
    """The conditions that fit the table, if any does, and a remark on each of the others."""
    kept: dict[object, Condition] = {}
    remarks, lacking = [], []
    for condition in wanted.conditions if wanted else ():
        try:
            find_column(condition.column, settled.table.columns)
        except PredicateError:
            lacking.append(quoted(condition.column))
            continue
        try:
            fitting = settled._fitting(condition)
            kept.setdefault((fitting.column, isinstance(fitting, Similar)), fitting)
        except PredicateError as error:
            remarks.append(f"The predicate leaves out {quoted(str(condition))}. {error}")
    if lacking and kept:
        remarks.append(f"The predicate leaves out {listed(lacking)}: not among these columns.")
    return Predicate(tuple(kept.values())) if kept else None, remarks


def _fitting_truth(settled: Settled, truth: Truth) -> tuple[Truth, list[str]]:
    if not isinstance(truth, Predicate):
        return truth, []
    try:
        return settled.checked_truth(truth), []
    except PredicateError as error:
        return "itself", [f"{quoted(str(truth))} can't be the ground truth here. {error}"]


def _can_be_decided(table: Table, truth: Predicate) -> None:
    for condition in truth.conditions:
        named(condition, table.column(condition.column).domain)

"""The Hybrid model: a row that passes the filters scores exactly its meaning's cosine."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from typing import Self

import numpy as np

from hdcdash.blocks import Progress, nearest, no_progress, slices
from hdcdash.embeddings.base import Embedding, Meaning, Method, warn_of
from hdcdash.embeddings.budget import Cost, Size, check_budget
from hdcdash.embeddings.hybrid.meanings import forget_queries, is_embedded, text_vectors
from hdcdash.embeddings.hybrid.recipe import DIM_A_FILTER, HybridRecipe, Query
from hdcdash.evaluation.metrics import Scores
from hdcdash.predicate import (
    Predicate,
    PredicateError,
    PredicateLike,
    RowName,
    as_predicate,
    find_column,
    passing,
)
from hdcdash.predicate.conditions import row_of
from hdcdash.table import Mask, Table, TableLike, as_table
from hdcdash.text import quoted
from hdcdash.text_models.encoder import Download, Prefixes, Reader, reading_seconds
from hdcdash.text_models.registry import DEFAULT_ENCODER, short_name, text_encoder
from hdcdash.thresholds.threshold import Lines, Rule
from hdcdash.values.prose import likely_meaning, likely_searched
from hdcdash.values.runs import joined, with_joined_vectors
from hdcdash.values.vectors import vector_columns, vector_dim
from hdcdash.vectors import Vectors, within_cosines

# A row that fails a plain condition loses this much, which puts its score under any cosine.
_PLAIN_PENALTY = 3
_DEPARTURE = (
    "**Under Hybrid,** one column gives the meaning, and an `=` on "
    "another is an exact filter in the same vector, for 32 more dimensions a column. Other "
    "conditions are applied to the plain cells. No theory gives a τ for meaning."
)


@dataclass(eq=False, repr=False)
class Hybrid(Embedding):
    """A model that searches one column by meaning, with exact filters on the other columns.

    Make one with `Hybrid.fit`, and query it with a predicate such as `food ~ 'seafood'`. A row that
    passes the filters scores the cosine of its meaning with the query. No theory gives a threshold
    for that, but `hdcdash.tune` and `hdcdash.calibrate` find one. `recipe` encodes more rows
    without the table.
    """

    recipe: HybridRecipe
    table: Table  # kept for the conditions that are applied to the plain cells
    # The vectors of the meaning column's texts, kept so that no later fit embeds them again.
    texts: Vectors | None

    @classmethod
    def fit(
        cls,
        table: TableLike,
        meaning: str | None = None,
        filters: Iterable[str] | None = None,
        seed: int = 0,
        *,
        model: str | PathLike[str] | None = None,
        prefixes: tuple[str, str] | None = None,
        progress: Progress = no_progress,
    ) -> Self:
        """Embed each row of `table`, which is a table, a data frame or a path.

        `meaning` names the column to search with `~`, which holds text or your own vectors. A run
        of numbered columns is named as in "dim_0..dim_383". The default is the column with the
        longest vectors, or else the one with the most distinct text.

        `filters` names the columns whose `=` goes into the vector, at 32 dimensions each. The
        default is every other column that holds no vectors or lists. `seed` fixes the filters'
        random vectors.

        `model` is a sentence model's name on the Hugging Face hub, or its folder. The default is
        MiniLM. `prefixes` go before each query and before each row, for a model that expects them.
        Leave both out for your own vectors. `progress` is called with the share of the work that is
        done.
        """
        table, meaning = _with_meaning(as_table(table), meaning)
        filters = _filters(table, meaning, filters)
        reader = _reader(table, meaning, model, prefixes)
        recipe = HybridRecipe.for_table(table, meaning, filters, seed, reader)
        size = _size_for(table.select([meaning, *recipe.filters]), meaning, reader, None)
        check_budget(_cost(size, 0, {}).peak_bytes)
        vectors = recipe.row_vectors(table, "float32", progress)
        texts = text_vectors(reader, table.column(meaning).domain, no_progress) if reader else None
        fitted = cls(table.columns, vectors, recipe, table, texts, fitted_on=table)
        warn_of(fitted.table_doubts)
        return fitted

    def query(self, where: Predicate) -> Vectors:
        query = self._query(where)
        warn_of(self.recipe.query_doubts(where))
        return self.recipe.unit_query(query)

    def scores(self, where: PredicateLike) -> Scores:
        """Each row's score for `where`, a predicate or its text.

        A row that passes the filters scores the cosine of its meaning with what `~` seeks, or 1 if
        there is no `~`. Any other row scores at most 0.
        """
        where = as_predicate(where, self.columns)
        scores = self._scores(where)
        warn_of(self.recipe.query_doubts(where))
        if where.filters:
            Predicate(where.filters).warn(
                self.table.select([c.column for c in where.filters]).domains
            )
        return scores

    def select(self, where: PredicateLike, *, tau: float | Rule | None = None) -> Mask:
        """One bool for each row: whether it passes the filters of `where` and scores above `tau`.

        A predicate with `~` needs a number for `tau`.
        """
        where = as_predicate(where, self.columns)
        return super().select(where, tau=tau) & passing(where.filters, self.table)

    def unfiltered_scores(self, where: Predicate) -> Scores:
        if similar := where.resolve(self.columns).similar:
            return self._scores(Predicate((similar,)))
        return np.ones(len(self.vectors), np.float32)

    def score_many(
        self, predicates: Sequence[Predicate], progress: Progress = no_progress
    ) -> Scores:
        return np.stack([self._scores(where.resolve(self.columns)) for where in predicates])

    @property
    def projected_columns(self) -> tuple[str, ...]:
        return self.recipe.filters

    def decode(self, vectors: Vectors, column: str) -> list[str]:
        if column not in self.recipe.filters:
            raise ValueError(f"Only a filter can be read back, and {quoted(column)} isn't one.")
        values, encoder = self.table.column(column).values, self.recipe.encoder
        pairs = (encoder.column_pairs(column, values[part]) for part in slices(len(values), 2048))
        return [values[i] for i in nearest(vectors[:, self.recipe.meaning_dim :], pairs)]

    @property
    def title(self) -> str:
        reader = short_name(self.recipe.model) if self.recipe.model else "own vectors"
        return f"{self.name} with {reader}, d = {self.dim}"

    def score_name(self, where: Predicate) -> str:
        return "Cosine with the query" if where.similar else "1 where a row passes the filters"

    def departure(self, where: Predicate) -> str:
        return _DEPARTURE

    def lines(self, where: Predicate) -> Lines | None:
        return self.recipe.lines(where)

    def caveat(self, where: Predicate) -> str | None:
        try:
            self._query(where.resolve(self.columns))
        except PredicateError as error:
            return str(error)
        return None

    def doubts(self, where: Predicate) -> list[str]:
        if not where.similar or self.caveat(where):
            return []
        return self.table_doubts + self.recipe.query_doubts(where)

    def recipe_for(self, where: Predicate, tau: float | None) -> HybridRecipe:
        """The model's recipe, tuned to this predicate and τ.

        A row's number means nothing without the table, so `~ row 17` is replaced by that row's text
        or vector.
        """
        similar = where.similar
        if similar and isinstance(similar.to, RowName):
            row = row_of(similar.to, self.table.row_numbers)
            [text] = self.table.column(similar.column).texts(np.array([row]))
            if not (self.recipe.model and text):
                text = json.dumps([float(f"{x:.8g}") for x in self._meaning_of(row)])
            where = Predicate((replace(similar, to=text), *where.filters))
        return replace(self.recipe, where=str(where), tau=tau)

    @property
    def nbytes(self) -> int:
        return self.vectors.nbytes + (0 if self.texts is None else self.texts.nbytes)

    @property
    def table_doubts(self) -> list[str]:
        """What the sentence model couldn't read of the table."""
        return self.recipe.doubts(replace(self.table, respelt=()))

    def _scores(self, where: Predicate) -> Scores:
        query = self._query(where)
        scores: Scores = self.vectors @ query.vector
        scores -= query.offset
        within_cosines(scores)
        if query.plain:
            scores -= np.float32(_PLAIN_PENALTY) * ~passing(query.plain, self.table)
        return scores

    def _query(self, where: Predicate) -> Query:
        if where.similar and isinstance(where.similar.to, RowName):
            row = row_of(where.similar.to, self.table.row_numbers)
            return self.recipe.query(where, self._meaning_of(row))
        return self.recipe.query(where)

    def _meaning_of(self, row: int) -> Vectors:
        return self.recipe.meaning_of(self.vectors[row])


def _with_meaning(table: Table, meaning: str | None) -> tuple[Table, str]:
    """The table, and the name of the column that gives the meaning, which is guessed if None.

    If a run of numbered columns gives the meaning, the table has it as one column of vectors.
    """
    if meaning is None:
        table = with_joined_vectors(table)
        return table, likely_meaning(table)
    if isinstance(meaning, str):
        table = joined(table, meaning)
    return table, find_column(meaning, table.columns)


def _filters(table: Table, meaning: str, given: Iterable[str] | None) -> tuple[str, ...]:
    if given is None:
        unfit = {meaning, *vector_columns(table)}
        return tuple(name for name in table.without_lists.columns if name not in unfit)
    names = [given] if isinstance(given, str) else given
    filters = tuple(dict.fromkeys(find_column(name, table.columns) for name in names))
    if meaning in filters:
        raise ValueError(f"{quoted(meaning)} gives the meaning, so it can't be a filter too.")
    return filters


def _reader(
    table: Table, meaning: str, model: str | PathLike[str] | None, prefixes: object
) -> Reader | None:
    """The sentence model and prefixes that read the meaning, or None for the user's own vectors."""
    if vector_dim(table.column(meaning)):
        if model is not None or prefixes is not None:
            raise ValueError(
                f"{quoted(meaning)} holds vectors, so no sentence model reads it. Leave out model "
                "and prefixes, or name a column of text as the meaning."
            )
        return None
    encoder = text_encoder() if model is None else text_encoder(model)
    return Reader(encoder, encoder.prefixes if prefixes is None else Prefixes.of(prefixes))


def _fit(table: Table, dim: int, seed: int, progress: Progress, meaning: Meaning) -> Hybrid:
    column = meaning.column or likely_searched(table := with_joined_vectors(table))
    model = None if vector_dim(table.column(column)) else meaning.model
    return Hybrid.fit(table, column, None, seed, model=model, progress=progress)


def _size(table: Table, meaning: Meaning, n_rows: int | None, m: int | None) -> Size:
    column = meaning.column or likely_searched(table)
    model = None if vector_dim(table.column(column)) else meaning.model
    return _size_for(table, column, _reader(table, column, model, None), n_rows)


def _size_for(table: Table, meaning: str, reader: Reader | None, n_rows: int | None) -> Size:
    """The sizes that the cost of a Hybrid fit depends on.

    `n_columns` and `n_pairs` count the filters only, and `n_values` counts the texts that have yet
    to be embedded.
    """
    column, n_rows = table.column(meaning), n_rows or table.n_rows
    filters = [table.column(name) for name in _filters(table, meaning, None)]
    size = Size(n_rows, len(filters), sum(min(n_rows, len(c.values)) for c in filters), 0)
    if not reader:
        return replace(size, own_dim=vector_dim(column) or 0)
    n_unread = 0 if is_embedded(reader, column.domain) else min(n_rows, len(column.values))
    length = column.domain.n_characters[0] / len(column.values)
    return replace(size, n_values=n_unread, value_length=length, encoder=reader.encoder)


def _cost(size: Size, dim: int, options: Mapping[str, str]) -> Cost:
    encoder, of_filters = size.encoder or text_encoder(), DIM_A_FILTER * size.n_columns
    floats = (
        size.n_rows * ((size.own_dim or encoder.dim) + 2 * of_filters) + size.n_values * encoder.dim
    )
    floats += min(size.n_pairs, 2 * size.n_rows) * of_filters
    seconds = reading_seconds(encoder, size.n_values, size.value_length)
    return Cost(
        seconds + floats / 1e8, 4 * floats + (encoder.runtime_bytes if size.n_values else 0)
    )


def _download(table: Table, meaning: Meaning) -> Download | None:
    if vector_dim(table.column(meaning.column or likely_searched(table))):
        return None
    return text_encoder(meaning.model or DEFAULT_ENCODER).pending_download()


METHOD = Method(
    name="Hybrid",
    summary="Ours: it searches one column by meaning, with exact filters on the others.",
    fit=_fit,
    cost=_cost,
    study_dims=(),
    fixed_dim=text_encoder().dim,
    download=_download,
    knows_meaning=True,
    takes_meaning=True,
    size=_size,
    forget=forget_queries,
)

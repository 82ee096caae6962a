"""Each query's best row, as a store that is made from the model's recipe would find it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256

import numpy as np

from hdcdash.blocks import Progress, nearest, no_progress, part_of, slices
from hdcdash.calibration.sample import Sample
from hdcdash.embeddings.base import Embedding
from hdcdash.embeddings.budget import Cost
from hdcdash.embeddings.hybrid.model import Hybrid
from hdcdash.embeddings.hybrid.recipe import HybridRecipe
from hdcdash.embeddings.storage import stored
from hdcdash.evaluation.metrics import Floats
from hdcdash.predicate import Equals, Predicate, Similar, passing
from hdcdash.table import Rows, Table
from hdcdash.text import quoted
from hdcdash.text_models.encoder import reading_seconds
from hdcdash.values.vectors import fill_unit_rows, vector_dim
from hdcdash.vectors import Vectors, lengths

_ROWS_AT_ONCE, _QUERIES_AT_ONCE = 8192, 1024
_FLOAT32_ERROR = 1e-5  # how far a float32 score may differ between machines or batches


@dataclass(frozen=True, eq=False)
class BestRows:
    """The best row and its score for each query of a sample."""

    sample: Sample
    table: Table
    recipe: HybridRecipe
    rows: Rows  # each best row, counted from 0, or -1 where no row passes the query's filters
    scores: Floats  # -inf where there is no row
    errors: Floats  # how far a float32 or float16 store's score may lie from each of `scores`
    digest: str  # a hash of the queries, which doesn't depend on their file or their answers
    cache_key: object = field(default_factory=object)

    @cached_property
    def from_the_top(self) -> Rows:
        return np.argsort(-self.scores, kind="stable")

    @property
    def nbytes(self) -> int:
        return 300 * len(self.rows)


def searching_model(model: Embedding) -> Hybrid:
    if not isinstance(model, Hybrid):
        raise TypeError(
            f"Expected a model from Hybrid.fit, not {type(model).__name__}. For other scores, use "
            "theory.promised_threshold."
        )
    return model


def best_rows(given: Embedding, sample: Sample, progress: Progress = no_progress) -> BestRows:
    model = searching_model(given)
    lines, first, each = np.unique(sample.lines, return_index=True, return_inverse=True)
    vectors = _query_vectors(model.recipe, sample, lines, part_of(progress, 0, 0.6))
    groups, values = defaultdict(list), sample.filter_values
    for i, place in enumerate(first.tolist()):
        groups[values[place]].append(i)
    rows = np.full(len(lines), -1, np.intp)
    scores, errors = np.full(len(lines), -np.inf), np.zeros(len(lines))
    n_done = 0
    for wanted, members in groups.items():
        filters = tuple(map(Equals, sample.columns.filters, wanted))
        among = np.flatnonzero(passing(filters, model.table)) if filters else None
        for part in slices(len(members), _QUERIES_AT_ONCE):
            some = members[part]
            if among is None or len(among):
                rows[some] = _nearest(vectors[some], model, among)
                scores[some], errors[some] = _scored(model, vectors[some], rows[some], filters)
            n_done += len(some)
            progress(0.6 + 0.4 * n_done / len(lines))
    found = rows[each], scores[each], errors[each]
    return BestRows(sample, model.table, model.recipe, *found, _digest(sample, vectors[each]))


def best_rows_cost(given: Embedding, sample: Sample) -> Cost:
    model, n_queries = searching_model(given), len(sample)
    seconds = n_queries * model.table.n_rows * model.recipe.meaning_dim / 4e10
    column = sample.file.column(sample.columns.query)
    if (reader := model.recipe.reader) and not vector_dim(column):
        length = column.domain.n_characters[0] / len(column.values)
        seconds += reading_seconds(reader.encoder, n_queries, length)
    return Cost(seconds, 8 * n_queries * model.dim + 8 * _ROWS_AT_ONCE * _QUERIES_AT_ONCE)


def _query_vectors(
    recipe: HybridRecipe, sample: Sample, lines: Rows, progress: Progress
) -> Vectors:
    name = sample.columns.query
    dim = vector_dim(sample.file.column(name))
    if recipe.reader and not dim:
        return recipe.reader.queries(sample.file.column(name).texts(lines), progress)
    if dim != recipe.meaning_dim:
        held = f"vectors of {dim:,} numbers" if dim else "text"
        raise ValueError(
            f"The queries' {quoted(name)} holds {held}, but the table's {quoted(recipe.meaning)} "
            f"is searched with vectors of {recipe.meaning_dim:,}. Embed the queries with the model "
            "that embedded the table."
        )
    vectors = np.empty((len(lines), recipe.meaning_dim), np.float32)
    fill_unit_rows(vectors, sample.file.select([name]).take(lines), name)
    return vectors


def _digest(sample: Sample, vectors: Vectors) -> str:
    """A hash of the sample's queries and their filters' values.

    Text queries are hashed as text, since another model gives them other vectors.
    """
    column = sample.file.column(sample.columns.query)
    asked = vectors.tobytes() if vector_dim(column) else ascii(column.texts(sample.lines)).encode()
    return sha256(asked + ascii(sample.filter_values).encode()).hexdigest()[:32]


def _nearest(queries: Vectors, model: Hybrid, among: Rows | None) -> Rows:
    meanings = model.vectors[:, : model.recipe.meaning_dim]
    if among is None:
        return nearest(queries, (meanings[x] for x in slices(len(meanings), _ROWS_AT_ONCE)))
    blocks = (meanings[among[part]] for part in slices(len(among), _ROWS_AT_ONCE))
    return among[nearest(queries, blocks)]


def _scored(
    model: Hybrid, queries: Vectors, rows: Rows, filters: Sequence[Equals]
) -> tuple[Floats, Floats]:
    """Each query's cosine with its row, and how far a store of float16 moves that cosine."""
    recipe, dim = model.recipe, model.recipe.meaning_dim
    held = model.vectors[rows]
    cosines = np.einsum("ij,ij->i", queries, held[:, :dim], dtype=float) / recipe.scale
    shared = recipe.query(Predicate((Similar(recipe.meaning, ""), *filters)), queries[0])
    whole = np.tile(shared.vector, (len(rows), 1))
    whole[:, :dim] = queries / recipe.scale
    length = lengths(whole)
    halves = stored(whole / length, "float16"), stored(held, "float16")
    rounded = np.einsum("ij,ij->i", *halves, dtype=float) * length[:, 0] - shared.offset
    return cosines.clip(-1, 1), abs(rounded - cosines) + _FLOAT32_ERROR

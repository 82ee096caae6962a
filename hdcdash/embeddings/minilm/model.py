"""A table's rows under a sentence model, in two forms.

`row` embeds one text a row, with a line `column: value` for each cell. `cells` embeds each distinct
line once, takes away its column's mean, and adds those up. Neither has a theory.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from hdcdash.blocks import Progress, blocks, nearest, no_progress, parts_of, slices
from hdcdash.embeddings.base import Embedding, Method, Option, warn_of
from hdcdash.embeddings.budget import Cost, Size, check_budget
from hdcdash.evaluation.metrics import Scores
from hdcdash.predicate import (
    Condition,
    Equals,
    Predicate,
    PredicateError,
    PredicateLike,
    Range,
    Similar,
    as_predicate,
)
from hdcdash.predicate.conditions import absent, named, row_of
from hdcdash.table import Codes, Domain, Rows, Table, TableLike, as_table
from hdcdash.text_models.encoder import TextEncoder
from hdcdash.text_models.legibility import query_doubts, table_doubts
from hdcdash.text_models.registry import text_encoder
from hdcdash.vectors import Vectors, lengths

Text = Literal["cells", "row"]

TEXT = Option(
    name="text",
    label="Text",
    choices={
        "cells": "A sentence model embeds each distinct cell, and a row is their "
        "sum: the stronger and quicker form. It finds other words for a value, but has no theory.",
        "row": "A sentence model embeds each row as one text, as is common "
        "practice. It is slower, and blurs the columns together.",
    },
    paper=None,
)
_MEANINGS = {
    "cells": "≠ subtracts its value's vector, and a list or a range adds the mean of its values'.",
    "row": "≠, lists and ranges are written out in words, which the model may not obey.",
}
_ROWS_AT_ONCE = 20_000
_MOST_DOUBTED = 3  # the most values of one list that are checked for unreadable text


@dataclass(frozen=True, eq=False)
class Cells:
    """One column's distinct values, with their vectors from the sentence model."""

    domain: Domain
    codes: Codes
    centre: Vectors
    vectors: Vectors  # each value's vector less the centre, scaled to unit length


@dataclass(eq=False, repr=False)
class MiniLM(Embedding):
    """A baseline model that reads a table's cells as text, with the MiniLM sentence model.

    Make one with `MiniLM.fit`. `vectors` has a unit vector of 384 numbers for each row, `scores`
    compares them with a predicate, and `project` decodes cells from them. No theory gives a
    threshold for its scores, so `select` needs a number for `tau`.
    """

    cells: Mapping[str, Cells]
    text: Text
    table_doubts: list[str]  # what the sentence model couldn't read
    row_numbers: Rows
    encoder: TextEncoder

    @classmethod
    def fit(
        cls, table: TableLike, text: Text = "cells", *, progress: Progress = no_progress
    ) -> Self:
        """Embed each row of `table`, which is a table, a data frame or a path.

        With `text="cells"`, each distinct cell is embedded once, and a row is the sum of its cells.
        With `text="row"`, each row is embedded as one text. `progress` is called with the share of
        the work that is done.

        The first fit downloads the sentence model. Text that the model can't read gets a
        `DataWarning`, and a fit over the memory budget raises `ValueError`.
        """
        TEXT.check(text)
        table = as_table(table)
        size, encoder = Size.of(table), text_encoder()
        check_budget(_cost(size, encoder.dim, {"text": text}).peak_bytes)
        of_cells, of_rows = parts_of(progress, _n_tokens(encoder, size, text))
        cells, n_rows_cut = _embed_cells(encoder, table, of_cells), None
        if text == "cells":
            vectors = _sum_cells(table, cells, encoder.dim)
        else:
            vectors, n_rows_cut = _embed_rows(encoder, table, of_rows)
        doubts = table_doubts(encoder, table.domains, n_rows_cut)
        progress(1)
        warn_of(doubts)
        return cls(
            table.columns, vectors, cells, text, doubts, table.row_numbers, encoder, fitted_on=table
        )

    def query(self, where: Predicate) -> Vectors:
        conditions = [
            self._as_equality(c) if isinstance(c, Similar) else c for c in where.conditions
        ]
        if self.text == "row":
            text = "\n".join(map(_line, conditions))
            query: Vectors = self.encoder.embed([text])[0]
            return query
        terms = [-self._term(c) if c.negated else self._term(c) for c in conditions]
        return _unit(np.sum(terms, axis=0))

    def scores(self, where: PredicateLike) -> Scores:
        where = as_predicate(where, self.columns)
        where.warn({name: cells.domain for name, cells in self.cells.items()})
        warn_of(self._query_doubts(where))
        return super().scores(where)

    def decode(self, vectors: Vectors, column: str) -> list[str]:
        cells = self.cells[column]
        candidates = (cells.vectors[block] for block in slices(len(cells.vectors), 2048))
        probes = vectors if self.text == "cells" else vectors - self.vectors.mean(axis=0)
        return [cells.domain.values[i] for i in nearest(probes, candidates)]

    @property
    def choices(self) -> dict[Option, str]:
        return {TEXT: self.text}

    def departure(self, where: Predicate) -> str:
        return f"**Under MiniLM {self.text},** {_MEANINGS[self.text]}"

    def doubts(self, where: Predicate) -> list[str]:
        return self.table_doubts + self._query_doubts(where)

    @property
    def nbytes(self) -> int:
        return self.vectors.nbytes + sum(cells.vectors.nbytes for cells in self.cells.values())

    def caveat(self, where: Predicate) -> str | None:
        try:
            if similar := where.resolve(self.columns).similar:
                self._as_equality(similar)
        except PredicateError as error:
            return str(error)
        return None

    def _query_doubts(self, where: Predicate) -> list[str]:
        """Warnings about text in the predicate that the sentence model can't read.

        They cover the text of a `~`, and values that the table lacks. `table_doubts` covers the
        values that it has.
        """
        doubts = []
        for condition in where.resolve(self.columns).conditions:
            if isinstance(condition, Similar) and isinstance(condition.to, str):
                doubts += query_doubts(self.encoder, condition.to)
            for value in absent(condition, self.cells[condition.column].domain)[:_MOST_DOUBTED]:
                doubts += query_doubts(self.encoder, value)
        return list(dict.fromkeys(doubts))

    def _as_equality(self, similar: Similar) -> Equals:
        if isinstance(similar.to, str):
            return Equals(similar.column, similar.to)
        cells = self.cells[similar.column]
        code = cells.codes[row_of(similar.to, self.row_numbers)]
        return Equals(similar.column, cells.domain.values[code])

    def _term(self, condition: Condition) -> Vectors:
        """One condition's unit vector: the sum of its values' vectors, before any negation.

        A value that the table lacks is embedded now, and so is a range that holds no value.
        """
        cells, name = self.cells[condition.column], condition.column
        known = cells.vectors[named(condition, cells.domain)]
        texts = [f"{name}: {value}" for value in absent(condition, cells.domain)]
        if not texts and not len(known):
            texts = [_line(condition)]
        total = known.sum(axis=0)
        if texts:
            total += _unit(self.encoder.embed(texts) - cells.centre).sum(axis=0)
        return _unit(total)


def _line(condition: Condition) -> str:
    if isinstance(condition, Range):
        bounds = (f"{operator} {bound}" for operator, bound in condition.comparisons)
        return f"{condition.column}: {' and '.join(bounds)}"
    if not (values := " or ".join(condition.values)) and not isinstance(condition, Equals):
        return str(condition)
    return (
        f"{condition.column}: not {values}"
        if condition.negated
        else f"{condition.column}: {values}"
    )


def _unit(vectors: Vectors) -> Vectors:
    return np.asarray(vectors / np.maximum(lengths(vectors), 1e-12), np.float32)


def _embed_cells(encoder: TextEncoder, table: Table, progress: Progress) -> dict[str, Cells]:
    lines = [f"{name}: {value}" for name, x in table.domains.items() for value in x.values]
    vectors = encoder.embed(lines, progress)
    ends = np.cumsum([len(column.values) for column in table.cells])
    cells = {}
    for (name, domain), own in zip(
        table.domains.items(), np.split(vectors, ends[:-1]), strict=True
    ):
        centre = own.mean(axis=0)
        # Taking away a lone value's mean would leave nothing.
        if np.allclose(own, centre, atol=1e-5):
            [centre] = encoder.embed([name])
        own[:] = _unit(own - centre)
        cells[name] = Cells(domain, table.column(name).codes, centre, own)
    return cells


def _sum_cells(table: Table, cells: Mapping[str, Cells], dim: int) -> Vectors:
    vectors = np.zeros((table.n_rows, dim), np.float32)
    for block in blocks(table.n_rows, dim):
        for name, column in zip(table.columns, table.cells, strict=True):
            vectors[block] += cells[name].vectors[column.codes[block]]
        vectors[block] = _unit(vectors[block])
    return vectors


def _embed_rows(encoder: TextEncoder, table: Table, progress: Progress) -> tuple[Vectors, int]:
    """Each row's vector as one text, and the number of rows longer than the model reads."""
    vectors, n_cut = np.empty((table.n_rows, encoder.dim), np.float32), 0
    parts = slices(table.n_rows, _ROWS_AT_ONCE)
    for part, step in zip(
        parts, parts_of(progress, [x.stop - x.start for x in parts]), strict=True
    ):
        lines = ([f"{name}: {x}" for x in texts] for name, texts in table.texts(part).items())
        texts = ["\n".join(row) for row in zip(*lines, strict=True)]
        vectors[part] = encoder.embed(texts, step)
        n_cut += int(encoder.unread(texts).is_cut.sum())
    return vectors, n_cut


def _n_tokens(encoder: TextEncoder, size: Size, text: str) -> tuple[float, float]:
    """The estimated numbers of tokens in the distinct cells and in the rows.

    The rows count as 0 unless they are embedded whole.
    """
    a_cell = min(encoder.most_tokens, 7 + size.value_length / 3.5)
    a_row = min(encoder.most_tokens, size.n_columns * 4.5 + size.row_length / 3.5)
    return size.n_pairs * a_cell, size.n_rows * a_row if text == "row" else 0


def _cost(size: Size, dim: int, options: Mapping[str, str]) -> Cost:
    encoder = text_encoder()
    seconds = 1 + encoder.seconds_a_token * sum(_n_tokens(encoder, size, options["text"]))
    texts = size.n_pairs * (100 + size.value_length) + min(size.n_rows, _ROWS_AT_ONCE) * 15_000
    vectors = 4 * encoder.dim * (size.n_rows + 3 * size.n_pairs)
    return Cost(seconds, round(vectors + texts + encoder.runtime_bytes))


def _scoring_seconds(size: Size, dim: int, options: Mapping[str, str]) -> float:
    """The estimated time to embed a study's predicates, which counts only when `text` is "row".

    A study has 30 predicates of each length. They are embedded one by one, at a quarter of the
    usual speed.
    """
    encoder = text_encoder()
    m, a_condition = size.n_columns, 4 + size.row_length / size.n_columns / 3.5
    n_tokens = 30 * sum(min(encoder.most_tokens, 2 + n * a_condition) for n in range(1, m + 1))
    return 4 * encoder.seconds_a_token * n_tokens if options["text"] == "row" else 0


METHOD = Method(
    name="MiniLM",
    summary="Our baseline: a sentence model reads the cells as text. It has no theory.",
    fit=lambda table, dim, seed, progress, text: MiniLM.fit(table, text, progress=progress),
    cost=_cost,
    scoring_seconds=_scoring_seconds,
    options=(TEXT,),
    study_dims=(),
    fixed_dim=text_encoder().dim,
    has_seed=False,
    download=lambda table, meaning: text_encoder().pending_download(),
    knows_meaning=True,
)

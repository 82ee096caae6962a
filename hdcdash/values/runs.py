"""A table's runs of numbered columns, each taken as one column of vectors."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hdcdash.table import Column, ListColumn, Table
from hdcdash.table.dimensions import (
    N_SAMPLED,
    Run,
    Sample,
    as_numbers,
    embedding_runs,
    layout,
    run_named,
)


def with_joined_vectors(table: Table) -> Table:
    """The table with each run that looks like an embedding as one column, or else the table itself.

    The columns dim_0 to dim_383 become the column `dim_0..dim_383`.
    """
    return _with_runs_joined(table, embedding_runs(table.columns, _sample(table)))


def joined(table: Table, name: str) -> Table:
    """The table with the run of this name as one column, whatever its numbers look like.

    It is the table itself if that has such a column already, or no such run.
    """
    if name in table.columns:
        return table
    run = run_named(name, table.columns, _sample(table))
    return _with_runs_joined(table, [run] if run else [])


def with_vectors_beside(table: Table) -> Table:
    """The table's own columns, and after them each column that `with_joined_vectors` makes."""
    runs = embedding_runs(table.columns, _sample(table))
    if not runs:
        return table
    return replace(
        table,
        columns=(*table.columns, *(run.name for run in runs)),
        cells=(*table.cells, *(_vectors(table, run) for run in runs)),
    )


def run_columns(table: Table) -> frozenset[str]:
    """The names of the columns that `with_joined_vectors` replaces."""
    runs = embedding_runs(table.columns, _sample(table))
    return frozenset(table.columns[j] for run in runs for j in run.places)


def _sample(table: Table) -> Sample:
    rows = slice(None, None, -(-table.n_rows // N_SAMPLED) or 1)
    return lambda place: table.cells[place].texts(rows)


def _with_runs_joined(table: Table, runs: Sequence[Run]) -> Table:
    if not runs:
        return table
    cells: dict[str, Column] = {}
    for part in layout(table.n_columns, runs):
        if isinstance(part, Run):
            cells[part.name] = _vectors(table, part)
        else:
            cells[table.columns[part]] = table.cells[part]
    respelt = tuple(name for name in table.respelt if name in cells)
    return replace(table, columns=tuple(cells), cells=tuple(cells.values()), respelt=respelt)


def _vectors(table: Table, run: Run) -> ListColumn:
    matrix = np.empty((table.n_rows, len(run.places)), np.float32)
    for k, place in enumerate(run.places):
        column = table.cells[place]
        matrix[:, k] = as_numbers(column.values)[column.codes]
    return ListColumn.from_matrix(matrix)

"""`best_answers`: each of many queries' best row, in one call."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from hdcdash.calibration.best_rows import best_rows, searching_model
from hdcdash.calibration.columns import likely_query, named_columns
from hdcdash.calibration.sample import every_line
from hdcdash.embeddings.base import Embedding
from hdcdash.table import Table, TableLike, as_table
from hdcdash.thresholds.threshold import is_number
from hdcdash.values.runs import joined, with_joined_vectors


def best_answers(
    model: Embedding,
    queries: TableLike,
    query: str | None = None,
    filters: Iterable[str] = (),
    *,
    tau: float,
) -> pd.DataFrame:
    """Find each query's best row, and return a data frame with a line for each query.

    `model` comes from `Hybrid.fit`, and `queries` is a table, a data frame or a path. `query` names
    the column that holds the queries, and is guessed if None. `filters` names columns of both
    tables in which a row must have the query's own value.

    The frame has the best `score`, and the best `row`, counted from 1. `row` is missing unless that
    score is strictly above `tau`.
    """
    if not is_number(tau):
        raise ValueError(f"tau must be a number, such as a calibration's, and not {tau!r}.")
    file, query = with_query(model, as_table(queries), query)
    table, meaning = searching_model(model).table, searching_model(model).recipe.meaning
    columns = named_columns(table, meaning, file, query, None, filters)
    best = best_rows(model, every_line(file, columns))
    rows = pd.Series(table.row_numbers[best.rows], dtype="Int64").where(best.scores > tau)
    found = pd.DataFrame({"row": rows, "score": np.where(best.rows < 0, np.nan, best.scores)})
    return found.set_axis(best.sample.lines).reindex(pd.RangeIndex(file.n_rows))


def with_query(model: Embedding, file: Table, query: str | None) -> tuple[Table, str]:
    """The table of queries, and the name of its query column, which is guessed if None.

    If a run of numbered columns holds the queries, the table has it as one column of vectors.
    """
    if query is not None:
        return joined(file, query) if isinstance(query, str) else file, query
    file, hybrid = with_joined_vectors(file), searching_model(model)
    return file, likely_query(hybrid.table, hybrid.recipe.meaning, file)

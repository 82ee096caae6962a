"""The public calls: `calibrate`, and `best_answers` for many queries at once."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd

from hdcdash import theory
from hdcdash.blocks import Progress, no_progress
from hdcdash.calibration.best_rows import BestRows, best_rows, searching_model
from hdcdash.calibration.columns import likely_query, named_columns
from hdcdash.calibration.doubts import sample_doubts
from hdcdash.calibration.judged import RIGHT, WRONG, Judged, judged_by_answers, judged_by_marks
from hdcdash.calibration.result import Calibration
from hdcdash.calibration.sample import every_line, sample_of
from hdcdash.embeddings.base import Embedding, warn_of
from hdcdash.table import Table, TableLike, as_table
from hdcdash.thresholds.threshold import is_number
from hdcdash.values.runs import joined, with_joined_vectors

Ask = Callable[[int, int], bool | None]


def calibrate(
    model: Embedding,
    queries: TableLike,
    query: str | None = None,
    answer: str | Sequence[str] | None = None,
    filters: Iterable[str] = (),
    wrong: float = 0.05,
    confidence: float = 0.9,
    *,
    ask: Ask | None = None,
    sample: int | None = None,
    seed: int = 0,
    progress: Progress = no_progress,
) -> Calibration:
    """One τ for the queries to come, at which at most the share `wrong` gets a wrong answer.

    `answer` names a column of both tables, or the table's and then the queries'. Without one,
    `ask(i, row)` says whether that row answers query i, both from 0, or returns None to stop.
    """
    if (answer is None) == (ask is None):
        raise ValueError(
            "Give either answer, the column that holds each query's right answer, or ask, a "
            "function that judges one query's best row."
        )
    file, query = _with_query(model, as_table(queries), query)
    table, meaning = searching_model(model).table, searching_model(model).recipe.meaning
    columns = named_columns(table, meaning, file, query, answer, filters)
    drawn = sample_of(file, columns, sample, seed)
    n_allowed = theory.most_wrong_answers(len(drawn), wrong, confidence)
    best = best_rows(model, drawn, progress)
    warn_of(sample_doubts(best))
    judged = _asked(best, ask, n_allowed) if ask else judged_by_answers(best)
    return Calibration(judged, float(wrong), float(confidence))


def best_answers(
    model: Embedding,
    queries: TableLike,
    query: str | None = None,
    filters: Iterable[str] = (),
    *,
    tau: float,
) -> pd.DataFrame:
    """A line for each query: the `row`, from 1, that answers it above τ, and the best `score`."""
    if not is_number(tau):
        raise ValueError(f"tau must be a number, such as a calibration's, and not {tau!r}.")
    file, query = _with_query(model, as_table(queries), query)
    table, meaning = searching_model(model).table, searching_model(model).recipe.meaning
    columns = named_columns(table, meaning, file, query, None, filters)
    best = best_rows(model, every_line(file, columns))
    rows = pd.Series(table.row_numbers[best.rows], dtype="Int64").where(best.scores > tau)
    found = pd.DataFrame({"row": rows, "score": np.where(best.rows < 0, np.nan, best.scores)})
    return found.set_axis(best.sample.lines).reindex(pd.RangeIndex(file.n_rows))


def _with_query(model: Embedding, file: Table, query: str | None) -> tuple[Table, str]:
    """The queries, with a run of numbered columns as one vector if that is what is asked."""
    if query is not None:
        return joined(file, query) if isinstance(query, str) else file, query
    file, hybrid = with_joined_vectors(file), searching_model(model)
    return file, likely_query(hybrid.table, hybrid.recipe.meaning, file)


def _asked(best: BestRows, ask: Ask, n_allowed: int) -> Judged:
    """From the top down, and once for a query that is repeated."""
    judged = judged_by_marks(best, {})
    while (i := judged.next_to_mark(n_allowed)) is not None:
        line = best.sample.lines[i]
        if (is_right := ask(int(line), int(best.rows[i]))) is None:
            break
        if isinstance(is_right, str) and is_right:  # such as "no", which would pass for True
            raise TypeError(f"ask must return True, False or None, not {is_right!r}.")
        mark = RIGHT if is_right else WRONG
        judged = Judged(best, np.where(best.sample.lines == line, mark, judged.kinds))
    return judged

"""A sample's queries and their best rows, in the user's own words."""

import numpy as np
import pandas as pd

from hdcdash.calibration.best_rows import BestRows
from hdcdash.calibration.judged import RIGHT, Judged
from hdcdash.queries.listing import Listing
from hdcdash.table import Mask, Rows, Table
from hdcdash.values.prose import likely_words
from hdcdash.values.vectors import vector_dim

RIGHT_ANSWER, WRONG_ANSWER, NOTHING_FOUND = "right answer", "wrong answer", "nothing found"
UNMARKED_ANSWER = "unmarked answer"


def outcomes(judged: Judged, is_answered: Mask) -> pd.DataFrame:
    """A data frame with a line for each query: its best row, the score and the outcome.

    `line` and `row` count from 1, as in the files.
    """
    best, has_row = judged.best, judged.best.rows >= 0
    answers = np.select(
        [judged.is_right, judged.is_unmarked], [RIGHT_ANSWER, UNMARKED_ANSWER], WRONG_ANSWER
    )
    columns = {
        "line": best.sample.file.row_numbers[best.sample.lines],
        "query": query_words(best),
        "row": pd.Series(best.table.row_numbers[best.rows], dtype="Int64").where(has_row),
        "text": row_words(best),
        "score": np.where(has_row, best.scores, np.nan),
        "outcome": np.where(is_answered, answers, NOTHING_FOUND),
        "judgement": judged.kinds,
    }
    if best.sample.answers is not None:
        columns["answer"] = row_answers(best)
        columns["expected"] = [" | ".join(sorted(each)) for each in best.sample.answers]
    return pd.DataFrame(columns)


def mistakes(frame: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The wrong answers, and the right ones that τ refuses, in a frame from `outcomes`.

    Each of the two is sorted from the highest score down.
    """
    ordered = frame.sort_values("score", ascending=False, kind="stable")
    is_refused = (ordered["outcome"] == NOTHING_FOUND) & (ordered["judgement"] == RIGHT)
    return ordered[ordered["outcome"] == WRONG_ANSWER], ordered[is_refused]


def shown(frame: pd.DataFrame) -> Listing:
    """The columns that a reader needs of a frame from `outcomes`, under titles for display."""
    titles = {"query": "Query", "text": "Its best row", "answer": "That row's answer"}
    titles |= {"expected": "The right answer"}
    texts = {title: frame[name].tolist() for name, title in titles.items() if name in frame}
    return {"Score": frame["score"].to_numpy(), **texts}


def query_words(best: BestRows) -> list[str]:
    columns = best.sample.columns
    answer = columns.answer[1] if columns.answer else None
    return _words(best.sample.file, columns.query, best.sample.lines, answer, "Line")


def row_words(best: BestRows) -> list[str]:
    words = _words(best.table, best.recipe.meaning, best.rows, None, "Row")
    return [text if row >= 0 else "" for text, row in zip(words, best.rows, strict=True)]


def row_answers(best: BestRows) -> list[str]:
    assert best.sample.columns.answer
    texts = best.table.column(best.sample.columns.answer[0]).texts(best.rows)
    return [text if row >= 0 else "" for text, row in zip(texts, best.rows, strict=True)]


def row_details(best: BestRows, i: int) -> str:
    """The other cells of query i's best row, which may say what that row would answer."""
    plain = best.table.without_lists
    names = [x for x in plain.columns if not vector_dim(plain.column(x))]
    cells = plain.select(names).row(int(best.rows[i]))
    shown = row_words(best)[i]
    return " · ".join(cell for cell in cells if cell not in ("", shown))


def _words(table: Table, name: str, rows: Rows, besides: str | None, noun: str) -> list[str]:
    """The texts that stand for these rows, which are their cells in the column `name`.

    If that column holds vectors, they come from the likeliest column of text other than `besides`,
    or else are `noun` with the row's number.
    """
    if not vector_dim(table.column(name)):
        return table.column(name).texts(rows)
    if other := likely_words(table.select([x for x in table.columns if x != besides])):
        return table.column(other).texts(rows)
    return [f"{noun} {number:,}" for number in table.row_numbers[rows].tolist()]

"""A user's marks of rows as right or wrong, applied to one answer's scores."""

from functools import partial

import numpy as np
import pandas as pd

from hdcdash.predicate import Predicate
from hdcdash.queries.answer import Answer
from hdcdash.queries.listing import readable, unused_name
from hdcdash.table import Rows, Table
from hdcdash.thresholds.marks import MarkBook, Marking
from hdcdash.thresholds.tuning import Tuner


def tuner_for(answer: Answer) -> Tuner:
    """The tuner that turns marks into a τ for this answer.

    It has the unfiltered scores of all the rows, so that no exact filter moves that τ.
    """
    return Tuner(answer.unfiltered, likely=None if answer.where.similar else answer.default.value)


def row_marking(table: Table, answer: Answer, tuner: Tuner, book: MarkBook) -> Marking:
    """The marking of this answer's rows, which are named by their row numbers.

    The user is asked only about rows that pass the filters.
    """
    numbers = table.row_numbers
    find = partial(_position, numbers)
    return Marking(tuner, book, numbers, find, answer.is_ranked, scores=answer.default.scores)


def marks_frame(whole: Table, where: Predicate, book: MarkBook) -> pd.DataFrame:
    """A line for each mark, with its row's cells from the table before any sampling."""
    table, numbers = readable(whole, where), np.array([row for row, _ in book.marks], np.intp)
    labels = ["right" if is_right else "wrong" for _, is_right in book.marks]
    ours = {"row": numbers, "mark": labels, "search": str(where.similar or where)}
    named = {unused_name(name, table.columns): x for name, x in ours.items()}
    return pd.DataFrame(named | table.texts(numbers - 1))


def _position(numbers: Rows, number: int) -> int | None:
    i = int(np.searchsorted(numbers, number))
    return i if i < len(numbers) and numbers[i] == number else None

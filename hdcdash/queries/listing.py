"""A cut's rows as a table, with their scores and outcomes."""

from collections.abc import Collection, Mapping
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hdcdash.downloads import csv_bytes
from hdcdash.evaluation.metrics import top_rows
from hdcdash.predicate import Predicate
from hdcdash.queries.answer import Answer, Cut
from hdcdash.table import Rows, Table
from hdcdash.text import listed
from hdcdash.values.prose import likely_meaning
from hdcdash.values.vectors import vector_dim

Group = Literal["Retrieved", "Wrongly retrieved", "Missed", "Retrieved or missed", "Rejected"]
Listing = Mapping[str, list[str] | NDArray[Any]]  # columns of text, or of numbers

_OUTCOMES = np.array(["rejected", "missed", "wrongly retrieved", "match"])
_OUT = "filtered out"
_SIDES = np.array(["below τ", "", "above τ", ""])


def best_rows(answer: Answer, cut: Cut, group: Group, most: int | None = None) -> Rows:
    """A group's rows, from the highest score down."""
    members = {
        "Retrieved": cut.retrieved,
        "Wrongly retrieved": cut.retrieved & ~answer.truth,
        "Missed": answer.truth & ~cut.retrieved,
        "Retrieved or missed": answer.truth | cut.retrieved,
        "Rejected": ~(answer.truth | cut.retrieved),
    }
    rows = np.flatnonzero(members[group] & (answer.is_ranked | answer.truth))
    return rows[top_rows(answer.scores[rows], most or len(rows))]


def listing(table: Table, answer: Answer, cut: Cut, rows: Rows) -> Listing:
    """The columns of a list of these rows: row number, score and outcome, then the cells."""
    names = _OUTCOMES if answer.has_truth else _SIDES
    is_ranked = answer.is_ranked[rows]
    outcomes = np.where(is_ranked, names[2 * cut.retrieved[rows] + answer.truth[rows]], _OUT)
    scores = np.where(is_ranked, answer.scores[rows], np.float32("nan"))
    ours = {"row": table.row_numbers[rows], "score": scores, "outcome": outcomes.tolist()}
    return {unused_name(name, table.columns): x for name, x in ours.items()} | table.texts(rows)


def rows_file(table: Table, answer: Answer, cut: Cut) -> bytes:
    """The retrieved and the missed rows, as CSV."""
    rows = best_rows(answer, cut, "Retrieved or missed")
    return csv_bytes(pd.DataFrame(listing(readable(table, answer.where), answer, cut, rows)))


def group_sizes(answer: Answer, cut: Cut) -> dict[Group, int]:
    """The groups of rows that can be listed, with the number in each."""
    c = cut.confusion
    sizes: dict[Group, int] = {"Retrieved": c.n_retrieved}
    if answer.has_truth:
        sizes |= {"Wrongly retrieved": c.false, "Missed": c.missed}
    return sizes | {"Rejected": c.rejected - answer.n_filtered_out}


def near_the_cut(answer: Answer, cut: Cut, n: int) -> tuple[Rows, str]:
    """The rows on each side of the cut, and a caption.

    For a search by meaning, the best rows come before them.
    """
    rows, parts = around(answer, cut, n), []
    n_below = int(np.count_nonzero(~cut.retrieved[rows]))
    n_best = min(n, cut.confusion.n_retrieved) if answer.where.similar else 0
    if n_best:
        best = best_rows(answer, cut, "Retrieved", n)
        rows = np.concatenate([best, rows[~np.isin(rows, best)]])
    n_last = len(rows) - n_best - n_below
    if n_best:
        parts.append(f"the best {n_best}" if n_last else f"the {n_best} above τ")
    if n_last:
        parts.append(f"the last {n_last} above τ")
    if n_below:
        parts.append(f"the first {n_below} below τ")
    return rows, f"T{listed(parts)[1:]}." if parts else "No row passes the filters."


def around(answer: Answer, cut: Cut, n: int) -> Rows:
    """The n rows on each side of the cut, from the highest score down."""
    above = np.flatnonzero(cut.retrieved)
    below = np.flatnonzero(~cut.retrieved & answer.is_ranked)
    last = above[top_rows(-answer.scores[above], n)][::-1]
    return np.concatenate([last, below[top_rows(answer.scores[below], n)]])


def readable(table: Table, where: Predicate) -> Table:
    """The table without its columns of vectors or lists.

    For a search by meaning, the searched column comes first or, if it holds vectors, the column
    with the most text.
    """
    plain = table.without_lists
    names = [name for name in plain.columns if not vector_dim(plain.column(name))]
    if where.similar:
        searched = where.similar.column
        names.sort(key=lambda name: name != searched)
        if searched not in names and names:
            most_text = likely_meaning(plain.select(names))
            names.sort(key=lambda name: name != most_text)
    return table.select(names)


def unused_name(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name = f"our {name}"
    return name


def row_in_words(table: Table, where: Predicate, number: int | None) -> list[str]:
    """The readable cells of the row with this number, the most telling first.

    The list is empty if the table has no such row.
    """
    found = np.flatnonzero(table.row_numbers == number)
    return readable(table, where).row(int(found[0])) if len(found) else []

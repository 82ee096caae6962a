"""A cut's rows as a table, with their scores and outcomes."""

from collections.abc import Collection, Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from hdcdash.embeddings.hybrid.meanings import likely_meaning
from hdcdash.metrics import top_rows
from hdcdash.predicate import Predicate
from hdcdash.queries.answer import Answer, Cut
from hdcdash.table import Rows, Table
from hdcdash.values.vectors import vector_dim

Group = Literal["Retrieved", "Wrongly retrieved", "Missed", "Retrieved or missed", "Rejected"]
Listing = Mapping[str, list[str] | NDArray[Any]]  # columns of text, or of numbers

_OUTCOMES = np.array(["rejected", "missed", "wrongly retrieved", "match"])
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
    """Row number, score and outcome, then the cells."""
    names = _OUTCOMES if answer.has_truth else _SIDES
    outcomes = names[2 * cut.retrieved[rows] + answer.truth[rows]].tolist()
    ours = {"row": table.row_numbers[rows], "score": answer.scores[rows], "outcome": outcomes}
    return {unused_name(name, table.columns): x for name, x in ours.items()} | table.texts(rows)


def around(answer: Answer, cut: Cut, n: int) -> Rows:
    """The n rows on each side of the cut, from the highest score down."""
    above = np.flatnonzero(cut.retrieved)
    below = np.flatnonzero(~cut.retrieved & answer.is_ranked)
    last = above[top_rows(-answer.scores[above], n)][::-1]
    return np.concatenate([last, below[top_rows(answer.scores[below], n)]])


def readable(table: Table, where: Predicate) -> Table:
    """Without its vectors, and with the columns first that say most about a search by meaning."""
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

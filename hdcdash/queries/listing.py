"""A cut's rows as a table, with their scores and outcomes."""

from collections.abc import Collection, Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from hdcdash.metrics import top_rows
from hdcdash.queries.answer import Answer, Cut
from hdcdash.table import Rows, Table

Group = Literal["Retrieved", "Wrongly retrieved", "Missed", "Retrieved or missed", "Rejected"]
Listing = Mapping[str, list[str] | NDArray[Any]]  # columns of text, or of numbers

_OUTCOMES = np.array(["rejected", "missed", "wrongly retrieved", "match"])


def best_rows(answer: Answer, cut: Cut, group: Group, most: int | None = None) -> Rows:
    """A group's rows, from the highest score down."""
    members = {
        "Retrieved": cut.retrieved,
        "Wrongly retrieved": cut.retrieved & ~answer.truth,
        "Missed": answer.truth & ~cut.retrieved,
        "Retrieved or missed": answer.truth | cut.retrieved,
        "Rejected": ~(answer.truth | cut.retrieved),
    }
    rows = np.flatnonzero(members[group])
    return rows[top_rows(answer.scores[rows], most or len(rows))]


def listing(table: Table, answer: Answer, cut: Cut, rows: Rows) -> Listing:
    """Row number, score and outcome, then the cells."""
    outcomes = _OUTCOMES[2 * cut.retrieved[rows] + answer.truth[rows]].tolist()
    ours = {"row": table.row_numbers[rows], "score": answer.scores[rows], "outcome": outcomes}
    return {unused_name(name, table.columns): x for name, x in ours.items()} | table.texts(rows)


def unused_name(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name = f"our {name}"
    return name

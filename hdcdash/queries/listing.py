"""A cut's rows as a table, with their scores and outcomes."""

from typing import Literal

import numpy as np
import pandas as pd

from hdcdash.metrics import top_rows
from hdcdash.queries.answer import Answer, Cut
from hdcdash.table import Rows, Table

Group = Literal["Retrieved", "Wrongly retrieved", "Missed", "Retrieved or missed", "Rejected"]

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


def listing(table: Table, answer: Answer, cut: Cut, rows: Rows) -> pd.DataFrame:
    """Row number, score and outcome, then the cells."""
    outcomes = _OUTCOMES[2 * cut.retrieved[rows] + answer.truth[rows]]
    ours = {"row": table.row_numbers[rows], "score": answer.scores[rows], "outcome": outcomes}
    frame = table.frame_of(rows)
    for position, (name, values) in enumerate(ours.items()):
        while name in frame.columns:
            name = f"our {name}"
        frame.insert(position, name, np.asarray(values))
    return frame

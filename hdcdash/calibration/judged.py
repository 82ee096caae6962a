"""Whether each query's best row is right: by the file's answers, or by a user's marks."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hdcdash.calibration.best_rows import BestRows
from hdcdash.table import Mask
from hdcdash.thresholds import promise
from hdcdash.values.vectors import vector_dim

RIGHT, WRONG_ROW, NO_ANSWER = "right", "wrong row", "no answer exists"
WRONG, UNMARKED = "wrong", "unmarked"  # a mark doesn't say whether another row would be right

Marks = Mapping[Hashable, bool]  # whether each best row is right, keyed as in `mark_names`


@dataclass(frozen=True, eq=False)
class Judged:
    best: BestRows
    kinds: NDArray[np.str_]  # the judgement of each query's best row, such as RIGHT or WRONG_ROW

    def __len__(self) -> int:
        return len(self.kinds)

    @property
    def nbytes(self) -> int:
        return self.kinds.nbytes

    @cached_property
    def is_right(self) -> Mask:
        """For each query, whether its best row is right.

        An unmarked row counts as not right, so a promise holds wherever the marking stops.
        """
        return np.asarray(self.kinds == RIGHT)

    @cached_property
    def is_unmarked(self) -> Mask:
        return np.asarray(self.kinds == UNMARKED)

    def outcomes_at(self, tau: float) -> str:
        """Each query's outcome at this τ, as the letter that a `Promise` records."""
        answers = np.where(self.is_right, promise.RIGHT, promise.WRONG)
        return "".join(np.where(self.best.scores > tau, answers, promise.NOTHING).tolist())

    def next_to_mark(self, n_allowed: int) -> int | None:
        """The position of the unmarked query with the highest score, or None if all are marked.

        It is also None once more than `n_allowed` of the queries above that one are wrong.
        """
        kinds = self.kinds[self.best.from_the_top]
        for place in np.flatnonzero(kinds == UNMARKED)[:1]:
            if np.count_nonzero(kinds[:place] != RIGHT) <= n_allowed:
                return int(self.best.from_the_top[place])
        return None


def judged_by_answers(best: BestRows) -> Judged:
    """Judge each query's best row by the answers in the file of queries.

    An answer that the table lacks counts as no answer.
    """
    answers, names = best.sample.answers, best.sample.columns.answer
    assert answers is not None
    assert names
    column = best.table.column(names[0])
    kinds = []
    for row, found, right in zip(best.rows, column.texts(best.rows), answers, strict=True):
        if row >= 0 and found in right:
            kinds.append(RIGHT)
        else:
            kinds.append(WRONG_ROW if row >= 0 and any(map(column.count, right)) else NO_ANSWER)
    return Judged(best, np.array(kinds))


def judged_by_marks(best: BestRows, marks: Marks) -> Judged:
    labels = {True: RIGHT, False: WRONG, None: UNMARKED}
    kinds = [labels[marks.get(name)] for name in mark_names(best)]
    return Judged(best, np.where(best.rows < 0, NO_ANSWER, kinds))


def mark_names(best: BestRows) -> list[Hashable]:
    """For each query, the key under which a mark on its best row is kept.

    Where both are text, the key is made of the texts, so a mark survives another model or a
    cleaning of the table. Otherwise it is made of their positions.
    """
    file, lines = best.sample.file, best.sample.lines
    asked, found = file.column(best.sample.columns.query), best.table.column(best.recipe.meaning)
    if vector_dim(asked) or not best.recipe.model:
        pairs = zip(lines.tolist(), best.rows.tolist(), strict=True)
        return [(file.key, line, best.table.key, row) for line, row in pairs]
    texts = asked.texts(lines), found.texts(best.rows), best.sample.filter_values
    return list(zip(*texts, strict=True))

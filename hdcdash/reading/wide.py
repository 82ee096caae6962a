"""Past the limit on columns, each run of numbered columns is folded into a column of vectors."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
from operator import itemgetter

import numpy as np

from hdcdash.reading import limits
from hdcdash.table import ListColumn
from hdcdash.table.dimensions import Matrix, Run, Sample, as_numbers, embedding_runs, layout


@dataclass
class Fold:
    """The numbers of one run of columns, gathered a batch of rows at a time without their text."""

    run: Run
    blocks: list[Matrix] = field(default_factory=list)

    def add(self, rows: Sequence[Sequence[str]]) -> None:
        """Read one vector from each of these whole rows of the file, out of the run's columns."""
        texts = [*chain.from_iterable(map(itemgetter(*self.run.places), rows))]
        self.blocks.append(as_numbers(texts).reshape(len(rows), len(self.run.places)))

    def column(self) -> ListColumn:
        matrix = np.concatenate([np.empty((0, len(self.run.places)), np.float32), *self.blocks])
        self.blocks.clear()
        return ListColumn.from_matrix(matrix)


def folds_for(names: Sequence[str], sample: Sample) -> list[Fold]:
    """A `Fold` for each run of columns that holds a vector, if the table has too many columns.

    The list is empty for a table within the limit. A table that is still over the limit once folded
    is refused.
    """
    limits.check_unfolded_shape(0, len(names))
    runs = embedding_runs(names, sample) if len(names) > limits.MAX_COLUMNS else []
    limits.check_shape(0, len(layout(len(names), runs)))
    return [*map(Fold, runs)]


def sample_of(rows: Sequence[Sequence[str]]) -> Sample:
    return lambda place: [row[place] if place < len(row) else "" for row in rows]

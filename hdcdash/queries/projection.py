"""How often a row's vector gives back its values."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import pandas as pd

from hdcdash.blocks import Progress, no_progress, slices
from hdcdash.embeddings.base import Embedding
from hdcdash.table import Table
from hdcdash.text import shortened, shown

N_ROWS = 200
OVERALL = "All columns"
_N_EXAMPLES = 2
_CELLS_AT_ONCE = 800


@dataclass(frozen=True)
class ColumnAccuracy:
    column: str
    n_values: int
    accuracy: float
    mistakes: tuple[tuple[str, str], ...]  # a few of (true value, decoded value)


@dataclass(frozen=True)
class Projection:
    n_rows: int
    n_values: int
    columns: tuple[ColumnAccuracy, ...]
    predicted: float | None

    @property
    def accuracy(self) -> float:
        return sum(column.accuracy for column in self.columns) / len(self.columns)

    @property
    def nbytes(self) -> int:
        return 2000 * len(self.columns)

    @property
    def sentence(self) -> str:
        """The overall accuracy and any predicted one, as sentences in Markdown."""
        text = (
            f"Can a row's values be read back from its vector alone? **{self.accuracy:.1%}** of "
            "the values tried come back."
        )
        if self.predicted is None:
            return text
        return f"{text} Our theory predicts {self.predicted:.1%}."

    def worst_first(self) -> Self:
        """The same results, with the columns in order of rising accuracy."""
        return replace(self, columns=tuple(sorted(self.columns, key=lambda c: c.accuracy)))

    def to_frame(self) -> pd.DataFrame:
        """A line for all the columns together, and then a line for each."""
        return self._frame(
            [ColumnAccuracy(OVERALL, self.n_values, self.accuracy, ()), *self.columns]
        )

    def by_column(self) -> pd.DataFrame:
        """A line for each column."""
        return self._frame(self.columns)

    def _frame(self, columns: Sequence[ColumnAccuracy]) -> pd.DataFrame:
        rows = []
        for c in columns:
            examples = ";  ".join(f"{true} → {decoded}" for true, decoded in c.mistakes)
            rows.append((c.column, c.n_values, self.n_rows, c.accuracy, examples))
        names = ["Column", "Distinct values", "Rows tried", "Accuracy", "Wrong decodings"]
        frame = pd.DataFrame(rows, columns=names)
        if self.predicted is not None:
            frame.insert(4, "Predicted", self.predicted)
        return frame


def measure_projection(
    model: Embedding,
    table: Table,
    n_rows: int = N_ROWS,
    seed: int = 0,
    progress: Progress = no_progress,
) -> Projection:
    """Decode every column of the same random rows, and compare with the cells."""
    if not model.projected_columns:
        return Projection(0, 0, (), None)
    table = table.select(model.projected_columns)
    rows = table.random_rows(n_rows, seed)
    columns = []
    parts = slices(table.n_columns, max(1, _CELLS_AT_ONCE // len(rows)))
    decodings = (d for part in parts for d in model.project_many(rows, table.columns[part]))
    for name, column, values in zip(table.columns, table.cells, decodings, strict=True):
        pairs = zip(column.texts(rows), values, strict=True)
        wrong = [(true, decoded) for true, decoded in pairs if true != decoded]
        examples = tuple(
            (shortened(shown(true), 30), shortened(shown(decoded), 30))
            for true, decoded in list(dict.fromkeys(wrong))[:_N_EXAMPLES]
        )
        columns.append(
            ColumnAccuracy(name, len(column.values), 1 - len(wrong) / len(rows), examples)
        )
        progress(len(columns) / table.n_columns)
    return Projection(len(rows), len(table.values), tuple(columns), model.predicted_accuracy())


def projection_seconds(model: Embedding, table: Table) -> float:
    """The estimated time that `measure_projection` takes."""
    table = table.select(model.projected_columns)
    return 2e-11 * N_ROWS * table.n_columns * table.n_pairs * model.dim


def with_overall(accuracies: pd.DataFrame) -> pd.DataFrame:
    name = OVERALL
    while name in accuracies.columns:
        name += "_"
    overall = accuracies.mean(axis=1).rename(name)
    return pd.concat([overall, accuracies], axis=1).rename_axis(index="Model", columns=None)

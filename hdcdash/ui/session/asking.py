"""What a visitor has chosen for the queries to come. It lies on their table's desk."""

from dataclasses import dataclass, field

from hdcdash.calibration.columns import Columns
from hdcdash.embeddings.base import Meaning
from hdcdash.thresholds.marks import MarkBook
from hdcdash.thresholds.threshold import Threshold


@dataclass(frozen=True)
class Asking:
    # By the queries' column names and the table's meaning. Without an entry, they are guessed.
    columns: dict[tuple[tuple[str, ...], str], Columns] = field(default_factory=dict)
    wrong: float = 0.05
    confidence: float = 0.9
    n_to_mark: int = 300  # of the queries, drawn at random, where they have no answers
    marks: MarkBook = field(default_factory=MarkBook)
    typed: Threshold | None = None  # the user's own τ, which holds only for its own scores
    compared: tuple[Meaning, ...] = ()  # side by side, whichever of them a tab has chosen since
    is_on_index: bool = False  # Index's lines are for these queries, and not for one search


def queries_key(table_key: str) -> str:
    """The key of the upload that holds a table's queries."""
    return f"queries-{table_key}"

"""What a visitor has chosen for the queries to come. Their table's `Desk` keeps it."""

from dataclasses import dataclass, field

from hdcdash.calibration.columns import Columns
from hdcdash.embeddings.base import Meaning
from hdcdash.thresholds.marks import MarkBook
from hdcdash.thresholds.threshold import Threshold


@dataclass(frozen=True)
class Asking:
    # What each column of the queries is for, keyed by the queries' column names and the table's
    # searched column. Without an entry, that is guessed.
    columns: dict[tuple[tuple[str, ...], str], Columns] = field(default_factory=dict)
    wrong: float = 0.05
    confidence: float = 0.9
    # How many queries are drawn at random for marking, if they have no answers.
    n_to_mark: int = 300
    marks: MarkBook = field(default_factory=MarkBook)
    typed: Threshold | None = None  # the user's own τ, valid only for the scores it was set on
    # The models and columns that are compared side by side, whichever a tab has chosen since.
    compared: tuple[Meaning, ...] = ()
    is_on_index: bool = False  # whether Index shows code for these queries, not for one search


def queries_key(table_key: str) -> str:
    """The key of the upload that holds a table's queries."""
    return f"queries-{table_key}"

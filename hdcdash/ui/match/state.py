"""What the Match page keeps for a visitor, whose tabs all share it."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from hdcdash.matching.fields.field import ColumnPair
from hdcdash.matching.links import DIM, MATCH, PRECISION, Review
from hdcdash.matching.truth import Keys
from hdcdash.matching.verdicts.assignment import Relationship
from hdcdash.reading.samples import MATCH_SAMPLE, shared_tables
from hdcdash.ui.session.tab import Tab

SIDES = ("left", "right")
TRUTH_FILE = "match-truth"


def upload_key(side: int) -> str:
    return f"match-{SIDES[side]}"


@dataclass(frozen=True)
class Work:
    """The marks and choices on one pair of tables. They last as long as both tables do."""

    # The paired columns. None takes the automatic pairing.
    columns: tuple[ColumnPair, ...] | None = None
    truth: Literal["none", "keys", "file"] = "none"
    keys: Keys = (None, None)
    # The key columns for the file of true pairs. None takes the likely ones.
    file_keys: Keys | None = None
    relationship: Relationship | None = None  # None infers the relationship from the tables
    # The size of a random sample of the left table. None takes all rows.
    n_left_rows: int | None = None
    review: Review = field(default_factory=Review)
    group: str = MATCH
    page: int = 1
    left_row: int | None = None  # the number of the left row whose pair is explained


class TableName(NamedTuple):
    """A name for a table, which doesn't keep the table in memory."""

    source: str  # the key of a sample or an upload
    key: str  # the table's own key, which tells an upload from the one that replaces it


@dataclass
class MatchState:
    tables: list[str | None] = field(default_factory=lambda: list(MATCH_SAMPLE.tables))
    # For each side, whether the visitor chose its table.
    is_chosen: list[bool] = field(default_factory=lambda: [False, False])
    dim: int = DIM
    seed: int = 0
    precision: float = PRECISION
    detail: str = "pairs"
    by_tables: dict[tuple[TableName, ...], Work] = field(default_factory=dict)

    def let_go(self, upload_key: str) -> None:
        """Drop the work on every pair of tables that this upload is one of."""
        for tables in list(self.by_tables):
            if any(name.source == upload_key for name in tables):
                self.by_tables.pop(tables, None)


@dataclass(frozen=True)
class Editor:
    """Reads and changes the work on one pair of tables.

    It holds neither table, so a callback may hold an editor.
    """

    tab: Tab
    tables: tuple[TableName, ...]

    @property
    def is_the_sample(self) -> bool:
        return tuple(name.source for name in self.tables) == MATCH_SAMPLE.tables

    @property
    def work(self) -> Work:
        """The current work on these tables, which another tab or click may just have changed."""
        fresh = Work(MATCH_SAMPLE.columns, "keys", MATCH_SAMPLE.keys)
        return state_of(self.tab).by_tables.get(
            self.tables, fresh if self.is_the_sample else Work()
        )

    def change(self, **changes: Any) -> None:
        """Change fields of the work. An edit is dropped if one of the tables has gone."""
        state_of(self.tab).by_tables[self.tables] = replace(self.work, **changes)
        forget_replaced(self.tab)

    def set(self, name: str, value: object) -> None:
        self.change(**{name: value})

    def review(self, **changes: Any) -> None:
        self.change(review=replace(self.work.review, **changes))


def state_of(tab: Tab) -> MatchState:
    return tab.visitor.state(MatchState)


def forget_replaced(tab: Tab) -> None:
    """Drop the work on any upload that has been replaced or removed."""
    uploads = list(tab.visitor.uploads.items())
    current = {TableName(source, upload.table.key) for source, upload in uploads}
    by_tables = state_of(tab).by_tables
    for tables in list(by_tables):
        if not all(name.source in shared_tables() or name in current for name in tables):
            by_tables.pop(tables, None)


def forget_file_keys(tab: Tab) -> None:
    """Drop the keys that were chosen for an earlier file of true pairs."""
    by_tables = state_of(tab).by_tables
    for tables, work in list(by_tables.items()):
        by_tables[tables] = replace(work, file_keys=None)

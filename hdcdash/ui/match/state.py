"""What the Match page keeps for a visitor."""

from dataclasses import dataclass, field
from typing import Literal

from hdcdash.matching.fields.field import ColumnPair
from hdcdash.matching.links import DIM, MATCH, PRECISION
from hdcdash.matching.verdicts.assignment import Relationship
from hdcdash.reading.samples import MATCH_SAMPLE
from hdcdash.thresholds.marks import MarkBook
from hdcdash.ui.session.tab import Tab

SIDES = ("left", "right")
TRUTH_FILE = "match-truth"


def upload_key(side: int) -> str:
    return f"match-{SIDES[side]}"


@dataclass
class Work:
    """On one pair of tables. It is there again when the visitor comes back to them."""

    columns: tuple[ColumnPair, ...] | None = None  # None takes those that are found
    truth: Literal["none", "keys", "file"] = "none"
    keys: tuple[str | None, str | None] = (None, None)
    relationship: Relationship | None = None  # None finds it out
    keyed_file: str | None = None  # the fingerprint of the true pairs whose keys were looked for
    n_left_rows: int | None = None  # of a random sample
    tau: float | None = None
    marks: MarkBook = field(default_factory=MarkBook)
    group: str = MATCH
    page: int = 1
    left_row: int | None = None  # whose pair is explained


@dataclass
class MatchState:
    tables: list[str | None] = field(default_factory=lambda: list(MATCH_SAMPLE.tables))
    is_chosen: list[bool] = field(default_factory=lambda: [False, False])  # by the visitor
    dim: int = DIM
    seed: int = 0
    precision: float = PRECISION
    detail: str = "pairs"
    by_tables: dict[tuple[str, str], Work] = field(default_factory=dict)  # by their fingerprints


def state_of(tab: Tab) -> MatchState:
    return tab.visitor.state(MatchState)

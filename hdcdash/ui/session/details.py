"""How Explore shows its results, which a link holds too, and the scroll to its details."""

from dataclasses import dataclass

DETAILS = {"projection": "Projection accuracy", "rows": "Rows", "export": "Export the vectors"}
BESIDE = ("f1", "rows")


@dataclass(frozen=True)
class Looks:
    is_split: bool = False  # whether the histogram is split by the number of conditions met
    beside: str | None = None  # what is shown beside the histogram, if the user has chosen
    detail: str = "projection"  # what is shown under the charts


@dataclass
class Scrolls:
    """How often a link or a button has asked a tab to scroll to the details, and it has."""

    n_asked: int = 0
    n_done: int = 0

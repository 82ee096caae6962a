"""All that a visitor has done with one table. An upload's desk goes when the upload does."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

from cachetools import LRUCache

from hdcdash.predicate import Predicate, RowName, Similar
from hdcdash.thresholds.marks import MarkBook
from hdcdash.ui.session.asking import Asking
from hdcdash.ui.session.settings import Settings
from hdcdash.ui.session.settling import Origin, Settled, settle

_MOST_LINKS = 500  # steps of a browser's history that an upload remembers


@dataclass(eq=False)
class View:
    """What one tab has chosen and typed on the table."""

    chosen: Settings
    bad_text: tuple[str, str] | None = None  # a typed predicate, and what is wrong with it
    bad_truth: tuple[str, str] | None = None
    last_truth: Predicate | None = None  # the last predicate typed as the truth, to offer again
    # A predicate that a button made, so its values aren't the user's slips.
    made_up: Predicate | None = None
    _settled: tuple[Settings, Settled] | None = None

    def settled(self, origin: Origin) -> Settled:
        known = self._settled
        if not (known and known[0] is self.chosen and known[1].origin is origin):
            known = self._settled = self.chosen, settle(self.chosen, origin)
        return known[1]


@dataclass(eq=False)
class Desk:
    views: WeakKeyDictionary[object, View] = field(default_factory=WeakKeyDictionary)  # by tab
    # The visitor's marks, by the table's key and what is sought in the table.
    marks: dict[tuple[str, object], MarkBook] = field(default_factory=dict)
    asking: Asking = field(default_factory=Asking)
    latest: Settings | None = None  # the settings that any tab showed last
    # An upload's settings don't belong in a browser's history, so its links only name them.
    links: LRUCache[str, Settings] = field(default_factory=lambda: LRUCache(_MOST_LINKS))
    tab_ids: set[str] = field(default_factory=set)  # every tab that has had this table open

    def carry_marks(self, old_key: str, new_key: str, numbers: Mapping[int, int]) -> None:
        """Copy the marks to another reading of the table. `numbers` maps old row numbers to new."""
        for (key, sought), book in list(self.marks.items()):
            row = sought.to if isinstance(sought, Similar) else None
            has_moved = isinstance(row, RowName) and numbers.get(row.number or 0) != row.number
            if key == old_key and not has_moved:
                self.marks[new_key, sought] = book.renamed(numbers)

"""One state of a store: how its cells are read, and which of them pass a condition."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from hdcdash.predicate import Condition, Equals, OneOf, PredicateError
from hdcdash.predicate.hints import hints
from hdcdash.stores.backend import Backend, Filters, Listed, Picked, State
from hdcdash.stores.cells import domain_of
from hdcdash.stores.escaping import escaped, unescaped
from hdcdash.stores.header import Header, with_histories
from hdcdash.stores.readings import Evidence, Histories, History, evidence_of
from hdcdash.text import quoted

_MOST_ROWS_FOR_HINTS = 100_000


@dataclass(eq=False)
class Snapshot:
    """One state of a store. It is used only within transactions that have found this `state`."""

    backend: Backend
    header: Header
    state: State
    recorded: Histories | None  # the readings in the header. None in format version 2
    _derived: dict[str, History] = field(default_factory=dict)

    def history(self, column: str) -> History:
        """The history of a column's readings.

        Format version 2 recorded none, so there all of the column's rows are read as one batch.
        """
        if self.recorded is not None:
            return self.recorded.get(column, History())
        if column not in self._derived:
            counts = {unescaped(text): n for text, n in self.backend.values(column).items()}
            domain = domain_of(counts, is_typed=column in self.state.typed)
            self._derived[column] = History().after(evidence_of(domain), 0)
        return self._derived[column]

    def histories(self) -> dict[str, History]:
        return {column: self.history(column) for column in self.header.plain.values()}

    def record(self, histories: Histories) -> None:
        """Save these readings in the store's header, within a write.

        This also upgrades a store from format version 2.
        """
        if (text := with_histories(self.state.header, histories)) != self.state.header:
            self.backend.restate(text)

    def record_batch(
        self, earlier: Histories, evidence: Mapping[str, Evidence], first: int
    ) -> None:
        """Settle the readings of rows that were just inserted, from the position `first` on."""
        if not earlier:  # the store was empty, so it starts afresh
            earlier, first = dict.fromkeys(self.header.plain.values(), History()), 0
        self.record({name: each.after(evidence.get(name), first) for name, each in earlier.items()})

    def filters(self, conditions: Sequence[Condition]) -> tuple[Filters, list[str]]:
        """The conditions as a back end applies them, and the doubts about their ranges."""
        filters: dict[str, Listed | Picked] = {}
        doubts = []
        for condition in conditions:
            if not (column := self.header.plain.get(condition.column)):
                raise PredicateError(f"{quoted(condition.column)} holds vectors: use ~ on it.")
            if isinstance(condition, Equals | OneOf):
                filters[column] = Listed([*map(escaped, condition.values)], condition.negated)
                continue
            spans = self.history(column).spans
            cells = self.backend.cells(column, spans)
            doubts += cells.doubts(condition)
            filters[column] = Picked(spans, cells.satisfying(condition))
        return filters, doubts

    def hints(self, conditions: Sequence[Condition]) -> list[str]:
        """Hints about values in the conditions that the store spells differently.

        Only a small store gives them, since finding them means reading their columns.
        """
        listing = [c for c in conditions if isinstance(c, Equals | OneOf)]
        if not (listing and self._is_small):
            return []
        found = []
        for condition in listing:
            column = self.header.plain[condition.column]
            domain = self.backend.cells(column, self.history(column).spans).domain()
            found += [hint.text for hint in hints(condition, domain)]
        return found

    @cached_property
    def _is_small(self) -> bool:
        return self.backend.count(_MOST_ROWS_FOR_HINTS + 1) <= _MOST_ROWS_FOR_HINTS

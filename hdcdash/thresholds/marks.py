"""A user's marks of right and wrong, and what they say about one set of scores.

Marks are facts about rows or pairs, by names that outlast any scores. So another method, filter or
sample loses none of them, and gives the threshold that they mean for its own scores.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from hdcdash.table import Mask, Rows
from hdcdash.text import counted
from hdcdash.thresholds.threshold import Threshold
from hdcdash.thresholds.tuning import Marks, Tuner


@dataclass(frozen=True)
class MarkBook:
    """The marks in the order in which they were given, and the names that were asked together."""

    marks: tuple[tuple[Any, bool], ...] = ()
    # The rounds that have at least one mark. A round counts once all its names are marked.
    rounds: tuple[tuple[Any, ...], ...] = ()

    def with_mark(self, name: Hashable, is_right: bool | None, asked: Sequence[Any]) -> "MarkBook":
        """A copy of the book with this mark on `name`, or with no mark on it if `is_right` is None.

        `asked` is the round that the name is in.
        """
        marks = {other: mark for other, mark in self.marks if other != name}
        rounds = self.rounds
        if is_right is not None:
            marks[name] = is_right
            if not any(name in each for each in rounds):
                rounds = (*rounds, tuple(asked))
        begun = (each for each in rounds if not marks.keys().isdisjoint(each))
        return MarkBook(tuple(marks.items()), tuple(begun))

    def renamed(self, names: Mapping[Any, Any]) -> "MarkBook":
        """The book under new names. A mark on an item that has no new name is left out."""
        marks = tuple((names[name], mark) for name, mark in self.marks if name in names)
        rounds = (tuple(names[name] for name in each if name in names) for each in self.rounds)
        return MarkBook(marks, tuple(each for each in rounds if dict(marks).keys() & each))


@dataclass(frozen=True, eq=False)
class Marking:
    """A book of marks, laid against one set of scores. Items are known by their position there."""

    tuner: Tuner
    book: MarkBook
    names: Sequence[Any] | Rows
    find: Callable[[Any], int | None]  # gives a name's position in `names`, or None
    among: Mask | None = None  # the items that pass the filters, and so can be asked or kept
    scores: Hashable = field(default=None, kw_only=True)  # names the scores, for the threshold

    @cached_property
    def marks(self) -> Marks:
        found = ((self.find(name), is_right) for name, is_right in self.book.marks)
        return {i: is_right for i, is_right in found if i is not None}

    @cached_property
    def counted(self) -> Marks:
        """The marks of the complete rounds. Only these move the threshold."""
        whole = {i for each in self._rounds if self.marks.keys() >= set(each) for i in each}
        return {i: is_right for i, is_right in self.marks.items() if i in whole}

    @cached_property
    def questions(self) -> list[int]:
        """The positions of the items to ask about now.

        A round that has been begun stays until it is complete, whatever the filters are now.
        """
        begun = next((each for each in self._rounds if not self.marks.keys() >= set(each)), None)
        return begun or self.tuner.questions(self.counted, self.among)

    @property
    def asks_outside_the_filters(self) -> bool:
        """Was the open round begun under other filters?"""
        return self.among is not None and not self.among[self.questions].all()

    @cached_property
    def threshold(self) -> Threshold | None:
        """The threshold that the marks give, or None until a round is complete.

        No filter changes it.
        """
        if not self.counted:
            return None
        return Threshold(self.tuner.tuned(self.counted).tau, "marks", self.scores)

    def marked(self, book: MarkBook, i: int, is_right: bool | None) -> MarkBook:
        """A copy of `book`, the latest book, with a mark on the question at position `i`."""
        return book.with_mark(self.names[i], is_right, [self.names[j] for j in self.questions])

    def undone(self, book: MarkBook) -> MarkBook:
        """The book without its latest mark on these items, whose round is then asked again."""
        name = next((name for name, _ in book.marks[::-1] if self.find(name) is not None), None)
        return book if name is None else book.with_mark(name, None, ())

    def is_round_whole(self, book: MarkBook) -> bool:
        """Has this book a mark for each of the questions?"""
        return dict(book.marks).keys() >= {self.names[i] for i in self.questions}

    def finding(self, is_kept: Mask, noun: str) -> str:
        """A sentence that says what share of the kept items is right, going by the marks.

        The estimate is best for the items that the marks' own threshold keeps.
        """
        marks, n_kept = counted(len(self.counted), "mark"), int(np.count_nonzero(is_kept))
        if len(self.marks) > len(self.counted):
            marks = f"first {marks}"
        if not n_kept:
            return f"After your {marks}, no {noun} is kept."
        low, high = (f"{x:.0%}" for x in self.tuner.precision(self.counted, is_kept))
        if n_kept == 1:
            is_sure = low == high and low in ("0%", "100%")
            how = {"0%": "is wrong", "100%": "is right"}[low] if is_sure else "may be right"
            return f"By your {marks}, the one {noun} kept {how}."
        share = low if low == high else f"{low} to {high}"
        return f"By your {marks}, {share} of the {counted(n_kept, noun)} kept are right."

    @cached_property
    def _rounds(self) -> list[list[int]]:
        found = ([self.find(name) for name in each] for each in self.book.rounds)
        return [[i for i in each if i is not None] for each in found]

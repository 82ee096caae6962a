"""The distinct cells of a stored column, and which of them satisfy a condition."""

from collections.abc import Callable, Iterable
from functools import cache

import numpy as np
from cachetools import LRUCache

from hdcdash.predicate import Condition, Equals, OneOf
from hdcdash.predicate.conditions import Bounded, Combined, named, ranges_in
from hdcdash.stores.escaping import escaped, unescaped
from hdcdash.stores.quantities import Quantities
from hdcdash.stores.readings import Reading
from hdcdash.table import Codes, Domain, Mask, Rows
from hdcdash.values.notations import Kind

_MOST_PATTERNS = 16  # the most patterns whose answers are cached


class Cells:
    """The distinct cells of one stored column. Each is a text under a reading, and has a code.

    Cells are only ever added. So whatever was worked out for a cell stays true, and a change costs
    only its new cells.
    """

    def __init__(self) -> None:
        self.texts: list[str] = []
        # Each cell's code, by its reading and then by its text as the database has it.
        self.code_of: dict[Reading, dict[str, int]] = {}
        self._readings: list[Reading] = []
        self._quantities: dict[tuple[Kind, str | None], Quantities] = {}
        self._patterns: LRUCache[Condition, Mask] = LRUCache(_MOST_PATTERNS)
        self.count_with(lambda: np.zeros(0, np.intp))

    def __len__(self) -> int:
        return len(self.texts)

    def codes(self, stored_texts: Iterable[str], reading: Reading) -> Codes:
        """The code of each of these texts. Those that are new become cells."""
        code_of, codes = self.code_of.setdefault(reading, {}), []
        for text in stored_texts:
            if (code := code_of.get(text)) is None:
                self.texts.append(unescaped(text))
                self._readings.append(reading)
                code = code_of[text] = len(self.texts) - 1
            codes.append(code)
        return np.array(codes, np.int32)

    def count_with(self, counts: Callable[[], Rows]) -> None:
        """Set the function that counts the rows holding each cell, after the rows have changed."""
        self.counts = cache(counts)
        self._doubts: dict[tuple[Kind, str | None], list[str]] = {}
        self._domain: Domain | None = None

    def satisfying(self, condition: Condition) -> Mask:
        """A mask of the cells that satisfy the condition."""
        if isinstance(condition, Combined):
            held = [self.satisfying(part) for part in condition.parts]
            is_named: Mask = np.any(held, 0) if condition.word == "or" else np.all(held, 0)
        elif isinstance(condition, Bounded):
            is_named = self._quantities_for(condition).satisfying(condition)
        elif isinstance(condition, Equals | OneOf):
            is_named = self.among(map(escaped, condition.values))
        else:
            is_named = self._fitting(condition)
        return ~is_named if condition.negated else is_named

    def among(self, stored_texts: Iterable[str]) -> Mask:
        """A mask of the cells whose text is one of these."""
        is_listed, texts = np.zeros(len(self), bool), list(stored_texts)
        for code_of in self.code_of.values():
            is_listed[[code_of[text] for text in texts if text in code_of]] = True
        return is_listed

    def doubts(self, condition: Condition) -> list[str]:
        """Warnings about cells that the condition's ranges can't read, or had to guess at.

        Raises `PredicateError` if one of the ranges can't be applied at all.
        """
        found = []
        for each in ranges_in(condition):
            if (way := (each.kind, each.notation)) not in self._doubts:
                doubts = self._quantities_for(each).doubts(each.column, self.texts, self.counts)
                self._doubts[way] = list(doubts)
            found += self._doubts[way]
        return list(dict.fromkeys(found))

    def domain(self) -> Domain:
        """The texts that some row holds, whatever their readings."""
        if not self._domain:
            counts: dict[str, int] = {}
            for text, count in zip(self.texts, self.counts().tolist(), strict=True):
                if count:
                    counts[text] = counts.get(text, 0) + count
            self._domain = domain_of(counts)
        return self._domain

    def _quantities_for(self, bounds: Bounded) -> Quantities:
        way = (bounds.kind, bounds.notation)
        quantities = self._quantities.setdefault(way, Quantities(*way))
        if (n_read := len(quantities)) < len(self):
            quantities.extend(self.texts[n_read:], self._readings[n_read:])
        return quantities

    def _fitting(self, pattern: Condition) -> Mask:
        known = self._patterns.get(pattern, np.zeros(0, bool))
        if new := tuple(self.texts[len(known) :]):
            known = np.append(known, named(pattern, Domain(new, np.ones(len(new), np.intp))))
        self._patterns[pattern] = known
        return known


def domain_of(counts: dict[str, int], *, is_typed: bool = False) -> Domain:
    """The `Domain` of these counted values, with the commonest first, as in a table."""
    values = sorted(counts, key=lambda value: (-counts[value], value))
    return Domain(tuple(values), np.array([counts[value] for value in values], np.intp), is_typed)

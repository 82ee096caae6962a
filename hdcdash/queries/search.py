"""Find a column's values by a part of their text."""

import re
from collections.abc import Sequence
from itertools import islice

import numpy as np
from rapidfuzz.distance import Prefix

from hdcdash.predicate import Predicate, passing
from hdcdash.table import Column, Domain, Mask, Table
from hdcdash.text import clean, folded, shown

_LONGEST = 150  # the most characters of a value that a list shows
_MOST_RANKED = 5000


def search(domain: Domain, term: str, most: int) -> list[str]:
    """The values that hold every word of the term: the closest first, and then the commonest."""
    if not (term := clean(term)):
        return list(domain.values[:most])
    whole = folded(term)
    words = whole.split()
    starts_a_word = re.compile(rf"(?<!\w){re.escape(whole)}")
    texts = ((value, folded(value)) for value in domain.values)
    found = dict(islice(((v, t) for v, t in texts if all(w in t for w in words)), _MOST_RANKED))
    if term in domain.code_of:
        found[term] = whole
    return sorted(
        found, key=lambda v: (v != term, found[v] != whole, not starts_a_word.search(found[v]))
    )[:most]


def with_every_word(column: Column, term: str) -> Mask:
    """One bool for each row: whether its cell holds every word of the term, in any letter case."""
    words = re.findall(r"\w+", folded(term)) or [term]
    holds = [all(word in text for word in words) for text in map(folded, column.values)]
    return np.array(holds)[column.codes]


def told_apart(values: Sequence[str], term: str = "") -> list[str]:
    """A label for each value.

    A long value's label shows its start, and where it first differs from the other values.
    """

    def label(value: str) -> str:
        if len(value) <= _LONGEST:
            return shown(value)
        at = max((Prefix.similarity(value, other) for other in values if other != value), default=0)
        if at < _LONGEST // 3:
            at = value.casefold().find(term.casefold())
        if at < _LONGEST - 30:
            return value[:_LONGEST] + "…"
        end = at + _LONGEST // 2
        rest = "…" if end < len(value) else ""
        return f"{value[: _LONGEST // 3]} … {value[at - 25 : end]}{rest}"

    return [label(value) for value in values]


def n_with_every_word(table: Table, where: Predicate) -> int:
    """How many rows a plain word search finds, for the text that a `~` seeks, under its filters."""
    assert where.similar
    found = with_every_word(table.column(where.similar.column), str(where.similar.to))
    return int(np.count_nonzero(found & passing(where.filters, table)))

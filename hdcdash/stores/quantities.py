"""A stored column's cells as numbers or dates, each under the reading of its own batch."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from enum import IntEnum
from itertools import groupby
from typing import Any

import numpy as np

from hdcdash.predicate import PredicateError
from hdcdash.predicate.conditions import Bounded, Outside
from hdcdash.stores.readings import Reading
from hdcdash.table import Mask, Rows
from hdcdash.text import counted, listed, quoted
from hdcdash.values.accounts import century_doubt, currencies_doubt, unread_doubt
from hdcdash.values.dates import Calendar, calendar_signs, has_short_year, parse_date
from hdcdash.values.notations import NOTATIONS, Kind, Quantity, may_differ, read_all
from hdcdash.values.numbers import currencies
from hdcdash.values.placeholders import is_missing

_N_EXAMPLES = 3


class _Outcome(IntEnum):
    READ = 0
    GUESSED = 1  # the batch's notations disagree on the cell, so another batch's was taken
    OPEN = 2  # the batch's notations disagree on the cell, and nothing says which to take
    MISSING = 3
    UNREAD = 4


class Quantities:
    """The number or date in each cell of a stored column.

    It grows with the cells, so that a search after an add reads only the new ones.
    """

    def __init__(self, kind: Kind, notation: str | None) -> None:
        """A `notation` that the user has named overrules those of the batches."""
        self._kind, self._notation = kind, notation
        self._exact: list[Any] = []
        self._floats = np.zeros(0)
        self._outcomes = np.zeros(0, np.int8)
        self._currencies: list[str] = []
        self._has_short_years = False

    def __len__(self) -> int:
        return len(self._exact)

    def extend(self, texts: Sequence[str], readings: Sequence[Reading]) -> None:
        found: list[tuple[Quantity | None, _Outcome]] = []
        for reading, same in groupby(readings):
            found += self._read(texts[len(found) : len(found) + len([*same])], reading)
        exact = [quantity for quantity, _ in found]
        if self._kind == "number":
            read = (text for text, x in zip(texts, exact, strict=True) if x is not None)
            self._currencies = currencies([*self._currencies, *read])
        floats = np.append(self._floats, [*map(_as_float, exact)])
        outcomes = np.append(self._outcomes, np.array([outcome for _, outcome in found], np.int8))
        self._exact += exact
        self._floats, self._outcomes = floats, outcomes

    def satisfying(self, bounds: Bounded) -> Mask:
        """A mask of the cells that satisfy the bounds.

        Floats decide, except where a cell and a bound round to the same float.
        """
        passes, exact = np.ones(len(self), bool), bounds.exact
        for bound, is_low in ((exact.low, True), (exact.high, False)):
            if not bound:
                continue
            at = _as_float(bound.at)
            is_inside = self._floats > at if is_low else self._floats < at
            for code in np.flatnonzero(self._floats == at).tolist():
                if self._exact[code] == bound.at:
                    is_inside[code] = bound.is_closed
                else:
                    is_inside[code] = (self._exact[code] > bound.at) == is_low
            passes &= is_inside
        if isinstance(bounds, Outside):
            passes ^= ~np.isnan(self._floats)
        return passes

    def doubts(self, name: str, texts: Sequence[str], counts: Callable[[], Rows]) -> Iterator[str]:
        """Warnings about cells that could make a range return the wrong rows.

        Raises `PredicateError` if no range can be applied to the column at all. `counts` gives how
        many stored rows hold each cell. It is slow, and seldom needed.
        """

        def held(*outcomes: _Outcome) -> Rows:
            codes = np.flatnonzero(np.any([self._outcomes == x.value for x in outcomes], axis=0))
            return codes[counts()[codes] > 0] if len(codes) else codes

        def examples(codes: Rows) -> list[str]:
            return [texts[code] for code in codes[:_N_EXAMPLES]]

        choices = " or ".join(f"“using {notation}”" for notation in NOTATIONS[self._kind])
        if len(undecided := held(_Outcome.OPEN)):
            raise PredicateError(
                f"{quoted(name)} can be read in several ways, and its cells, such as "
                f"{listed([*map(quoted, examples(undecided))])}, don't say which. "
                f"After the range, add {choices}."
            )
        if len(guessed := held(_Outcome.GUESSED)):
            yield (
                f"{counted(int(counts()[guessed].sum()), 'cell')} of {quoted(name)} can be read in "
                f"several ways, and came in a batch that didn't say which. So the notation of "
                f"another batch is taken, and {quoted(texts[guessed[0]])} is "
                f"{self._exact[guessed[0]]}. If that is wrong, add those rows again as typed "
                f"numbers or ISO dates, or add {choices} after the range."
            )
        if len(unread := held(_Outcome.UNREAD)):
            if not len(held(_Outcome.READ, _Outcome.GUESSED)):
                like = "a date" if self._kind == "date" else "a number"
                raise PredicateError(
                    f"This range needs {self._kind}s, and no cell of {quoted(name)} is {like}: it "
                    f"holds cells such as {quoted(texts[unread[0]])}. Use =, != or in."
                )
            n_cells = int(counts()[unread].sum())
            yield unread_doubt(name, n_cells, f"a {self._kind}", examples(unread), len(unread))
        if len(self._currencies) > 1:
            units = currencies(texts[code] for code in held(_Outcome.READ, _Outcome.GUESSED))
            if len(units) > 1:
                yield currencies_doubt(name, sorted(units))
        if self._has_short_years and len(read := held(_Outcome.READ, _Outcome.GUESSED)):
            first, last = read[self._floats[read].argmin()], read[self._floats[read].argmax()]
            if has_short_year(texts[first]) or has_short_year(texts[last]):
                yield century_doubt(name, self._exact[first].year, self._exact[last].year)

    def _read(
        self, texts: Sequence[str], reading: Reading
    ) -> Iterator[tuple[Quantity | None, _Outcome]]:
        notations = [self._notation] if self._notation else reading.notations_of(self._kind)
        if not may_differ(texts, self._kind):
            notations = notations[:1]
        by_notation = [self._in_notation(texts, notation, reading) for notation in notations]
        guess = reading.guess_of(self._kind)
        for text, *ways in zip(texts, *by_notation, strict=True):
            quantities = [x for x in ways if x is not None]
            if not quantities:
                yield None, _Outcome.MISSING if is_missing(text) else _Outcome.UNREAD
            elif quantities.count(quantities[0]) == len(quantities):
                yield quantities[0], _Outcome.READ
            elif guess in notations and (guessed := ways[notations.index(guess)]) is not None:
                yield guessed, _Outcome.GUESSED
            else:
                yield None, _Outcome.OPEN

    def _in_notation(self, texts: Sequence[str], notation: str, reading: Reading) -> list[Any]:
        if self._kind == "number":
            return read_all(texts, notation)
        names, years = calendar_signs(texts, notation)
        self._has_short_years |= bool(years)
        own = Calendar.from_signs(names, years)
        calendar = replace(
            own,
            months={**own.months, **dict(reading.months)},
            last_year=dict(reading.last_years).get(notation, own.last_year),
        )
        return [parse_date(text, notation, calendar) for text in texts]


def _as_float(quantity: Quantity | None) -> float:
    """A number or date as a float, or NaN for None. Rounding never reverses the order of two."""
    if quantity is None:
        return np.nan
    if isinstance(quantity, datetime):
        return (quantity - datetime.min).total_seconds()
    return float(quantity)

"""How each batch of a store's rows reads as numbers and dates. It is settled when they are added.

A batch whose cells fit only one notation keeps that one, whatever comes later. A batch that leaves
its notation open takes that of the column's earlier batches. Where those disagree, or none has
settled it yet, the nearest batch that has gives a guess, and a range warns if it rests on one.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from hdcdash.table import Domain
from hdcdash.values.dates import ORDERS, Calendar, calendar_signs
from hdcdash.values.notations import NOTATIONS, Kind, quietly, vote
from hdcdash.values.scales import kind_of

_EVERY_NOTATION = (*NOTATIONS["number"], *NOTATIONS["date"])
_SAMPLE = 5000  # this many values are usually enough to settle the notation of a larger batch
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d([.,]\d+)?)?")


@dataclass(frozen=True)
class Reading:
    """How the cells of one column in one batch are read."""

    notations: tuple[str, ...] = _EVERY_NOTATION  # the notations that the cells may be in
    guesses: tuple[str, ...] = ()  # the notations to take for a cell on which those disagree
    # For each notation, the latest year that two digits can mean.
    last_years: tuple[tuple[str, int], ...] = ()
    months: tuple[tuple[str, int], ...] = ()  # the number of each month, by its name

    def notations_of(self, kind: Kind) -> list[str]:
        return [notation for notation in self.notations if notation in NOTATIONS[kind]]

    def guess_of(self, kind: Kind) -> str | None:
        return next((guess for guess in self.guesses if guess in NOTATIONS[kind]), None)


# Each reading holds for the rows from its position up to the next one's.
Spans = tuple[tuple[int, Reading], ...]


@dataclass(frozen=True)
class Evidence:
    """What the cells of one column in one batch say about their own spelling."""

    kind: Kind
    fitting: tuple[str, ...]  # the notations that fit the cells
    open_cell: str | None = None  # a cell on which those notations disagree, if there are several
    month_names: frozenset[str] = frozenset()
    # The two-digit years, each with a notation under which it is a year.
    short_years: tuple[tuple[str, int], ...] = ()


@dataclass(frozen=True)
class History:
    """The readings of one column of a store, and the evidence that the next batch builds on."""

    spans: Spans = ((0, Reading()),)
    settled: tuple[str, ...] = ()  # notations that a batch has proved by itself, the latest last
    month_names: tuple[str, ...] = ()
    short_years: tuple[tuple[str, int], ...] = ()

    def after(self, evidence: Evidence | None, first: int) -> Self:
        """The history after adding a batch whose rows start at the position `first`.

        `evidence` is None for a batch of text.
        """
        history = self._knowing(evidence) if evidence else self
        reading = history._reading(evidence)
        spans = tuple(span for span in history.spans if span[0] < first)
        if not spans or spans[-1][1] != reading:
            spans = (*spans, (first, reading))
        return replace(history, spans=spans)

    def latest_of(self, notations: Collection[str]) -> str | None:
        """Of these notations, the one that a batch proved last."""
        return next((each for each in reversed(self.settled) if each in notations), None)

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> Self:
        spans = tuple((int(first), _reading_from(reading)) for first, reading in content["spans"])
        starts = [first for first, _ in spans]
        if starts[:1] != [0] or starts != sorted(set(starts)):
            raise ValueError("its readings of numbers and dates are out of order")
        names = tuple(map(str, content["month_names"]))
        return cls(spans, _notations(content["settled"]), names, _pairs(content["short_years"]))

    def _knowing(self, evidence: Evidence) -> Self:
        known = replace(
            self,
            month_names=tuple(sorted({*self.month_names, *evidence.month_names})),
            short_years=tuple(sorted({*self.short_years, *evidence.short_years})),
        )
        if len(evidence.fitting) > 1:
            return known
        [proved] = evidence.fitting

        def with_a_guess(reading: Reading) -> Reading:
            possible = reading.notations_of(evidence.kind)
            if len(possible) > 1 and proved in possible and not reading.guess_of(evidence.kind):
                return replace(reading, guesses=tuple(sorted((*reading.guesses, proved))))
            return reading

        return replace(
            known,
            spans=tuple((first, with_a_guess(reading)) for first, reading in self.spans),
            settled=(*(other for other in self.settled if other != proved), proved),
        )

    def _reading(self, evidence: Evidence | None) -> Reading:
        notations, guesses = [], []
        for kind, every in NOTATIONS.items():
            fitting = list(evidence.fitting) if evidence and evidence.kind == kind else every
            settled = [notation for notation in self.settled if notation in every]
            likely = [notation for notation in settled if notation in fitting]
            if likely and len(settled) == 1:
                fitting = likely
            elif likely and len(fitting) > 1:
                guesses.append(likely[-1])
            notations += fitting
        last_years = []
        for order in ORDERS:
            if years := {year for notation, year in self.short_years if notation == order}:
                last_years.append((order, Calendar.from_signs(set(), years).last_year))
        months = sorted(Calendar.from_signs(set(self.month_names), set()).months.items())
        return Reading(tuple(notations), tuple(sorted(guesses)), tuple(last_years), tuple(months))


Histories = Mapping[str, History]  # each column's history, by its name in the database


def evidence_of(domain: Domain) -> Evidence | None:
    """What a column's cells say about their notation, or None for a column of text.

    A sample of rows gives the evidence of its whole column.
    """
    whole = domain.whole or domain
    if not whole.values or not (kind := kind_of(whole)):
        return None
    if kind == "number" and whole.is_typed and any("." in value for value in whole.values):
        return Evidence(kind, ("decimal point",))
    step = -(-len(whole.values) // _SAMPLE)
    decision = vote(whole.values[::step], kind, False, quietly)
    if len(decision.fitting) != 1 and step > 1:
        decision = vote(whole.values, kind, False, quietly)
    fitting = decision.fitting or tuple(NOTATIONS[kind])
    open_cell = None if decision.notation else decision.telling[0]
    if kind == "number":
        return Evidence(kind, fitting, open_cell)
    days = {_TIME_OF_DAY.sub("12:00", value) for value in whole.values}
    signs = {order: calendar_signs(days, order) for order in fitting}
    names = frozenset(name for names, _ in signs.values() for name in names)
    years = tuple((order, year) for order, (_, years) in signs.items() for year in years)
    return Evidence(kind, fitting, open_cell, names, years)


def _reading_from(content: Mapping[str, Any]) -> Reading:
    reading = Reading(
        _notations(content["notations"]),
        _notations(content["guesses"]),
        _pairs(content["last_years"]),
        _pairs(content["months"]),
    )
    if not all(map(reading.notations_of, NOTATIONS)):
        raise ValueError("one of its readings of numbers and dates has no notation")
    return reading


def _notations(names: list[str]) -> tuple[str, ...]:
    if unknown := [name for name in names if name not in _EVERY_NOTATION]:
        raise ValueError(f"{unknown[0]!r} is no notation of numbers or dates")
    return tuple(names)


def _pairs(pairs: list[list[Any]]) -> tuple[tuple[str, int], ...]:
    return tuple((str(name), int(number)) for name, number in pairs)

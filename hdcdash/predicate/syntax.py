"""Text -> conditions. It quotes as SQL does:  carrier in ('UA', 'AA') and "dep time" > 517

A keyword counts only where one can stand, so a column may be called `in`, and a value `OR`.
"""

import re
from dataclasses import dataclass, replace
from datetime import time
from decimal import Decimal
from typing import NamedTuple, NoReturn

from hdcdash.predicate.conditions import (
    Bound,
    Condition,
    Equals,
    OneOf,
    PredicateError,
    Range,
    joined,
)
from hdcdash.text import clean, quoted
from hdcdash.values.dates import parse_date
from hdcdash.values.notations import NOTATIONS

_TOKENS = r"""\s*(?: (?P<single>'(?:[^']|'')*+') | (?P<double>"(?:[^"]|"")*+")
                   | (?P<equal>==?) | (?P<unequal>!=|<>|≠) | (?P<compare>[<>]=?%s)
                   | (?P<and>(?i:and)(?=[\s"]|\Z)) | (?P<word>[^\s'"=!<>≠‘’“”()%s]+)
                   | (?P<end>\Z) | (?P<other>.) )"""
_TOKEN = re.compile(_TOKENS % ("", ""), re.VERBOSE)
_TOKEN_IN_A_LIST = re.compile(_TOKENS % ("", ","), re.VERBOSE)  # elsewhere, 1,5 is one word
_AN_OPERATOR = re.compile(_TOKENS % ("|[≤≥]", ""), re.VERBOSE)  # and so is ≥65
_VALUES = ("single", "double", "word")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,4})?")
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?P<time>[T ].+)?")
_OPERATOR = '=, !=, <, <=, >, >=, between or in (a name with spaces needs "quotes")'
BOUND_HELP = (
    "However its column is written, a range takes a plain number with a decimal point, such as "
    "1250.5, or a date as 2024-03-31 or '2024-03-31 14:30'."
)


class _Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


@dataclass
class _Cursor:
    text: str
    position: int = 0

    def peek(self, pattern: re.Pattern[str] = _TOKEN) -> _Token:
        found = pattern.match(self.text, self.position)
        assert found, "the last alternatives match anything"
        kind = str(found.lastgroup)
        return _Token(kind, found[kind], found.start(kind), found.end())

    def take(self, wanted: str, *kinds: str, pattern: re.Pattern[str] = _TOKEN) -> _Token:
        if (token := self.peek(pattern)).kind not in kinds:
            self.fail(wanted, token)
        self.position, text = token.end, token.text
        if token.kind in ("single", "double"):
            text = text[1:-1].replace(2 * text[0], text[0])
        return token._replace(text=clean(text))

    def skip(self, words: str, pattern: re.Pattern[str] = _TOKEN) -> bool:
        """Pass these keywords or marks, if they are next."""
        start = self.position
        for word in words.split():
            if (token := self.peek(pattern)).text.lower() != word:
                self.position = start
                return False
            self.position = token.end
        return True

    def fail(self, wanted: str, token: _Token) -> NoReturn:
        found = token.text
        if found in ("'", '"'):
            message = "this quote is never closed."
        elif found in ("‘", "’", "“", "”"):
            message = f"use a straight quote in place of {found}."
        elif found.lower() in ("or", "|", "||"):
            message = (
                f"{quoted(found)} isn't supported. For either of two values of one column, use "
                "“in”: dest in ('LAX', 'SFO')."
            )
        elif found.lower() in ("not", "like", "is", "("):
            message = (
                f"{quoted(found)} isn't supported here. Conditions are joined by “and”, and use "
                "=, !=, <, <=, >, >=, between, in or not in. The empty cell is ''."
            )
        else:
            saw = "the text ends" if token.kind == "end" else f"found {quoted(found)}"
            message = f"expected {wanted}, but {saw}."
        raise PredicateError(message, token.start)


def parse_conditions(text: str) -> tuple[Condition, ...]:
    cursor, found = _Cursor(text), dict[str, Condition]()
    while True:
        column = _column(cursor)
        condition = _condition(cursor, column.text)
        earlier = found.get(column.text)
        found[column.text] = joined(earlier, condition, column.start) if earlier else condition
        if cursor.take("“and” (a value with spaces needs 'quotes')", "and", "end").kind == "end":
            return tuple(found.values())


def _column(cursor: _Cursor) -> _Token:
    column = cursor.take('a column, such as dest or "dep time"', "word", "double")
    # In age≥65 it is an operator, and in age≥65 = yes a part of the name.
    sign = re.search("[≤≥]", cursor.text[column.start : column.end])
    if column.kind == "word" and sign and cursor.peek().kind not in ("equal", "unequal"):
        cursor.position = column.start + sign.start()
        return column._replace(text=clean(cursor.text[column.start : cursor.position]))
    return column


def _condition(cursor: _Cursor, column: str) -> Condition:
    if (is_negated := cursor.skip("not in")) or cursor.skip("in"):
        return OneOf(column, _list(cursor), is_negated)
    if cursor.skip("between"):
        low = _bound(cursor, is_closed=True)
        position = cursor.take("“and”, and the upper bound", "and").end
        high = _bound(cursor, is_closed=True)
        lower, upper = Range(column, low, None), Range(column, None, high)
        return _with_notation(cursor, joined(lower, upper, position))
    operator = cursor.take(_OPERATOR, "equal", "unequal", "compare", pattern=_AN_OPERATOR)
    if operator.kind != "compare":
        value = cursor.take("a value, such as 'UA'", *_VALUES).text
        return Equals(column, value, negated=operator.kind == "unequal")
    bound = _bound(cursor, is_closed=operator.text not in ("<", ">"))
    is_lower = operator.text[0] in ">≥"
    return _with_notation(cursor, Range(column, *((bound, None) if is_lower else (None, bound))))


def _list(cursor: _Cursor) -> tuple[str, ...]:
    if not cursor.skip("("):
        cursor.fail("a list in brackets, such as ('LAX', 'SFO')", cursor.peek())
    values = []
    while True:
        values.append(
            cursor.take("a value, such as 'LAX'", *_VALUES, pattern=_TOKEN_IN_A_LIST).text
        )
        if cursor.skip(")"):
            return tuple(dict.fromkeys(values))
        if not cursor.skip(",", _TOKEN_IN_A_LIST):
            cursor.fail("“,” or “)” (a value with spaces needs 'quotes')", cursor.peek())


def _bound(cursor: _Cursor, is_closed: bool) -> Bound:
    token = cursor.take("a number or a date", *_VALUES)
    if not (bound := parse_bound(token.text, is_closed)):
        raise PredicateError(f"{quoted(token.text)} is no bound. {BOUND_HELP}", token.start)
    return bound


def parse_bound(text: str, is_closed: bool) -> Bound | None:
    if _NUMBER.fullmatch(text := text.replace("−", "-")):
        return Bound(Decimal(text), is_closed)
    if (iso := _ISO.fullmatch(text)) and (at := parse_date(text, "month first")):
        return Bound(at, is_closed, is_midnight=bool(iso["time"]) and at.time() == time.min)
    return None


def _with_notation(cursor: _Cursor, bounds: Range) -> Range:
    if not cursor.skip("using"):
        return bounds
    if not (notation := next(filter(cursor.skip, NOTATIONS[bounds.kind]), None)):
        cursor.fail(" or ".join(map(quoted, NOTATIONS[bounds.kind])), cursor.peek())
    return replace(bounds, notation=notation)

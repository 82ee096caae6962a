"""Text -> conditions. Quotes work as in SQL:  carrier in ('UA', 'AA') and "dep time" > 517

A keyword counts only where one can stand, so a column may be called `in`, and a value `OR`.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import time
from decimal import Decimal
from typing import NamedTuple, NoReturn

from hdcdash.predicate.conditions import (
    Bound,
    Condition,
    Equals,
    Like,
    OneOf,
    Outside,
    PredicateError,
    Range,
    RowName,
    Similar,
)
from hdcdash.predicate.joining import Placed, any_of, one_a_column, one_range
from hdcdash.predicate.parameters import Parameters
from hdcdash.predicate.patterns import clean_pattern
from hdcdash.text import clean, quoted
from hdcdash.values.dates import parse_date
from hdcdash.values.notations import NOTATIONS

_TOKENS = r"""\s*(?: (?P<single>'(?:[^']|'')*+') | (?P<double>"(?:[^"]|"")*+")
                   | (?P<equal>==?) | (?P<unequal>!=|<>|≠) | (?P<compare>[<>]=?%s)
                   | (?P<and>(?i:and)(?=[\s"(]|\Z)) | (?P<word>[^\s'"=!<>≠‘’“”()%s]+)
                   | (?P<end>\Z) | (?P<other>.) )"""
_TOKEN = re.compile(_TOKENS % ("", ""), re.VERBOSE)
_TOKEN_IN_A_LIST = re.compile(_TOKENS % ("", ","), re.VERBOSE)  # elsewhere, 1,5 is one word
_AN_OPERATOR = re.compile(_TOKENS % ("|[≤≥~]", ""), re.VERBOSE)  # elsewhere, ≥65 is one word
_VALUES = ("single", "double", "word")
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d{1,4})?")
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?P<time>[T ].+)?")
_OPERATOR = (
    '=, !=, <, <=, >, >=, ~, between, in, like or is null (a name with spaces needs "quotes")'
)
_OPERATOR_NEXT = re.compile(r"\s*(?:[=!<>≠]|(?:not\s+)?(?:in|between|i?like|is)\b)", re.IGNORECASE)
_VECTOR = re.compile(r"\s*\[[^\]]*\]")  # a vector that was pasted without quotes
_DEEPEST = 20  # how deeply brackets may nest
BOUND_HELP = (
    "A range takes a plain number with a decimal point, such as 1250.5, or a date as 2024-03-31 or "
    "'2024-03-31 14:30', no matter how its column is written."
)


class _Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


@dataclass
class _Cursor:
    text: str
    params: Parameters | None
    position: int = 0

    def peek(self, pattern: re.Pattern[str] = _TOKEN) -> _Token:
        found = pattern.match(self.text, self.position)
        assert found, "the last alternatives match anything"
        kind = str(found.lastgroup)
        return _Token(kind, found[kind], found.start(kind), found.end())

    def take(
        self,
        wanted: str,
        *kinds: str,
        pattern: re.Pattern[str] = _TOKEN,
        tidy: Callable[[str], str] = clean,
    ) -> _Token:
        if (token := self.peek(pattern)).kind not in kinds:
            self.fail(wanted, token)
        self.position, text = token.end, token.text
        if token.kind in ("single", "double"):
            text = text[1:-1].replace(2 * text[0], text[0])
        elif self.params and text == "?" and kinds == _VALUES:
            text = self.params.next_text(token.start)
        return token._replace(text=tidy(text))

    def skip(self, words: str, pattern: re.Pattern[str] = _TOKEN) -> bool:
        """Move past these keywords or marks if they come next, and return whether they did."""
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
        elif found in ("|", "||"):
            message = f"write “or” in place of {quoted(found)}."
        elif found.lower() == "not":
            message = (
                "“not” goes with the operator: !=, not in, not between, not like or is not null."
            )
        else:
            saw = "the text ends" if token.kind == "end" else f"found {quoted(found)}"
            message = f"expected {wanted}, but {saw}."
        raise PredicateError(message, token.start)


def parse_conditions(text: str, params: Parameters | None = None) -> tuple[Condition, ...]:
    cursor = _Cursor(text, params)
    conditions = _any_of(cursor, depth=0)
    cursor.take("“and” (a value with spaces needs 'quotes')", "end")
    if params:
        params.check_all_taken()
    return conditions


def _any_of(cursor: _Cursor, depth: int) -> tuple[Condition, ...]:
    """Parse conditions joined by `or`. As in SQL, `and` binds more tightly than `or`."""
    found = _all_of(cursor, depth)
    chain = list(found)
    while (position := cursor.peek().start) and cursor.skip("or"):
        sides = (*found, *_all_of(cursor, depth))
        is_one_column = len(sides) == 2 and sides[0].column.casefold() == sides[1].column.casefold()
        if not is_one_column or any(isinstance(side, Similar) for side in sides):
            raise PredicateError(
                "“or” works within one column, and not with ~. Beside other conditions, put it in "
                "brackets: (dest = 'LAX' or dest = 'SFO') and origin = 'JFK'.",
                position,
            )
        chain.append(sides[1])
    return (any_of(chain),) if len(chain) > len(found) else found


def _all_of(cursor: _Cursor, depth: int) -> tuple[Condition, ...]:
    chain: list[Placed] = []
    while True:
        start = cursor.peek().start
        if depth < _DEEPEST and cursor.skip("("):
            conditions = _any_of(cursor, depth + 1)
            if not cursor.skip(")"):
                cursor.fail("“and”, “or” or “)”", cursor.peek())
        else:
            conditions = (_condition(cursor, _column(cursor).text),)
        chain += [(condition, start) for condition in conditions]
        if cursor.peek().kind != "and":
            return one_a_column(chain)
        cursor.take("“and”", "and")


def _column(cursor: _Cursor) -> _Token:
    column = cursor.take('a column, such as dest or "dep time"', "word", "double")
    # In age≥65 the sign is an operator, but in age≥65 = yes it is part of the name.
    sign = re.search("[≤≥~]", cursor.text[column.start : column.end])
    if column.kind == "word" and sign and not _OPERATOR_NEXT.match(cursor.text, cursor.position):
        cursor.position = column.start + sign.start()
        return column._replace(text=clean(cursor.text[column.start : cursor.position]))
    return column


def _condition(cursor: _Cursor, column: str) -> Condition:
    if (is_negated := cursor.skip("not in")) or cursor.skip("in"):
        return OneOf(column, _list(cursor), is_negated)
    if (is_negated := cursor.skip("is not null")) or cursor.skip("is null"):
        return Equals(column, "", is_negated)
    for word in ("like", "ilike"):
        if (is_negated := cursor.skip(f"not {word}")) or cursor.skip(word):
            token = cursor.take("a pattern, such as '%cheese%'", *_VALUES, tidy=clean_pattern)
            return Like(column, token.text, word == "ilike", is_negated)
    if (is_negated := cursor.skip("not between")) or cursor.skip("between"):
        low = _bound(cursor, is_closed=True)
        position = cursor.take("“and”, and the upper bound", "and").end
        high = _bound(cursor, is_closed=True)
        both = one_range(Range(column, low, None), Range(column, None, high), position)
        return _with_notation(cursor, Outside(column, low, high) if is_negated else both)
    operator = cursor.take(_OPERATOR, "equal", "unequal", "compare", pattern=_AN_OPERATOR)
    if operator.text == "~":
        return _similar(cursor, column)
    if operator.kind != "compare":
        value = cursor.take("a value, such as 'UA'", *_VALUES).text
        return Equals(column, value, negated=operator.kind == "unequal")
    bound = _bound(cursor, is_closed=operator.text not in ("<", ">"))
    is_lower = operator.text[0] in ">≥"
    return _with_notation(cursor, Range(column, *((bound, None) if is_lower else (None, bound))))


def _similar(cursor: _Cursor, column: str) -> Similar:
    if cursor.params and cursor.skip("?"):
        return cursor.params.next_search(column, cursor.position - 1)
    if cursor.skip("row"):
        if cursor.peek().kind not in _VALUES:  # nothing follows, so search for the word "row"
            return Similar(column, cursor.text[cursor.position - len("row") : cursor.position])
        return Similar(column, RowName(cursor.take("a row's number or key", *_VALUES).text))
    if vector := _VECTOR.match(cursor.text, cursor.position):
        cursor.position = vector.end()
        return Similar(column, clean(vector[0]))
    token = cursor.take("what to look for, such as 'seafood' or row 17", *_VALUES)
    if not token.text:
        raise PredicateError("say what to look for, such as 'seafood' or row 17.", token.start)
    return Similar(column, token.text)


def _list(cursor: _Cursor) -> tuple[str, ...]:
    if not cursor.skip("("):
        cursor.fail("a list in brackets, such as ('LAX', 'SFO')", cursor.peek())
    values = []
    while True:
        values.append(
            cursor.take("a value, such as 'LAX'", *_VALUES, pattern=_TOKEN_IN_A_LIST).text
        )
        if cursor.skip(")", _TOKEN_IN_A_LIST):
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


def _with_notation(cursor: _Cursor, bounds: Range | Outside) -> Range | Outside:
    if not cursor.skip("using"):
        return bounds
    if not (notation := next(filter(cursor.skip, NOTATIONS[bounds.kind]), None)):
        cursor.fail(" or ".join(map(quoted, NOTATIONS[bounds.kind])), cursor.peek())
    return replace(bounds, notation=notation)

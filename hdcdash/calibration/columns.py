"""Which columns of a file of queries hold the query, its right answer and its filters."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from hdcdash.predicate import PredicateError, find_column
from hdcdash.table import Table
from hdcdash.text import folded, quoted
from hdcdash.values.prose import likely_words
from hdcdash.values.vectors import vector_columns, vector_dim

_QUERY_NAMES = ("query", "queries", "question", "utterance", "text")
_ANSWER_NAMES = ("answer", "intent", "label")
# The fewest values that two columns must share to pass for answers, and not for a language or a
# tenant.
_FEWEST_SHARED = 3


@dataclass(frozen=True)
class Columns:
    query: str
    # The answer's column in the table and in the queries. With None, the user marks the best rows
    # instead.
    answer: tuple[str, str] | None = None
    filters: tuple[str, ...] = ()  # the filters' columns, spelt as in the table


def named_columns(
    table: Table,
    meaning: str,
    queries: Table,
    query: str,
    answer: str | Sequence[str] | None,
    filters: Iterable[str],
) -> Columns:
    """The columns of these names, in any letter case. An error says which table lacks one."""
    query = _found(query, queries, "the queries")
    names = [filters] if isinstance(filters, str) else list(filters)
    shared = tuple(dict.fromkeys(_found(name, table, "the table") for name in names))
    if meaning in shared:
        raise ValueError(f"{quoted(meaning)} gives the meaning, so it can't be a filter too.")
    for name in shared:
        _found(name, queries, "the queries")
    if answer is None:
        return Columns(query, None, shared)
    pair = [answer, answer] if isinstance(answer, str) else list(answer)
    if len(pair) != 2:
        raise ValueError("answer takes one name, or a pair: the table's column and the queries'.")
    if not _fits(pair, table, queries) and _fits(pair[::-1], table, queries):
        pair.reverse()
    answers = _found(pair[0], table, "the table"), _found(pair[1], queries, "the queries")
    return Columns(query, answers, shared)


def guessed_columns(table: Table, meaning: str, queries: Table) -> Columns:
    """A guess at the query and answer columns.

    The guess goes by their names, and for the answer also by the values that the two tables share.
    """
    query = likely_query(table, meaning, queries)
    return Columns(query, likely_answer(table, queries, query))


def likely_query(table: Table, meaning: str, queries: Table) -> str:
    """The column of the queries that fits the meaning: vectors of its length, or else text."""
    own, dim = vector_columns(queries), vector_dim(table.column(meaning))
    fitting = [name for name in queries.columns if own.get(name) == dim]
    if not fitting:
        return queries.columns[0]
    if dim:
        return max(fitting, key=lambda name: (name == meaning, meaning in name))
    by_name = {name.casefold(): name for name in fitting}
    wanted = ("query", meaning.casefold(), *_QUERY_NAMES)
    named = next((by_name[name] for name in wanted if name in by_name), None)
    return named or likely_words(queries.select(fitting)) or fitting[0]


def likely_answer(table: Table, queries: Table, query: str) -> tuple[str, str] | None:
    """The likeliest answer columns, in the table and in the queries, or None.

    They are the pair with the most values in common, if most of the queries' values are shared. A
    column of the queries with a name such as "answer" is preferred.
    """
    ours, theirs = _values(table), _values(queries)
    n_shared = {}
    for there, given in theirs.items():
        for here, held in ours.items():
            n = len(given & held)
            is_named = there.casefold() in _ANSWER_NAMES
            is_alike = 2 * n >= len(given) and n >= (1 if is_named else _FEWEST_SHARED)
            is_named_alike = is_named and here.casefold() == there.casefold()
            is_telling = is_named or not _is_a_count(given, queries.n_rows)
            if there != query and is_telling and (is_alike or is_named_alike):
                n_shared[here, there] = is_named, n
    return max(n_shared, key=n_shared.__getitem__, default=None)


def shared_columns(table: Table, meaning: str, queries: Table) -> list[str]:
    """The table's columns that can be filters, since the queries have them too."""
    names = {name.casefold() for name in _values(queries)}
    return [name for name in _values(table) if name != meaning and name.casefold() in names]


def _values(table: Table) -> dict[str, set[str]]:
    plain, own = table.without_lists, vector_columns(table)
    domains = {name: domain for name, domain in plain.domains.items() if name not in own}
    return {name: {*map(folded, domain.values)} - {""} for name, domain in domains.items()}


def _is_a_count(values: set[str], n_rows: int) -> bool:
    """Do these values just number the queries? Another table can share such numbers by chance."""
    return len(values) == n_rows and all(map(str.isdecimal, values))


def _fits(pair: Sequence[str], table: Table, queries: Table) -> bool:
    try:
        find_column(pair[0], table.columns), find_column(pair[1], queries.columns)
    except PredicateError:
        return False
    return True


def _found(name: str, table: Table, whose: str) -> str:
    try:
        return find_column(name, table.columns)
    except PredicateError as error:
        raise PredicateError(f"In {whose}: {error}") from None

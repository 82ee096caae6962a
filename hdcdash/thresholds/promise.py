"""What a recipe records of a τ that was calibrated on a sample of queries."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from hdcdash.theory import fewest_queries


@dataclass(frozen=True)
class Promise:
    """With this confidence, at most the share `wrong` of the queries get a wrong answer."""

    wrong: float
    confidence: float
    # The sample at the promised τ, which a later check compares with.
    n_queries: int
    n_right: int
    n_wrong: int  # with any answers that were never marked
    # The columns that the sample was read from.
    query: str
    answer: tuple[str, str] | None  # in the table and in the queries. None if they were marked
    filters: tuple[str, ...]

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> Self:
        fewest_queries(content["wrong"], content["confidence"])  # which checks both
        n_queries, n_right, n_wrong = (content[x] for x in ("n_queries", "n_right", "n_wrong"))
        are_counts = all(type(n) is int and n >= 0 for n in (n_queries, n_right, n_wrong))
        if not (are_counts and n_queries and n_right + n_wrong <= n_queries):
            raise ValueError("the counts of its promise don't add up")
        query, answer, filters = content["query"], content["answer"], content["filters"]
        are_lists = isinstance(filters, list) and isinstance(answer, list | None)
        names = [query, *(answer or ()), *filters]
        if not (are_lists and all(isinstance(name, str) for name in names)):
            raise ValueError("the columns of its promise aren't names")
        if answer is not None and len(answer) != 2:
            raise ValueError("the answer of its promise isn't a pair of columns")
        pair = (answer[0], answer[1]) if answer else None
        limits = content["wrong"], content["confidence"]
        return cls(*limits, n_queries, n_right, n_wrong, query, pair, tuple(filters))

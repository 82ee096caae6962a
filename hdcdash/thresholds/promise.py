"""What a recipe records of a τ that was calibrated on a sample of queries."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from hdcdash.theory import fewest_queries

RIGHT, WRONG, NOTHING = "r", "w", "-"


@dataclass(frozen=True)
class Promise:
    """With this confidence, at most the share `wrong` of the queries get a wrong answer."""

    wrong: float
    confidence: float
    # How the sample was answered at the promised τ, for a later check to compare with.
    digest: str  # a hash of the sample's queries, in their order
    outcomes: str  # a letter for each query. An answer that was never marked counts as wrong
    # The columns that the sample was read from.
    query: str
    # The columns that identify the right answer, in the table and in the queries. None if the
    # answers were marked instead.
    answer: tuple[str, str] | None
    filters: tuple[str, ...]

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> Self:
        fewest_queries(content["wrong"], content["confidence"])  # raises if either is invalid
        digest, outcomes = content["digest"], content["outcomes"]
        are_texts = isinstance(digest, str) and isinstance(outcomes, str)
        if not (are_texts and outcomes and set(outcomes) <= {RIGHT, WRONG, NOTHING}):
            raise ValueError("the outcomes of its promise are damaged")
        query, answer, filters = content["query"], content["answer"], content["filters"]
        are_lists = isinstance(filters, list) and isinstance(answer, list | None)
        names = [query, *(answer or ()), *filters]
        if not (are_lists and all(isinstance(name, str) for name in names)):
            raise ValueError("the columns of its promise aren't names")
        if answer is not None and len(answer) != 2:
            raise ValueError("the answer of its promise isn't a pair of columns")
        pair = (answer[0], answer[1]) if answer else None
        limits = content["wrong"], content["confidence"]
        return cls(*limits, digest, outcomes, query, pair, tuple(filters))

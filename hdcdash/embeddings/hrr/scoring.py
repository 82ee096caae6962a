"""HRR's options, and the expected and advised lines under each combination of them."""

from typing import Literal

from hdcdash import theory
from hdcdash.embeddings.base import Option
from hdcdash.theory import Roles
from hdcdash.thresholds.threshold import Lines

Scoring = Literal["bundle", "per-condition", "nearest"]

NEAREST = (
    "Each row is compared with every value of a condition's "
    "column, which is best for few conditions. It needs the column's values and costs rows × "
    "values × d, no vector index can serve it, and it loses on long predicates at small dimensions."
)
ROLES = Option(
    name="roles",
    label="Roles",
    choices={
        "random": "The paper's. Columns blur into each other: cross-talk.",
        "orthogonal": "Ours. No cross-talk, but it takes 8 dimensions a "
        "column and a fixed column list, and it can't be stored as bits.",
    },
    paper="random",
)
SCORING = Option(
    name="scoring",
    label="Scoring",
    choices={
        "bundle": "The paper's. One query vector for the whole predicate.",
        "per-condition": "Ours. It repairs ≠, but takes a search for "
        "each condition, and is a little worse for pure = at small dimensions.",
        "nearest": f"Ours. {NEAREST}",
    },
    paper="bundle",
    refits=False,
)


def hrr_lines(
    shape: tuple[int, int],
    m: int,
    dim: int,
    roles: Roles,
    scoring: Literal["bundle", "per-condition"],
) -> Lines:
    """A match's expected score and the thresholds from theory, for a table of m columns.

    `shape` is the predicate's numbers of equalities and of inequalities.
    """
    if scoring == "per-condition":
        margin = theory.expected_margin(*shape, m, dim, roles)
        return Lines(margin, 0.0, 0.0, "our per-condition scoring")
    expected = theory.expected_similarity(*shape, m)
    separating = theory.separating_threshold(*shape, m, dim, roles)
    formula = (
        f"e/√(nm) = {shape[0]}/√({sum(shape)}×{m})" if shape[1] else f"√(n/m) = √({shape[0]}/{m})"
    )
    if roles == "orthogonal":
        advised = theory.orthogonal_threshold(*shape, m, dim)
        return Lines(expected, advised, separating, "our orthogonal roles", formula)
    source = "our extension to mixed predicates" if all(shape) else "the paper's theory"
    return Lines(expected, theory.advised_threshold(*shape, m, dim), separating, source, formula)

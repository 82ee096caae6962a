"""Two tests on which a sentence model and HRR differ.

Can the best score tell whether any row matches? Does the model find the value that was meant, when
the predicate has other words for it?
"""

from collections.abc import Mapping, Sequence

import numpy as np

from hdcdash.embeddings.base import Embedding
from hdcdash.evaluation.metrics import outscoring, top_rows
from hdcdash.evaluation.workloads import like
from hdcdash.predicate import Predicate
from hdcdash.queries.answer import Answer
from hdcdash.queries.near_miss import one_value_away
from hdcdash.table import Table
from hdcdash.text import counted, listed

_N_PREDICATES, _FEWEST = 20, 5
_CLEARLY = 0.1  # the least clear difference between chances measured on so few predicates
_ALWAYS = 0.9


def with_and_without(table: Table, where: Predicate) -> tuple[list[Predicate], list[Predicate]]:
    """Predicates like this one that some row matches, and near misses of them that none does.

    If there are too few near misses to measure anything, their list is empty.
    """
    rng = np.random.default_rng(0)
    matching = [p for p in like(where, table, _N_PREDICATES, rng) if p.truth(table).any()]
    misses = [*filter(None, dict.fromkeys(one_value_away(p, table, rng) for p in matching))]
    return matching, misses if len(misses) >= _FEWEST else []


def chance_to_tell(
    model: Embedding, matching: Sequence[Predicate], misses: Sequence[Predicate]
) -> float | None:
    """The chance that a predicate with a match has a higher best score than one with none.

    It is None if the model can't score both kinds.
    """
    known = [[p for p in kind if not model.caveat(p)] for kind in (matching, misses)]
    if not all(known):
        return None
    with_match, without = (model.score_many(kind).max(axis=1) for kind in known)
    return outscoring(with_match, without)


def telling_sentence(chances: Mapping[str, float]) -> str:
    """A sentence in Markdown on which models' best score tells whether anything matches.

    `chances` has each model's `chance_to_tell`.
    """
    best, worst = (end(chances, key=chances.__getitem__) for end in (max, min))
    if chances[best] - chances[worst] >= _CLEARLY:
        finding = f"Better under {best} than under {worst}."
    else:
        finding = "Yes, given the right τ," if chances[worst] >= _ALWAYS else "Not reliably,"
        finding += f" under {listed(list(chances))}{' alike' * (len(chances) > 1)}."
    return f"**Can the best score tell whether anything matches?** {finding}"


def right_rows(answer: Answer) -> str:
    """The start of a sentence in Markdown on how many rows count as right.

    It is for an answer whose ground truth is another predicate.
    """
    n = len(answer.ranking.matches)
    text = f"**{counted(n, 'row') if n else 'No row'}** count{'s' if n <= 1 else ''} as right"
    return f"**No row has that value.** {text}" if answer.absences else text


def meant_sentence(answer: Answer) -> str:
    """Sentences in Markdown on where a model ranks the right rows, and how many its τ returns.

    They are for an answer whose ground truth is the value that was meant.
    """
    n = int(answer.truth.sum())
    if not n:
        return (
            f"Its {answer.default.name} τ returns {counted(answer.cut().confusion.false, 'row')}."
        )
    n_first = int(answer.truth[top_rows(answer.scores, n)].sum())
    found = f"all {n:,}" if n_first == n else f"{n_first:,} of the {n:,}"
    rows = counted(answer.cut().confusion.n_retrieved, "row")
    if n == 1:
        place = "**first**" if n_first else "**not first**"
        return f"The one right row comes {place}. Its {answer.default.name} τ returns {rows}."
    return f"It has **{found}** in its top {n:,}. Its {answer.default.name} τ returns {rows}."

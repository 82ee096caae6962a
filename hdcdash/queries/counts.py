"""The numbers above the histogram: at one cut, and at every τ that a drag can reach."""

from typing import Any

import numpy as np

from hdcdash.evaluation.metrics import Scores, n_above
from hdcdash.queries.answer import Answer, Cut
from hdcdash.text import rate

STEPS = 1000  # the number of steps in one unit of τ


def counts_at(answer: Answer, cut: Cut) -> dict[str, str]:
    """The rates and counts at one cut, as text, keyed by their labels.

    A row that a filter leaves out is neither above τ nor below it.
    """
    c, n_out = cut.confusion, answer.n_filtered_out
    rates = {"Precision": c.precision, "Recall": c.recall, "F1": c.f1}
    counts = {
        "Found": c.found,
        "Wrong": c.false,
        "Missed": c.missed,
        "Rejected": c.rejected - n_out,
    }
    if not answer.has_truth:
        rates, counts = {}, {"Above τ": c.n_retrieved, "Below τ": c.rejected - n_out}
    if n_out:
        counts["Filtered out"] = n_out
    return {name: rate(x) for name, x in rates.items()} | {x: f"{n:,}" for x, n in counts.items()}


def counts_by_step(answer: Answer) -> dict[str, Any]:
    """The data for a drag of τ: how many more rows pass at each step, from the top down."""
    first, last = (round(end * STEPS) for end in answer.span)
    taus = np.arange(last, first - 1, -1) / STEPS

    def passing(scores: Scores) -> list[int]:
        more: list[int] = np.diff(n_above(scores, taus), prepend=0).tolist()
        return more

    matches, others = answer.ranking.matches, answer.ranking.others
    return {
        "span": answer.span,
        "first": first,
        "perUnit": STEPS,
        "nSteps": len(taus),
        "matches": passing(matches),
        "others": passing(others),
        "nMatches": len(matches),
        "nOthers": len(others) - answer.n_filtered_out,
    }

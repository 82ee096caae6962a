"""A calibration in words and numbers, for the page and the command alike."""

from math import floor, sqrt
from typing import Any

import numpy as np

from hdcdash import theory
from hdcdash.calibration.judged import RIGHT, WRONG_ROW
from hdcdash.calibration.result import STEPS, Calibration
from hdcdash.evaluation.metrics import Floats
from hdcdash.table import Rows
from hdcdash.text_models.registry import short_name

ASSUMPTION = "It assumes only that these queries are a random sample of those to come."
LABEL = "This goes beyond the paper."
PRICE = (
    "The promise costs a sample of real queries, and some right answers that are refused. It holds "
    "for this model and this table."
)
_MORE_QUERIES = 1000
_PROMISED = "Promised wrong"


def verdict(found: Calibration) -> str:
    """The τ, its promise and the share of right answers, in words to paste to a colleague."""
    rule = f"Answer above τ = {tau_text(found.tau)}."
    if found.tau <= -1:
        rule = "Answer every query."
    wrong = f"{100 * found.wrong:.3g}"
    get = "query in 100 gets" if wrong == "1" else "queries in 100 get"
    promise = f"With {100 * found.confidence:.4g}% confidence at most {wrong} {get} a wrong answer."
    return f"{rule} {promise} {_right_answers(found)}"


def basis(found: Calibration) -> str:
    """Sentences on what was measured, and on how sure the share of right answers is."""
    recipe, sample = found.judged.best.recipe, found.judged.best.sample
    queries = f"{found.n_queries:,} queries"
    if len(sample) < sample.n_in_file:
        queries = f"a random {len(sample):,} of {sample.n_in_file:,} queries"
    by = f"with {short_name(recipe.model)}" if recipe.model else "with your own vectors"
    low, high = found.right
    text = f"From {queries}, {by}. The right answers are {low:.0%} to {high:.0%} of all queries"
    if (n_answered := found.n_right + found.n_wrong) and not found.n_unmarked:
        text += f", and an estimated {found.n_right / n_answered:.0%} of those that are answered"
    n_right, n_wrong = (int(np.sum(found.judged.kinds == kind)) for kind in (RIGHT, WRONG_ROW))
    if n_wrong > n_right:
        return (
            f"{text}. Where an answer exists, the best row has it for only "
            f"{n_right / (n_right + n_wrong):.0%}, which no τ can mend. Try another model, or "
            "another column."
        )
    return f"{text}."


def units(found: Calibration) -> dict[str, float]:
    """τ as a limit on each kind of distance between unit vectors, rounded down.

    A row is an answer if its distance is strictly under the limit.
    """
    exact = {
        "cosine distance": 1 - found.tau,
        "L2": sqrt(max(0, 2 - 2 * found.tau)),
        "squared L2": 2 - 2 * found.tau,
    }
    return {name: floor(x * 10_000 + 1e-6) / 10_000 for name, x in exact.items()}


def units_sentence(found: Calibration) -> str:
    distances = ", ".join(f"{name} < {x:.4f}" for name, x in units(found).items())
    return f"In another store, on unit vectors of the meaning alone: {distances}."


def more_queries(found: Calibration) -> str:
    """Sentences on what a larger sample would gain, since it needs less room for chance."""
    n, larger = found.n_queries, max(_MORE_QUERIES, 3 * found.n_queries)
    share = theory.most_wrong_answers(larger, found.limit, found.own_confidence) / larger
    text = (
        f"To leave room for chance, only {found.n_allowed / n:.1%} of this sample may be wrongly "
        f"answered. With {larger:,} queries, {share:.1%} could be"
    )
    if found.judged.is_unmarked.any():
        return f"{text}, so τ could be lower."
    now, then = (_n_right_with(found, x) for x in (found.n_allowed, round(share * n)))
    if round(100 * then / n) <= round(100 * now / n):
        return f"{text}, which here would add hardly any right answers."
    return (
        f"{text}, for about {100 * then / n:.0f} right answers in 100 in place of "
        f"{100 * now / n:.0f}."
    )


def more_marks(found: Calibration) -> str:
    """Sentences on whether marking more answers can lower τ."""
    judged = found.judged
    if judged.next_to_mark(found.n_allowed) is None:
        return "More marks can't lower τ: it is the one that judging every query would give."
    n_wrong = int(
        np.count_nonzero(~judged.is_right & ~judged.is_unmarked & (judged.best.rows >= 0))
    )
    return (
        "Stop whenever you like: an unmarked answer counts as wrong, so the promise holds. Each "
        f"right one can lower τ, until {found.n_allowed + 1:,} are wrong. So far: {n_wrong:,}."
    )


def counts_by_step(found: Calibration) -> dict[str, Any]:
    """The page's counts at each step of τ from the bottom up, which is all that a drag needs."""
    first, last = (round(end * STEPS) for end in found.span)
    columns = _counts(found, np.arange(first, last + 1) / STEPS)
    steps = {"first": first, "perUnit": STEPS, "nSteps": last - first + 1}
    return {"span": found.span, **steps, "byStep": columns}


def counts(found: Calibration) -> dict[str, str]:
    """The page's counts at the calibration's own τ, as text, keyed by their labels."""
    at_tau = {name: texts[0] for name, texts in _counts(found, np.array([found.tau])).items()}
    return at_tau | {_PROMISED: f"≤ {found.wrong:.1%}"}


def answers_at(found: Calibration, taus: Floats) -> tuple[Rows, Rows]:
    """The numbers of queries that get a right answer, and any other answer, at each τ."""
    scores, is_right = found.judged.best.scores, found.judged.is_right
    right, others = (np.sort(scores[each]) for each in (is_right, ~is_right))
    return (
        len(right) - np.searchsorted(right, taus, "right"),
        len(others) - np.searchsorted(others, taus, "right"),
    )


def tau_text(tau: float) -> str:
    return f"{tau:.3f}".replace("-", "−")


def _counts(found: Calibration, taus: Floats) -> dict[str, list[str]]:
    right, wrong = answers_at(found, taus)
    name = "Wrong or unmarked" if found.judged.is_unmarked.any() else "Wrong answers"
    numbers = {
        "Right answers": right,
        name: wrong,
        "Nothing found": found.n_queries - right - wrong,
    }
    texts = {label: [f"{n:,}" for n in each.tolist()] for label, each in numbers.items()}
    return texts | {_PROMISED: [f"≤ {x:.1%}" for x in found.bounds(wrong).tolist()]}


def _right_answers(found: Calibration) -> str:
    if not found.n_right:
        if found.judged.is_unmarked.any():
            return "No answer above τ has been marked right yet."
        return "None in this sample gets a right one, so this search is of no use at that τ."
    some = _in_100(found.n_right, found) + " a right one"
    if found.n_unmarked:
        unmarked = _in_100(found.n_unmarked, found)
        return f"{some}. {unmarked} an answer that is unmarked, which counts as wrong."
    if found.is_answered.all():
        return f"{some}."
    return f"{some}, and the rest hear that nothing was found."


def _in_100(n: int, found: Calibration) -> str:
    """The start of a sentence, such as "About 12 get", that gives n queries as a share of 100."""
    share = round(100 * n / found.n_queries)
    return {0: "Fewer than 1 gets", 1: "About 1 gets"}.get(share, f"About {share} get")


def _n_right_with(found: Calibration, n_wrong: int) -> int:
    """The number of right answers at the lowest τ that lets in only `n_wrong` wrong ones."""
    is_right = found.judged.is_right[found.judged.best.from_the_top]
    return int(np.count_nonzero(is_right & (np.cumsum(~is_right) <= n_wrong)))

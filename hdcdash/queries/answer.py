"""One predicate put to one embedding, and the rows that a cut then retrieves."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import ceil, floor

import numpy as np
from numpy.typing import NDArray

from hdcdash.blocks import Progress, no_progress
from hdcdash.embeddings.base import Embedding
from hdcdash.embeddings.outside import Outside
from hdcdash.embeddings.protocols import FiltersExactly
from hdcdash.evaluation.evaluate import evaluate
from hdcdash.evaluation.metrics import Confusion, Ranking, Scores, top_k, top_k_cut
from hdcdash.evaluation.truth import Truth, true_conditions
from hdcdash.evaluation.workloads import like
from hdcdash.predicate import Predicate, passing
from hdcdash.predicate.conditions import absent, named
from hdcdash.table import Mask, Table
from hdcdash.text import quoted
from hdcdash.thresholds.threshold import Lines, Rule, Threshold, resolve

N_FITTING_PREDICATES = 20
N_FIRST_ROWS = 20  # the rows that a search by meaning retrieves until something better gives a τ
_OUT = -3  # the score given to a row that fails an exact filter. It is under any τ


@dataclass(frozen=True, eq=False)
class Cut:
    """The rows that one τ or one top-k retrieves, and how they compare with the ground truth."""

    threshold: Threshold  # for a top-k, a threshold just under the k-th score
    retrieved: Mask
    confusion: Confusion
    k: int | None  # None unless the cut is a top-k

    @property
    def tau(self) -> float:
        return self.threshold.value


@dataclass(frozen=True, eq=False)
class Answer:
    """Every row's score for one predicate, beside the ground truth."""

    where: Predicate
    scores: Scores
    unfiltered: Scores  # the scores as if every row passed the exact filters
    n_satisfied: NDArray[np.int16]
    truth: Mask  # whether each row is right. All false if there is no ground truth
    has_truth: bool
    is_own_truth: bool
    is_ranked: Mask  # false for a row that an exact filter leaves out, which has no score to show
    ranking: Ranking
    best_tau: float
    best_f1: float
    lines: Lines | None
    default: Threshold  # the threshold that holds until the user types a τ or marks rows
    score_name: str
    absences: tuple[str, ...]  # what the predicate names that no row has
    # Keys the results that are worked out from this answer.
    cache_key: object = field(default_factory=object)

    @property
    def has_two_thresholds(self) -> bool:
        """Does the separating threshold differ from the advised one?"""
        return self.lines is not None and self.lines.separating < self.lines.advised

    @cached_property
    def n_ranked(self) -> int:
        return int(np.count_nonzero(self.is_ranked))

    @cached_property
    def n_filtered_out(self) -> int:
        """The number of rows that an exact filter leaves out, but for right rows.

        A right row that a filter leaves out counts as missed.
        """
        return int(np.count_nonzero(~(self.is_ranked | self.truth)))

    @cached_property
    def span(self) -> tuple[float, float]:
        """A range of τ, with round ends, that holds every score and every line from theory.

        No exact filter changes it.
        """
        marks = [self.default.value, self.best_tau] if self.has_truth else [self.default.value]
        if self.lines:
            marks += [self.lines.expected, self.lines.separating]
        low, high = min(self.unfiltered.min(), *marks), max(self.unfiltered.max(), *marks)
        return floor(float(low) * 20 - 0.2) / 20, ceil(float(high) * 20 + 0.2) / 20

    @property
    def nbytes(self) -> int:
        return 3 * self.scores.nbytes + self.n_satisfied.nbytes + self.truth.nbytes

    def cut(
        self,
        tau: float | None = None,
        k: int | None = None,
        rule: Rule = "advised",
        known: Iterable[Threshold | None] = (),
    ) -> Cut:
        """The cut at the top k if `k` is given, or else at the threshold that `resolve` picks."""
        if k is not None and self.n_ranked:
            k = min(k, self.n_ranked)
            best = top_k(self.scores, k) & self.is_ranked
            at = Threshold(max(top_k_cut(self.scores, k), self.span[0]), "typed")
            return Cut(at, best, Confusion.of(best, self.truth), k)
        if not self.has_two_thresholds:
            rule = "advised"
        known = (*known, None if self.lines else self.default)
        threshold = resolve(rule if tau is None else tau, self.lines, known, self.default.scores)
        if tau is None:  # past every score, a τ retrieves the same rows as at the chart's edge
            low, high = self.span
            threshold = replace(threshold, value=min(max(threshold.value, low), high))
        retrieved = (self.scores > threshold.value) & self.is_ranked
        return Cut(threshold, retrieved, Confusion.of(retrieved, self.truth), None)


def ask(
    model: Embedding,
    table: Table,
    where: Predicate,
    fitted: float | None = None,
    progress: Progress = no_progress,
    right: Truth | Mask = "itself",
    name_of_scores: Hashable = None,
) -> Answer:
    """Score every row for a predicate, and set the scores beside what counts as `right`.

    `right` may be one bool for each row. `fitted` is a τ that `fit_threshold` has already found,
    which spares a method without theory from fitting it again.
    """
    n_satisfied = np.zeros(table.n_rows, np.int16)
    if where.filters:
        n_satisfied = Predicate(where.filters).n_satisfied(table)
    truth = passes = np.equal(n_satisfied, len(where.filters))
    if isinstance(model, FiltersExactly):
        unfiltered, is_ranked = model.unfiltered_scores(where), passes
        scores = np.where(passes, unfiltered, np.float32(_OUT))
    else:
        scores = unfiltered = model.score_many([where], progress)[0]
        is_ranked = np.ones(table.n_rows, bool)
    conditions = () if isinstance(right, np.ndarray) else true_conditions(where, right)
    if isinstance(right, np.ndarray):
        truth = right & passes if where.similar else right
    elif conditions != where.conditions:
        truth = passing(conditions, table) if conditions else np.zeros(table.n_rows, bool)
    ranking, lines = Ranking.of(scores, truth), model.lines(where)
    best_tau, best_f1 = ranking.best()
    if not is_ranked.all():  # the best cut lies in a gap, which mustn't reach down to those rows
        lowest = float(scores[is_ranked].min() if is_ranked.any() else unfiltered.max())
        if best_tau < lowest - 0.005:
            best_tau = lowest - 0.005
            best_f1 = Confusion.of(scores > best_tau, truth).f1
    if lines:
        default = resolve("advised", lines)
    elif not where.similar:
        default = Threshold(
            fit_threshold(model, table, where) if fitted is None else fitted, "fitted"
        )
    elif truth.any():
        default = Threshold(best_tau, "best")
    else:
        default = Threshold(_starting_tau(scores[is_ranked]), "starting")
    return Answer(
        where,
        scores,
        unfiltered,
        n_satisfied,
        truth,
        conditions is not None,
        conditions == where.conditions,
        is_ranked,
        ranking,
        best_tau,
        best_f1,
        lines,
        replace(default, scores=name_of_scores),
        model.score_name(where),
        _absences(table, where),
    )


def _starting_tau(scores: Scores) -> float:
    return top_k_cut(scores, min(N_FIRST_ROWS, len(scores) // 2 + 1)) if len(scores) else 0.5


def fit_threshold(model: Embedding, table: Table, where: Predicate) -> float:
    """The τ with the best mean F1 on sampled predicates with these columns and operators."""
    predicates = like(where, table, N_FITTING_PREDICATES, np.random.default_rng(0))
    predicates = [p for p in predicates if not model.caveat(p)] or [where]
    scores, taus = model.score_many(predicates), np.linspace(-1, 1, 401)
    if isinstance(model, Outside):  # an outside model's scores need not be cosines
        taus = np.linspace(scores.min(), scores.max(), len(taus))
    truths = (each.truth(table) for each in predicates)
    f1 = evaluate(scores, truths, taus).f1.mean(axis=0)
    best = taus[f1 == f1.max()]
    return float(best[len(best) // 2])


def _absences(table: Table, where: Predicate) -> tuple[str, ...]:
    found = []
    for condition in where.resolve(table.columns).filters:
        domain = table.column(condition.column).domain
        found += [f"{quoted(v)} in {quoted(condition.column)}" for v in absent(condition, domain)]
        if not (condition.values or condition.negated) and not named(condition, domain).any():
            found.append(f"a cell that fits {quoted(str(condition))}")
    return tuple(found)

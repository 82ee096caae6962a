"""One predicate put to one embedding, and the rows that a cut then retrieves."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, floor
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from hdcdash.embeddings.base import Embedding, Lines, Rule
from hdcdash.embeddings.blocks import Progress, no_progress
from hdcdash.metrics import Confusion, Ranking, Scores, f1_at, top_k, top_k_cut
from hdcdash.predicate import Predicate, passing
from hdcdash.predicate.conditions import absent, named
from hdcdash.queries.truth import Truth, true_conditions
from hdcdash.queries.workloads import like
from hdcdash.table import Mask, Table
from hdcdash.text import quoted

N_FITTING_PREDICATES = 20
N_FIRST_ROWS = 20  # that a search by meaning starts with, where nothing says more
OUT = -1  # the score of a row that fails an exact filter


@dataclass(frozen=True, eq=False)
class Cut:
    tau: float
    retrieved: Mask
    confusion: Confusion
    k: int | None  # where the cut is a top-k
    rule: str | None  # such as "advised", unless the cut is the user's own


@dataclass(frozen=True, eq=False)
class Answer:
    where: Predicate
    scores: Scores
    n_satisfied: NDArray[np.int16]
    truth: Mask  # all false, where there is none
    has_truth: bool
    is_own_truth: bool
    is_ranked: Mask  # or else an exact filter leaves the row out
    ranking: Ranking
    best_tau: float
    best_f1: float
    lines: Lines | None
    default_tau: float
    default_name: Literal["advised", "fitted", "best", "starting"]
    score_name: str
    absences: tuple[str, ...]  # what the predicate names that no row has

    @property
    def has_two_thresholds(self) -> bool:
        """Is the separating threshold another than the advised one?"""
        return self.lines is not None and self.lines.separating < self.lines.advised

    @cached_property
    def span(self) -> tuple[float, float]:
        """A round range that holds every score and line."""
        marks = [self.default_tau, self.best_tau] if self.has_truth else [self.default_tau]
        if self.lines:
            marks += [self.lines.expected, self.lines.separating]
        lowest = self.scores.min(where=self.is_ranked, initial=self.default_tau)
        low, high = min(lowest, *marks), max(self.scores.max(), *marks)
        return floor(float(low) * 20 - 0.2) / 20, ceil(float(high) * 20 + 0.2) / 20

    @property
    def nbytes(self) -> int:
        return 2 * self.scores.nbytes + self.n_satisfied.nbytes + self.truth.nbytes

    def cut(self, tau: float | None = None, k: int | None = None, rule: Rule = "advised") -> Cut:
        """The top k if k is given, else the rows above τ, by default the rule's or the fitted."""
        if k is not None and self.is_ranked.any():
            k = min(k, int(np.count_nonzero(self.is_ranked)))
            best = top_k(self.scores, k)
            at = max(top_k_cut(self.scores, k), self.span[0])
            return Cut(at, best, Confusion.of(best, self.truth), k, None)
        name: str | None = None
        if tau is None and self.lines and self.has_two_thresholds:
            tau, name = self.lines.threshold(rule), rule
        elif tau is None:
            tau, name = self.default_tau, self.default_name
        retrieved = self.scores > tau
        return Cut(tau, retrieved, Confusion.of(retrieved, self.truth), None, name)


def ask(
    model: Embedding,
    table: Table,
    where: Predicate,
    fitted: float | None = None,
    progress: Progress = no_progress,
    right: Truth = "itself",
) -> Answer:
    """`fitted` spares a method without theory a fresh `fit_threshold`."""
    scores, lines = model.score_many([where], progress)[0], model.lines(where)
    n_satisfied = np.zeros(table.n_rows, np.int16)
    if where.filters:
        n_satisfied = Predicate(where.filters).n_satisfied(table)
    truth = passes = np.equal(n_satisfied, len(where.filters))
    is_ranked = np.ones(table.n_rows, bool)
    if model.has_exact_filters and where.similar:
        scores, is_ranked = np.where(passes, scores, np.float32(OUT)), passes
    conditions = true_conditions(where, right)
    if conditions != where.conditions:
        truth = passing(conditions, table) if conditions else np.zeros(table.n_rows, bool)
    ranking = Ranking.of(scores, truth)
    best_tau, best_f1 = ranking.best()
    name: Literal["advised", "fitted", "best", "starting"]
    if lines:
        default, name = lines.advised, "advised"
    elif not where.similar:
        default, name = fit_threshold(model, table, where) if fitted is None else fitted, "fitted"
    elif truth.any():
        lowest = float(scores[is_ranked | truth].min())
        default = best_tau = max(best_tau, lowest - 0.005)
        name = "best"
    else:
        default, name = _starting_tau(scores[is_ranked]), "starting"
    return Answer(
        where,
        scores,
        n_satisfied,
        truth,
        conditions is not None,
        conditions == where.conditions,
        is_ranked,
        ranking,
        best_tau,
        best_f1,
        lines,
        default,
        name,
        model.score_name(where),
        _absences(table, where),
    )


def _starting_tau(scores: Scores) -> float:
    return top_k_cut(scores, min(N_FIRST_ROWS, len(scores) // 2 + 1)) if len(scores) else 0.5


def fit_threshold(model: Embedding, table: Table, where: Predicate) -> float:
    """The τ with the best mean F1 on sampled predicates with these columns and operators."""
    predicates = like(where, table, N_FITTING_PREDICATES, np.random.default_rng(0))
    predicates = [p for p in predicates if not model.caveat(p)] or [where]
    taus = np.linspace(-1, 1, 401)
    scored = zip(predicates, model.score_many(predicates), strict=True)
    f1 = np.mean([f1_at(s, p.truth(table), taus) for p, s in scored], axis=0)
    best = taus[f1 == f1.max()]
    return float(best[len(best) // 2])


def _absences(table: Table, where: Predicate) -> tuple[str, ...]:
    found = []
    for condition in where.resolve(table.columns).filters:
        domain = table.column(condition.column).domain
        found += [f"{quoted(v)} in {quoted(condition.column)}" for v in absent(condition, domain)]
        if not (condition.values or condition.negated) and not named(condition, domain).any():
            found.append(quoted(str(condition)))
    return tuple(found)

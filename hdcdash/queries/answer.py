"""One predicate put to one embedding, and the rows that a cut then retrieves."""

from dataclasses import dataclass
from math import ceil, floor

import numpy as np
from numpy.typing import NDArray

from hdcdash.embeddings.base import Embedding, Lines, Rule
from hdcdash.embeddings.blocks import Progress, no_progress
from hdcdash.metrics import Confusion, Ranking, Scores, f1_at, top_k, top_k_cut
from hdcdash.predicate import Predicate, Range
from hdcdash.predicate.conditions import absent, named
from hdcdash.queries.workloads import like
from hdcdash.table import Mask, Table
from hdcdash.text import quoted

N_FITTING_PREDICATES = 20


@dataclass(frozen=True, eq=False)
class Cut:
    tau: float
    retrieved: Mask
    confusion: Confusion
    k: int | None  # where the cut is a top-k
    rule: str | None  # "advised", "separating" or "fitted", unless the cut is the user's own


@dataclass(frozen=True, eq=False)
class Answer:
    where: Predicate
    scores: Scores
    n_satisfied: NDArray[np.int16]
    truth: Mask
    ranking: Ranking
    best_tau: float
    best_f1: float
    lines: Lines | None
    default_tau: float  # advised by `lines`, or else fitted
    score_name: str
    absences: tuple[str, ...]  # what the predicate names that no row has

    @property
    def default_name(self) -> str:
        return "advised" if self.lines else "fitted"

    @property
    def has_two_thresholds(self) -> bool:
        """Is the separating threshold another than the advised one?"""
        return self.lines is not None and self.lines.separating < self.lines.advised

    @property
    def span(self) -> tuple[float, float]:
        """A round range that holds every score and line."""
        marks = [self.default_tau, self.best_tau]
        if self.lines:
            marks += [self.lines.expected, self.lines.separating]
        low, high = min(self.scores.min(), *marks), max(self.scores.max(), *marks)
        return floor(float(low) * 20 - 0.2) / 20, ceil(float(high) * 20 + 0.2) / 20

    @property
    def nbytes(self) -> int:
        return 2 * self.scores.nbytes + self.n_satisfied.nbytes + self.truth.nbytes

    def cut(self, tau: float | None = None, k: int | None = None, rule: Rule = "advised") -> Cut:
        """The top k if k is given, else the rows above τ, by default the rule's or the fitted."""
        if k is not None:
            k = min(k, len(self.scores))
            best = top_k(self.scores, k)
            return Cut(top_k_cut(self.scores, k), best, Confusion.of(best, self.truth), k, None)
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
    meant: Predicate | None = None,
) -> Answer:
    """`fitted` spares a method without theory a fresh `fit_threshold`. `meant` is ground truth."""
    scores, lines = model.score_many([where], progress)[0], model.lines(where)
    n_satisfied = (meant or where).n_satisfied(table)
    truth = np.equal(n_satisfied, len(where))
    ranking = Ranking.of(scores, truth)
    if lines:
        default = lines.advised
    else:
        default = fit_threshold(model, table, where) if fitted is None else fitted
    return Answer(
        where,
        scores,
        n_satisfied,
        truth,
        ranking,
        *ranking.best(),
        lines,
        default,
        model.score_name(where),
        _absences(table, where),
    )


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
    for condition in where.resolve(table.columns).conditions:
        domain = table.column(condition.column).domain
        found += [f"{quoted(v)} in {quoted(condition.column)}" for v in absent(condition, domain)]
        if isinstance(condition, Range) and not named(condition, domain).any():
            found.append(quoted(str(condition)))
    return tuple(found)

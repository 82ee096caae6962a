"""HRR's quality on a table at any dimension, predicted without embedding it.

Theory gives the chance that a row which meets k of n conditions is retrieved. `MatchCounts` says
how many such rows there are, and the two give F1 and the false rows.

- A bundle's score is about normal, with mean ρ = ±h/√(nm) for h pairs held, and deviation
  (1 − ρ²)/√d. By a rule of thumb, rows share a part c + (1 − c)·h/m of their variance, where c is
  the share of cells on which two random rows agree.
- With scoring per condition, each condition passes or fails on its own.
- With scoring by nearest value, a condition is judged rightly when projection decodes the right
  value, or a wrong one on the same side of the condition.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np
from numpy.polynomial.laguerre import laggauss
from numpy.typing import NDArray
from scipy.special import ndtr

from hdcdash import theory
from hdcdash.embeddings.hrr.scoring import Scoring, hrr_lines
from hdcdash.evaluation.metrics import Floats
from hdcdash.planning.counts import ZERO_MATCH, Group, MatchCounts
from hdcdash.planning.targets import RANGE, Quality
from hdcdash.theory import Roles
from hdcdash.thresholds.threshold import Rule

# Rows that share values share part of their noise. These are the possible sizes of that part, and
# their chances.
_SHIFTS = np.linspace(-3.5, 3.5, 21)
_SHIFT_CHANCES = np.exp(-(_SHIFTS**2) / 2)
_NODES, _NODE_WEIGHTS = laggauss(6)  # type: ignore[no-untyped-call, unused-ignore]


class Approach(NamedTuple):
    """One way to use HRR. Whatever its scoring, a range is scored by nearest value."""

    roles: Roles
    scoring: Scoring
    rule: Rule


def predict(counts: MatchCounts, dim: int, approach: Approach) -> Quality:
    roles = approach.roles
    # Two pairs with one value disturb each other twice as much, as in a survey's row of answers.
    quiet_as = max(2, round(dim / (1 + counts.repeats))) if roles == "random" else dim
    f1, false_rows = {}, {}
    for (kind, n), group in counts.groups.items():
        scoring = "nearest" if kind == RANGE else approach.scoring
        if scoring == "bundle" and (roles == "random" or group.is_negated):
            recall, n_false = _bundled(counts, group, dim, quiet_as, approach)
        else:
            recall, n_false = _by_condition(
                group, *_chances(group, counts.n_columns, quiet_as, roles, scoring)
            )
        figure = (
            n_false if kind == ZERO_MATCH else expected_f1(group.meeting[:, n], recall, n_false)
        )
        mean = float(np.average(figure.mean(axis=1), weights=_SHIFT_CHANCES[: len(figure)]))
        if kind == ZERO_MATCH:
            false_rows[n] = mean
        else:
            f1[kind, n] = mean
    return Quality(
        f1,
        false_rows,
        theory.projection_accuracy(counts.n_columns, counts.n_values, quiet_as, roles),
    )


def expected_f1(n_matches: NDArray[np.intp], recall: Floats, n_false: Floats) -> Floats:
    """The expected F1: the mean of 2X/(X + Y + M), where M is the number of matching rows.

    X, the matches that are found, is binomial of M, and Y, the false rows, is Poisson. As 1/a is
    the integral of e^(−au), the mean is an integral over their generating functions.
    """
    m = np.maximum(n_matches, 1)
    pace = m + 1 + (m - 1) * recall + n_false  # the rate at which the integrand falls
    total = np.zeros_like(pace)
    for node, weight in zip(_NODES, _NODE_WEIGHTS, strict=True):
        drop = np.expm1(-node / pace)
        total += weight * np.exp(
            node
            - node * (m + 1) / pace
            + (m - 1) * np.log1p(np.maximum(recall * drop, -1 + 1e-12))
            + n_false * drop
        )
    return np.where(n_matches > 0, np.minimum(1, 2 * m * recall * total / pace), np.exp(-n_false))


def _bundled(
    counts: MatchCounts, group: Group, dim: int, quiet_as: int, approach: Approach
) -> tuple[Floats, Floats]:
    """Predict the recall and the number of false rows under the paper's bundle scoring.

    Each array has a line for each shift of the scores, and a column for each predicate.
    """
    m, n = counts.n_columns, group.meeting.shape[1] - 1
    n_met, roles = np.arange(n + 1), approach.roles
    held = n - n_met if group.is_negated else n_met  # how many of the predicate's pairs a row holds
    mean = (-held if group.is_negated else held) / sqrt(n * m)
    shape = (0, n) if group.is_negated else (n, 0)
    tau = hrr_lines(shape, m, dim, roles, "bundle").threshold(approach.rule)
    if roles == "random":
        spread = theory.score_deviation(mean, quiet_as)
        shared = (counts.likeness + (1 - counts.likeness) * held / m)[np.newaxis]
    else:  # only the conditions' own columns make noise
        spread, shared = np.sqrt((n - held) / (n * dim)), group.likeness[:, np.newaxis]
    shared = np.minimum(shared, 0.99)
    z = (mean - tau) / np.maximum(spread, 1e-9) + np.sqrt(shared) * _SHIFTS.reshape(-1, 1, 1)
    chances = ndtr(z / np.sqrt(1 - shared))
    n_false = (chances[..., :n] * group.meeting[:, :n]).sum(axis=-1)
    return np.broadcast_to(chances[..., n], n_false.shape), n_false


def _chances(
    group: Group, m: int, dim: int, roles: Roles, scoring: Scoring
) -> tuple[Floats, Floats]:
    """The chance that a row seems to hold a named value, if it does and if it doesn't.

    Each of the two arrays is (P, n).
    """
    own, everywhere = 1 / sqrt(m), np.ones(group.n_values.shape)
    if scoring == "nearest":
        n_others, places = np.unique(group.n_values - 1, return_inverse=True)
        right = theory.beats_others(n_others, own, m, dim, roles)[places]
        stray = (1 - right) / np.maximum(group.n_values - 1, 1)  # the chance of each wrong value
        return right + stray * (group.n_named - 1), stray * group.n_named
    if roles == "orthogonal":
        return everywhere, everywhere * theory.chance_above(1 - theory.GAP, dim / m)
    cut = theory.condition_cut(m, roles)
    spread = max(float(theory.score_deviation(own, dim)), 1e-9)
    return everywhere * ndtr((own - cut) / spread), everywhere * theory.chance_above(cut, dim)


def _by_condition(group: Group, if_held: Floats, if_not: Floats) -> tuple[Floats, Floats]:
    """The recall and the number of false rows, where a row must pass every condition.

    For a row that fails two conditions or more, each of those counts as an average condition.
    """
    if_met, if_failed = (1 - if_not, 1 - if_held) if group.is_negated else (if_held, if_not)
    n, recall = if_met.shape[1], if_met.prod(axis=1)
    odds = np.minimum(1, if_failed / np.maximum(if_met, 1e-12))
    farther = odds.mean(axis=1, keepdims=True) ** np.arange(n, 1, -1) * group.meeting[:, : n - 1]
    n_false = recall * ((odds * group.near_misses).sum(axis=1) + farther.sum(axis=1))
    return recall[np.newaxis], n_false[np.newaxis]

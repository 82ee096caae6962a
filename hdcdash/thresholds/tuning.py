"""From a few marks of right and wrong to a threshold, where no theory gives one.

The row of rank r is right with the chance c · σ((μ − ln r)/w). The marks weigh a grid of such
curves, and so each cut's chance to be the best. A round asks about a row near a cut from each fifth
of that chance. τ is the cut with the best expected F1.

No τ can part rows that tie, so they share one chance, and cuts lie only between ties. A clear gap
in the scores adds curves that step down there, which start as the likeliest.
"""

from __future__ import annotations  # so that help() shows "ArrayLike", and not all that it means

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import product
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import expit

from hdcdash.evaluation.metrics import Floats, top_k_cut
from hdcdash.table import Mask

ROUND = 5  # the number of marks in a round. τ moves after each round
# Whether each marked row is right, by its score's position, in the order of marking.
Marks = Mapping[int, bool]

# The values of c, a curve's highest chance.
_CEILINGS = (1, 0.97, 0.92, 0.85, 0.75, 0.62, 0.5, 0.35)
_WIDTHS = (0.03, 0.08, 0.15, 0.25, 0.4, 0.6, 0.8)  # the values of w, the width of a curve's fall
_N_MIDDLES, _N_CUTS, _N_DRAWS = 70, 160, 2000
_N_POINTS = 100  # ranks at which a curve is read, for the precision of many rows
_SCATTER = 0.35  # the spread of a question's rank around a cut, in ln r
_PRIOR_WIDTH = 0.5  # the prior spread of a curve's middle μ around a likely cut, in ln r
_ROUNDING = 2e-6  # the error of float32 arithmetic, as a share of the largest score
# The cap on the largest score, in working out the rounding error. Far larger scores are counts,
# times or a filter's floor.
_LARGEST = 64
_NEIGHBOURS = 10  # rows on each side of a gap
_CLEAR = 8  # a clear gap is wider than this many steps between the scores on its denser side
_WIDE = 0.15  # a gap counts in full from this share of the way down from the best score
_BY_A_TIE = 0.1  # the weight of the edge of a large tie, as a share of a full gap's
_FAINT = 0.05  # a gap with no more than this share of a full gap's weight is left out
_N_GAPS = 8  # the most gaps that are used
_GAP_ODDS = 2  # the odds, before any mark, that the right rows end at one of the clear gaps
_STEP, _STEP_CEILINGS = 1e-9, (1, 0.97, 0.92, 0.85)  # w and c of a curve that steps at a gap

Counts = NDArray[np.intp]


@dataclass(frozen=True)
class Tuned:
    tau: float  # rows strictly above it are retrieved
    precision: tuple[float, float]  # a 90% interval for the precision of the retrieved rows
    marks: Marks


def tune(scores: ArrayLike, ask: Callable[[int], bool], budget: int = 40, seed: int = 0) -> Tuned:
    """Find a τ for these scores by asking about at most `budget` rows.

    `ask(i)` says whether `scores[i]` belongs to a right row. The τ holds for these scores alone.
    The result has no recall, since a few marks say nothing about the rows far down.
    """
    if isinstance(budget, bool) or not isinstance(budget, Integral) or budget < 1:
        raise ValueError(f"budget must be a whole number above 0, not {budget!r}.")
    if not callable(ask):
        raise TypeError(f"Expected a function for ask, not {type(ask).__name__}.")
    return Tuner(scores, seed).run(ask, budget)


class Tuner:
    """Chooses the rows to ask about, and turns their marks into a τ, for one set of scores.

    It keeps no marks. The same marks always give the same questions, so any mark can be undone.
    """

    def __init__(self, scores: ArrayLike, seed: int = 0, likely: float | None = None) -> None:
        """`likely` is a τ that other evidence suggests. The questions start near it."""
        self.scores, self.seed = np.asarray(scores, float), seed
        if self.scores.ndim != 1 or not len(self.scores) or not np.isfinite(self.scores).all():
            raise ValueError("scores must be a list of finite numbers, with one at least.")
        n = len(self.scores)
        order = np.argsort(-self.scores, kind="stable")
        descending = self.scores[order]
        self._ends = _ends_of_ties(descending)
        # A table is often sorted, so the first rows of a tie are no fair sample of it.
        ties = np.repeat(self._ends[1:], np.diff(self._ends))
        self._order = order[np.argsort(ties * n + np.random.default_rng(seed).permutation(n))]
        self._ranks = np.argsort(self._order) + 1
        gaps, odds = _clear_gaps(descending, self._ends)
        self._curves, self._prior = _curves_and_prior(n, gaps, odds)
        if likely is not None:
            away = self._curves[1, :, 0] - np.log(1 + np.count_nonzero(self.scores > likely))
            # This prior has long tails, so the marks can overrule `likely`.
            self._prior -= 2 * np.log1p((away / _PRIOR_WIDTH) ** 2)
        grid = np.unique([0, *np.geomspace(1, n, _N_CUTS).round().astype(int), *gaps])
        before = self._ends[np.searchsorted(self._ends, grid, "right") - 1]
        self._cuts = np.union1d(before, self._ends[np.searchsorted(self._ends, grid)])
        grid = np.union1d(grid, self._cuts)
        n_right = np.cumsum(self._chances((grid[:-1] + grid[1:] + 1) / 2) * np.diff(grid), axis=1)
        n_right = n_right[:, np.isin(grid[1:], self._cuts)]
        # The expected F1, of shape (curves, cuts). Retrieving nothing has F1 1 if no row is right.
        in_all = n_right[:, -1:]
        f1 = np.hstack([np.exp(-in_all), 2 * n_right / (self._cuts[1:] + in_all)])
        self._f1 = f1.astype(np.float32)

    @property
    def nbytes(self) -> int:
        return 3 * self.scores.nbytes + self._ends.nbytes + self._f1.nbytes

    def run(self, ask: Callable[[int], bool], budget: int) -> Tuned:
        marks: dict[int, bool] = {}
        while questions := self.questions(marks)[: budget - len(marks)]:
            for i in questions:
                if (answer := ask(i)) not in (True, False):
                    raise TypeError(f"ask must return True or False, not {answer!r}.")
                marks[i] = bool(answer)
        return self.tuned(marks)

    def questions(self, marks: Marks, among: Mask | None = None) -> list[int]:
        """The positions of the rows to ask about in the next round, from `among` if it is given.

        The round is shorter if too few unmarked rows are left.
        """
        rng = np.random.default_rng([self.seed, len(marks)])
        is_asked = np.zeros(len(self.scores), bool) if among is None else ~among[self._order]
        is_asked[self._ranks[list(marks)] - 1] = True
        # The chance that each cut has the highest F1.
        chances = np.bincount(self._f1.argmax(axis=1), self._weights(marks))
        n, found = min(ROUND, int(np.count_nonzero(~is_asked))), []
        for share in (rng.permutation(n) + rng.random(n)) / n:
            cut = self._cuts[np.searchsorted(np.cumsum(chances), share * chances.sum())]
            wanted = max(1, cut) * rng.lognormal(0, _SCATTER)
            free = np.flatnonzero(~is_asked)
            place = free[np.abs(free + 1 - wanted).argmin()]
            is_asked[place] = True
            found.append(int(self._order[place]))
        return found

    def tuned(self, marks: Marks) -> Tuned:
        if len(marks) == len(self.scores):  # nothing is left to estimate
            cuts = self._ends[1:]
            found = np.cumsum([marks[i] for i in self._order.tolist()])[cuts - 1]
            n_kept = int(cuts[np.argmax(found / (cuts + found[-1]))]) if found[-1] else 0
        else:
            n_kept = int(self._cuts[(self._weights(marks) @ self._f1).argmax()])
        tau = top_k_cut(self.scores, n_kept) if n_kept else float(self.scores.max())
        return Tuned(tau, self.precision(marks, self.scores > tau), dict(marks))

    def precision(self, marks: Marks, is_kept: Mask) -> tuple[float, float]:
        """A 90% interval for the share of these rows that are right.

        The curves are only roughly right, so the marks count for half.
        """
        if not (n_kept := len(ranks := np.sort(self._ranks[is_kept]))):
            return 1.0, 1.0
        rng, weights = np.random.default_rng(self.seed), self._weights(marks, power=0.5)
        known = [is_right for i, is_right in marks.items() if is_kept[i]]
        evenly = ((np.arange(_N_POINTS) + 0.5) * n_kept / _N_POINTS).astype(int)
        shares = self._chances(ranks[evenly]).mean(axis=1)
        others = rng.binomial(n_kept - len(known), rng.choice(shares, _N_DRAWS, p=weights))
        low, high = np.quantile((sum(known) + others) / n_kept, [0.05, 0.95])
        return float(low), float(high)

    def _chances(self, ranks: ArrayLike) -> Floats:
        """The chance under each curve that the row at each rank is right, as (curves, ranks)."""
        ceiling, middle, width = self._curves
        return np.asarray(ceiling * expit((middle - np.log(ranks)) / width))

    def _shares(self, start: int, end: int, n_points: int) -> Floats:
        """Each curve's share of right rows, among the best `end` without the best `start`."""
        spread = np.linspace(start + 0.5, end + 0.5, n_points + 1)
        return np.asarray(self._chances((spread[:-1] + spread[1:]) / 2).mean(axis=1))

    def _weights(self, marks: Marks, power: float = 1) -> Floats:
        logs = self._prior.copy()
        ties = np.searchsorted(self._ends, self._ranks[list(marks)]).tolist()
        for (tie, is_right), n_marks in Counter(zip(ties, marks.values(), strict=True)).items():
            start, end = self._ends[tie - 1 : tie + 1]
            chances = self._shares(start, end, n_points=min(end - start, 32))
            chances = chances.clip(0.01, 0.99)  # people slip, too
            logs += n_marks * np.log(chances if is_right else 1 - chances)
        logs *= power
        weights = np.exp(logs - logs.max())
        return np.asarray(weights / weights.sum())


def _ends_of_ties(descending: Floats) -> Counts:
    """Each number of rows that a τ can keep, from 0 to all.

    Scores that differ only by rounding tie, unless they lead on to one another over a longer span,
    as a million distinct scores do.
    """
    rounding = _ROUNDING * min(np.abs(descending).max(), _LARGEST)
    steps = -np.diff(descending, prepend=np.inf, append=-np.inf)
    is_end = steps > rounding
    ends = np.flatnonzero(is_end)
    spans = descending[ends[:-1]] - descending[ends[1:] - 1]
    is_end[:-1] |= np.repeat(spans > 10 * rounding, np.diff(ends)) & (steps[:-1] > 0)
    return np.flatnonzero(is_end)


def _clear_gaps(descending: Floats, ends: Counts) -> tuple[Counts, Floats]:
    """The number of rows above each clear gap, and the odds that the right rows end there.

    A gap is clear if it is wide compared both with the steps between its neighbours and with the
    span of all the scores above it. The edge of a large tie counts as a faint gap.
    """
    n, n_above = len(descending), ends[1:-1]
    first = np.maximum(n_above - 1 - _NEIGHBOURS, 0)
    last = np.minimum(n_above + _NEIGHBOURS, n - 1)
    widths = descending[n_above - 1] - descending[n_above]
    step_above = (descending[first] - descending[n_above - 1]) / _NEIGHBOURS
    step_below = (descending[n_above] - descending[last]) / _NEIGHBOURS
    stands_out = widths > _CLEAR * np.minimum(step_above, step_below)
    shares = widths / (descending[0] - descending[last])
    # Among the first and the last few rows, a step is often wide by chance.
    support = np.minimum(np.minimum(n_above, n - n_above) / _NEIGHBOURS, 1)
    clarity = stands_out * (np.minimum(shares / _WIDE, 1) * support) ** 2
    sizes = np.diff(ends)
    is_by_a_tie = np.maximum(sizes[:-1], sizes[1:]) >= np.maximum(n_above / 2, _NEIGHBOURS)
    clarity = np.maximum(clarity, _BY_A_TIE * is_by_a_tie)
    best = np.argsort(-clarity, kind="stable")[:_N_GAPS]
    best = best[clarity[best] > _FAINT]
    return n_above[best], _GAP_ODDS * clarity[best] / max(1, clarity[best].sum())


def _curves_and_prior(n_rows: int, gaps: Counts, odds: Floats) -> tuple[Floats, Floats]:
    """Every curve's c, μ and w as (3, curves, 1), and the log of its weight before any mark."""
    smooth = [*product(_CEILINGS, np.linspace(-2, np.log(n_rows) + 1, _N_MIDDLES), _WIDTHS)]
    steps = [*product(_STEP_CEILINGS, np.log(gaps + 0.5), [_STEP])]
    of_steps = np.tile(odds, len(_STEP_CEILINGS)) * len(smooth) / len(_STEP_CEILINGS)
    prior = np.concatenate([np.zeros(len(smooth)), np.log(of_steps)])
    return np.array(smooth + steps).T[..., np.newaxis], prior

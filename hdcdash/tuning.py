"""From a few marks of right and wrong to a threshold, where no theory gives one.

The row of rank r is right with the chance c · σ((μ − ln r)/w). The marks weigh a grid of such
curves, and so each cut's chance to be the best. A round asks about a row near a cut from each fifth
of that chance. τ is the cut with the best expected F1.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import product
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from hdcdash.metrics import Floats, top_k_cut

ROUND = 5  # marks, after which τ moves
Marks = Mapping[int, bool]  # by a score's position, in the order in which they were given

_CEILINGS = (1, 0.97, 0.92, 0.85, 0.75, 0.62, 0.5, 0.35)  # c
_WIDTHS = (0.03, 0.08, 0.15, 0.25, 0.4, 0.6, 0.8)  # w
_N_MIDDLES, _N_CUTS, _N_DRAWS = 70, 160, 2000
_SCATTER = 0.35  # of a question around a cut, in ln r
_PRIOR_WIDTH = 0.5  # of the middle around a likely cut, in ln r


@dataclass(frozen=True)
class Tuned:
    tau: float  # rows strictly above it are retrieved
    precision: tuple[float, float]  # of those rows: a 90% interval
    marks: Marks


def tune(scores: ArrayLike, ask: Callable[[int], bool], budget: int = 40, seed: int = 0) -> Tuned:
    """`ask(i)` says whether `scores[i]` belongs to a right row.

    The τ holds for these scores alone. There is no recall: few marks can't see rows far down.
    """
    if isinstance(budget, bool) or not isinstance(budget, Integral) or budget < 1:
        raise ValueError(f"budget must be a whole number above 0, not {budget!r}.")
    if not callable(ask):
        raise TypeError(f"Expected a function for ask, not {type(ask).__name__}.")
    return Tuner(scores, seed).run(ask, budget)


class Tuner:
    """It keeps no marks: the same ones always give the same questions, so any can be undone."""

    def __init__(self, scores: ArrayLike, seed: int = 0, likely: float | None = None) -> None:
        """`likely` is a τ that something else speaks for, and near which the questions start."""
        self.scores, self.seed = np.asarray(scores, float), seed
        if self.scores.ndim != 1 or not len(self.scores) or not np.isfinite(self.scores).all():
            raise ValueError("scores must be a list of finite numbers, with one at least.")
        n = len(self.scores)
        self._order = np.argsort(-self.scores, kind="stable")
        self._ranks = np.argsort(self._order) + 1
        middles = np.linspace(-2, np.log(n) + 1, _N_MIDDLES)
        self._curves = np.array([*product(_CEILINGS, middles, _WIDTHS)]).T[..., np.newaxis]
        self._prior = np.zeros(self._curves.shape[1])
        if likely is not None:
            away = self._curves[1, :, 0] - np.log(1 + np.count_nonzero(self.scores > likely))
            # Its long tails let the marks overrule it.
            self._prior = -2 * np.log1p((away / _PRIOR_WIDTH) ** 2)
        self._cuts = np.unique([0, *np.geomspace(1, n, _N_CUTS).round().astype(int)])
        centres = (self._cuts[:-1] + self._cuts[1:] + 1) / 2
        n_right = np.cumsum(self._chances(centres) * np.diff(self._cuts), axis=1)
        # (curves, cuts). To retrieve nothing is right if no row is.
        in_all = n_right[:, -1:]
        f1 = np.hstack([np.exp(-in_all), 2 * n_right / (self._cuts[1:] + in_all)])
        self._f1 = f1.astype(np.float32)

    @property
    def nbytes(self) -> int:
        return 3 * self.scores.nbytes + self._f1.nbytes

    def run(self, ask: Callable[[int], bool], budget: int) -> Tuned:
        marks: dict[int, bool] = {}
        while questions := self.questions(marks)[: budget - len(marks)]:
            for i in questions:
                if (answer := ask(i)) not in (True, False):
                    raise TypeError(f"ask must return True or False, not {answer!r}.")
                marks[i] = bool(answer)
        return self.tuned(marks)

    def questions(self, marks: Marks) -> list[int]:
        """The positions of the next round, or fewer if the rows run out."""
        rng = np.random.default_rng([self.seed, len(marks)])
        is_asked = np.zeros(len(self.scores), bool)
        is_asked[self._ranks[list(marks)] - 1] = True
        # Each cut's, of being the best.
        chances = np.bincount(self._f1.argmax(axis=1), self._weights(marks))
        n, found = min(ROUND, len(is_asked) - len(marks)), []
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
            found = np.cumsum([marks[i] for i in self._order.tolist()])
            f1 = 2 * found / (np.arange(1, len(found) + 1) + found[-1])
            n_kept = int(f1.argmax()) + 1 if found[-1] else 0
        else:
            n_kept = int(self._cuts[(self._weights(marks) @ self._f1).argmax()])
        tau = top_k_cut(self.scores, n_kept) if n_kept else float(self.scores.max())
        return Tuned(tau, self.precision(marks, tau), dict(marks))

    def precision(self, marks: Marks, tau: float) -> tuple[float, float]:
        """A 90% interval. The curves are only roughly right, so the marks count for half."""
        if not (n_kept := int(np.count_nonzero(self.scores > tau))):
            return 1.0, 1.0
        rng, weights = np.random.default_rng(self.seed), self._weights(marks, power=0.5)
        known = [is_right for i, is_right in marks.items() if self._ranks[i] <= n_kept]
        spread = np.linspace(0.5, n_kept + 0.5, 101)
        shares = self._chances((spread[:-1] + spread[1:]) / 2).mean(axis=1)
        others = rng.binomial(n_kept - len(known), rng.choice(shares, _N_DRAWS, p=weights))
        low, high = np.quantile((sum(known) + others) / n_kept, [0.05, 0.95])
        return float(low), float(high)

    def _chances(self, ranks: ArrayLike) -> Floats:
        """(curves, ranks)."""
        ceiling, middle, width = self._curves
        return np.asarray(ceiling * expit((middle - np.log(ranks)) / width))

    def _weights(self, marks: Marks, power: float = 1) -> Floats:
        chances = self._chances(self._ranks[list(marks)]).clip(0.01, 0.99)  # people slip, too
        logs = np.log(np.where(list(marks.values()), chances, 1 - chances)).sum(axis=1)
        logs = power * (logs + self._prior)
        weights = np.exp(logs - logs.max())
        return np.asarray(weights / weights.sum())


def whole_rounds(marks: Marks, n_rows: int) -> Marks:
    """Those that count so far."""
    n = len(marks) if len(marks) == n_rows else len(marks) - len(marks) % ROUND
    return dict(list(marks.items())[:n])

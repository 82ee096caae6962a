"""Several models, or columns of vectors, on the same queries and under the same promise."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import bdtr

from hdcdash.blocks import slices
from hdcdash.calibration.result import Calibration
from hdcdash.table import Rows

_N_DRAWS = 1000
_CHANCE = 0.05  # the significance level for all of the comparisons together


@dataclass(frozen=True, eq=False)
class Comparison:
    frame: pd.DataFrame  # a line for each model, the best first
    sentences: list[str]


def compare(labelled: Iterable[tuple[str, Calibration]]) -> Comparison:
    """Rank the models' calibrations by right answers, and say which gaps are more than chance.

    Each model must have been calibrated on the same queries, with `n_compared` set to the number of
    models.
    """
    found = dict(labelled)
    names = sorted(found, key=lambda x: (-found[x].n_right, -found[x].judged.is_right.sum()))
    best, level = found[names[0]], _CHANCE / (len(names) * (len(names) - 1) / 2)
    draws = _right_answers_in_draws([found[name] for name in names])
    beyond_chance, sentences = [""], []
    for name, theirs in zip(names[1:], draws[1:], strict=True):
        is_sure = bool(np.mean(draws[0] <= theirs) < level / 2)
        beyond_chance.append("more than chance" if is_sure else "may be chance")
        sentences.append(_sentence((names[0], name), (best, found[name]), is_sure, level))
    columns = {
        "τ": [found[name].tau for name in names],
        "Queries from": [found[name].judged.best.sample.columns.query for name in names],
        "Right answers in 100": [_in_100(found[x].n_right, best) for x in names],
        "Its gap to the first": beyond_chance,
        "Best row right, in 100": [_in_100(found[x].judged.is_right.sum(), best) for x in names],
    }
    return Comparison(pd.DataFrame(columns, pd.Index(names, name="Model")), sentences)


def _sentence(
    names: tuple[str, str], pair: tuple[Calibration, Calibration], is_sure: bool, level: float
) -> str:
    first, second = (_in_100(each.n_right, each) for each in pair)
    counts = f"{first} right answers in 100 against {second}"
    if is_sure:
        return f"{names[0]} beats {names[1]}: {counts}, which is more than chance."
    text = (
        f"{names[0]} gives {counts} for {names[1]}, which may be chance, since each τ varies from "
        "one sample to the next."
    )
    ours, theirs = (each.judged.is_right for each in pair)
    n_ours, n_theirs = int(np.sum(ours & ~theirs)), int(np.sum(theirs & ~ours))
    if 2 * bdtr(min(n_ours, n_theirs), n_ours + n_theirs, 0.5) >= level:  # McNemar's exact test
        return text
    better, worse = names if n_ours > n_theirs else names[::-1]
    shares = sorted((_in_100(each.sum(), pair[0]) for each in (ours, theirs)), reverse=True)
    return (
        f"{text} But {better} beats {worse} at finding the right row: for {shares[0]} queries in "
        f"100 against {shares[1]}, which is more than chance."
    )


def _right_answers_in_draws(found: list[Calibration]) -> Rows:
    """Each model's number of right answers in each draw of a paired bootstrap: (models, draws).

    Each draw chooses each model's τ anew.
    """
    rng, n = np.random.default_rng(0), found[0].n_queries
    n_right = np.empty((len(found), _N_DRAWS), np.intp)
    for part in slices(_N_DRAWS, max(1, 2**20 // n)):
        weights = rng.multinomial(n, np.full(n, 1 / n), part.stop - part.start)
        for i, each in enumerate(found):
            order = each.judged.best.from_the_top
            drawn, is_right = weights[:, order], each.judged.is_right[order]
            is_answered = np.cumsum(drawn * ~is_right, axis=1) <= each.n_allowed
            n_right[i, part] = (drawn * is_right * is_answered).sum(axis=1)
    return n_right


def _in_100(n: int | np.integer, found: Calibration) -> int:
    return round(100 * int(n) / found.n_queries)

"""A threshold, and the one rule that chooses it for a page, an export, a model or a store."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Literal, get_args

Rule = Literal["advised", "separating"]

# Where a threshold can come from. Of two for the same scores, the earlier source wins.
Source = Literal["typed", "marks", "promise", "theory", "fitted", "best", "starting"]


class NoThresholdError(ValueError):
    """These scores have no theory, and no threshold is known for them."""


@dataclass(frozen=True)
class Lines:
    """Where theory puts a match's score and the thresholds, and whose theory that is."""

    expected: float
    advised: float
    separating: float  # never above the advised one
    source: str
    formula: str | None = None  # the expected score's formula, with the predicate's numbers in it

    def threshold(self, rule: str) -> float:
        if rule not in get_args(Rule):
            raise ValueError(f"rule must be 'advised' or 'separating', not {rule!r}.")
        return self.advised if rule == "advised" else self.separating


@dataclass(frozen=True)
class Threshold:
    """A τ with its source. Rows that score strictly above its value are retrieved."""

    value: float
    source: Source
    scores: Hashable = None  # names the scores that it is for. It means nothing for any others
    rule: Rule | None = None  # the rule that gave the threshold, if it comes from theory

    @property
    def name(self) -> str | None:
        """The word for this threshold in a sentence, such as "advised".

        None if the user typed it, or if it comes from marks.
        """
        return None if self.source in ("typed", "marks") else self.rule or self.source

    @property
    def tuned(self) -> float | None:
        """The value for a recipe to keep. None for a starting τ, which nothing has tuned."""
        return None if self.source == "starting" else self.value

    @property
    def argument(self) -> float | Rule:
        """The `tau` argument that gives this threshold in a store: its rule, or else its value.

        A store corrects a rule's threshold for its own storage form.
        """
        return self.rule or self.value


def resolve(
    tau: float | Rule,
    lines: Lines | None,
    known: Iterable[Threshold | None] = (),
    scores: Hashable = None,
) -> Threshold:
    """The threshold for the scores that `scores` names.

    A number for `tau` is that threshold. Otherwise it is the one with the strongest source, of the
    `known` thresholds for these very scores and the one that theory's `lines` give by that rule.
    """
    check_tau(tau)
    if not isinstance(tau, str):
        return Threshold(float(tau), "typed", scores)
    fitting = [each for each in known if each and each.scores == scores]
    if lines:
        fitting.append(Threshold(lines.threshold(tau), "theory", scores, tau))
    if not fitting:
        raise NoThresholdError(
            f"No theory gives a threshold for these scores, so there is no {tau} threshold, and a "
            "τ belongs to its query. Give tau as a number, as in tau=0.5."
        )
    return min(fitting, key=lambda each: get_args(Source).index(each.source))


def is_number(given: object) -> bool:
    """Is `given` a real number, and neither a bool nor NaN?"""
    return isinstance(given, Real) and not isinstance(given, bool) and not math.isnan(given)


def check_tau(tau: object) -> None:
    if not (is_number(tau) or (isinstance(tau, str) and tau in get_args(Rule))):
        raise ValueError(f"tau must be a number, 'advised' or 'separating', not {tau!r}.")


def tau_doubts(tau: float) -> list[str]:
    """A list with one warning if no cosine can be above this τ, or else an empty list."""
    if tau < 1:
        return []
    return [
        f"No row can score above τ = {float(tau):g}, since a cosine is at most 1. Give τ as a "
        "cosine under 1, such as 0.8, and not as a percentage or a distance."
    ]

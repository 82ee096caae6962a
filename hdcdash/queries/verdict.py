"""What the vectors say and whether they are right, in one sentence."""

from dataclasses import dataclass
from typing import Literal

from hdcdash.queries.answer import Answer, Cut
from hdcdash.text import counted, listed, rate

GOOD_F1, _GOOD_FOR_MEANING = 0.9, 0.7


@dataclass(frozen=True)
class Verdict:
    grade: Literal["right", "close", "wrong", "doubtful", "unknown"]
    sentence: str


def judge(answer: Answer, cut: Cut) -> Verdict:
    f1 = cut.confusion.f1
    sentence = f"{_claim(cut)}, {_truth(cut)}."
    if not answer.n_ranked and answer.where.similar:
        sentence = "No row passes the filters."
    elif not answer.has_truth:
        sentence = f"{_claim(cut)}. With no ground truth, none is called right or wrong."
    if answer.absences:  # most often a slip, which a perfect F1 would hide
        return Verdict("doubtful", f"{absence_sentence(answer)} {sentence}")
    if not answer.has_truth:
        return Verdict("unknown", sentence)
    if f1 == 1:
        return Verdict("right", sentence)
    is_good = f1 >= (_GOOD_FOR_MEANING if answer.where.similar else GOOD_F1)
    return Verdict("close" if is_good else "wrong", sentence)


def absence_sentence(answer: Answer) -> str:
    """The sentence on what the predicate names that no row has. Empty if there is no such thing."""
    return f"No row has {listed(list(answer.absences), 3)}." if answer.absences else ""


def separating_offer(answer: Answer) -> str | None:
    """A sentence on the matches that the separating threshold keeps and the advised one loses.

    It is None if there are no such matches.
    """
    advised, separating = answer.cut().confusion, answer.cut(rule="separating").confusion
    if not (n_kept := separating.found - advised.found):
        return None
    matches = "1 match" if n_kept == 1 else f"{n_kept:,} matches"
    n_wrong = separating.false - advised.false
    price = f"at the price of {counted(n_wrong, 'more wrong row')}" if n_wrong else "at no cost"
    return (
        f"The advised threshold loses **{matches}** that a lower, *separating* one keeps, {price}: "
        f"F1 {rate(separating.f1)} against {rate(advised.f1)}."
    )


def _claim(cut: Cut) -> str:
    n = cut.confusion.n_retrieved
    if cut.k is not None:
        return f"Top-{cut.k} returns {counted(n, 'row')}"
    threshold = f"the {name} threshold" if (name := cut.threshold.name) else f"τ = {cut.tau:.3f}"
    if n <= 1:
        return f"{'One' if n else 'No'} row reaches {threshold}"
    return f"{n:,} rows reach {threshold}"


def _truth(cut: Cut) -> str:
    c = cut.confusion
    if not c.n_matches:
        return f"{'but' if c.false else 'and'} none truly matches"
    if not c.n_retrieved:
        return f"but {counted(c.missed, 'row')} truly {'matches' if c.missed == 1 else 'match'}"
    if not c.false and not c.missed:
        if c.found == 1:
            return "and it is the one true match"
        return "and they are exactly the true matches"
    faults = []
    if c.false:
        subject = "it" if c.n_retrieved == 1 else f"{c.false:,} of them"
        faults.append(f"{subject} {'does' if c.false == 1 else 'do'}n't match")
    if c.missed:
        faults.append(f"{c.missed:,} true {'match is' if c.missed == 1 else 'matches are'} missed")
    return "but " + " and ".join(faults)

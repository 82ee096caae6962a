"""One predicate under several models: the numbers, and sentences that follow from them."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from hdcdash.metrics import Confusion
from hdcdash.predicate import Predicate
from hdcdash.queries.answer import Answer
from hdcdash.queries.editing import opening_condition
from hdcdash.queries.projection import Projection, with_overall
from hdcdash.table import Table
from hdcdash.text import counted

K = 10


@dataclass(frozen=True)
class Borrowed:
    """A τ that was fitted on predicates of another kind."""

    tau: float
    n_conditions: int


def another_kind(where: Predicate, table: Table) -> Predicate | None:
    """Its first condition alone or, if that is all of it, with one more. A fixed rule."""
    if len(where) > 1:
        return Predicate(where.conditions[:1])
    free = [name for name in table.columns if name not in where.columns]
    return Predicate((*where.conditions, opening_condition(table, free[0], []))) if free else None


def scoreboard(answers: Mapping[str, Answer], borrowed: Mapping[str, Borrowed]) -> pd.DataFrame:
    rows = {}
    for label, answer in answers.items():
        c = answer.cut().confusion
        other = answer.cut(borrowed[label].tau).confusion.f1 if label in borrowed else None
        rows[label] = {
            "τ": answer.default_tau,
            "τ comes from": "theory" if answer.lines else "true answers",
            "Found": c.found,
            "Wrong": c.false,
            "Missed": c.missed,
            "F1": c.f1,
            "Best F1": answer.best_f1,
            f"Top-{K} F1": answer.cut(k=K).confusion.f1,
            **({"F1 at the borrowed τ": other} if borrowed else {}),
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Model")


def projection_table(projections: Mapping[str, Projection]) -> pd.DataFrame:
    rows = {label: {c.column: c.accuracy for c in p.columns} for label, p in projections.items()}
    return with_overall(pd.DataFrame.from_dict(rows, orient="index"))


def story(answers: Mapping[str, Answer], borrowed: Mapping[str, Borrowed]) -> list[str]:
    """A paragraph of Markdown for the thresholds from theory, the fitted ones, and borrowed ones.

    It quotes none of the table's text.
    """
    paragraphs = []
    results = {label: f"{label} {_result(a.cut().confusion)}" for label, a in answers.items()}
    if advised := [results[label] for label, answer in answers.items() if answer.lines]:
        paragraphs.append(f"**A τ from theory needs no true answers.** {'. '.join(advised)}.")
    if fitted := [results[label] for label, answer in answers.items() if not answer.lines]:
        lead = "**A fitted τ needs the true answers** to predicates like this one."
        paragraphs.append(f"{lead} With them, {'. '.join(fitted)}.")
    if borrowed:
        paragraphs.append(_transfer(answers, borrowed))
    return paragraphs


def top_k_sentence(answer: Answer) -> str:
    """What holds for any model."""
    n, n_matches = min(K, len(answer.truth)), int(answer.truth.sum())
    if not n_matches:
        wrong = counted(n, "wrong row")
        return f"**No row matches.** Top-{K} can't say so: it returns **{wrong}** with any model."
    truth = f"**{counted(n_matches, 'row')} truly {'match' if n_matches > 1 else 'matches'}.**"
    if n_matches == n:
        return f"{truth} Top-{K} happens to return that many."
    fault = (
        f"miss at least {n_matches - n:,}"
        if n_matches > n
        else f"return at least {counted(n - n_matches, 'wrong row')}"
    )
    return f"{truth} With any model, top-{K} must {fault}."


def _result(c: Confusion) -> str:
    wrong = counted(c.false, "wrong row") if c.false else "no wrong row"
    if not c.n_matches:
        return f"returns **{wrong if c.false else 'nothing'}**"
    found = "every match" if not c.missed else f"{c.found:,} of {c.n_matches:,}"
    return f"finds {found}, with **{wrong}**"


def _transfer(answers: Mapping[str, Answer], borrowed: Mapping[str, Borrowed]) -> str:
    sentences, is_worse = [], False
    for label, other in borrowed.items():
        own, moved = answers[label].cut().confusion, answers[label].cut(other.tau).confusion
        is_worse |= moved.f1 < own.f1 - 0.01 or (not own.n_matches and moved.false > own.false)
        sentences.append(f"{label} {_result(moved)}")
    n = next(iter(borrowed.values())).n_conditions
    lead = "**A borrowed τ does worse.**" if is_worse else "**Here a borrowed τ does as well.**"
    kind = counted(n, "condition")
    return f"{lead} With one fitted on predicates of {kind}, {'. '.join(sentences)}."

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
_CLEARLY = 0.01  # of F1


@dataclass(frozen=True)
class Borrowed:
    """A τ that was fitted on predicates of another kind."""

    tau: float
    n_conditions: int


def another_kind(where: Predicate, table: Table) -> Predicate | None:
    """Its first condition alone or, if that is all of it, with one more. A fixed rule."""
    if where.similar:
        return None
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
        lead = "**A τ from theory needs no true answers.**"
        paragraphs.append(f"{lead} {'. '.join(advised)}.{_loss(answers)}")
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


def _loss(answers: Mapping[str, Answer]) -> str:
    """Why the worst threshold from theory does clearly worse than a fitted one, if it does."""
    cuts = {label: answer.cut().confusion for label, answer in answers.items()}
    fitted = [cuts[label].f1 for label, answer in answers.items() if not answer.lines]
    label = min((x for x, answer in answers.items() if answer.lines), key=lambda x: cuts[x].f1)
    if not fitted or cuts[label].f1 >= max(fitted) - _CLEARLY:
        return ""
    if answers[label].best_f1 > 1 - _CLEARLY and cuts[label].missed > cuts[label].false:
        return (
            f" {label} loses here because the advised τ cuts off some matches at any dimension: "
            "Explore has a separating one."
        )
    return (
        f" {label} loses here because, at so few dimensions, noise mixes near misses with "
        "matches. More dimensions part them."
    )


def _transfer(answers: Mapping[str, Answer], borrowed: Mapping[str, Borrowed]) -> str:
    sentences, changes = [], []
    for label, other in borrowed.items():
        own, moved = answers[label].cut().confusion, answers[label].cut(other.tau).confusion
        changes.append((own, moved))
        sentences.append(f"{label} {_result(moved)}")
    if any(
        b.f1 < a.f1 - _CLEARLY or b.false + b.missed > 2 * (a.false + a.missed) for a, b in changes
    ):
        lead = "**A borrowed τ does worse.**"
    elif all(own == moved for own, moved in changes):
        lead = "**Here a borrowed τ does as well.**"
    else:
        lead = "**A borrowed τ gives other rows.**"
    kind = counted(next(iter(borrowed.values())).n_conditions, "condition")
    return f"{lead} With one fitted on predicates of {kind}, {'. '.join(sentences)}."

"""One predicate under several models: the numbers, and sentences that follow from them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import pandas as pd

from hdcdash.embeddings.base import Embedding
from hdcdash.evaluation.metrics import Confusion
from hdcdash.predicate import Predicate
from hdcdash.queries.answer import Answer
from hdcdash.queries.diagnosis import advice_on
from hdcdash.queries.editing import opening_condition
from hdcdash.queries.projection import Projection, with_overall
from hdcdash.table import Table
from hdcdash.text import counted

K = 10
_CLEARLY = 0.01  # the difference in F1 above which one result is clearly worse than another


@dataclass(frozen=True)
class Borrowed:
    """A τ that was fitted on predicates of another kind."""

    tau: float
    n_conditions: int


def another_kind(where: Predicate, table: Table) -> Predicate | None:
    """A predicate of another length to borrow a τ from, chosen by a fixed rule.

    It is the first condition of `where` alone or, if that is all of `where`, that condition and one
    more. It is None for a search by meaning, or if no column is left for another condition.
    """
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
            "τ": answer.default.value,
            "τ comes from": "theory" if answer.lines else "true answers",
            "Found": c.found,
            "Wrong": c.false,
            "Missed": c.missed,
            "F1": c.f1,
            "Highest F1": answer.best_f1,
            f"Top-{K} F1": answer.cut(k=K).confusion.f1,
            **({"F1 at the borrowed τ": other} if borrowed else {}),
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Model")


def projection_table(projections: Mapping[str, Projection]) -> pd.DataFrame:
    rows = {label: {c.column: c.accuracy for c in p.columns} for label, p in projections.items()}
    return with_overall(pd.DataFrame.from_dict(rows, orient="index"))


def verdict_of(answer: Answer, borrowed: Borrowed | None) -> str:
    """One model's verdict, in Markdown: where its τ comes from, and what that τ finds.

    The verdict quotes none of the table's text.
    """
    own = answer.cut().confusion
    if answer.lines:
        return f"Its advised τ comes from theory, and needs no true answers. It {_result(own)}."
    source = "these true answers" if answer.where.similar else "true answers of such predicates"
    text = f"Its τ has to be fitted to {source}. It {_result(own)}."
    if not borrowed:
        return text
    moved = answer.cut(borrowed.tau).confusion
    if moved.f1 < own.f1 - _CLEARLY or moved.false + moved.missed > 2 * (own.false + own.missed):
        outcome = f"does worse: it {_result(moved)}"
    else:
        outcome = "does as well here" if moved == own else _result(moved)
    kind = counted(borrowed.n_conditions, "condition")
    return f"{text} A τ borrowed from predicates of {kind} {outcome}."


def why_it_loses(model: Embedding, answer: Answer, others: Iterable[Answer]) -> str | None:
    """A sentence on why the model's threshold from theory loses to another model's own τ.

    It is None unless the model does clearly worse, and can say why.
    """
    c = answer.cut().confusion
    if not answer.lines or c.f1 >= max(other.cut().confusion.f1 for other in others) - _CLEARLY:
        return None
    advice = advice_on(model, answer)
    return f"It loses because {advice.why}" if advice else None


def top_k_sentence(answer: Answer) -> str:
    """A sentence on what top-k must get wrong with any model, given the number of true matches."""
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

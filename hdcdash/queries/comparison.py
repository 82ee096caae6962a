"""One predicate under several models, and the paper's point: only a threshold can say "none"."""

from collections.abc import Mapping

import pandas as pd

from hdcdash.queries.answer import Answer
from hdcdash.queries.projection import Projection, with_overall
from hdcdash.text import counted, listed

K = 10


def scoreboard(answers: Mapping[str, Answer]) -> pd.DataFrame:
    rows = {}
    for label, answer in answers.items():
        c = answer.cut().confusion
        rows[label] = {
            "Threshold": f"{answer.default_name} {answer.default_tau:.3f}",
            "Found": c.found,
            "Wrong": c.false,
            "Missed": c.missed,
            "F1": c.f1,
            "Best F1": answer.best_f1,
            f"Top-{K} F1": answer.cut(k=K).confusion.f1,
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Model")


def projection_table(projections: Mapping[str, Projection]) -> pd.DataFrame:
    rows = {label: {c.column: c.accuracy for c in p.columns} for label, p in projections.items()}
    return with_overall(pd.DataFrame.from_dict(rows, orient="index"))


def zero_match_story(misses: Mapping[str, Answer], hits: Mapping[str, Answer]) -> list[str]:
    """What each way of retrieving says to a predicate that no row matches, in Markdown.

    `hits` holds the same models' answers to a like predicate, which may have matches.
    """
    counts = {label: a.cut().confusion.n_retrieved for label, a in misses.items() if a.lines}
    returns = [
        f"**{counted(n, 'wrong row') if n else 'nothing'}** with {label}"
        for label, n in sorted(counts.items(), key=lambda item: item[1])
    ]
    story = [f"The threshold from theory returns {listed(returns)}."] if returns else []
    n = next(iter(misses.values())).cut(k=K).confusion.n_retrieved
    story.append(
        f"Top-{K} returns **{counted(n, 'wrong row')}** with any model: it can't say “none”."
    )
    for label, miss in misses.items():
        if not miss.lines:
            meaning = "and nothing says whether that is high"
            if label in hits and len(matches := hits[label].ranking.matches):
                meaning = f"where your predicate's true matches score from {matches[0]:.2f}"
            best = f"Its best wrong row scores {miss.scores.max():.2f}"
            story.append(f"{label} has **no threshold to trust**. {best}, {meaning}.")
    return story

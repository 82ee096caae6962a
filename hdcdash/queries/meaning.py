"""Two questions that part a sentence model from HRR: does anything match, and what was meant?"""

from collections.abc import Mapping

import numpy as np

from hdcdash.embeddings.base import Embedding
from hdcdash.metrics import Scores, top_rows
from hdcdash.predicate import Predicate
from hdcdash.queries.answer import Answer
from hdcdash.queries.workloads import like
from hdcdash.table import Table
from hdcdash.text import counted

_N_PREDICATES = 20


def best_scores_with_matches(model: Embedding, table: Table, where: Predicate) -> Scores:
    """The best row's score, for sampled predicates like this one that some row matches."""
    sampled = like(where, table, _N_PREDICATES, np.random.default_rng(0))
    if not (matching := [p for p in sampled if p.truth(table).any() and not model.caveat(p)]):
        return np.empty(0, np.float32)
    best: Scores = model.score_many(matching).max(axis=1)
    return best


def best_row_sentence(answers: Mapping[str, Answer], usual: Mapping[str, Scores]) -> str:
    """For a predicate that matches nothing. `usual` is each model's `best_scores_with_matches`."""
    sentences = []
    for label, answer in answers.items():
        best, others = float(answer.scores.max()), usual[label]
        if not len(others):
            continue
        if n := int(np.count_nonzero(others <= best)):
            how = f"**as high as in {n} of {len(others)}** such searches that have a match"
        else:
            how = f"**lower than in all {len(others)}** such searches that have a match"
        sentences.append(f"Under {label} it scores {best:.2f}, {how}.")
    return (
        " ".join(["**Does the best row's score give it away?**", *sentences]) if sentences else ""
    )


def meant_sentences(answers: Mapping[str, Answer]) -> list[str]:
    """For answers whose ground truth is the value that was meant."""
    sentences = []
    for label, answer in answers.items():
        n = int(answer.truth.sum())
        n_first = int(answer.truth[top_rows(answer.scores, n)].sum())
        found = f"all {n:,}" if n_first == n else f"{n_first:,} of the {n:,}"
        rows = counted(answer.cut().confusion.n_retrieved, "row")
        sentences.append(
            f"**{label}** has **{found}** in its top {n:,}. Its {answer.default_name} "
            f"threshold returns {rows}."
        )
    return sentences

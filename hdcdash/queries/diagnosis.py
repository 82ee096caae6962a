"""Why a method does badly at its own threshold, and which of its remedies help."""

from dataclasses import dataclass

import numpy as np

from hdcdash.embeddings.base import Advice, Embedding, Remedy
from hdcdash.embeddings.registry import Spec
from hdcdash.queries.answer import Answer, ask
from hdcdash.queries.verdict import GOOD_F1
from hdcdash.table import Table

_TRIAL_SECONDS = 1


@dataclass(frozen=True)
class Diagnosis:
    why: str
    remedies: dict[str, Remedy]  # keyed by the label to show


def diagnose(spec: Spec, model: Embedding, table: Table, answer: Answer) -> Diagnosis | None:
    """Why the answer's F1 is poor and what may help, or None if it is good or there is no advice.

    A remedy that is quick to try is tried first, and offered only if it helps.
    """
    if answer.cut().confusion.f1 >= GOOD_F1 or not (advice := advice_on(model, answer)):
        return None
    remedies = {}
    for remedy in advice.remedies:
        changed = Spec.of(spec.key, remedy.dim, spec.seed, dict(spec.options) | remedy.options)
        if (
            changed.base != spec.base
            or changed.view(model).scoring_seconds(answer.where) > _TRIAL_SECONDS
        ):
            remedies[remedy.label] = remedy
        elif (f1 := ask(changed.view(model), table, answer.where).cut().confusion.f1) >= GOOD_F1:
            remedies[f"{remedy.label}: F1 {f1:.3f}"] = remedy
            if f1 == 1:
                break
    return Diagnosis(advice.why, remedies)


def advice_on(model: Embedding, answer: Answer) -> Advice | None:
    if not answer.is_own_truth:
        return None
    cut = answer.cut()
    n_near = int(np.count_nonzero(answer.n_satisfied[cut.retrieved] == len(answer.where) - 1))
    return model.advice(answer.where, cut.confusion, n_near)

"""Why HRR does badly on a predicate, and the options that may help."""

from collections.abc import Sequence
from math import sqrt

import numpy as np

from hdcdash import theory
from hdcdash.embeddings.base import MAX_DIM, Advice, Remedy
from hdcdash.embeddings.hrr.encoder import Encoder, min_dim
from hdcdash.embeddings.hrr.scoring import Scoring
from hdcdash.evaluation.metrics import Confusion
from hdcdash.predicate import Predicate

_LIKELY = 0.9  # the predicted recall from which nearest-value scoring is worth its cost


def hrr_advice(
    encoder: Encoder,
    scoring: Scoring,
    where: Predicate,
    n_values: Sequence[int],
    errors: Confusion,
    n_near_misses: int,
) -> Advice:
    m, has_unequal = len(encoder.columns), where.shape[1] > 0
    noise = "cross-talk" if encoder.roles == "random" else "chance likeness between values"
    if scoring == "nearest":
        why = f"in some rows {noise} makes a wrong value the nearest, of up to {max(n_values):,}"
    elif errors.missed > errors.false:
        why = f"{noise} pulls true matches below the threshold"
        if has_unequal:
            why += ", and under ≠ it moves all the rows that share a common value together"
    elif len(where) > 1 and 2 * n_near_misses >= errors.false and scoring == "bundle":
        why = (
            f"near misses, which fail one condition, score only {1 / sqrt(len(where) * m):.2f} "
            f"below a match, and {noise} lifts {n_near_misses:,} of them over the threshold"
        )
    else:
        why = f"{noise} lifts rows that don't match over the threshold"

    remedies = []
    more = min(max(2 * encoder.dim, 1024), MAX_DIM)  # doubling a small dimension isn't enough
    wider = Remedy(f"Raise the dimension to {more}", {}, more)
    is_noise = encoder.roles == "random" and not has_unequal and errors.false >= errors.missed
    if is_noise and encoder.dim < MAX_DIM:
        remedies.append(wider)
    if scoring == "bundle":
        remedies.append(
            Remedy("Score per condition (ours)", {"scoring": "per-condition"}, encoder.dim)
        )
    recall = theory.beats_others(
        np.subtract(n_values, 1), 1 / sqrt(m), m, encoder.dim, encoder.roles
    )
    if scoring != "nearest" and recall.prod() > _LIKELY:
        remedies.append(
            Remedy("Score by nearest value (ours)", {"scoring": "nearest"}, encoder.dim)
        )
    if encoder.roles == "random":
        is_noisy = has_unequal and scoring == "bundle"
        options = {"roles": "orthogonal"} | ({"scoring": "per-condition"} if is_noisy else {})
        dim = max(encoder.dim, min_dim(m, "orthogonal"))
        remedies.append(Remedy("Use orthogonal roles (ours)", options, dim))
    elif scoring != "bundle" or not has_unequal:
        remedies.append(wider)
    return Advice(f"{why}.", tuple(remedies))

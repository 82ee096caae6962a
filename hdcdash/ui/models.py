"""Embeddings and their results, computed once and shared between visitors."""

from functools import partial

from hdcdash.embeddings.base import Embedding
from hdcdash.embeddings.budget import Cost, Size
from hdcdash.embeddings.registry import Spec
from hdcdash.experiments.answer import Answer, ask, fit_threshold
from hdcdash.experiments.projection import Projection, measure_projection
from hdcdash.predicate import Predicate
from hdcdash.table import Table
from hdcdash.ui.cache import remember
from hdcdash.ui.jobs import Order


def embedding_order(table: Table, spec: Spec) -> Order[Embedding]:
    key = ("embedding", table.fingerprint, spec)
    return Order(
        key, f"Embedding with {spec.label}", partial(spec.fit, table), spec.cost(Size.of(table))
    )


def projection_order(table: Table, spec: Spec, model: Embedding) -> Order[Projection]:
    return Order(
        ("projection", table.fingerprint, spec, model.token),
        f"Decoding with {spec.label}",
        lambda progress: measure_projection(model, table, progress=progress),
        Cost(seconds=4e-12 * 200 * table.n_columns * len(table.values) * spec.dim, peak_bytes=0),
    )


def answer_of(table: Table, spec: Spec, model: Embedding, where: Predicate) -> Answer:
    key = (table.fingerprint, spec, model.token)
    fitted = None
    if model.lines(where) is None:
        fit = partial(fit_threshold, model, table, where.shape)
        fitted = remember(("fitted", *key, where.shape), fit)
    return remember(("answer", *key, where), partial(ask, model, table, where, fitted))

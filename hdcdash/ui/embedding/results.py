"""Embeddings and their results, computed once and shared between visitors."""

from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from functools import partial

from hdcdash.embeddings.base import Embedding
from hdcdash.embeddings.blocks import Progress, no_progress
from hdcdash.embeddings.budget import Cost
from hdcdash.embeddings.registry import Spec
from hdcdash.predicate import Predicate, PredicateError
from hdcdash.queries.answer import Answer, ask, fit_threshold
from hdcdash.queries.diagnosis import Diagnosis, diagnose
from hdcdash.queries.projection import N_ROWS, Projection, measure_projection
from hdcdash.queries.truth import Truth
from hdcdash.queries.workloads import form_of
from hdcdash.table import Table
from hdcdash.ui.session.server import SCHEDULER
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.waiting import obtain, start
from hdcdash.work.cache import remember
from hdcdash.work.jobs import Task

_AT_ONCE = 0.3  # seconds of scoring, for which the page just waits


def embeddings(tab: Tab, slot: str, specs: Sequence[Spec]) -> dict[Spec, Embedding]:
    """Those that are ready. Specs that differ only in how they score share one fit."""
    bases = list(dict.fromkeys(spec.base for spec in specs))
    tasks = [_embedding_task(tab.table, base) for base in bases]
    fitted = dict(zip(bases, obtain(tab, slot, tasks), strict=True))
    return {spec: spec.view(model) for spec in specs if (model := fitted[spec.base])}


def start_embeddings(tab: Tab, specs: Sequence[Spec]) -> None:
    """Without the click that long ones wait for, unless a model has yet to be downloaded."""
    ready = (spec.base for spec in specs if not spec.download(tab.table))
    start(tab.visitor, [_embedding_task(tab.table, base) for base in ready])


def _embedding_task(table: Table, base: Spec) -> Task[Embedding]:
    title, cost = f"Embedding with {base.label}", base.cost(base.size(table))
    return Task(_key(table, base), title, partial(base.fit, table), cost)


def ready_embedding(tab: Tab, spec: Spec) -> Embedding | None:
    """If it is in memory. This counts as using it."""
    model = SCHEDULER.result(_key(tab.table, spec.base))
    return model and spec.view(model)


def _key(table: Table, base: Spec) -> Hashable:
    return "embedding", table.key, base


def projections(tab: Tab, slot: str, models: Mapping[Spec, Embedding]) -> dict[Spec, Projection]:
    """Those that are ready."""
    models = {spec: model for spec, model in models.items() if model.projected_columns}
    found = obtain(tab, slot, [_projection_task(tab.table, *item) for item in models.items()])
    return {spec: projection for spec, projection in zip(models, found, strict=True) if projection}


def _projection_task(table: Table, spec: Spec, model: Embedding) -> Task[Projection]:
    table = table.select(model.projected_columns)
    n_products = N_ROWS * table.n_columns * table.n_pairs
    return Task(
        ("projection", model.token),
        f"Decoding with {spec.label}",
        lambda progress: measure_projection(model, table, progress=progress),
        Cost(seconds=2e-11 * n_products * spec.dim, peak_bytes=0),
    )


def answers(
    tab: Tab,
    slot: str,
    models: Mapping[Spec, Embedding],
    where: Predicate,
    truth: Truth = "itself",
) -> dict[Spec, Answer]:
    """Those that are ready, of the models that can score it. Slow scoring is a job."""
    found, slow = {}, {}
    for spec, model in models.items():
        key = ("answer", model.token, spec, where, truth)
        work = partial(_answer, tab.table, spec, model, where, truth)
        seconds = model.scoring_seconds(where)
        if not SCHEDULER.find(key) and seconds < _AT_ONCE:
            with suppress(PredicateError):  # the model's caveat says why
                found[spec] = remember(key, work)
        else:
            slow[spec] = Task(
                key,
                f"Scoring every row against every value, with {spec.label}",
                work,
                Cost(seconds, 0),
            )
    scored = obtain(tab, slot, list(slow.values()))
    found |= {spec: answer for spec, answer in zip(slow, scored, strict=True) if answer}
    return {spec: found[spec] for spec in models if spec in found}


def _answer(
    table: Table,
    spec: Spec,
    model: Embedding,
    where: Predicate,
    truth: Truth,
    progress: Progress = no_progress,
) -> Answer:
    fitted = None if model.lines(where) or where.similar else fitted_tau(table, spec, model, where)
    return ask(model, table, where, fitted, progress, truth)


def fitted_tau(table: Table, spec: Spec, model: Embedding, where: Predicate) -> float:
    key = ("fitted", model.token, spec, form_of(where))
    return remember(key, partial(fit_threshold, model, table, where))


def diagnosis_of(table: Table, spec: Spec, model: Embedding, answer: Answer) -> Diagnosis | None:
    key = ("diagnosis", model.token, spec, answer.where)
    return remember(key, partial(diagnose, spec, model, table, answer))

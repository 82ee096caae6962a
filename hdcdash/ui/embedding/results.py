"""Embeddings and their results, computed once and shared between visitors."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from hdcdash.blocks import Progress, no_progress
from hdcdash.embeddings.base import Embedding
from hdcdash.embeddings.budget import Cost
from hdcdash.embeddings.registry import Spec
from hdcdash.evaluation.truth import Truth
from hdcdash.predicate import PredicateError
from hdcdash.queries.answer import Answer, ask, fit_threshold
from hdcdash.queries.diagnosis import Diagnosis, diagnose
from hdcdash.queries.projection import Projection, measure_projection, projection_seconds
from hdcdash.queries.question import Form, Question
from hdcdash.table import Table
from hdcdash.text_models.registry import short_name
from hdcdash.ui.session.server import SCHEDULER
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.waiting import obtain, start
from hdcdash.work.cache import cached, key_of
from hdcdash.work.jobs import Task, task

_AT_ONCE = 0.3  # seconds: quicker scoring runs in the page, and slower scoring is a job


def embeddings(tab: Tab, slot: str, specs: Sequence[Spec]) -> dict[Spec, Embedding]:
    """The embeddings that are ready, by spec. Specs that differ only in scoring share one fit."""
    bases = list(dict.fromkeys(spec.base for spec in specs))
    found = obtain(tab, slot, [_fitting(tab, base) for base in bases])
    fitted = dict(zip(bases, found, strict=True))
    return {spec: spec.view(model) for spec in specs if (model := fitted[spec.base])}


def start_embeddings(tab: Tab, specs: Sequence[Spec]) -> None:
    """Start fitting these specs, without the click that a long job usually waits for.

    A spec whose sentence model has yet to be downloaded is left out.
    """
    ready = (spec.base for spec in specs if not spec.download(tab.settled.table_for(spec)))
    start(tab.visitor, [_fitting(tab, base) for base in ready])


def ready_embedding(tab: Tab, spec: Spec) -> Embedding | None:
    """The spec's embedding if it is in memory, or else None. Looking it up counts as using it."""
    model = SCHEDULER.result(key_of((_fit, spec.base, tab.settled.table_for(spec))))
    return model and spec.view(model)


def _fitting(tab: Tab, base: Spec) -> Task[Embedding]:
    table = tab.settled.table_for(base)
    label = short_name(base.meaning.model) if base.meaning.model else base.label
    return task(f"Embedding with {label}", base.cost(base.size(table)), _fit, base, table)


def _fit(base: Spec, table: Table, progress: Progress) -> Embedding:
    return base.fit(table, progress)


def projections(tab: Tab, slot: str, models: Mapping[Spec, Embedding]) -> dict[Spec, Projection]:
    """The measurements of projection that are ready, by spec, for the models that can project."""
    tasks = {}
    for spec, model in models.items():
        if model.projected_columns:
            table = tab.settled.table_for(spec)
            cost = Cost(projection_seconds(model, table), 0)
            tasks[spec] = task(f"Decoding with {spec.label}", cost, _projection, model, table)
    found = obtain(tab, slot, list(tasks.values()))
    return {spec: projection for spec, projection in zip(tasks, found, strict=True) if projection}


def _projection(model: Embedding, table: Table, progress: Progress) -> Projection:
    return measure_projection(model, table, progress=progress)


def answers(
    tab: Tab, slot: str, models: Mapping[Spec, Embedding], truth: Truth
) -> dict[Spec, Answer]:
    """The answers that are ready, by spec, for the models that can score the predicate.

    Slow scoring runs as a background job.
    """
    found, slow = {}, {}
    for spec, model in models.items():
        question = Question(tab.settled.table_for(spec), spec, tab.where, truth)
        seconds = model.scoring_seconds(tab.where)
        title = f"Scoring every row against every value, with {spec.label}"
        scoring = task(title, Cost(seconds, 0), _answer, model, question)
        if SCHEDULER.find(scoring.key) or seconds >= _AT_ONCE:
            slow[spec] = scoring
        else:
            with suppress(PredicateError):  # the model's caveat says why
                found[spec] = cached(_answer, model, question)
    scored = obtain(tab, slot, list(slow.values()))
    found |= {spec: answer for spec, answer in zip(slow, scored, strict=True) if answer}
    return {spec: found[spec] for spec in models if spec in found}


def ready_answer(model: Embedding, question: Question) -> Answer:
    """The answer that `answers` gave, worked out again if it has since been dropped from memory."""
    scored: Answer | None = SCHEDULER.result(key_of((_answer, model, question)))
    return scored or cached(_answer, model, question)


def _answer(model: Embedding, question: Question, progress: Progress = no_progress) -> Answer:
    where = question.where
    fitted = None if model.lines(where) or where.similar else fitted_tau(model, question)
    return ask(model, question.table, where, fitted, progress, question.truth, question.scores)


def fitted_tau(model: Embedding, question: Question) -> float:
    return cached(_fitted_tau, model, Form(question))


def _fitted_tau(model: Embedding, form: Form) -> float:
    return fit_threshold(model, form.question.table, form.question.where)


def diagnosis_of(model: Embedding, question: Question, answer: Answer) -> Diagnosis | None:
    return cached(diagnose, question.spec, model, question.table, answer)

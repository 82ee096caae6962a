"""A tab's file of queries, and the τ that is calibrated on it, for the Plan and Index pages."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import streamlit as st

from hdcdash import theory
from hdcdash.calibration.best_rows import BestRows, best_rows, best_rows_cost
from hdcdash.calibration.columns import Columns, guessed_columns, likely_query
from hdcdash.calibration.judged import judged_by_answers, judged_by_marks
from hdcdash.calibration.result import Calibration
from hdcdash.calibration.sample import Sample, sample_of
from hdcdash.embeddings.base import Embedding, Meaning
from hdcdash.embeddings.registry import Spec
from hdcdash.reading import read_table
from hdcdash.reading.samples import shared_tables
from hdcdash.table import Table
from hdcdash.text_models.registry import DEFAULT_ENCODER, offers
from hdcdash.ui.embedding.fitting import can_fit
from hdcdash.ui.embedding.results import embeddings
from hdcdash.ui.session.asking import queries_key
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.waiting import obtain
from hdcdash.ui.widgets import Place, literal
from hdcdash.work.cache import cached, key_of
from hdcdash.work.jobs import task


class Queries(NamedTuple):
    name: str  # the name of the queries' file
    table: Table


@dataclass(frozen=True, eq=False)
class Calibrated:
    model: Embedding
    found: Calibration
    scores: object  # identifies the queries' best scores, so a dragged τ holds only for them
    # The calibration of each compared model, the tab's own included, by its label. It is empty
    # if there are no rivals, and until all of them are ready.
    compared: dict[str, Calibration]


def current_queries(tab: Tab) -> Queries | None:
    """The queries uploaded for the tab's table, or else those that ship with a sample, or None."""
    if upload := tab.visitor.uploads.get(queries_key(tab.table_key)):
        return Queries(upload.file.name, upload.origin.with_vectors)
    if (sample := shared_tables().get(tab.table_key)) and (path := sample.queries_path):
        return Queries(path.name, cached(read_table, path))
    return None


def meaning_column(tab: Tab) -> str:
    return (tab.where.similar or tab.settled.first_search()).column


def current_columns(tab: Tab, queries: Table) -> Columns:
    """The columns of the queries' file that hold the query, the filters and the answer.

    They are the user's choice, if the table still has the columns for it, or else a guess.
    """
    meaning = meaning_column(tab)
    if chosen := tab.asking.columns.get((queries.columns, meaning)):
        needed = {*chosen.filters, *(chosen.answer or ())[:1]}
        if needed <= set(tab.table.columns):
            return chosen
    return cached(guessed_columns, tab.table, meaning, queries)


def alternatives(tab: Tab) -> dict[Meaning, str]:
    """The sentence models, or columns of vectors, that can be compared, with their labels."""
    if meaning_column(tab) in tab.settled.vector_columns:
        held = [name for name in tab.settled.vector_columns if name in tab.table.columns]
        return {Meaning(name): name for name in held}
    column = meaning_column(tab)
    return {
        Meaning(column, None if label == DEFAULT_ENCODER else offer.name): label
        for label, offer in offers().items()
    }


def own_meaning(tab: Tab) -> Meaning:
    column, model = meaning_column(tab), tab.settings.spec.meaning.model
    return Meaning(column, None if column in tab.settled.vector_columns else model)


def rivals(tab: Tab, columns: Columns) -> list[Meaning]:
    """The sentence models, or columns of vectors, that the user compares with the tab's own.

    There are none if the queries have no answers, since a mark on the row that one model found
    says nothing about the row that another found.
    """
    others = alternatives(tab).keys() - {own_meaning(tab)}
    return [each for each in tab.asking.compared if each in others] if columns.answer else []


def calibrated(tab: Tab, queries: Table, for_rivals: "Place | None" = None) -> Calibrated | None:
    """The calibration of τ on these queries, with its model, or None until it is ready.

    If it can't be made, the result is None too, and the page shows the reason. `for_rivals` is the
    place that shows the rival models' progress. Without it, only the tab's own model is fitted.
    """
    asking, columns = tab.asking, current_columns(tab, queries)
    size = None if columns.answer else asking.n_to_mark
    sample = cached(sample_of, queries, columns, size, tab.settings.seed)
    meanings = [own_meaning(tab), *rivals(tab, columns)]
    try:
        shared = 1 - (1 - asking.confidence) / len(meanings)
        theory.most_wrong_answers(len(sample), asking.wrong, shared)
    except ValueError as error:
        st.warning(literal(str(error)), icon=":material/warning:")
        return None
    specs = [tab.settings.spec, *(replace(tab.settings.spec, meaning=x) for x in meanings[1:])]
    models, found = _searched(tab, "explore", specs[:1], sample)
    if for_rivals:
        with for_rivals:
            found |= _searched(tab, "rivals", specs[1:], sample)[1]
    if specs[0] not in found:
        return None

    def calibration(best: BestRows) -> Calibration:
        if columns.answer:
            judged = cached(judged_by_answers, best)
        else:
            judged = judged_by_marks(best, dict(asking.marks.marks))
        return Calibration(judged, asking.wrong, asking.confidence, n_compared=len(specs))

    each = {spec: calibration(best) for spec, best in found.items()}
    labels = [alternatives(tab)[meaning] for meaning in meanings]
    is_whole = len(each) == len(specs) > 1
    compared = {x: each[spec] for x, spec in zip(labels, specs, strict=True)} if is_whole else {}
    own, scores = each[specs[0]], hash(key_of((tab.table, specs[0], sample)))
    if asking.typed and asking.typed.scores == scores:
        own = replace(own, typed=asking.typed.value)
    return Calibrated(models[specs[0]], own, scores, compared)


def _searched(
    tab: Tab, slot: str, specs: list[Spec], sample: Sample
) -> tuple[dict[Spec, Embedding], dict[Spec, BestRows]]:
    """The embeddings that are ready, and each one's best row for every query, once it is found.

    A rival column of vectors is searched with the column of the queries' file that fits it.
    """
    models = embeddings(tab, slot, [spec for spec in specs if can_fit(tab, spec)])
    tasks = []
    for spec, model in models.items():
        asked = sample
        if (column := spec.meaning.column) and column != meaning_column(tab):
            query = cached(likely_query, tab.table, column, sample.file)
            asked = replace(sample, columns=replace(sample.columns, query=query))
        title = f"Finding the best row for {len(asked):,} queries"
        tasks.append(task(title, best_rows_cost(model, asked), best_rows, model, asked))
    found = obtain(tab, f"best rows {slot}", tasks)
    return models, {spec: best for spec, best in zip(models, found, strict=True) if best}

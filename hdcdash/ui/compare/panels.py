"""The models side by side: a column for each, and then the scoreboard and projections."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from hdcdash.charts import style
from hdcdash.charts.comparison import overlaid_f1, shared_span
from hdcdash.charts.histogram import histogram
from hdcdash.charts.marks import Mark, marks_of
from hdcdash.charts.slides import Title
from hdcdash.charts.views import scores_title, subject_of
from hdcdash.downloads import csv_bytes
from hdcdash.embeddings.base import Embedding
from hdcdash.embeddings.registry import METHODS, Spec
from hdcdash.predicate import Predicate
from hdcdash.queries.answer import Answer
from hdcdash.queries.comparison import (
    Borrowed,
    another_kind,
    projection_table,
    scoreboard,
    top_k_sentence,
    verdict_of,
    why_it_loses,
)
from hdcdash.queries.meaning import (
    chance_to_tell,
    meant_sentence,
    right_rows,
    telling_sentence,
    with_and_without,
)
from hdcdash.queries.question import Form, Question
from hdcdash.queries.verdict import absence_sentence
from hdcdash.text import counted, listed, quoted, size
from hdcdash.ui.charting import chart
from hdcdash.ui.downloading import download
from hdcdash.ui.embedding.departures import departures, doubts_panel
from hdcdash.ui.embedding.fitting import can_fit
from hdcdash.ui.embedding.results import answers, embeddings, fitted_tau, projections
from hdcdash.ui.frame import described
from hdcdash.ui.session.settings import Settings
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import heading, literal, rates_table
from hdcdash.work.cache import cached
from hdcdash.work.memory import job_limit

Models = Mapping[Spec, Embedding]


def compared_models(tab: Tab) -> dict[Spec, Embedding]:
    """The embeddings of those chosen models that are ready, by spec."""
    settled = tab.settled
    specs = [tab.settings.applied(spec) for spec in tab.settings.models]
    if unable := [spec for spec in specs if not settled.can_answer(spec)]:
        specs = [spec for spec in specs if spec not in unable]
        names = listed(list(dict.fromkeys(spec.method.name for spec in unable)))
        what = (
            "search your own vectors"
            if settled.searches_vectors
            else "answer `~`, a search by meaning"
        )
        st.warning(f"{names} can't {what}.", icon=":material/warning:")
        every = (Spec.of(key, Settings.dim, 0) for key in METHODS)
        able = tuple(filter(settled.can_answer, every))
        label = f"Compare {listed([spec.method.name for spec in able])}"
        st.button(label, key="use_hybrid", on_click=tab.change, kwargs={"compared": able})
    offered: set[str] = set()
    specs = [spec for spec in specs if can_fit(tab, spec, may_change_dim=False, offered=offered)]
    need = sum(
        spec.cost(spec.size(settled.table_for(spec))).peak_bytes
        for spec in {spec.base for spec in specs}
    )
    if need > job_limit():
        st.warning(
            f"Together these models need about {size(need)}, over the {size(job_limit())} that a "
            "visitor may take of the memory budget. Remove one, or sample the rows under More "
            "settings.",
            icon=":material/memory:",
        )
        specs = []
    return embeddings(tab, "compare", specs)


def answers_panel(tab: Tab, models: Models) -> None:
    for caveat in dict.fromkeys(model.caveat(tab.where) for model in models.values()):
        if caveat:
            st.warning(literal(caveat), icon=":material/warning:")
    doubts_panel(models.values(), tab.where)
    meant = tab.settings.truth if isinstance(tab.settings.truth, Predicate) else None
    found = answers(tab, "answers", models, meant or "itself")
    if not found:
        return
    by_label, borrowed = {spec.label: answer for spec, answer in found.items()}, {}
    table = tab.settled.text_table
    if (other := another_kind(tab.where, table)) and not meant:
        borrowed = {
            spec.label: Borrowed(fitted_tau(models[spec], Question(table, spec, other)), len(other))
            for spec, answer in found.items()
            if not answer.lines
        }
    first = next(iter(found.values()))
    absences = literal(absence_sentence(first))
    if not first.has_truth:
        st.info(f"{absences} To judge these scores, choose another predicate as the truth.")
        _columns(tab, models, found, borrowed, {})
        return
    if meant:
        lead = f"{right_rows(first)}, by {literal(f'{meant}.')}"
        verdicts = {label: meant_sentence(answer) for label, answer in by_label.items()}
    else:
        lead, verdicts = _story(tab, models, found, borrowed)
    st.container(key="story").markdown(f"{absences} {lead}")
    _columns(tab, models, found, borrowed, verdicts)
    with st.container(key="scoreboard"):
        rates_table(scoreboard(by_label, borrowed), digits=3)
    basis = f"On {described(tab, tab.table)}."
    if borrowed and other:
        columns = literal(listed([*map(quoted, other.columns)]))
        alone = " alone" if len(other) == 1 else ""
        basis += f" The borrowed τ was fitted on predicates on {columns}{alone}."
    st.caption(basis)
    departures(models, [model.departure(tab.where) for model in models.values()])
    with st.container(border=True):
        key = "A solid marker is an advised threshold, a hollow one a fitted τ."
        heading("F1 against τ", key)
        what = f"Each model's F1 at each threshold, on {tab.settled.origin.source.file}. {key}"
        subject = subject_of(tab.where, *(models[spec] for spec in found))
        chart(overlaid_f1(by_label), "f1", Title(what, subject))


def _story(
    tab: Tab, models: Models, found: Mapping[Spec, Answer], borrowed: Mapping[str, Borrowed]
) -> tuple[str, dict[str, str]]:
    """The opening text that holds for all the models, and each model's verdict by its label."""
    first = next(iter(found.values()))
    lead, verdicts = top_k_sentence(first), {}
    chances: dict[str, float] = {}
    if first.truth.any():
        lead += " *Zero-match near miss* shows who can tell when nothing matches."
    else:
        matching, misses = cached(_with_and_without, Form(_question(tab, next(iter(found)))))
        if chances := _chances(tab, {spec: models[spec] for spec in found}):
            tried = f"{len(matching)} such searches with a match, and {len(misses)} without"
            lead += f" {telling_sentence(chances)} That is from {tried}."
    for spec, answer in found.items():
        sentences = [
            verdict_of(answer, borrowed.get(spec.label)),
            why_it_loses(models[spec], answer, found.values()),
        ]
        if spec.label in chances:
            sentences.append(
                f"A search with a match outscores one with none **{chances[spec.label]:.0%}** of "
                "the time, where a coin gets 50%."
            )
        verdicts[spec.label] = " ".join(filter(None, sentences))
    return lead, verdicts


def _chances(tab: Tab, models: Models) -> dict[str, float]:
    chances = {
        spec.label: cached(_chance_to_tell, model, Form(_question(tab, spec)))
        for spec, model in models.items()
        if not model.scoring_seconds(tab.where)
    }
    return {label: chance for label, chance in chances.items() if chance is not None}


def _question(tab: Tab, spec: Spec) -> Question:
    return Question(tab.settled.text_table, spec, tab.where)


def _with_and_without(form: Form) -> tuple[list[Predicate], list[Predicate]]:
    return with_and_without(form.question.table, form.question.where)


def _chance_to_tell(model: Embedding, form: Form) -> float | None:
    return chance_to_tell(model, *cached(_with_and_without, form))


def _columns(
    tab: Tab,
    models: Models,
    found: Mapping[Spec, Answer],
    borrowed: Mapping[str, Borrowed],
    verdicts: Mapping[str, str],
) -> None:
    """Draw each model's histogram and verdict, side by side and on one axis."""
    by_label = {spec.label: answer for spec, answer in found.items()}
    span = shared_span(by_label, [other.tau for other in borrowed.values()])
    n_across = 2 if len(by_label) == 4 else min(len(by_label), 3)
    for i, (spec, answer) in enumerate(found.items()):
        label = spec.label
        if i % n_across == 0:
            places = st.columns(n_across, gap="xsmall", border=True)
        marks = marks_of(answer)
        if label in borrowed:
            marks.append(Mark(borrowed[label].tau, "borrowed τ", style.NEUTRAL, "longdash"))
        with places[i % n_across], st.container(gap=None, key=f"model_{i}"):
            key = " :gray[Blue rows truly match.]" if i == 0 and answer.truth.any() else ""
            st.container(height=30, border=False).markdown(f"**{label}**{key}")
            figure = histogram(answer, marks, span=span, height=265, has_legend=False)
            title = scores_title(models[spec], answer, tab.settled.origin.source.file)
            for_slide = partial(_with_outcomes, answer, marks, span)
            chart(figure, f"histogram_{i}", title, for_slide)
            n_out = answer.n_filtered_out
            left_out = f" {counted(n_out, 'row')} filtered out, with no score." if n_out else ""
            st.markdown(verdicts.get(label, "") + left_out)


def _with_outcomes(answer: Answer, marks: list[Mark], span: tuple[float, float]) -> style.Figure:
    """A model's histogram for a slide, which counts what the model's own τ retrieves."""
    return histogram(answer, marks, span=span, cut=answer.cut())


def projections_panel(tab: Tab, models: Models) -> None:
    with st.container(border=True, key="projection"):
        heading("Projection accuracy", "The share of values read back from the row vectors alone.")
        if ready := projections(tab, "projections", models):
            table = projection_table({spec.label: p for spec, p in ready.items()})
            rates_table(table)
            content = partial(csv_bytes, table.round(6).reset_index(allow_duplicates=True))
            download("This table as CSV", "projection.csv", content, (tab.table, list(ready)))

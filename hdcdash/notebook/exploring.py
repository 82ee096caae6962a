"""`explore`: the Explore page's verdict and three views, without the page."""

from __future__ import annotations  # so that help() shows "ArrayLike", and not all that it means

from dataclasses import dataclass, replace
from functools import cached_property
from math import isfinite

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from hdcdash.charts import views
from hdcdash.embeddings.base import Embedding, warn_of
from hdcdash.embeddings.hrr.model import HRR
from hdcdash.embeddings.outside import Outside, Scoring, as_embedding
from hdcdash.embeddings.registry import DEFAULT_DIM
from hdcdash.evaluation.truth import Truth
from hdcdash.notebook import display
from hdcdash.notebook.doubts import view_doubts
from hdcdash.predicate import Predicate, PredicateLike, as_predicate
from hdcdash.queries.answer import Answer, Cut, ask
from hdcdash.queries.basis import departures_of, threshold_idea
from hdcdash.queries.counts import counts_at
from hdcdash.queries.projection import Projection, measure_projection
from hdcdash.queries.verdict import judge
from hdcdash.table import Mask, Table, TableLike, as_table
from hdcdash.thresholds.threshold import Rule, Threshold, check_tau, resolve
from hdcdash.values.runs import run_columns, with_vectors_beside
from hdcdash.values.vectors import vector_columns


@dataclass(frozen=True, eq=False, repr=False)
class View:
    """One predicate put to one model, at one threshold. A notebook shows all of it."""

    _table: Table
    _model: Embedding
    _answer: Answer
    _cut: Cut
    _index: pd.Index

    @property
    def tau(self) -> float:
        """The threshold: a row is retrieved if it scores strictly above this."""
        return self._cut.tau

    def histogram(self) -> go.Figure:
        """The histogram of the rows' scores, with τ and the lines from theory."""
        title = views.scores_title(self._model, self._answer)
        return display.plotly_figure(views.scores_chart(self._answer, self._cut), title)

    def f1_curve(self) -> go.Figure:
        """F1, precision and recall against τ. Without a ground truth it raises `ValueError`."""
        if not self._answer.has_truth:
            raise ValueError(
                "A search by meaning has no F1 until you say which rows are right. Give explore "
                "a predicate, or one bool a row, as truth."
            )
        title = views.f1_title(self._model, self._answer)
        return display.plotly_figure(views.f1_chart(self._answer, self._cut), title)

    def projection(self) -> pd.DataFrame:
        """A line for each column that the model can decode, with how often it does so rightly."""
        return self._projection.by_column()

    def to_frame(self) -> pd.DataFrame:
        """A line for each row: its `score`, whether it `is_right`, and whether it `is_retrieved`.

        A row that an exact filter leaves out has no score, and without a truth none is right.
        """
        answer = self._answer
        columns = {
            "score": np.where(answer.is_ranked, answer.scores, np.nan),
            "is_right": answer.truth if answer.has_truth else pd.NA,
            "is_retrieved": self._cut.retrieved,
        }
        frame = pd.DataFrame(columns, self._index)
        return frame if answer.has_truth else frame.astype({"is_right": "boolean"})

    @cached_property
    def _projection(self) -> Projection:
        return measure_projection(self._model, self._table)

    def _ipython_display_(self) -> None:
        model, answer, cut = self._model, self._answer, self._cut
        display.show_verdict(judge(answer, cut).sentence, counts_at(answer, cut))
        display.show_markdown(threshold_idea(model, answer))
        display.show_figure(self.histogram())
        if answer.has_truth:
            display.show_figure(self.f1_curve())
        if model.projected_columns:
            display.show_markdown(self._projection.sentence)
            display.show_table(self._projection.to_frame())
        if departures := departures_of(model, answer, cut.threshold.rule or "advised"):
            display.show_markdown("  \n".join(["Beyond the paper:", *departures]))

    def __repr__(self) -> str:
        verdict = judge(self._answer, self._cut).sentence
        return f"<View of {self._model.title}, at τ = {self.tau:.3f}. {verdict}>"


def explore(
    table: TableLike,
    where: PredicateLike,
    model: Scoring | None = None,
    truth: PredicateLike | ArrayLike | None = None,
    tau: float | Rule | None = None,
) -> View:
    """Put a predicate to a model of the table, and return the verdict and the three views.

    `model` is by default HRR at the dashboard's dimension, and may be any object with
    `scores(where)`. `truth` says which rows are right, as a predicate or as one bool a row. By
    default they are the rows that meet `where`. `tau` is a number, "advised" or "separating". By
    default it is the advised threshold, or a fitted one for a model with no theory.
    """
    if tau is not None:
        check_tau(tau)
        if not isinstance(tau, str) and not isfinite(tau):
            raise ValueError(f"tau must be a finite number, not {tau!r}.")
    cells = with_vectors_beside(as_table(table))
    where = as_predicate(where, cells.columns)
    index = table.index if isinstance(table, pd.DataFrame) else pd.RangeIndex(cells.n_rows)
    right = _right_rows(truth, cells, index)
    embedding = as_embedding(model if model is not None else _default_model(cells), cells)
    where.warn(cells.domains)
    answer = _answer(embedding, cells, where, right, tau)
    if isinstance(tau, str):
        resolve(tau, answer.lines, _own_theory(answer))  # which raises if no theory gives one
        cut = answer.cut(rule=tau)
    else:
        cut = answer.cut(tau)
    warn_of(view_doubts(embedding, cells, answer, cut))
    return View(cells, embedding, answer, cut, index)


def _default_model(cells: Table) -> HRR:
    """HRR as Explore opens with it: on every column that doesn't hold vectors or a part of one."""
    left_out = {*vector_columns(cells), *run_columns(cells)}
    if not (names := [name for name in cells.columns if name not in left_out]):
        raise ValueError(
            "This table holds only vectors, and HRR needs text cells. To search the vectors, give "
            "model=hdcdash.Hybrid.fit(table)."
        )
    return HRR.fit(cells.select(names), DEFAULT_DIM)


def _right_rows(
    truth: PredicateLike | ArrayLike | None, table: Table, index: pd.Index
) -> Truth | Mask:
    """The ground truth, checked. A series with the rows' own labels may have them in any order."""
    if truth is None:
        return "itself"
    if isinstance(truth, str | Predicate):
        truth = as_predicate(truth, table.columns)
        truth.warn(table.domains)
        return truth
    if isinstance(truth, pd.Series) and index.is_unique and len(truth) == len(index):
        truth = truth.loc[index] if index.isin(truth.index).all() else truth
    given = np.asarray(truth)
    is_true_or_false = given.dtype.kind in "biuf" and np.isin(given, (0, 1)).all()
    if given.shape != (table.n_rows,) or not is_true_or_false:
        raise ValueError(
            f"truth must be a predicate, or True or False for each of the {table.n_rows:,} rows. "
            f"It has the shape {given.shape} and holds {given.dtype}."
        )
    return given.astype(bool)


def _answer(
    model: Embedding, table: Table, where: Predicate, right: Truth | Mask, tau: float | Rule | None
) -> Answer:
    """Score the rows. An outside model gets a fitted τ only if nobody has named one."""
    named = None
    if isinstance(model, Outside) and not model.lines(where):
        if (advised := model.advised(where)) is not None:
            named = Threshold(advised, "theory", rule="advised")
        elif not isinstance(tau, str | None):
            named = Threshold(float(tau), "typed")
    if not named:
        return ask(model, table, where, right=right)
    return replace(ask(model, table, where, named.value, right=right), default=named)


def _own_theory(answer: Answer) -> list[Threshold]:
    return [answer.default] if answer.default.source == "theory" else []

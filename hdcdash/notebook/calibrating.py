"""`calibrate`: one threshold for the queries to come, as a result that a notebook can show."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd

from hdcdash import theory
from hdcdash.blocks import Progress, no_progress
from hdcdash.calibration import listing, report
from hdcdash.calibration.api import with_query
from hdcdash.calibration.best_rows import BestRows, best_rows, searching_model
from hdcdash.calibration.columns import named_columns
from hdcdash.calibration.doubts import sample_doubts
from hdcdash.calibration.judged import RIGHT, WRONG, Judged, judged_by_answers, judged_by_marks
from hdcdash.calibration.result import Calibration
from hdcdash.calibration.sample import sample_of
from hdcdash.charts import calibration as charts
from hdcdash.embeddings.base import Embedding, warn_of
from hdcdash.notebook import display
from hdcdash.table import TableLike, as_table

Ask = Callable[[int, int], bool | None]

_MOST_LISTED = 20


class ShownCalibration(Calibration):
    """A calibration that a notebook shows as the Plan page does."""

    def _ipython_display_(self) -> None:
        display.show_verdict(report.verdict(self), report.counts(self))
        display.show_text([f"{report.ASSUMPTION} {report.basis(self)}"])
        figures = [charts.best_scores(self, has_tau=True)]
        if self.judged.best.sample.answers is not None:
            figures.append(charts.right_against_wrong(self))
        for figure, title in zip(figures, charts.titles(self), strict=False):
            display.show_figure(display.plotly_figure(figure, title))
        wrong, _ = listing.mistakes(self.to_frame())
        if len(wrong):
            more = f", of which {_MOST_LISTED} follow" if len(wrong) > _MOST_LISTED else ""
            display.show_markdown(f"**Wrong answers: {len(wrong):,}**{more}")
            display.show_table(pd.DataFrame(listing.shown(wrong[:_MOST_LISTED])))
        display.show_text([report.more_queries(self), f"{report.LABEL} {report.PRICE}"])


def calibrate(
    model: Embedding,
    queries: TableLike,
    query: str | None = None,
    answer: str | Sequence[str] | None = None,
    filters: Iterable[str] = (),
    wrong: float = 0.05,
    confidence: float = 0.9,
    *,
    ask: Ask | None = None,
    sample: int | None = None,
    seed: int = 0,
    progress: Progress = no_progress,
) -> Calibration:
    """One τ for the queries to come, at which at most the share `wrong` gets a wrong answer.

    `model` is a fitted `Hybrid`, and `queries` a table of real queries, whose column `query` holds
    their text or vectors. `filters` names columns of both tables in which a row must equal the
    query. The promise holds with this `confidence`. `sample` draws so many queries, with `seed`.

    `answer` names a column of both tables, or the table's and then the queries'. Without one,
    `ask(i, row)` says whether that row answers query i, both from 0, or returns None to stop.
    """
    if (answer is None) == (ask is None):
        raise ValueError(
            "Give either answer, the column that holds each query's right answer, or ask, a "
            "function that judges one query's best row."
        )
    file, query = with_query(model, as_table(queries), query)
    table, meaning = searching_model(model).table, searching_model(model).recipe.meaning
    columns = named_columns(table, meaning, file, query, answer, filters)
    drawn = sample_of(file, columns, sample, seed)
    n_allowed = theory.most_wrong_answers(len(drawn), wrong, confidence)
    best = best_rows(model, drawn, progress)
    warn_of(sample_doubts(best))
    judged = _asked(best, ask, n_allowed) if ask else judged_by_answers(best)
    return ShownCalibration(judged, float(wrong), float(confidence))


def _asked(best: BestRows, ask: Ask, n_allowed: int) -> Judged:
    """Judge the best rows by asking, from the highest score down. A repeat isn't asked again."""
    judged = judged_by_marks(best, {})
    while (i := judged.next_to_mark(n_allowed)) is not None:
        line = best.sample.lines[i]
        if (is_right := ask(int(line), int(best.rows[i]))) is None:
            break
        if isinstance(is_right, str) and is_right:  # such as "no", which would pass for True
            raise TypeError(f"ask must return True, False or None, not {is_right!r}.")
        mark = RIGHT if is_right else WRONG
        judged = Judged(best, np.where(best.sample.lines == line, mark, judged.kinds))
    return judged

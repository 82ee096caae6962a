"""What `explore` warns of: a model, a table or a threshold that may not be what was meant."""

from collections.abc import Iterator

import numpy as np

from hdcdash.embeddings.base import Embedding
from hdcdash.embeddings.outside import Outside
from hdcdash.queries.answer import Answer, Cut
from hdcdash.table import Table
from hdcdash.text import quoted
from hdcdash.thresholds.threshold import tau_doubts

_N_ROWS = 1000  # that are compared with the model's own


def view_doubts(model: Embedding, table: Table, answer: Answer, cut: Cut) -> Iterator[str]:
    """The warnings that the page would give, and any on a model that doesn't suit the table."""
    # A doubt's note is gone once its rows, such as a row of totals, have been left out.
    yield from (doubt.note for doubt in table.doubts if doubt.note in table.notes)
    if caveat := model.caveat(answer.where):
        yield caveat
    yield from model.doubts(answer.where)
    if name := _differing_column(model, table):
        yield (
            f"The model was fitted on other rows, or on these in another order: {quoted(name)} "
            "differs. Scores are matched to rows by position, so give the table that it was "
            "fitted on."
        )
    if not isinstance(model, Outside):
        yield from tau_doubts(cut.tau)
    elif _is_reversed(answer):
        yield (
            f"Under {model.name}, the right rows mostly score lower than the others. A higher "
            "score must mean a better match, so give a distance with a minus sign."
        )


def _differing_column(model: Embedding, table: Table) -> str | None:
    """The name of a column in which the model's own table has other cells, in a sample of rows."""
    inner = model.model if isinstance(model, Outside) else model
    own = inner.fitted_on if isinstance(inner, Embedding) else None
    if own is None or own.n_rows != table.n_rows:
        return None
    rows = table.random_rows(_N_ROWS, 0)
    shared = (name for name in own.without_lists.columns if name in table.columns)
    return next(
        (x for x in shared if own.column(x).texts(rows) != table.column(x).texts(rows)), None
    )


def _is_reversed(answer: Answer) -> bool:
    matches, others = answer.ranking.matches, answer.ranking.others
    return bool(len(matches) and len(others) and np.median(matches) < np.quantile(others, 0.25))

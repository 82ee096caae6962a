"""Why a sample of queries may not be like those to come, or may be judged wrongly."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from rapidfuzz import fuzz, process

from hdcdash.calibration import listing
from hdcdash.calibration.best_rows import BestRows
from hdcdash.calibration.columns import likely_answer, shared_columns
from hdcdash.calibration.sample import MOST_QUERIES
from hdcdash.predicate import find_column
from hdcdash.text import folded, listed, quoted
from hdcdash.text_models.legibility import column_doubts
from hdcdash.values.vectors import vector_dim

_COPY = 0.9999  # a score that only the same vector gets
_N_EXAMPLES = 3
_SLIP = 80  # the likeness, in percent, from which one answer is taken for a misspelling of another


def sample_doubts(best: BestRows) -> list[str]:
    return [*_copies(best), *_answers(best), *_left_out(best), *_unread(best)]


def all_doubts(best: BestRows) -> list[str]:
    """The doubts about the sample, and about what the sentence model couldn't read of the table.

    A fit has already warned of the second kind.
    """
    return [*sample_doubts(best), *best.recipe.doubts(replace(best.table, respelt=()))]


def filter_hints(best: BestRows) -> list[str]:
    """A sentence on each column that looks like a tenant or a language, but isn't a filter."""
    table, file, columns = best.table, best.sample.file, best.sample.columns
    answer = columns.answer or likely_answer(table, file, columns.query) or ()
    hints = []
    for name in shared_columns(table, best.recipe.meaning, file):
        if name in (columns.query, *answer, *columns.filters):
            continue
        held = table.column(name)
        asked = file.column(find_column(name, file.columns)).texts(best.sample.lines)
        n_others = sum(a != b for a, b in zip(asked, held.texts(best.rows), strict=True))
        if n_others and all(map(held.count, asked)) and 2 * len(held.values) <= table.n_rows:
            hints.append(
                f"Both tables have {quoted(name)}, and for {_some(n_others, best)} the best row "
                "has another. If a row must have the query's own, make that column a filter."
            )
    return hints


def _copies(best: BestRows) -> Iterator[str]:
    is_copy, asked = best.scores >= _COPY, listing.query_words(best)
    if best.recipe.model:
        held = {*map(_letters, best.table.column(best.recipe.meaning).values)} - {""}
        is_copy |= np.array([_letters(text) in held for text in asked])
    if n := int(np.count_nonzero(is_copy)):
        verb = "is a copy of a row" if n == 1 else "are copies of rows"
        yield (
            f"{_some(n, best)} {verb} of the table, such as {quoted(asked[is_copy.argmax()])}. "
            "Copies are easier than new queries, so leave them out unless users will ask them as "
            "often."
        )


def _answers(best: BestRows) -> Iterator[str]:
    answers, names = best.sample.answers, best.sample.columns.answer
    if answers is None or names is None:
        return
    column = best.table.column(names[0])
    lacking = Counter(x for each in answers for x in sorted(each) if not column.count(x))
    if lacking:
        n = sum(not each.isdisjoint(lacking) for each in answers)
        examples = [_with_likeliest(x, column.values) for x, _ in lacking.most_common(_N_EXAMPLES)]
        more = [""] * (len(lacking) - len(examples))
        yield (
            f"{_some(n, best)} {'names' if n == 1 else 'name'} an answer that the table's "
            f"{quoted(names[0])} lacks: {listed(examples + more, _N_EXAMPLES)}. No row is right "
            "for such an answer. Mend it, or leave it empty if the table has none."
        )
    if all(any(map(column.count, each)) for each in answers):
        yield (
            "Every query here has an answer in the table, and real ones seldom do. τ is then too "
            "low for queries that have none, so add some, with an empty answer."
        )


def _left_out(best: BestRows) -> Iterator[str]:
    sample = best.sample
    if sample.n_empty:
        lines = "1 line was" if sample.n_empty == 1 else f"{sample.n_empty:,} lines were"
        yield f"{lines} left out, for having nothing in {quoted(sample.columns.query)}."
    if len(sample) == MOST_QUERIES < sample.n_in_file:
        yield f"A random {MOST_QUERIES:,} of the {sample.n_in_file:,} queries were taken."
    if n := int(np.count_nonzero(best.rows < 0)):
        names = listed([*map(quoted, sample.columns.filters)])
        yield f"For {_some(n, best)}, no row has the same {names}, so nothing can be found."


def _unread(best: BestRows) -> Iterator[str]:
    name, reader = best.sample.columns.query, best.recipe.reader
    column = best.sample.file.column(name)
    if reader and not vector_dim(column):
        for doubt in column_doubts(reader.encoder, name, column.take(best.sample.lines).domain):
            yield f"Among the queries: {doubt}"


def _with_likeliest(answer: str, values: Sequence[str]) -> str:
    found = process.extractOne(
        answer, values, scorer=fuzz.ratio, processor=_letters, score_cutoff=_SLIP
    )
    return f"{quoted(answer)} (is it {quoted(found[0])}?)" if found else quoted(answer)


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, folded(text)))


def _some(n: int, best: BestRows) -> str:
    return f"{n:,} of the {len(best.sample):,} queries"

"""The paper's protocol for one embedding of one table: its workloads, and what is measured."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdcdash.blocks import Progress, no_progress, part_of, slices
from hdcdash.embeddings.base import Embedding
from hdcdash.evaluation.evaluate import evaluate
from hdcdash.evaluation.metrics import Scores, outscoring, ratio, top_rows
from hdcdash.evaluation.workloads import sampled, zero_match
from hdcdash.predicate import Predicate
from hdcdash.queries.projection import measure_projection
from hdcdash.table import Mask, Table

EQUALITY, NON_EQUALITY, ZERO_MATCH = "equality", "non-equality", "zero-match"
MIXED = "mixed"  # not in the paper: half equalities and half inequalities
N_PREDICATES = 10
N_PROJECTED_ROWS = 50
_FLOATS_AT_ONCE = 2**24
KS = (1, 2, 5, 10, 20)
CURVE_TAUS = np.arange(-24, 41) / 40
# Where the paper looks for EmbDI's best threshold.
_SEARCHED = {EQUALITY: np.arange(4, 21) / 20, NON_EQUALITY: np.arange(-6, 5) / 20}


class Measurement(NamedTuple):
    """One number, averaged over a workload's predicates. docs/api.md explains each measure."""

    measure: str
    value: float
    workload: str | None = None
    n: int | None = None
    tau: float | None = None
    k: int | None = None
    column: int | None = None  # the projected column's position, counted from 1


@dataclass(frozen=True, eq=False)
class Workload:
    """Predicates of one kind and length, with their ground truth."""

    kind: str
    predicates: list[Predicate]
    packed_truths: list[NDArray[np.uint8]]

    def truths(self, n_rows: int) -> list[Mask]:
        return [np.unpackbits(bits, count=n_rows).view(bool) for bits in self.packed_truths]


def draw_workloads(
    table: Table, donor: Table, seed: int = 0, lengths: Sequence[int] = ()
) -> dict[int, list[Workload]]:
    """The workloads for each predicate length n. Every model and model seed gets the same ones."""

    def of_length(n: int) -> Iterator[Workload]:
        rng = np.random.default_rng([seed, table.n_columns, n])
        drawn = {
            EQUALITY: sampled(table, n, 0, N_PREDICATES, rng),
            NON_EQUALITY: sampled(table, 0, n, N_PREDICATES, rng),
            ZERO_MATCH: zero_match(table, n, N_PREDICATES, rng, donor),
        }
        if n > 1:
            drawn[MIXED] = sampled(table, n - n // 2, n // 2, N_PREDICATES, rng)
        for kind, predicates in drawn.items():
            yield Workload(kind, predicates, [np.packbits(p.truth(table)) for p in predicates])

    return {n: list(of_length(n)) for n in lengths or range(1, table.n_columns + 1)}


def measure(
    model: Embedding,
    table: Table,
    workloads: dict[int, list[Workload]],
    seed: int,
    progress: Progress = no_progress,
) -> Iterator[Measurement]:
    # Without a threshold from theory, the mixed workload has nothing to measure.
    has_theory = model.lines(next(iter(workloads.values()))[0].predicates[0]) is not None
    wanted = [(n, w) for n, ws in workloads.items() for w in ws if has_theory or w.kind != MIXED]
    best_scores: dict[tuple[str, int], Scores] = {}
    # Score many workloads at a time, since one pass over the vectors serves them all.
    weight = table.n_rows + max(workloads) * model.dim
    parts = slices(len(wanted), max(4, _FLOATS_AT_ONCE // (N_PREDICATES * weight)))
    for i, part in enumerate(parts):
        step = part_of(progress, 0.9 * i / len(parts), 0.9 * (i + 1) / len(parts))
        for (n, workload), scores in zip(
            wanted[part], _scored(model, wanted[part], step), strict=True
        ):
            best_scores[workload.kind, n] = scores.max(axis=1)
            for found in _retrieval(model, workload, scores):
                yield found._replace(workload=workload.kind, n=n)
        step(1)
    for n in workloads:
        with_match, without = best_scores[EQUALITY, n], best_scores[ZERO_MATCH, n]
        if len(with_match) and len(without):
            yield Measurement("outscores", outscoring(with_match, without), ZERO_MATCH, n)
    projection = measure_projection(model, table, N_PROJECTED_ROWS, seed)
    for position, column in enumerate(projection.columns, 1):
        yield Measurement("projection", column.accuracy, column=position)
    progress(1)


def _scored(
    model: Embedding, wanted: Sequence[tuple[int, Workload]], progress: Progress
) -> list[Scores]:
    """Each workload's scores, as (predicates × rows).

    If the model has a caveat about a predicate, such as a value that it lacks, it is taken to know
    that no row matches: every score is −1.
    """
    predicates = [where for _, workload in wanted for where in workload.predicates]
    known = [i for i, where in enumerate(predicates) if not model.caveat(where)]
    if len(known) == len(predicates) > 0:
        scores = model.score_many(predicates, progress)
    else:
        scores = np.full((len(predicates), len(model.vectors)), -1, np.float32)
        if known:
            scores[known] = model.score_many([predicates[i] for i in known], progress)
    return np.split(scores, np.cumsum([len(workload.predicates) for _, workload in wanted])[:-1])


def _retrieval(model: Embedding, workload: Workload, scores: Scores) -> Iterator[Measurement]:
    yield Measurement("n_predicates", len(workload.predicates))
    if not workload.predicates:
        return
    truths, lines = workload.truths(scores.shape[1]), model.lines(workload.predicates[0])
    taus = CURVE_TAUS if workload.kind in _SEARCHED else CURVE_TAUS[:0]
    if lines:
        taus = np.union1d(taus, lines.advised)
    counts = evaluate(scores, truths, taus) if len(taus) else None
    if counts and lines:
        each, at = filter(None, map(model.lines, workload.predicates)), taus == lines.advised
        yield Measurement("expected", _mean([line.expected for line in each]))
        yield Measurement("advised", lines.advised)
        yield Measurement("f1_advised", float(counts.f1[:, at].mean()))
        yield Measurement("rows_retrieved", float(counts.n_retrieved[:, at].mean()))
    if counts and workload.kind in _SEARCHED:
        f1 = counts.f1.mean(axis=0)
        yield from (Measurement("f1", y, tau=x) for x, y in zip(taus, f1, strict=True))
        yield Measurement("f1_best", f1[np.isin(taus, _SEARCHED[workload.kind])].max())
    if workload.kind == EQUALITY:
        yield from _top_k(list(zip(scores, truths, strict=True)))


def _top_k(cases: list[tuple[Scores, Mask]]) -> Iterator[Measurement]:
    hits = np.array([truth[top_rows(row, max(KS))] for row, truth in cases])
    n_matches = [np.count_nonzero(truth) for _, truth in cases]
    for k in KS:
        yield Measurement("precision", float(hits[:, :k].mean()), k=k)
        yield Measurement("recall", float(ratio(hits[:, :k].sum(axis=1), n_matches).mean()), k=k)


def _mean(values: list[float]) -> float:
    return sum(values) / len(values)

"""Each setup's quality against ground truth, and its speed, on the index that a store uses."""

import time
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal, get_args

import numpy as np

from hdcdash.blocks import Progress, no_progress, parts_of, slices
from hdcdash.embeddings.budget import Cost, Size
from hdcdash.embeddings.hrr.encoder import Encoder, peak_bytes
from hdcdash.embeddings.hrr.storage import threshold
from hdcdash.embeddings.storage import Stored, empty_rows, in_units, stored
from hdcdash.evaluation.evaluate import Counts, evaluate
from hdcdash.indexing.setups import Setup, flat_setups, indexed_setups
from hdcdash.planning.counts import ZERO_MATCH, draw, kinds_of
from hdcdash.planning.targets import Quality, Targets
from hdcdash.predicate import Predicate
from hdcdash.stores.faiss_index import Found, Index, use_one_thread
from hdcdash.table import Mask, Table
from hdcdash.theory import Roles
from hdcdash.work.memory import job_limit

# Which cut a quality is measured at. "unchanged" is the advised τ of float32, as it is. The other
# two are each rule's cut, corrected for the storage form.
Cutting = Literal["unchanged", "advised", "separating"]

MOST_ROWS = 50_000
N_PREDICATES = 60  # the number of predicates of each kind and length
_SEED = 2000  # the seed for drawing the predicates


@dataclass(frozen=True)
class Trial:
    setup: Setup
    qualities: Mapping[Cutting, Quality]
    seconds: float  # the median time of one query

    @property
    def quality(self) -> Quality:
        return self.qualities["separating"]


@dataclass(frozen=True, eq=False)
class _Batch:
    """Predicates of one kind and length, which share a cut."""

    kind: str
    predicates: list[Predicate]
    truths: list[Mask]


def run_trials(
    table: Table,
    roles: Roles,
    dim: int,
    seed: int,
    targets: Targets,
    progress: Progress = no_progress,
) -> list[Trial]:
    """Try each storage form as a flat scan, and then each approximate index.

    The indexes hold the smallest float32 vectors that meet the F1 target, or else the largest.
    """
    use_one_thread()
    drawing, scanning, indexing = parts_of(progress, [1, 9, 10])
    batches = list(_batches(table, targets, drawing))
    trials = []
    by_dim = [list(g) for _, g in groupby(flat_setups(dim, roles), lambda s: s.dim)]
    weights = [sum(setup.dim + setup.bytes_a_row for setup in setups) for setups in by_dim]
    for setups, step in zip(by_dim, parts_of(scanning, weights), strict=True):
        trials += _try(table, roles, seed, setups, batches, step)
    floats = [trial for trial in trials if trial.setup.storage == "float32"]
    enough = next((t for t in floats if t.quality.f1 >= targets.f1), floats[-1])
    setups = indexed_setups(enough.setup, table.n_rows, roles)
    return trials + _try(table, roles, seed, setups, batches, indexing)


def n_trial_rows(table: Table, roles: Roles, dim: int, targets: Targets) -> int:
    """The number of rows to run the trials on: all, or as many as time and memory allow.

    That may be 0.
    """

    def peak(n_rows: int) -> int:
        return trials_cost(Size.of(table, n_rows), roles, dim, targets).peak_bytes

    return bisect_right(range(1, min(table.n_rows, MOST_ROWS) + 1), job_limit(), key=peak)


def trials_cost(size: Size, roles: Roles, dim: int, targets: Targets) -> Cost:
    setups = flat_setups(dim, roles)
    floats, bits = max(s.dim for s in setups if s.storage == "float32"), setups[-1]
    n_queries = N_PREDICATES * len(kinds_of(targets.operators))
    n_queries *= len(targets.lengths_for(size.n_columns))
    # Beside the floats are another form, and the index's copy, which may double as it grows.
    peak = max(
        peak_bytes(size, floats) + 9 * floats * size.n_rows,
        peak_bytes(size, bits.dim, bits.storage) + 2 * bits.bytes_a_row * size.n_rows,
    )
    encoding = sum({s.dim for s in setups}) * (
        7 * size.n_pairs + 0.3 * size.n_rows * size.n_columns
    )
    searching = floats * size.n_rows * (300 + 0.8 * n_queries)
    return Cost((encoding + searching) / 1e9 + n_queries / 500, peak + n_queries * size.n_rows)


def _batches(table: Table, targets: Targets, progress: Progress) -> Iterator[_Batch]:
    lengths = targets.lengths_for(table.n_columns)
    wanted = [(kind, n) for kind in kinds_of(targets.operators) for n in lengths]
    for done, (kind, n) in enumerate(wanted, 1):
        if predicates := draw(table, kind, n, N_PREDICATES, np.random.default_rng([_SEED, n])):
            yield _Batch(kind, predicates, [where.truth(table) for where in predicates])
        progress(done / len(wanted))


def _try(
    table: Table,
    roles: Roles,
    seed: int,
    setups: Sequence[Setup],
    batches: Sequence[_Batch],
    progress: Progress,
) -> list[Trial]:
    """A trial of each setup. They share one dimension, and the first has the largest form."""
    encoder = Encoder(table.columns, setups[0].dim, seed, roles)
    by_store = [list(g) for _, g in groupby(setups, lambda setup: replace(setup, effort=None))]
    weights = [6 if group[0].index == "hnsw" else 1 for group in by_store]
    encoding, *steps = parts_of(progress, [1, *weights])
    rows = encoder.encode_rows(table, encoding, setups[0].storage)
    queries = [encoder.encode(batch.predicates) for batch in batches]
    trials = []
    for group, step in zip(by_store, steps, strict=True):
        building, *searches = parts_of(step, [len(group)] + [1] * len(group))
        index = Index(group[0].dim, group[0].storage, group[0].index, len(rows))
        index.add(_as_form(rows, group[0]), building)
        for setup, searching in zip(group, searches, strict=True):
            trials.append(_trial(index, setup, encoder, batches, queries, searching))
        del index  # before the next is built
    return trials


def _as_form(rows: Stored, setup: Setup) -> Stored:
    if rows.dtype != np.float32 or setup.storage == "float32":
        return rows
    smaller = empty_rows(len(rows), setup.dim, setup.storage)
    for block in slices(len(rows), 1000):
        smaller[block] = stored(rows[block], setup.storage)
    return smaller


def _trial(
    index: Index,
    setup: Setup,
    encoder: Encoder,
    batches: Sequence[_Batch],
    queries: Sequence[Stored],
    progress: Progress,
) -> Trial:
    storage = setup.storage
    f1: dict[Cutting, dict[tuple[str, int], list[list[float]]]] = {c: {} for c in get_args(Cutting)}
    false_rows: dict[Cutting, dict[int, list[int]]] = {c: {} for c in get_args(Cutting)}
    seconds = []
    for done, (batch, floats) in enumerate(zip(batches, queries, strict=True), 1):
        asked, n = stored(floats, storage), len(batch.predicates[0])
        cuts = _cuts(batch.predicates[0], encoder, setup)
        found = []
        for query in asked:
            start = time.perf_counter()
            found.append(index.above(query, cuts["separating"], setup.effort))  # the widest cut
            seconds.append(time.perf_counter() - start)
        counts = _counts(found, batch.truths, list(cuts.values()), is_distance=storage == "bit")
        for j, cutting in enumerate(cuts):
            if batch.kind == ZERO_MATCH:
                false_rows[cutting][n] = counts.false[:, j].tolist()
            else:
                f1[cutting][batch.kind, n] = [counts.f1[:, j].tolist()]
        progress(done / len(batches))
    qualities = {cutting: Quality.measured(f1[cutting], false_rows[cutting]) for cutting in f1}
    return Trial(setup, qualities, float(np.median(seconds)))


def _cuts(where: Predicate, encoder: Encoder, setup: Setup) -> dict[Cutting, float]:
    sizes = (where.shape, len(encoder.columns), setup.dim, encoder.roles)
    return {
        "unchanged": in_units(threshold(*sizes, "advised", "float32"), setup.dim, setup.storage),
        "advised": threshold(*sizes, "advised", setup.storage),
        "separating": threshold(*sizes, "separating", setup.storage),
    }


def _counts(
    found: Sequence[Found], truths: Sequence[Mask], cuts: list[float], *, is_distance: bool
) -> Counts:
    """The counts at each cut, of what an index found. A distance passes under its cut."""
    sign = np.float32(-1 if is_distance else 1)
    scores = (sign * raw.astype(np.float32) for _, raw in found)
    are_right = (truth[rows] for (rows, _), truth in zip(found, truths, strict=True))
    n_matches = [int(np.count_nonzero(truth)) for truth in truths]
    return evaluate(scores, are_right, sign * np.array(cuts), n_matches)

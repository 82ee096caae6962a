"""The paper's study: the protocol, run over a grid of models, seeds and table widths."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple, Self

import pandas as pd

from hdcdash.blocks import Progress, no_progress, part_of
from hdcdash.embeddings.budget import Size
from hdcdash.embeddings.registry import METHODS, Spec, paper_models
from hdcdash.study.protocol import N_PREDICATES, N_PROJECTED_ROWS, draw_workloads, measure
from hdcdash.table import Table

N_SEEDS = 3
_QUICK_SECONDS = 40
_PAPER_WIDTH = 15
_WORKLOAD_BYTES = 100e6  # the most bytes of predicates and their true answers that are held at once

UnitKey = tuple[str, int, int]  # model, seed, m


class Unit(NamedTuple):
    """One embedding, of the first m columns. A study is saved and resumed in whole units."""

    spec: Spec
    m: int

    @property
    def key(self) -> UnitKey:
        return self.spec.label, self.spec.seed, self.m


@dataclass(frozen=True)
class Grid:
    models: tuple[Spec, ...]  # each model's spec, at seed 0
    ms: tuple[int, ...]
    n_seeds: int

    @classmethod
    def full(cls, table: Table) -> Self:
        return cls(paper_models(), tuple(range(1, table.n_columns + 1)), N_SEEDS)

    @classmethod
    def quick(cls, table: Table) -> Self:
        """A small grid, of the paper's models up to its first baseline.

        If it would take too long, it drops the second seed, and then all widths but the full one.
        """
        m = table.n_columns
        ms = {-(-m * i // 3) for i in (1, 2, 3)} if m <= _PAPER_WIDTH else {5, _PAPER_WIDTH, m}
        models = paper_models()
        n_models = 1 + next(i for i, spec in enumerate(models) if spec.key != models[0].key)
        grids = (cls(models[:n_models], tuple(sorted(ms)), n_seeds) for n_seeds in (2, 1))
        quick = (grid for grid in grids if sum(grid.seconds(table).values()) <= _QUICK_SECONDS)
        return next(quick, cls(models[:n_models], (m,), 1))

    @property
    def units(self) -> list[Unit]:
        """The grid's units, a method at a time, so that a slow method doesn't hold up the rest."""
        units = [
            Unit(spec.at_seed(seed), m)
            for m in self.ms
            for spec in self.models
            for seed in range(self.n_seeds)
        ]
        return sorted(dict.fromkeys(units), key=lambda unit: list(METHODS).index(unit.spec.key))

    def seconds(self, table: Table) -> dict[Unit, float]:
        """The estimated seconds that each unit takes, on two cores."""
        sizes = {m: Size.of(table, m=m) for m in self.ms}
        return {
            unit: unit.spec.cost(sizes[unit.m]).seconds
            + unit.spec.scoring_seconds(sizes[unit.m])
            + measuring_seconds(sizes[unit.m], unit.spec.dim)
            for unit in self.units
        }

    def peak_bytes(self, table: Table) -> int:
        widest = Size.of(table, m=max(self.ms))
        return max(
            spec.cost(widest).peak_bytes * (2 if spec.may_grow(widest) else 1)
            for spec in self.models
        )


def run_study(
    table: Table, grid: Grid, done: Collection[UnitKey] = (), progress: Progress = no_progress
) -> Iterator[tuple[Unit, pd.DataFrame]]:
    """Run each unit that isn't `done`, and yield it with its measurements.

    Progress is weighted by each unit's estimated time.
    """
    seconds = {unit: s for unit, s in grid.seconds(table).items() if unit.key not in done}
    total, spent = sum(seconds.values()), 0.0
    span = [0.0, 0.0]  # where the current step starts and ends, in estimated seconds

    def report(fraction: float) -> None:
        part_of(progress, span[0] / total, span[1] / total)(fraction)

    for units in _batches(table, list(seconds)):
        narrow = {unit.m: table.select(table.columns[: unit.m]) for unit in units}
        workloads = {}
        for m, each in narrow.items():
            workloads[m] = draw_workloads(each, donor=table)
            progress(spent / total)
        # The specs come in the whole grid's order, so that a resumed run keeps that order too.
        for spec in dict.fromkeys(unit.spec for unit in grid.units):
            if not (ms := sorted(unit.m for unit in units if unit.spec == spec)):
                continue
            models = spec.fit_widths(table, ms, report)
            for unit in (Unit(spec, m) for m in ms):
                fitted = spent + spec.cost(Size.of(table, m=unit.m)).seconds
                span[:] = spent, fitted
                model = next(models)
                span[:] = fitted, (spent := spent + seconds[unit])
                found = list(measure(model, narrow[unit.m], workloads[unit.m], spec.seed, report))
                del model  # before the next is fitted
                yield unit, pd.DataFrame(found).assign(model=spec.label, seed=spec.seed, m=unit.m)


def _batches(table: Table, units: list[Unit]) -> Iterator[list[Unit]]:
    """The units in batches, each of one method at as many widths as fit `_WORKLOAD_BYTES`."""
    for _, of_method in groupby(units, key=lambda unit: unit.spec.key):
        batch: list[Unit] = []
        n_bytes = 0.0
        for m, of_width in groupby(of_method, key=lambda unit: unit.m):
            more = 4 * N_PREDICATES * m * (table.n_rows / 8 + 100 * m)
            if batch and n_bytes + more > _WORKLOAD_BYTES:
                yield batch
                batch, n_bytes = [], 0
            batch, n_bytes = [*batch, *of_width], n_bytes + more
        yield batch


def measuring_seconds(size: Size, dim: int) -> float:
    m = size.n_columns
    a_predicate = 5e-4 + 2e-5 * m + size.n_rows * (2.5e-8 + 3e-11 * dim)
    projection = size.n_values * dim * (5e-9 + 2e-11 * N_PROJECTED_ROWS * m)
    return 4 * N_PREDICATES * m * a_predicate + projection

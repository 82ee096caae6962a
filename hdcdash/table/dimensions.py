"""Runs of numbered columns, such as dim_0 to dim_383, that hold a vector between them."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdcdash.table.likeness import FEW, is_fractional, is_signed, names_vectors, typical_size
from hdcdash.text import clean, counted, quoted

Matrix = NDArray[np.float32]
# Given a column's place, a Sample returns its cells in a few rows, the same rows for every column.
Sample = Callable[[int], Sequence[str]]

MAX_COLUMNS = 1_000  # a table with more columns has its runs folded as it is read
N_SAMPLED = 50

_NUMBERED = re.compile(r"(.*?)([0-9]{1,5})([^0-9]*)", re.DOTALL)
_ORDINARY_STEM = re.compile(
    r"(?i)(?<![a-z])(q|(question|item|answer|score|round|period|lag|hour|day|week|wk|month"
    r"|quarter|year)s?)[\W_]*$"
)
_DIMENSION_STEM = re.compile(r"(?i)(?<![a-z])(dim|dimension|latent)[\W_]*$")
_MOST_ANSWERS = 11  # the most distinct answers on a survey's scale, such as 0 to 10
# From this many dimensions on, numbers of one sign are likelier to be features than measurements.
_MANY = 64


class Run(NamedTuple):
    """Columns whose names differ only by a number that counts up."""

    name: str  # the vector's name, from its first and last columns, as in dim_0..dim_383
    places: list[int]  # the columns' places in their table, in the order of their numbers


def embedding_runs(names: Sequence[str], sample: Sample) -> list[Run]:
    """The runs that look like embeddings, each without an id or a label at either end."""
    runs = []
    for stem, first, places in _numbered(names):
        is_named = names_vectors(stem)
        if first > 2 or (not is_named and (len(places) < FEW or _ORDINARY_STEM.search(stem))):
            continue
        rows = np.stack([as_numbers(sample(j)) for j in places], axis=1)
        start, stop = 0, len(places)
        if not (is_named or _DIMENSION_STEM.search(stem)):
            start += _is_label(sample(places[0]), rows[:, 1:-1])
            stop -= _is_label(sample(places[-1]), rows[:, 1:-1])
        run = _run(names, places[start:stop])
        if run.name not in names and _is_embedding(stem, rows[:, start:stop]):
            runs.append(run)
    return runs


def run_named(name: str, names: Sequence[str], sample: Sample) -> Run | None:
    """The run that has this name, in any letter case, whatever its numbers look like."""
    for _, _, places in _numbered(names):
        n = len(places)
        for start, stop in ((0, n), (1, n), (0, n - 1), (1, n - 1)):
            if stop - start < 2:
                continue
            run = _run(names, places[start:stop])
            if run.name.casefold() != name.casefold():
                continue
            # A further column of fractions is not a label, but the rest of a longer vector.
            ends = places[:start] + places[stop:]
            if not any(is_fractional(as_numbers(sample(j))) for j in ends):
                return run
    return None


def layout(n_columns: int, runs: Sequence[Run]) -> list[int | Run]:
    """The table's columns in order, once each run has become one column.

    Each item is either a run, standing where it began, or the place of an ordinary column.
    """
    begun = {min(run.places): run for run in runs}
    taken = {j for run in runs for j in run.places}
    return [begun.get(j, j) for j in range(n_columns) if j in begun or j not in taken]


def folding_note(run: Run) -> str:
    return (
        f"Folded {counted(len(run.places), 'numbered column')} into one column of vectors, "
        f"{quoted(run.name)}, since the table has over {MAX_COLUMNS:,} columns."
    )


def as_numbers(texts: Sequence[str]) -> Matrix:
    """The texts as float32, with NaN for any that is no number. A comma is a decimal comma."""
    with np.errstate(over="ignore"):
        with suppress(ValueError):
            return np.array(texts, np.float32)
        return np.array([*map(_number, texts)], np.float32)


def _number(text: str) -> float:
    try:
        return float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        return np.nan


def _numbered(names: Sequence[str]) -> list[tuple[str, int, list[int]]]:
    """The stem, first number and places of each set of names that counts up without a gap."""
    sets: defaultdict[tuple[str, str], list[tuple[int, int]]] = defaultdict(list)
    for place, name in enumerate(names):
        if len(name) < 200 and (found := _NUMBERED.fullmatch(clean(name))):
            sets[found[1], found[3]].append((int(found[2]), place))
    counting = []
    for (stem, ending), members in sets.items():
        numbers, places = zip(*sorted(members), strict=True)
        if len(numbers) > 1 and numbers == tuple(range(numbers[0], numbers[-1] + 1)):
            counting.append((stem + ending, numbers[0], list(places)))
    return counting


def _run(names: Sequence[str], places: list[int]) -> Run:
    return Run(f"{clean(names[places[0]])}..{clean(names[places[-1]])}", places)


def _is_label(texts: Sequence[str], others: Matrix) -> bool:
    """Is this column a label, and not part of the vector in `others`? V1 and column 1 often are.

    A label holds words, or whole numbers while the others hold fractions.
    """
    numbers = as_numbers(texts)
    finite = numbers[np.isfinite(numbers)]
    if 2 * len(finite) < sum(map(bool, texts)):
        return True
    rest = others[np.isfinite(others) & (others != 0)]
    is_whole = len(np.unique(finite)) > 1 and not (finite % 1).any()
    return bool(is_whole and 50 * np.count_nonzero(rest % 1 == 0) < len(rest))


def _is_embedding(stem: str, rows: Matrix) -> bool:
    is_number = np.isfinite(rows)
    if is_number.mean() < 0.5:
        return False
    if names_vectors(stem):
        return True
    if not is_fractional(rows) and len(np.unique(rows[is_number])) <= _MOST_ANSWERS:
        return False
    dim = rows.shape[1]
    if dim >= MAX_COLUMNS or _DIMENSION_STEM.search(stem):
        return True
    if not is_fractional(rows):  # quantised, as to int8
        return dim >= 2 * FEW and is_signed(rows) and bool(abs(rows[is_number]).max() <= 128)
    return typical_size(rows) < 10 and (is_signed(rows) or dim >= _MANY)

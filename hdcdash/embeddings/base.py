"""What every embedding does, what it may offer besides, and how a method describes itself."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import NamedTuple

import numpy as np

from hdcdash.blocks import Progress, no_progress
from hdcdash.embeddings.budget import Cost, Size
from hdcdash.evaluation.metrics import Confusion, Scores
from hdcdash.predicate import Predicate, PredicateError, PredicateLike, as_predicate, find_column
from hdcdash.table import DataWarning, Mask, Rows, Table
from hdcdash.text_models.encoder import Download
from hdcdash.thresholds.threshold import Lines, Rule, resolve, tau_doubts
from hdcdash.vectors import Vectors, within_cosines

MIN_DIM, MAX_DIM = 32, 8192
MAX_SEED = 2**32 - 1


@dataclass(frozen=True, eq=False)
class Shares:
    """A row's score, as the sum of a share for each column and an offset."""

    by_column: Scores
    is_signal: Mask  # for each column, whether its share is signal and not cross-talk
    offset: float = 0
    about: str | None = None  # a sentence naming the one condition that the shares are for, if any


@dataclass(frozen=True)
class Remedy:
    """A change of options or dimension that may improve a bad result."""

    label: str
    options: dict[str, str]
    dim: int


@dataclass(frozen=True)
class Advice:
    """Why a method did badly on a predicate, and the remedies that may help."""

    why: str
    remedies: tuple[Remedy, ...]  # the cheapest first


@dataclass(eq=False, repr=False)
class Embedding(ABC):
    """A fitted model: a unit vector for each row of a table, and the means to query them."""

    columns: tuple[str, ...]
    vectors: Vectors  # (n_rows, dim), unit rows
    # The token keeps this fit's cached results apart from another fit's, because not every method
    # gives the same vectors twice.
    token: object = field(default_factory=object, kw_only=True)
    fitted_on: Table | None = field(default=None, kw_only=True)  # None if the method doesn't say

    @abstractmethod
    def query(self, where: Predicate) -> Vectors:
        """The predicate's unit query vector, of shape (dim,).

        The predicate must already spell its columns as the table does.
        """

    @abstractmethod
    def decode(self, vectors: Vectors, column: str) -> list[str]:
        """The value that each of these row vectors seems to hold in a column."""

    @property
    def nbytes(self) -> int:
        """The most bytes that this embedding may come to hold."""
        return self.vectors.nbytes

    @property
    def cache_key(self) -> object:
        return self.token

    @property
    def dim(self) -> int:
        return int(self.vectors.shape[1])

    def encode(self, where: PredicateLike) -> Vectors:
        """The unit query vector, of shape (dim,), for `where`: a predicate or its text."""
        return self.query(as_predicate(where, self.columns))

    def scores(self, where: PredicateLike) -> Scores:
        """Each row's cosine with the query vector of `where`, a predicate or its text."""
        return within_cosines(self.vectors @ self.encode(where))

    def select(self, where: PredicateLike, *, tau: float | Rule | None = None) -> Mask:
        """One bool for each row: whether its score for the predicate `where` is above `tau`.

        `tau` is a number, "advised" (the default) or "separating". A method with no theory needs a
        number.
        """
        where = as_predicate(where, self.columns)
        threshold = resolve("advised" if tau is None else tau, self.lines(where))
        selected = self.scores(where) > threshold.value
        if not selected.any():
            warn_of(tau_doubts(threshold.value))
        return selected

    def score_many(
        self, predicates: Sequence[Predicate], progress: Progress = no_progress
    ) -> Scores:
        """The scores for several predicates, of shape (len(predicates), n_rows).

        Each predicate gets the scores that it would get alone, but one call for all is quicker.
        """
        queries = np.stack([self.encode(where) for where in predicates])
        return within_cosines(queries @ self.vectors.T)

    def project(self, rows: Sequence[int] | Rows, column: str) -> list[str]:
        """The values of `column` as decoded from the vectors of `rows`, which count from 0."""
        if isinstance(rows, str) or not isinstance(rows, Iterable):
            raise TypeError(f"Expected a list of row numbers, not {type(rows).__name__}.")
        return self.decode(self.vectors[list(rows)], find_column(column, self.columns))

    def decode_many(self, vectors: Vectors, columns: Sequence[str]) -> list[list[str]]:
        return [self.decode(vectors, column) for column in columns]

    def project_many(self, rows: Rows, columns: Sequence[str]) -> list[list[str]]:
        """For each of these columns, the values that are decoded from these rows' vectors."""
        return self.decode_many(self.vectors[rows], columns)

    @property
    def name(self) -> str:
        """The method's name, such as "HRR"."""
        return type(self).__name__

    @property
    def title(self) -> str:
        """The method and dimension for a figure's title, such as "HRR orthogonal, d = 128"."""
        ours = [value for option, value in self.choices.items() if value != option.paper]
        return f"{' '.join([self.name, *ours])}, d = {self.dim}"

    # What a method may offer. The pages leave out whatever it doesn't.

    @property
    def choices(self) -> "dict[Option, str]":
        """The value that each of the method's options has in this embedding."""
        return {}

    @property
    def projected_columns(self) -> tuple[str, ...]:
        return self.columns

    def score_name(self, where: Predicate) -> str:
        return "Similarity to the predicate"

    def scoring_seconds(self, where: Predicate) -> float:
        """The estimated time to score a predicate.

        It is 0 unless scoring can take much longer than a pass over the vectors.
        """
        return 0

    def departure(self, where: Predicate) -> str | None:
        """A note in Markdown on what this predicate needs beyond the paper, or None.

        The note also gives the reason and the price.
        """
        return None

    def lines(self, where: Predicate) -> Lines | None:
        """A match's expected score and the thresholds from theory, or None without a theory."""
        return None

    def shares(self, row: Sequence[str], where: Predicate) -> Shares | None:
        """The score of a row with these cells, split by column, or None if it can't be split."""
        return None

    def predicted_accuracy(self) -> float | None:
        """The predicted share of cells that decode correctly, or None."""
        return None

    def advice(self, where: Predicate, errors: Confusion, n_near_misses: int) -> Advice | None:
        """Why the advised threshold did badly on this predicate and what may help, or None."""
        return None

    def caveat(self, where: Predicate) -> str | None:
        """What a user should know before trusting this predicate's scores."""
        return None

    def doubts(self, where: Predicate) -> list[str]:
        """Warnings about text in the table or predicate that the method scores but can't read."""
        return []

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self.vectors):,} rows, dim {self.dim}>"


@dataclass(frozen=True, eq=False)
class Option:
    """A setting of a method, usually a keyword of its `fit`. The first choice is the default."""

    name: str
    label: str
    choices: Mapping[str, str]  # value -> what it means, and its price
    paper: str | None  # the paper's choice, if it has one: the others are ours
    # Whether a change needs a new fit. If not, the option is a field of the fitted embedding, and
    # not a keyword of `fit`.
    refits: bool = True

    @property
    def default(self) -> str:
        return next(iter(self.choices))

    def departure(self, value: str) -> str:
        """A note in Markdown that names one choice of this option and gives its price."""
        return f"**{self.label}: {value}.** {self.choices[value]}"

    def check(self, value: str) -> None:
        if value not in self.choices:
            allowed = " or ".join(map(repr, self.choices))
            raise ValueError(f"{self.name} must be {allowed}, not {value!r}.")


RULE = Option(
    name="rule",
    label="Threshold",
    choices={
        "advised": "The paper's. It loses a few matches at any dimension.",
        "separating": "Ours. It moves into the gap between matches and "
        "near misses as the dimension grows. Until that gap is clear, it can let in a few more "
        "wrong rows.",
    },
    paper="advised",
    refits=False,
)


class Meaning(NamedTuple):
    """The column and the sentence model for a search by meaning. None stands for the default."""

    column: str | None = None
    model: str | None = None  # the name of the sentence model, which also fixes its revision


def _size_of_all_columns(table: Table, meaning: Meaning, n_rows: int | None, m: int | None) -> Size:
    return Size.of(table, n_rows, m)


@dataclass(frozen=True, eq=False)
class Method:
    """All that the pages and the command line know about a method."""

    name: str
    summary: str
    fit: Callable[..., Embedding]  # (table, *, dim, seed, progress, **options)
    cost: Callable[[Size, int, Mapping[str, str]], Cost]  # (size, dim, options)
    options: tuple[Option, ...] = ()
    study_dims: tuple[int, ...] = (300, 512)  # empty if the paper's study omits the method
    fixed_dim: int | None = None
    has_seed: bool = True
    # (table, meaning) -> what must be downloaded before a fit, or None.
    download: Callable[[Table, Meaning], Download | None] = lambda table, meaning: None
    # The seconds that scoring adds to a pass over the vectors, for predicates on every column.
    scoring_seconds: Callable[[Size, int, Mapping[str, str]], float] = lambda size, dim, options: 0
    # (table, ms, dim, seed, options, progress) -> for each m, the embedding of the first m columns,
    # or None unless building each on the one before is quicker than `fit`. Growing may take twice
    # the memory of a fit.
    grow: Callable[..., Iterator[Embedding] | None] = lambda *_: None
    min_dim: Callable[[int, Mapping[str, str]], int] = lambda n_columns, options: MIN_DIM
    forget: Callable[[], object] = lambda: None  # empties any caches that its fits share
    knows_meaning: bool = False  # whether the method can answer a ~ condition
    # Whether the method searches one column by meaning and applies the other conditions exactly.
    # Its `fit` then takes `meaning` too, and its dimension follows from the table.
    takes_meaning: bool = False
    # (table, meaning, n_rows, m) -> the sizes that a fit's cost depends on, for n_rows rows and m
    # columns.
    size: Callable[[Table, Meaning, int | None, int | None], Size] = _size_of_all_columns


def refuse_meaning(where: Predicate, method: str) -> None:
    if where.similar:
        raise PredicateError(
            f"{method} matches exact values, and knows no meaning, so it can't answer ~. "
            "Hybrid can."
        )


def warn_of(doubts: Iterable[str]) -> None:
    """Issue a `DataWarning` for each doubt.

    Call this from a public function, so that each warning points at that function's caller.
    """
    for doubt in doubts:
        warnings.warn(doubt, DataWarning, stacklevel=3)


def check_settings(dim: int, seed: int) -> None:
    limits = (("dim", dim, MIN_DIM, MAX_DIM), ("seed", seed, 0, MAX_SEED))
    for name, value, low, high in limits:
        if isinstance(value, bool) or not isinstance(value, Integral) or not low <= value <= high:
            raise ValueError(f"{name} must be a whole number from {low} to {high}, not {value!r}.")

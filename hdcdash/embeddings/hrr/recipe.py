"""A recipe: all that it takes to encode rows and predicates again, without the table."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar

from hdcdash import theory
from hdcdash.blocks import Progress, no_progress
from hdcdash.embeddings.base import warn_of
from hdcdash.embeddings.hrr.encoder import Encoder
from hdcdash.embeddings.hrr.scoring import SCORING, Scoring
from hdcdash.embeddings.hrr.storage import Storage, Stored, check_storage, cut_at, stored, threshold
from hdcdash.predicate import PredicateLike, as_predicate, find_column
from hdcdash.table import Table, TableLike, as_table, respelling_note
from hdcdash.theory import Roles
from hdcdash.thresholds.threshold import Rule, is_number

FORMAT = "hdcdash-recipe"
# What reading JSON of the wrong shape can raise.
DAMAGE = (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError)


@dataclass(frozen=True)
class Recipe:
    """HRR's. A subclass with a `VERSION` of its own is another method's."""

    VERSION: ClassVar[int] = 1

    columns: tuple[str, ...]
    dim: int
    seed: int
    roles: Roles
    # The tuning that was on the page, if this was exported from one.
    scoring: Scoring = "bundle"
    where: str | None = None
    tau: float | None = None

    def __post_init__(self) -> None:
        if not self.columns or len(set(self.columns)) < len(self.columns):
            raise ValueError("A recipe needs at least one column, and none twice.")

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "Recipe":
        return recipe_from(Path(path).read_bytes(), str(path))

    def settings(self, storage: Storage) -> dict[str, Any]:
        """The rest of its file. These follow from the others, for readers without this library."""
        lengths, m = range(1, len(self.columns) + 1), len(self.columns)

        def advised(n_equal: int, n_unequal: int) -> float:
            return threshold((n_equal, n_unequal), m, self.dim, self.roles, "advised", storage)

        cuts = {
            "equalities": [advised(n, 0) for n in lengths],
            "inequalities": [advised(0, n) for n in lengths],
            "per_condition_cut": cut_at(theory.condition_cut(m, self.roles), self.dim, storage),
        }
        return {"thresholds": cuts if storage == "float32" else {"storage": storage, **cuts}}

    @classmethod
    def read_settings(cls, content: Mapping[str, Any]) -> dict[str, Any]:
        """Check a file's content, and give any further fields."""
        Encoder(tuple(content["columns"]), content["dim"], content["seed"], content["roles"])
        return {}

    def check_storage(self, storage: str) -> None:
        check_storage(storage, self.roles)

    def save(self, path: str | PathLike[str]) -> None:
        Path(path).write_bytes(recipe_json(self))

    def encode(self, where: PredicateLike, storage: Storage = "float32") -> Stored:
        """The unit query vector, in this form."""
        self.check_storage(storage)
        return stored(self._encoder.encode([as_predicate(where, self.columns)])[0], storage)

    def encode_rows(
        self, table: TableLike, storage: Storage = "float32", *, progress: Progress = no_progress
    ) -> Stored:
        """A row each. The recipe's columns are found by name, and any others are ignored."""
        self.check_storage(storage)
        table = self.with_its_columns(as_table(table))
        warn_of(self.doubts(table))
        return self.row_vectors(table, storage, progress)

    def with_its_columns(self, table: Table) -> Table:
        """The table, with any of the recipe's columns that has to be made from several."""
        return table

    def doubts(self, table: Table) -> list[str]:
        """Why these rows' vectors may not be what the user expects."""
        return respelling_doubts(self.columns, table)

    def row_vectors(self, table: Table, storage: Storage, progress: Progress) -> Stored:
        """As `encode_rows`, with no warning."""
        names = [find_column(name, table.columns) for name in self.columns]
        return self._encoder.encode_rows(table.select(names), progress, storage)

    def threshold(
        self, where: PredicateLike, rule: Rule = "advised", storage: Storage = "float32"
    ) -> float:
        """Bits match under it, by Hamming distance. The others match above it, by inner product."""
        self.check_storage(storage)
        where = as_predicate(where, self.columns)
        self._encoder.probes([where])  # which refuses a predicate that has no query vector
        return threshold(where.shape, len(self.columns), self.dim, self.roles, rule, storage)

    def advised_threshold(self, where: PredicateLike) -> float:
        """For the dot products of rows with `encode(where)`."""
        return self.threshold(where)

    @cached_property
    def _encoder(self) -> Encoder:
        return Encoder(self.columns, self.dim, self.seed, self.roles)


def respelling_doubts(names: Sequence[str], table: Table) -> list[str]:
    """A note if a data frame held any of these columns as numbers or dates."""
    found = (find_column(name, table.columns) for name in names)
    respelt = [name for name in found if name in table.respelt]
    return [respelling_note(respelt)] if respelt else []


def recipe_json(recipe: Recipe, storage: Storage = "float32") -> bytes:
    content = {
        "format": FORMAT,
        "version": recipe.VERSION,
        "columns": recipe.columns,
        "dim": int(recipe.dim),
        "seed": int(recipe.seed),
        "roles": recipe.roles,
        **recipe.settings(storage),
        "tuned": {"scoring": recipe.scoring, "where": recipe.where, "tau": recipe.tau},
    }
    return json.dumps(content, indent=2, ensure_ascii=False).encode() + b"\n"


def recipe_from(data: bytes, source: str) -> Recipe:
    kinds = {kind.VERSION: kind for kind in Recipe.__subclasses__()} | {Recipe.VERSION: Recipe}
    try:
        content = json.loads(data)
        if content["format"] != FORMAT:
            raise ValueError(f"its format is {content['format']!r}")
        if not (kind := kinds.get(content["version"])):
            raise ValueError(f"it has version {content['version']!r}, so upgrade hdcdash")
        columns, tuned = content["columns"], content["tuned"]
        if not (isinstance(columns, list) and all(isinstance(name, str) for name in columns)):
            raise ValueError("its columns aren't a list of names")
        SCORING.check(tuned["scoring"])
        if not isinstance(tuned["where"], str | None):
            raise ValueError(f"its predicate is {tuned['where']!r}, and no text")
        if tuned["tau"] is not None and not is_number(tuned["tau"]):
            raise ValueError(f"its τ is {tuned['tau']!r}, and no number")
        settings = (content["dim"], content["seed"], content["roles"])
        tuning = (tuned["scoring"], tuned["where"], tuned["tau"])
        return kind(tuple(columns), *settings, *tuning, **kind.read_settings(content))
    except DAMAGE as error:
        fault = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise ValueError(f"Can't load {source} as a recipe: {fault}") from error

"""A recipe: all that it takes to encode rows and predicates again, without the table.

Each method that can be kept in a store has a subclass. `recipe_files` reads their files.
"""

import json
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from hdcdash.blocks import Progress, no_progress
from hdcdash.embeddings.base import warn_of
from hdcdash.embeddings.search import Search
from hdcdash.embeddings.storage import Storage, Stored
from hdcdash.predicate import Predicate, PredicateLike, find_column
from hdcdash.table import Table, TableLike, as_table, respelling_note
from hdcdash.theory import Roles
from hdcdash.thresholds.threshold import Rule
from hdcdash.vectors import Vectors, normalize

FORMAT = "hdcdash-recipe"


@dataclass(frozen=True)
class Recipe(ABC):
    """The settings that reproduce a model's row vectors and queries without its table.

    Get one from an HRR or Hybrid model's `recipe`, or from `Recipe.load`. `columns` are the table's
    columns, `dim` is the length of a vector, `seed` fixes the random vectors, and `roles` is
    "random" or "orthogonal". `scoring`, `where` and `tau` record the scoring, predicate and
    threshold that the recipe was tuned to, if any.
    """

    columns: tuple[str, ...]
    dim: int
    seed: int
    roles: Roles
    # The scoring, predicate and τ that were on the page, if the recipe was exported from one.
    scoring: str = "bundle"
    where: str | None = None
    tau: float | None = None

    def __post_init__(self) -> None:
        if not self.columns or len(set(self.columns)) < len(self.columns):
            raise ValueError("A recipe needs at least one column, and none twice.")

    @classmethod
    def load(cls, path: str | PathLike[str]) -> "Recipe":
        """Read the recipe in the JSON file at `path`, whichever method wrote it."""
        # The loaders import the subclasses, which import this module.
        from hdcdash.embeddings.recipe_files import recipe_from

        return recipe_from(Path(path).read_bytes(), str(path))

    def save(self, path: str | PathLike[str]) -> None:
        """Write the recipe to `path` as JSON, which `Recipe.load` reads."""
        Path(path).write_bytes(self.to_json())

    def to_json(self, storage: Storage = "float32") -> bytes:
        """The content of recipe.json, with any thresholds in the units of this storage form."""
        content = {
            "format": FORMAT,
            "version": self.file_version,
            "columns": self.columns,
            "dim": int(self.dim),
            "seed": int(self.seed),
            "roles": self.roles,
            **self.file_entries(storage),
            "tuned": {"scoring": self.scoring, "where": self.where, "tau": self.tau},
        }
        return json.dumps(content, indent=2, ensure_ascii=False).encode() + b"\n"

    def encode_rows(
        self, table: TableLike, storage: Storage = "float32", *, progress: Progress = no_progress
    ) -> Stored:
        """A vector for each row of `table`, which is a table, a data frame or a path.

        The recipe's columns are found by name, and any others are ignored. `storage` is the form of
        the vectors: "float32", "float16", "int8" or "bit". `progress` is called with the share of
        the work that is done.
        """
        self.check_storage(storage)
        table = self.with_its_columns(as_table(table))
        warn_of(self.doubts(table))
        return self.row_vectors(table, storage, progress)

    def advised_threshold(self, where: PredicateLike) -> float:
        """The advised threshold for the inner products of float32 rows with `encode(where)`."""
        return self.threshold(where)

    # What each method defines.

    @property
    @abstractmethod
    def file_version(self) -> int:
        """The format version that this recipe is saved in, which chooses the file's loader."""

    @abstractmethod
    def file_entries(self, storage: Storage) -> dict[str, Any]:
        """The entries of recipe.json that only this method has."""

    @abstractmethod
    def check_storage(self, storage: str) -> None:
        """Raise `ValueError` unless the recipe's vectors can be kept in this storage form."""

    @abstractmethod
    def encode(self, where: PredicateLike, storage: Storage = "float32") -> Stored:
        """The unit query vector for `where`, a predicate or its text, in the form `storage`."""

    @abstractmethod
    def row_vectors(self, table: Table, storage: Storage, progress: Progress) -> Stored:
        """The vectors that `encode_rows` gives, without its checks and warnings."""

    @abstractmethod
    def threshold(
        self, where: PredicateLike, rule: Rule = "advised", storage: Storage = "float32"
    ) -> float:
        """The cut on rows' inner products with `encode(where)`, in the storage form's units.

        `rule` is "advised" or "separating". A row matches if its inner product is above the cut or,
        for bits, if its Hamming distance is under the cut.
        """

    @abstractmethod
    def search(
        self,
        where: Predicate,
        tau: float | Rule | None,
        storage: Storage,
        row_meaning: Vectors | None = None,
    ) -> Search:
        """The query vectors, cuts and plain conditions by which a store answers a predicate.

        With no `tau`, every row passes the probes, which then only rank the rows. `row_meaning` is
        the `meaning_of` the row that `sought_key` names.
        """

    @abstractmethod
    def facts(self) -> dict[str, object]:
        """The settings that decide the vectors, besides the columns, as a message names them."""

    # What else a store asks of a recipe. The defaults suit a method that matches exact values.

    @property
    def columns_without_cells(self) -> tuple[str, ...]:
        """The columns that a store keeps only inside the vectors, and not as plain cells too."""
        return ()

    @property
    def indexed_columns(self) -> tuple[str, ...]:
        """The columns whose plain cells are filtered on often enough to deserve an index."""
        return ()

    @property
    def suits_bits_first(self) -> bool:
        """Can the signs of the vectors shortlist the rows that score high?"""
        return False

    def sought_key(self, where: Predicate) -> str | None:
        """The key of the stored row that the predicate's `~` may name, or None if it names none."""
        return None

    def meaning_of(self, row: Stored) -> Vectors:
        """The unit vector that finds rows like this stored one."""
        return normalize(row.astype("float32"))

    def with_its_columns(self, table: Table) -> Table:
        """The table, with its numbered columns joined if the recipe takes them as one vector."""
        return table

    def doubts(self, table: Table) -> list[str]:
        """Warnings on why these rows' vectors may not be what the user expects."""
        return respelling_doubts(self.columns, table)


def respelling_doubts(names: Sequence[str], table: Table) -> list[str]:
    """A note if a data frame held any of these columns as numbers or dates."""
    found = (find_column(name, table.columns) for name in names)
    respelt = [name for name in found if name in table.respelt]
    return [respelling_note(respelt)] if respelt else []

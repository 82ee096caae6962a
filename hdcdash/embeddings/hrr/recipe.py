"""A recipe: all that it takes to encode rows and predicates again, without the table."""

import json
import warnings
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Self

from hdcdash import theory
from hdcdash.embeddings.base import Rule
from hdcdash.embeddings.blocks import Progress, no_progress
from hdcdash.embeddings.hrr.encoder import Encoder
from hdcdash.embeddings.hrr.scoring import SCORING, Scoring, hrr_lines
from hdcdash.embeddings.hrr.storage import Storage, Stored, check_storage, stored, threshold
from hdcdash.predicate import PredicateLike, as_predicate, find_column
from hdcdash.reading import TableLike, as_table
from hdcdash.table import DataWarning, respelling_note
from hdcdash.theory import Roles

FORMAT, VERSION = "hdcdash-recipe", 1


@dataclass(frozen=True)
class Recipe:
    columns: tuple[str, ...]
    dim: int
    seed: int
    roles: Roles
    # The tuning that was on the page, if this was exported from one.
    scoring: Scoring = "bundle"
    where: str | None = None
    tau: float | None = None

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        try:
            content = json.loads(Path(path).read_bytes())
            if content["format"] != FORMAT:
                raise ValueError(f"its format is {content['format']!r}")
            if content["version"] != VERSION:
                raise ValueError(f"it has version {content['version']!r}, so upgrade hdcdash")
            columns, tuned = content["columns"], content["tuned"]
            if not (isinstance(columns, list) and all(isinstance(name, str) for name in columns)):
                raise ValueError("its columns aren't a list of names")
            settings = (content["dim"], content["seed"], content["roles"])
            Encoder(tuple(columns), *settings)
            SCORING.check(tuned["scoring"])
            return cls(tuple(columns), *settings, tuned["scoring"], tuned["where"], tuned["tau"])
        except (ValueError, KeyError, TypeError) as error:
            fault = f"it lacks {error}" if isinstance(error, KeyError) else error
            raise ValueError(f"Can't load {path} as a recipe: {fault}") from error

    def save(self, path: str | PathLike[str]) -> None:
        Path(path).write_bytes(recipe_json(self))

    def encode(self, where: PredicateLike, storage: Storage = "float32") -> Stored:
        """The unit query vector, in this form."""
        check_storage(storage, self.roles)
        return stored(self._encoder.encode([as_predicate(where, self.columns)])[0], storage)

    def encode_rows(
        self, table: TableLike, storage: Storage = "float32", *, progress: Progress = no_progress
    ) -> Stored:
        """A row each. The recipe's columns are found by name, and any others are ignored."""
        check_storage(storage, self.roles)
        table = as_table(table)
        names = [find_column(name, table.columns) for name in self.columns]
        if respelt := [name for name in names if name in table.respelt]:
            warnings.warn(respelling_note(respelt), DataWarning, stacklevel=2)
        return self._encoder.encode_rows(table.select(names), progress, storage)

    def threshold(
        self, where: PredicateLike, rule: Rule = "advised", storage: Storage = "float32"
    ) -> float:
        """Bits match under it, by Hamming distance. The others match above it, by inner product."""
        check_storage(storage, self.roles)
        where = as_predicate(where, self.columns)
        self._encoder.probes([where])  # which refuses a predicate that has no query vector
        return threshold(where.shape, len(self.columns), self.dim, self.roles, rule, storage)

    def advised_threshold(self, where: PredicateLike) -> float:
        """For the dot products of rows with `encode(where)`."""
        return self.threshold(where)

    @cached_property
    def _encoder(self) -> Encoder:
        return Encoder(self.columns, self.dim, self.seed, self.roles)


def recipe_json(recipe: Recipe) -> bytes:
    """The thresholds follow from the rest. They are there for readers without this library."""
    lengths = range(1, len(recipe.columns) + 1)
    content = {
        "format": FORMAT,
        "version": VERSION,
        "columns": recipe.columns,
        "dim": int(recipe.dim),
        "seed": int(recipe.seed),
        "roles": recipe.roles,
        "thresholds": {
            "equalities": [_advised(recipe, n, 0) for n in lengths],
            "inequalities": [_advised(recipe, 0, n) for n in lengths],
            "per_condition_cut": theory.condition_cut(len(recipe.columns), recipe.roles),
        },
        "tuned": {"scoring": recipe.scoring, "where": recipe.where, "tau": recipe.tau},
    }
    return json.dumps(content, indent=2, ensure_ascii=False).encode() + b"\n"


def _advised(recipe: Recipe, n_equal: int, n_unequal: int) -> float:
    m = len(recipe.columns)
    return hrr_lines((n_equal, n_unequal), m, recipe.dim, recipe.roles, "bundle").advised

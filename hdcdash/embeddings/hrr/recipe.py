"""A recipe: all that it takes to encode rows and predicates again, without the table."""

import json
import warnings
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Self

from hdcdash import theory
from hdcdash.embeddings.hrr.encoder import Encoder
from hdcdash.embeddings.hrr.scoring import SCORING, Scoring, hrr_lines
from hdcdash.embeddings.vectors import Vectors
from hdcdash.predicate import PredicateLike, as_predicate, find_column
from hdcdash.reading import TableLike, as_table
from hdcdash.table import respelling_note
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
            stored = json.loads(Path(path).read_bytes())
            if stored["format"] != FORMAT:
                raise ValueError(f"its format is {stored['format']!r}")
            if stored["version"] != VERSION:
                raise ValueError(f"it has version {stored['version']!r}, so upgrade hdcdash")
            columns, tuned = stored["columns"], stored["tuned"]
            if not (isinstance(columns, list) and all(isinstance(name, str) for name in columns)):
                raise ValueError("its columns aren't a list of names")
            settings = (stored["dim"], stored["seed"], stored["roles"])
            Encoder(tuple(columns), *settings)
            SCORING.check(tuned["scoring"])
            return cls(tuple(columns), *settings, tuned["scoring"], tuned["where"], tuned["tau"])
        except (ValueError, KeyError, TypeError) as error:
            fault = f"it lacks {error}" if isinstance(error, KeyError) else error
            raise ValueError(f"Can't load {path} as a recipe: {fault}") from error

    def save(self, path: str | PathLike[str]) -> None:
        Path(path).write_bytes(recipe_json(self))

    def encode(self, where: PredicateLike) -> Vectors:
        """The (dim,) unit query vector."""
        query: Vectors = self._encoder.encode([as_predicate(where, self.columns)])[0]
        return query

    def encode_rows(self, table: TableLike) -> Vectors:
        """(n_rows, dim). The recipe's columns are found by name, and any others are ignored."""
        table = as_table(table)
        names = [find_column(name, table.columns) for name in self.columns]
        if respelt := [name for name in names if name in table.respelt]:
            warnings.warn(respelling_note(respelt), stacklevel=2)
        return self._encoder.encode_rows(table.select(names))

    def advised_threshold(self, where: PredicateLike) -> float:
        """For the dot products of rows with `encode(where)`."""
        where = as_predicate(where, self.columns)
        self._encoder.probes([where])  # which refuses a predicate that has no such product
        return _advised(self, *where.shape)

    @cached_property
    def _encoder(self) -> Encoder:
        return Encoder(self.columns, self.dim, self.seed, self.roles)


def recipe_json(recipe: Recipe) -> bytes:
    """The thresholds follow from the rest. They are there for readers without this library."""
    lengths = range(1, len(recipe.columns) + 1)
    stored = {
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
    return json.dumps(stored, indent=2, ensure_ascii=False).encode() + b"\n"


def _advised(recipe: Recipe, n_equal: int, n_unequal: int) -> float:
    m = len(recipe.columns)
    return hrr_lines((n_equal, n_unequal), m, recipe.dim, recipe.roles, "bundle").advised

"""HRR's recipe: its vectors, its thresholds from theory, and the search that a store runs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from hdcdash import theory
from hdcdash.blocks import Progress
from hdcdash.embeddings.base import RULE, refuse_meaning
from hdcdash.embeddings.hrr.encoder import Encoder
from hdcdash.embeddings.hrr.scoring import Scoring, hrr_lines
from hdcdash.embeddings.hrr.storage import check_storage, threshold
from hdcdash.embeddings.recipe import Recipe
from hdcdash.embeddings.search import LOWEST, Probe, Search, exactly, is_null_test, plain_search
from hdcdash.embeddings.storage import Storage, Stored, cut_at, stored
from hdcdash.predicate import Equals, Predicate, PredicateLike, as_predicate, find_column
from hdcdash.table import Table
from hdcdash.thresholds.threshold import Rule, check_tau, resolve, tau_doubts
from hdcdash.vectors import Vectors

# Few rows cross a gap of this many deviations of the noise between a match and a near miss.
_CLEAR = 7


@dataclass(frozen=True)
class HRRRecipe(Recipe):
    """The settings that reproduce an HRR encoding without its table."""

    scoring: Scoring = "bundle"

    @property
    def file_version(self) -> int:
        return 1

    def file_entries(self, storage: Storage) -> dict[str, Any]:
        """The advised thresholds, as entries of recipe.json.

        They follow from the settings, and are written out for programs that don't use hdcdash.
        """
        lengths, m = range(1, len(self.columns) + 1), len(self.columns)

        def advised(n_equal: int, n_unequal: int) -> float:
            return threshold((n_equal, n_unequal), m, self.dim, self.roles, "advised", storage)

        cuts = {
            "equalities": [advised(n, 0) for n in lengths],
            "inequalities": [advised(0, n) for n in lengths],
            "per_condition_cut": cut_at(theory.condition_cut(m, self.roles), self.dim, storage),
        }
        return {"thresholds": cuts if storage == "float32" else {"storage": storage, **cuts}}

    def facts(self) -> dict[str, object]:
        return {"method": "HRR", "dim": self.dim, "seed": self.seed, "roles": self.roles}

    @property
    def suits_bits_first(self) -> bool:
        return self.roles == "random"

    def check_storage(self, storage: str) -> None:
        check_storage(storage, self.roles)

    def encode(self, where: PredicateLike, storage: Storage = "float32") -> Stored:
        self.check_storage(storage)
        return stored(self._encoder.encode([as_predicate(where, self.columns)])[0], storage)

    def row_vectors(self, table: Table, storage: Storage, progress: Progress) -> Stored:
        names = [find_column(name, table.columns) for name in self.columns]
        return self._encoder.encode_rows(table.select(names), progress, storage)

    def threshold(
        self, where: PredicateLike, rule: Rule = "advised", storage: Storage = "float32"
    ) -> float:
        self.check_storage(storage)
        where = as_predicate(where, self.columns)
        self._encoder.probes([where])  # this refuses a predicate that has no query vector
        RULE.check(rule)
        return self._cut(where, rule, storage)

    def search(
        self,
        where: Predicate,
        tau: float | Rule | None,
        storage: Storage,
        row_meaning: Vectors | None = None,
    ) -> Search:
        """The search by which a store answers a predicate.

        The vectors decide `=` and `!=`, and the plain cells decide the other conditions.
        """
        if tau is not None:
            check_tau(tau)
        refuse_meaning(where, "HRR")
        in_recipe = [
            c for c in where.conditions if isinstance(c, Equals) and c.column in self.columns
        ]
        equals = tuple(c for c in in_recipe if not is_null_test(c))
        plain = tuple(c for c in where.conditions if c not in equals)
        if not equals:
            return plain_search(plain, tau)
        number = None if isinstance(tau, str) else tau
        doubts = [] if number is None else tau_doubts(number)
        if self.scoring == "per-condition":
            probes = tuple(self._probe_of(condition, tau, storage) for condition in equals)
            return Search(probes, plain, number, doubts)
        # A numeric τ was chosen for a model's scores, which count `is null` too, so the query
        # vector must then include those conditions.
        bundled = Predicate(equals if number is None else tuple(in_recipe))
        cut = self._cut(bundled, LOWEST if tau is None else tau, storage)
        doubts += self._inequality_doubts(Predicate(equals), storage)
        return Search((Probe(self.encode(bundled, storage), cut),), plain, number, doubts)

    @cached_property
    def _encoder(self) -> Encoder:
        return Encoder(self.columns, self.dim, self.seed, self.roles)

    def _cut(self, where: Predicate, tau: float | Rule, storage: Storage) -> float:
        """τ in the storage form's units. A τ from theory is corrected for that form's noise."""
        sizes = (where.shape, len(self.columns), self.dim, self.roles)
        chosen = resolve(tau, hrr_lines(*sizes, "bundle"))
        if chosen.rule:
            return threshold(*sizes, chosen.rule, storage)
        return cut_at(chosen.value, self.dim, storage)

    def _probe_of(self, condition: Equals, tau: float | Rule | None, storage: Storage) -> Probe:
        """One condition's probe under per-condition scoring, where τ is a margin past its cut."""
        alone, m = Predicate((condition,)), len(self.columns)
        offset = condition.sign * theory.condition_cut(m, self.roles)
        cosine: float = LOWEST
        if tau is not None:
            lines = hrr_lines(alone.shape, m, self.dim, self.roles, "per-condition")
            cosine = resolve(tau, lines).value + offset
        return Probe(self.encode(alone, storage), cut_at(cosine, self.dim, storage), offset=offset)

    def _inequality_doubts(self, where: Predicate, storage: Storage) -> list[str]:
        """A sentence if the dimension is too small to decide the predicate's `!=` reliably."""
        if not where.shape[1]:
            return []
        gap = theory.near_miss_gap(*where.shape, len(self.columns))
        if gap * math.sqrt(self.dim) * (2 / math.pi if storage == "bit" else 1) >= _CLEAR:
            return []
        return [
            f"At d = {self.dim}, a != in the query vector can return wrong rows and miss right "
            f"ones. As “not in”, the plain cells decide it: {exactly(where)}."
        ]


def load_hrr(content: Mapping[str, Any], shared: Mapping[str, Any]) -> HRRRecipe:
    """The recipe in a file of version 1, whose thresholds are worked out again and not read."""
    # Checks the settings.
    Encoder(shared["columns"], shared["dim"], shared["seed"], shared["roles"])
    return HRRRecipe(**shared)

"""The ways to store and search a table that are worth a trial."""

from dataclasses import dataclass, replace
from math import ceil

from hdcdash.embeddings.base import MAX_DIM
from hdcdash.embeddings.hrr.recipe import HRRRecipe
from hdcdash.embeddings.hrr.storage import storages_for
from hdcdash.embeddings.storage import Storage, bytes_a_row
from hdcdash.predicate import Predicate
from hdcdash.stores.faiss_index import N_NEIGHBOURS, n_lists, usual_effort
from hdcdash.table import Table
from hdcdash.theory import Roles

_EF_SEARCH = (16, 64, 256, 1024)
_SHARES_PROBED = (1 / 16, 1 / 4, 1 / 2)


@dataclass(frozen=True)
class Setup:
    storage: Storage
    dim: int
    index: str | None = None  # `index` and `effort` are as `open_store` takes them
    effort: int | None = None
    n_lists: int = 0

    def recipe(self, table: Table, roles: Roles, seed: int, where: Predicate) -> HRRRecipe:
        """The recipe of HRR at this setup's dimension."""
        return HRRRecipe(table.columns, self.dim, seed, roles, where=str(where))

    @property
    def form(self) -> str:
        return f"{self.dim:,} bits" if self.storage == "bit" else f"{self.storage}, d = {self.dim}"

    @property
    def search(self) -> str:
        return {
            None: "flat scan",
            "hnsw": f"HNSW at efSearch {self.effort}",
            "ivf": f"IVF with {self.effort} of {self.n_lists} lists",
            "bits first": "scan of bits, then floats",
        }[self.index]

    @property
    def label(self) -> str:
        return f"{self.form}: {self.search}"

    @property
    def bytes_a_row(self) -> int:
        """The bytes that one row takes, including what the index adds.

        HNSW adds the numbers of the row's neighbours, IVF the row's own number, and "bits first"
        the row's bits.
        """
        added = {"hnsw": 8 * N_NEIGHBOURS, "ivf": 8, "bits first": bytes_a_row(self.dim, "bit")}
        return bytes_a_row(self.dim, self.storage) + added.get(self.index or "", 0)


def flat_setups(planned_dim: int, roles: Roles) -> list[Setup]:
    """The flat scans to try: each storage form at a few multiples of the planned dimension.

    The smallest dimension comes first.
    """
    setups = {
        Setup(storage, min(int(times * planned_dim), MAX_DIM))
        for storage in storages_for(roles)
        for times in ((2, 3, 4, 6) if storage == "bit" else (1, 1.5, 2))
    }
    return sorted(setups, key=lambda setup: (setup.dim, -setup.bytes_a_row))


def indexed_setups(floats: Setup, n_rows: int, roles: Roles) -> list[Setup]:
    """The setups to try that search these float32 vectors with an approximate index."""
    lists = n_lists(n_rows)
    n_probed = sorted({ceil(share * lists) for share in _SHARES_PROBED})
    setups = [replace(floats, index="hnsw", effort=effort) for effort in _EF_SEARCH]
    setups += [replace(floats, index="ivf", effort=n, n_lists=lists) for n in n_probed]
    if "bit" in storages_for(roles):
        setups.append(
            replace(floats, index="bits first", effort=usual_effort("bits first", n_rows))
        )
    return setups

"""The ways to store and search a table that are worth a trial."""

from dataclasses import dataclass, replace
from math import ceil, isqrt, log2
from typing import Literal

from hdcdash.embeddings.base import MAX_DIM
from hdcdash.embeddings.hrr.encoder import min_dim
from hdcdash.embeddings.hrr.storage import Storage, bytes_a_row, storages_for
from hdcdash.theory import Roles

IndexKind = Literal["flat", "HNSW", "IVF", "bits first"]

N_NEIGHBOURS = 16  # HNSW's M
_EF_SEARCH = (16, 64, 256, 1024)
_SHARES_PROBED = (1 / 16, 1 / 4, 1 / 2)
_ROWS_A_LIST = 39  # with fewer, FAISS warns that it can't place the lists
# About as many dimensions a column as short predicates need in floats. Bits need four times that.
_USUAL = {"random": 64, "orthogonal": 16}


@dataclass(frozen=True)
class Setup:
    storage: Storage
    dim: int
    index: IndexKind = "flat"
    effort: int = 0  # HNSW's efSearch, or the lists that IVF probes
    n_lists: int = 0

    @property
    def form(self) -> str:
        return f"{self.dim:,} bits" if self.storage == "bit" else f"{self.storage}, d = {self.dim}"

    @property
    def search(self) -> str:
        return {
            "flat": "flat scan",
            "HNSW": f"HNSW at efSearch {self.effort}",
            "IVF": f"IVF with {self.effort} of {self.n_lists} lists",
            "bits first": "scan of bits, then floats",
        }[self.index]

    @property
    def label(self) -> str:
        return f"{self.form}: {self.search}"

    @property
    def is_approximate(self) -> bool:
        return self.index != "flat"

    @property
    def bytes_a_row(self) -> int:
        """With what the index adds: neighbours' numbers, the row's own, or its bits."""
        added = {"HNSW": 8 * N_NEIGHBOURS, "IVF": 8, "bits first": bytes_a_row(self.dim, "bit")}
        return bytes_a_row(self.dim, self.storage) + added.get(self.index, 0)

    @property
    def factory(self) -> str:
        """For `faiss.index_factory`, unless the index holds bits.

        An IVF of one list is a flat scan, and for the small forms ten times as fast as FAISS's own.
        """
        if self.index == "HNSW":
            return f"HNSW{N_NEIGHBOURS}"
        if self.index == "IVF":
            return f"IVF{self.n_lists},Flat"
        return {"float16": "IVF1,SQfp16", "int8": "IVF1,SQ8_direct_signed"}.get(
            self.storage, "Flat"
        )

    @property
    def parameters(self) -> str:
        """For `faiss.ParameterSpace`."""
        by_index = {"HNSW": f"efSearch={self.effort}", "IVF": f"nprobe={self.effort}"}
        return by_index.get(self.index, "")


def flat_setups(n_columns: int, roles: Roles) -> list[Setup]:
    """Each form at a few dimensions around the usual one, the smallest dimension first."""
    usual = min(2 ** ceil(log2(max(64, _USUAL[roles] * n_columns))), MAX_DIM)
    setups = []
    for storage in storages_for(roles):
        times = (1, 2, 4, 8) if storage == "bit" else (0.5, 1, 2)
        dims = {min(max(int(x * usual), min_dim(n_columns, roles)), MAX_DIM) for x in times}
        setups += [Setup(storage, dim) for dim in dims]
    return sorted(setups, key=lambda setup: (setup.dim, -setup.bytes_a_row))


def indexed_setups(floats: Setup, n_rows: int, roles: Roles) -> list[Setup]:
    """Quicker searches of these float32 vectors."""
    n_lists = max(1, min(isqrt(n_rows), n_rows // _ROWS_A_LIST))
    n_probed = sorted({ceil(share * n_lists) for share in _SHARES_PROBED})
    setups = [replace(floats, index="HNSW", effort=effort) for effort in _EF_SEARCH]
    setups += [replace(floats, index="IVF", effort=n, n_lists=n_lists) for n in n_probed]
    if "bit" in storages_for(roles):
        setups.append(replace(floats, index="bits first"))
    return setups

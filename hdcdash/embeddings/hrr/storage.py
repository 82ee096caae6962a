"""Smaller forms of HRR's vectors, and where a threshold lies in each. It is all beyond the paper.

No form looks at the data, so rows stored apart equal rows stored together.

- float16 rounds too finely for any threshold to notice.
- int8 has the fixed scale 127√d/5, which clips a component at five deviations.
- bit keeps each component's sign. That turns a cosine ρ into (2/π)·asin ρ = 1 − 2·Hamming/d, and
  leaves the noise at about 1/√d.
"""

from math import asin, ceil, floor, pi, sqrt
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from hdcdash import theory
from hdcdash.embeddings.hrr.scoring import hrr_lines
from hdcdash.theory import Roles
from hdcdash.thresholds.threshold import Rule
from hdcdash.vectors import Vectors

Storage = Literal["float32", "float16", "int8", "bit"]
Stored = NDArray[Any]

NO_BITS = (
    "Orthogonal roles can't be stored as bits: their threshold rests on exact scores, which signs "
    "don't keep. Store them as int8, or use random roles."
)


def storages_for(roles: Roles) -> list[Storage]:
    return [storage for storage in get_args(Storage) if storage != "bit" or roles == "random"]


def check_storage(storage: str, roles: Roles) -> None:
    if storage not in get_args(Storage):
        raise ValueError(f"storage must be 'float32', 'float16', 'int8' or 'bit', not {storage!r}.")
    if storage not in storages_for(roles):
        raise ValueError(NO_BITS)


def stored(vectors: Vectors, storage: Storage) -> Stored:
    """Unit vectors, along the last axis. Bits come eight to a byte, as `np.packbits` packs them."""
    if storage == "bit":
        return np.packbits(vectors > 0, axis=-1)
    if storage == "int8":
        scaled: Vectors = np.rint(vectors * _scale(vectors.shape[-1]))
        return scaled.clip(-127, 127).astype(np.int8)
    return vectors.astype(storage, copy=False)


def empty_rows(n_rows: int, dim: int, storage: Storage) -> Stored:
    [like] = stored(np.zeros((1, dim), np.float32), storage)
    return np.empty((n_rows, len(like)), like.dtype)


def bytes_a_row(dim: int, storage: Storage) -> int:
    return empty_rows(1, dim, storage).nbytes


def threshold(
    shape: tuple[int, int], m: int, dim: int, roles: Roles, rule: Rule, storage: Storage
) -> float:
    """In the store's own units, and corrected for what the form does to the scores."""
    lines = hrr_lines(shape, m, dim, roles, "bundle")
    tau = lines.threshold(rule)
    if storage == "int8" and roles == "orthogonal":
        # Rounding both vectors is all the noise that a match has: allow three deviations of it.
        tau -= 3 * sqrt(2 / 12) / _scale(dim)
    elif storage == "bit":
        match = _as_bits(lines.expected)
        tau = match - (lines.expected - lines.advised)
        if rule == "separating":
            near_miss = _as_bits(lines.expected - theory.near_miss_gap(*shape, m))
            tau = min(tau, theory.even_odds(match, near_miss, 1 / dim, shape[0]))
    return in_units(tau, dim, storage)


def in_units(similarity: float, dim: int, storage: Storage) -> float:
    """Whole for int8 and bits, rounded so that a strict comparison keeps the same rows."""
    if storage == "bit":
        return ceil(dim * (1 - similarity) / 2)
    if storage == "int8":
        return floor(similarity * _scale(dim) ** 2)
    return similarity


def cut_at(cosine: float, dim: int, storage: Storage) -> float:
    """The cut that rows pass whose `as_cosines` is above this one."""
    cosine = min(max(cosine, -2), 2)
    if storage == "bit" and abs(cosine) <= 1:
        return in_units(_as_bits(cosine), dim, storage)
    return in_units(cosine, dim, storage)


def as_cosines(raw: NDArray[Any], dim: int, storage: Storage) -> NDArray[np.float32]:
    """What a form's inner products, or Hamming distances, say of the floats' cosines."""
    floats: NDArray[np.float32] = raw.astype(np.float32, copy=False)
    if storage == "bit":
        floats = np.cos(floats * np.float32(pi / dim))
    return floats / np.float32(_scale(dim) ** 2) if storage == "int8" else floats


def shortlist_cut(tau: float, dim: int) -> float:
    """The Hamming distance under which lies nearly every row whose floats score above τ."""
    return in_units(_as_bits(tau) - 3 / sqrt(dim), dim, "bit")


def _scale(dim: int) -> float:
    return 127 * sqrt(dim) / 5


def _as_bits(cosine: float) -> float:
    return 2 / pi * asin(min(max(cosine, -1), 1))

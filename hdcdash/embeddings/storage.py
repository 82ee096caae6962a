"""Smaller forms of unit vectors, and where a cosine lies in each. It is all beyond the paper.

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

from hdcdash.vectors import Vectors

Storage = Literal["float32", "float16", "int8", "bit"]
Stored = NDArray[Any]


def check_form(storage: str) -> None:
    if storage not in get_args(Storage):
        raise ValueError(f"storage must be 'float32', 'float16', 'int8' or 'bit', not {storage!r}.")


def stored(vectors: Vectors, storage: Storage) -> Stored:
    """Unit vectors, which lie along the last axis, converted to a storage form.

    Bits come eight to a byte, as `np.packbits` packs them.
    """
    if storage == "bit":
        return np.packbits(vectors > 0, axis=-1)
    if storage == "int8":
        scaled: Vectors = np.rint(vectors * int8_scale(vectors.shape[-1]))
        return scaled.clip(-127, 127).astype(np.int8)
    return vectors.astype(storage, copy=False)


def empty_rows(n_rows: int, dim: int, storage: Storage) -> Stored:
    [like] = stored(np.zeros((1, dim), np.float32), storage)
    return np.empty((n_rows, len(like)), like.dtype)


def bytes_a_row(dim: int, storage: Storage) -> int:
    return empty_rows(1, dim, storage).nbytes


def in_units(similarity: float, dim: int, storage: Storage) -> float:
    """A similarity converted to a storage form's units: for bits, to a Hamming distance.

    For int8 and bits it is a whole number, rounded so that a strict comparison keeps the same rows.
    """
    if storage == "bit":
        return ceil(dim * (1 - similarity) / 2)
    if storage == "int8":
        return floor(similarity * int8_scale(dim) ** 2)
    return similarity


def cut_at(cosine: float, dim: int, storage: Storage) -> float:
    """The cut, in the storage form's units, for a threshold on cosines.

    A row passes it if the row's `as_cosines` is above `cosine`.
    """
    cosine = min(max(cosine, -2), 2)
    if storage == "bit" and abs(cosine) <= 1:
        return in_units(as_bits(cosine), dim, storage)
    return in_units(cosine, dim, storage)


def as_cosines(raw: NDArray[Any], dim: int, storage: Storage) -> NDArray[np.float32]:
    """The cosines that a storage form's inner products, or Hamming distances, stand for."""
    floats: NDArray[np.float32] = raw.astype(np.float32, copy=False)
    if storage == "bit":
        floats = np.cos(floats * np.float32(pi / dim))
    return floats / np.float32(int8_scale(dim) ** 2) if storage == "int8" else floats


def shortlist_cut(tau: float, dim: int) -> float:
    """The Hamming distance under which lies nearly every row whose floats score above τ."""
    return in_units(as_bits(tau) - 3 / sqrt(dim), dim, "bit")


def int8_scale(dim: int) -> float:
    """The factor by which int8 multiplies each component of a unit vector."""
    return 127 * sqrt(dim) / 5


def as_bits(cosine: float) -> float:
    """The similarity, 1 − 2·Hamming/d, that the signs of two vectors with this cosine have."""
    return 2 / pi * asin(min(max(cosine, -1), 1))

"""Atoms: random unit vectors that are a pure function of (seed, namespace, text, dim).

So a value that is absent from the table has one, row order changes nothing, and chunks encoded
apart equal the whole. A hash of the key seeds SplitMix64, whose output picks normal quantiles.
NumPy's own Generator doesn't promise the same stream in every version, and stored vectors depend
on every step here.
"""

from collections.abc import Sequence
from hashlib import sha256
from math import ceil
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from hdcdash.vectors import Vectors, normalize

# Convolution commutes, so a column and a value with the same text must never share an atom.
Namespace = Literal["column", "value"]

_NORMAL_QUANTILES = ndtri((np.arange(2**16) + 0.5) / 2**16).astype(np.float32)


def atoms(texts: Sequence[str], namespace: Namespace, *, dim: int, seed: int) -> Vectors:
    """An atom for each text, of shape (len(texts), dim). Atoms are uniform on the unit sphere."""
    prefix = f"{seed}\0{namespace}\0{dim}\0"
    keys = ((prefix + text).encode("utf-8", "surrogatepass") for text in texts)
    states = np.frombuffer(b"".join([sha256(key).digest()[:8] for key in keys]), "<u8")
    indices = splitmix64(states, ceil(dim / 4)).astype("<u8", copy=False).view("<u2")[:, :dim]
    # No 16-bit index is out of range: "wrap" only skips the check.
    normals = _NORMAL_QUANTILES.take(indices, mode="wrap")
    return normalize(normals, out=normals)


def splitmix64(states: NDArray[np.uint64], n_words: int) -> NDArray[np.uint64]:
    """The first `n_words` outputs of Steele, Lea and Flood's generator, for every state at once.

    A hash's own stream would do as well, but hashlib holds the GIL, and so keeps a fit to one core.
    """
    words = np.add.outer(states, np.arange(1, n_words + 1, dtype=np.uint64) * 0x9E3779B97F4A7C15)
    words ^= words >> 30
    words *= 0xBF58476D1CE4E5B9
    words ^= words >> 27
    words *= 0x94D049BB133111EB
    words ^= words >> 31
    return words

"""Atoms: random unit vectors that are a pure function of (seed, namespace, text, dim).

So a value that is absent from the table has one, row order changes nothing, and chunks encoded
apart equal the whole. They come from a hash because NumPy doesn't promise that a Generator's
stream stays the same across versions. Stored vectors depend on every step here.
"""

from collections.abc import Sequence
from hashlib import shake_128
from typing import Literal

import numpy as np
from scipy.special import ndtri

from hdcdash.embeddings.algebra import Vectors, normalize

# Convolution commutes, so a column and a value with the same text must never share an atom.
Namespace = Literal["column", "value"]

_NORMAL_QUANTILES = ndtri((np.arange(2**16) + 0.5) / 2**16).astype(np.float32)


def atoms(texts: Sequence[str], namespace: Namespace, *, dim: int, seed: int) -> Vectors:
    """(len(texts), dim), uniform on the sphere."""
    prefix = f"{seed}\0{namespace}\0{dim}\0"
    keys = ((prefix + text).encode("utf-8", "surrogatepass") for text in texts)
    stream = b"".join([shake_128(key).digest(2 * dim) for key in keys])
    # No 16-bit index is out of range: "wrap" only skips the check.
    normals = _NORMAL_QUANTILES.take(np.frombuffer(stream, "<u2"), mode="wrap").reshape(-1, dim)
    return normalize(normals, out=normals)

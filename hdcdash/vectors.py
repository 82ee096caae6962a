"""Arrays of float32 vectors, along the last axis."""

import numpy as np
from numpy.typing import NDArray

Vectors = NDArray[np.float32]


def lengths(a: Vectors) -> Vectors:
    """Euclidean lengths, with the last axis kept."""
    result: Vectors = np.sqrt(np.einsum("...i,...i->...", a, a))[..., np.newaxis]
    return result


def normalize(a: Vectors, out: Vectors | None = None) -> Vectors:
    """The vectors scaled to unit length: a / ‖a‖."""
    result: Vectors = np.multiply(a, 1 / lengths(a), out=out)
    return result


def within_cosines(scores: Vectors) -> Vectors:
    """The scores, changed in place so that any that rounding has pushed above 1 are 1."""
    result: Vectors = np.minimum(scores, np.float32(1), out=scores)
    return result

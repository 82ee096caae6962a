"""Whether numbers are likelier to be embeddings than ordinary data.

An embedding's numbers are many, small, fractional and of both signs. Coordinates, ids, prices and
a survey's answers each lack some of that. These are judgements, and each errs towards text.
"""

import re

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.floating]

FEW = 8  # a list of fewer numbers is as likely to be a point, a box or a colour
_VECTOR_NAME = re.compile(r"(?i)embed|vector|(?<![a-z])(embs?|vecs?)(?![a-z])")
_PRINTABLE = re.compile(rb"[\t\n\r -~]*")


def names_vectors(name: str) -> bool:
    return bool(_VECTOR_NAME.search(name))


def is_fractional(numbers: Numbers) -> bool:
    """Do at least half of the finite numbers other than 0 have a fraction?"""
    filled = _filled(numbers)
    return len(filled) > 0 and bool(np.mean(filled % 1 != 0) >= 0.5)


def is_signed(numbers: Numbers) -> bool:
    """Are positive and negative numbers both common among these?"""
    filled = _filled(numbers)
    return len(filled) > 0 and bool(0.15 <= np.mean(filled < 0) <= 0.85)


def typical_size(numbers: Numbers) -> float:
    """The median magnitude of the finite numbers other than 0, or 0 if there are none."""
    filled = _filled(numbers)
    return float(np.median(abs(filled))) if len(filled) else 0


def look_like_vectors(rows: Numbers) -> bool:
    """Do these rows, of shape (n, d), look like vectors by their numbers alone?"""
    dim, largest = rows.shape[1], abs(_filled(rows)).max(initial=0)
    if not is_fractional(rows):  # quantised, as to int8 or uint8
        return bool(0 < largest <= 255) and dim >= (2 * FEW if is_signed(rows) else 4 * FEW)
    if dim >= FEW:
        return dim >= 4 * FEW or typical_size(rows) < 10
    return is_signed(rows) and bool(largest <= (1 if dim == 2 else 5))


def look_like_float32(raw: bytes) -> bool:
    """Do these bytes look like a vector of little-endian float32?

    Read as float32, a hash, a token or numbers of another type spread over many powers of ten.
    """
    if len(raw) < 16 or _PRINTABLE.fullmatch(raw):
        return False
    numbers = np.frombuffer(raw, "<f4", len(raw) // 4)
    if not np.isfinite(numbers).all():
        return False
    sizes = abs(numbers[numbers != 0])
    largest = sizes.max(initial=0)
    return bool(len(sizes) > 3 and 1e-4 < largest < 1e4 and np.mean(sizes > largest / 1e4) > 0.85)


def _filled(numbers: Numbers) -> Numbers:
    filled: Numbers = numbers[np.isfinite(numbers) & (numbers != 0)]
    return filled

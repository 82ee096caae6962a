"""The vectors in typed cells: lists, tuples, arrays, tensors and raw float32."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

from hdcdash.table.likeness import Numbers, is_fractional, look_like_float32, look_like_vectors

_BYTES = bytes | bytearray | memoryview
_CELLS_AT_ONCE = 2048


def holds_number_lists(kind: pa.DataType) -> bool:
    if not _is_list(kind):
        return False
    return bool(pa.types.is_floating(kind.value_type) or pa.types.is_integer(kind.value_type))


def holds_matrices(kind: pa.DataType) -> bool:
    """Is this Arrow type one of tensors with several rows, such as images?

    Arrow flattens the cells of such a type.
    """
    return isinstance(kind, pa.FixedShapeTensorType) and any(n != 1 for n in kind.shape[:-1])


def may_hold_vectors(kind: pa.DataType) -> bool:
    """Is this Arrow type one of bytes, of one-row tensors, or of lists of numbers or decimals?

    The lists may be nested one level deep.
    """
    if isinstance(kind, pa.FixedShapeTensorType):
        return not holds_matrices(kind)
    if _is_list(kind):
        inner = kind.value_type.value_type if _is_list(kind.value_type) else kind.value_type
        is_number = pa.types.is_floating(inner) or pa.types.is_integer(inner)
        return bool(is_number or pa.types.is_decimal(inner))
    tests = (pa.types.is_binary, pa.types.is_large_binary, pa.types.is_fixed_size_binary)
    return any(test(kind) for test in (*tests, pa.types.is_binary_view))


def are_vectors(sample: Sequence[object]) -> bool:
    """Are most of these filled cells vectors of one length, and not pairs, ids or hashes?"""
    if 2 * sum(isinstance(cell, _BYTES) for cell in sample) > len(sample):
        sound = [cell for cell in sample if isinstance(cell, _BYTES)]
        return 2 * sum(look_like_float32(bytes(cell)) for cell in sound) >= len(sample)
    found = [numbers for numbers in map(_numbers, sample) if numbers is not None]
    [(dim, n)] = Counter(map(len, found)).most_common(1) or [(0, 0)]
    if dim < 2 or 2 * n < len(sample):
        return False
    rows = np.stack([numbers for numbers in found if len(numbers) == dim])
    if any(isinstance(cell, tuple) for cell in sample):
        return look_like_vectors(rows)
    if any(isinstance(cell, list) for cell in sample):
        return look_like_vectors(rows) or (dim > 2 and is_fractional(rows))
    return True  # arrays and tensors


def as_lists(cells: Iterable[object]) -> pa.ChunkedArray:
    """The cells as lists of float32, with a null for each that holds no list of numbers."""
    chunks, batch = [], []
    for cell in cells:
        batch.append(_numbers(cell))
        if len(batch) == _CELLS_AT_ONCE:
            chunks.append(pa.array(batch, pa.list_(pa.float32())))
            batch.clear()
    return pa.chunked_array([*chunks, pa.array(batch, pa.list_(pa.float32()))])


def _is_list(kind: pa.DataType) -> bool:
    is_list = pa.types.is_list(kind) or pa.types.is_large_list(kind)
    return bool(is_list or pa.types.is_fixed_size_list(kind))


def _is_one_row(shape: Sequence[int]) -> bool:
    return len(shape) > 0 and all(n == 1 for n in shape[:-1])


def _numbers(cell: Any) -> Numbers | None:
    """The cell's numbers as a vector, or None.

    The cell must have the shape (d,) or (1, d), or be the bytes of a whole number of float32s.
    """
    if isinstance(cell, _BYTES):
        raw = bytes(cell)
        return None if len(raw) % 4 else np.frombuffer(raw, "<f4")
    if not (
        isinstance(cell, list | tuple) or hasattr(cell, "__array__") or hasattr(cell, "tolist")
    ):
        return None
    with suppress(TypeError, ValueError, RuntimeError, OverflowError), np.errstate(over="ignore"):
        array = _as_array(cell)
        if array.dtype.kind == "O" and array.shape == (1,) and isinstance(array[0], np.ndarray):
            array = array[0]  # as pandas reads a list in a list from Parquet
        is_numeric = array.dtype.kind in "fiu" or (
            array.dtype.kind == "O"
            and all(isinstance(x, Decimal | float | int | None) for x in array.flat)
        )
        if is_numeric and _is_one_row(array.shape):
            return array.astype(np.float32, copy=False).reshape(-1)
    return None


def _as_array(cell: Any) -> np.typing.NDArray[Any]:
    try:
        return np.asarray(cell)
    except (TypeError, RuntimeError):  # PyTorch's errors for a tensor on a GPU or with a gradient
        if not hasattr(cell, "tolist"):
            raise
        return np.asarray(cell.tolist())

"""A matrix that NumPy saved, as one column of vectors. Nothing in the file is ever unpickled."""

import io
from math import prod
from typing import Any

import numpy as np
from numpy.lib import format as npy_format

from hdcdash.reading import limits
from hdcdash.reading.kinds import damaged
from hdcdash.table import ListColumn, Table, TableError
from hdcdash.text import shortened

COLUMN = "vector"


def read_npy(data: bytes) -> Table:
    file = io.BytesIO(data)
    with damaged(".npy file"):
        is_first_version = npy_format.read_magic(file) == (1, 0)
        shape, is_fortran, dtype = (
            npy_format.read_array_header_1_0(file)
            if is_first_version
            else npy_format.read_array_header_2_0(file)
        )
    _check_header(shape, dtype, len(data) - file.tell())
    numbers = np.frombuffer(data, dtype, prod(shape), file.tell())
    matrix = numbers.reshape((shape[0], shape[-1]), order="F" if is_fortran else "C")
    native = dtype.newbyteorder("=")
    if dtype.kind == "f":
        native = np.dtype(np.float32 if dtype.itemsize <= 4 else np.float64)
    with np.errstate(over="ignore"):
        column = ListColumn.from_matrix(np.require(matrix, native, ["C", "ALIGNED"]))
    return Table.from_columns([COLUMN], [column])


def _check_header(shape: tuple[int, ...], dtype: np.dtype[Any], n_held: int) -> None:
    if dtype.hasobject:
        raise TableError(
            "This .npy file holds pickled Python objects, which we never load, since a pickle can "
            "run code. Save a matrix of numbers: np.save(file, np.stack(vectors))."
        )
    if dtype.kind not in "fiu":
        raise TableError(
            f"This .npy file holds values of the type {shortened(str(dtype))}. Save vectors as "
            "floats or integers, or a table as CSV."
        )
    is_matrix = len(shape) == 2 or (len(shape) == 3 and shape[1] == 1)
    if not is_matrix or shape[0] < 1 or shape[-1] < 2:
        raise TableError(
            f"This .npy file holds an array of the shape {shape}. Save one of the shape (n, d), "
            "with a row for each vector, and at least two numbers in a row."
        )
    n_claimed = prod(shape) * dtype.itemsize
    if n_claimed > n_held:
        raise TableError(
            f"This .npy file is damaged or cut short: its header claims the shape {shape}, which "
            f"takes {n_claimed:,} bytes, but it holds {n_held:,}. Save or copy it again."
        )
    if n_claimed < n_held:
        raise TableError(
            f"This .npy file has {n_held - n_claimed:,} more bytes after its array of the shape "
            f"{shape}. If several arrays were saved to it, join them and save them as one."
        )
    limits.check_shape(shape[0], 1)

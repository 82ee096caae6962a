import gzip
import io
import json
import pickle

import numpy as np
import pytest

from hdcdash import TableError, read_table
from tests.reading.test_kinds import zipped

ROWS = np.arange(12).reshape(3, 4)


def npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        *(npy(ROWS.astype(kind)) for kind in ("f2", "f4", ">f8", "g", "i1", ">i4", "u8")),
        npy(np.asfortranarray(ROWS)),
        npy(ROWS[:, None]),
        npy(np.asfortranarray(ROWS[:, None])),
        gzip.compress(npy(ROWS)),
        zipped("arr_0.npy", npy(ROWS)),
    ],
    ids=lambda _: "",
)
def test_a_matrix_is_a_column_of_vectors(data):
    assert [*map(json.loads, read_table(data).to_frame()["vector"])] == ROWS.tolist()


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (npy(np.array([{}, {}])), "pickled Python objects"),
        (pickle.dumps(ROWS), "a Python pickle"),
        (npy(ROWS.astype(complex)), "the type complex128"),
        (npy(ROWS.ravel()), r"the shape \(12,\)"),
        (npy(ROWS.reshape(3, 2, 2)), r"the shape \(3, 2, 2\)"),
        (npy(ROWS[:0]), r"the shape \(0, 4\)"),
        (npy(ROWS).replace(b"(3, 4), }" + b" " * 9, b"(3000000000, 4), }"), "header claims"),
        (npy(ROWS)[:-1], "takes 96 bytes, but it holds 95"),
        (npy(ROWS) * 2, "several arrays"),
        (npy(ROWS)[:20], "damaged or cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_arrays_are_refused(data, says):
    with pytest.raises(TableError, match=says):
        read_table(data)

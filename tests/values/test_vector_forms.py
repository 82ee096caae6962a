"""The many ways of saving a vector, and the ordinary data that resembles them."""

import base64
import hashlib
import io
import json
import uuid
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pytest import approx

from hdcdash import TableError, read_table
from hdcdash.values.vectors import fill_unit_rows, parse_vector, vector_columns
from tests.support import table_of, workbook

ROWS = np.random.default_rng(0).standard_normal((6, 24)).astype(np.float32)
UNIT = ROWS / np.linalg.norm(ROWS, axis=1, keepdims=True)


def spelt(x, between=", "):
    return between.join(map(str, x))


def decimals(x):
    return [Decimal(f"{number:.8f}") for number in x]


def in_base64(x):
    return base64.b64encode(x.tobytes()).decode()


def unit_rows(table):
    [(name, dim)] = vector_columns(table).items()
    fill_unit_rows(rows := np.empty((table.n_rows, dim), np.float32), table, name)
    return rows


def from_parquet(column):
    pq.write_table(pa.table({"v": column}), buffer := io.BytesIO())
    return read_table(buffer.getvalue())


def tensors(rows, shape):
    storage = pa.FixedSizeListArray.from_arrays(pa.array(rows.ravel()), rows.shape[1])
    return pa.ExtensionArray.from_storage(pa.fixed_shape_tensor(pa.float32(), shape), storage)


class Tensor:
    def __init__(self, numbers):
        self.numbers = numbers

    def __array__(self, dtype=None, copy=None):
        return self.numbers


class TensorWithGradient(Tensor):
    def __array__(self, dtype=None, copy=None):
        raise RuntimeError("Can't call numpy() on Tensor that requires grad.")

    def tolist(self):
        return self.numbers.tolist()


TEXTS = {
    "tuple": lambda x: str(tuple(x.tolist())),
    "tuple of scalars": lambda x: str(tuple(x)),
    "commas": lambda x: spelt(x, ","),
    "spaces": lambda x: spelt(x, " "),
    "semicolons": lambda x: spelt(x, "; "),
    "decimal commas": lambda x: spelt(x, ";").replace(".", ","),
    "torch": lambda x: f"tensor([{spelt(x)}], device='cuda:0', grad_fn=<DivBackward0>)",
    "torch batch": lambda x: f"tensor([[{spelt(x)}]],\n       dtype=torch.float16)",
    "torch scalars": lambda x: str([f"tensor({n})" for n in x]).replace("'", ""),
    "parameter": lambda x: f"Parameter containing:\ntensor([{spelt(x)}], requires_grad=True)",
    "tf": lambda x: f"tf.Tensor(\n{x}, shape=(24,), dtype=float32)",
    "tf repr": lambda x: f"<tf.Tensor: shape=(1, 24), dtype=float32, numpy=\n{x[None]!r}>",
    "jax": lambda x: f"Array([{spelt(x)}],      dtype=float32, weak_type=True)",
    "batch repr": lambda x: repr(x[None]),
    "batch print": lambda x: str(x[None]),
    "batch json": lambda x: json.dumps([x.tolist()]),
    "list of an array": lambda x: str([x]),
    "decimals": lambda x: str(decimals(x)),
    "quoted": lambda x: json.dumps([*map(str, x)]),
    "R": lambda x: f"c({spelt(x)})",
    "base64": in_base64,
    "base64 for a URL": lambda x: base64.urlsafe_b64encode(x.tobytes()).decode().rstrip("="),
    "base64 in lines": lambda x: base64.encodebytes(x.tobytes()).decode(),
    "printed base64": lambda x: str(base64.b64encode(x.tobytes())),
    "printed bytes": lambda x: str(x.tobytes()),
    "bytea": lambda x: "\\x" + x.tobytes().hex(),
    "hexadecimal": lambda x: "0x" + x.tobytes().hex().upper(),
}


@pytest.mark.parametrize("spell", TEXTS.values(), ids=TEXTS)
def test_a_text_gives_its_numbers_in_a_column_and_as_a_query(spell):
    csv = pd.DataFrame({"id": range(6), "v": [*map(spell, ROWS)]}).to_csv(index=False)
    assert unit_rows(read_table(csv.encode())) == approx(UNIT, abs=1e-6)
    assert parse_vector(spell(ROWS[0])) == approx(ROWS[0], abs=1e-6)


CELLS = {
    "tuple": lambda x: tuple(x.tolist()),
    "batch": lambda x: x[None],
    "nested": lambda x: [x.tolist()],
    "big-endian": lambda x: x.astype(">f8"),
    "decimals": decimals,
    "tensor": Tensor,
    "tensor with a gradient": lambda x: TensorWithGradient(x[None]),
    "bytes": np.ndarray.tobytes,
    "memoryview": lambda x: memoryview(x.tobytes()),
    "base64 as bytes": lambda x: base64.b64encode(x.tobytes()),
}


@pytest.mark.parametrize("make", CELLS.values(), ids=CELLS)
def test_a_frames_cells_give_their_numbers(make):
    cells = np.fromiter(map(make, ROWS), object)
    assert unit_rows(table_of(v=cells)) == approx(UNIT, abs=1e-6)
    assert unit_rows(table_of(v=cells[:1])) == approx(UNIT[:1], abs=1e-6)


ARROW = {
    "lists": pa.array(ROWS.tolist()),
    "nested": pa.array(ROWS[:, None].tolist()),
    "decimals": pa.array([*map(decimals, ROWS)]),
    "binary": pa.array([x.tobytes() for x in ROWS]),
    "fixed binary": pa.array([x.tobytes() for x in ROWS], pa.binary(96)),
    "tensors": tensors(ROWS, [24]),
    "batch tensors": tensors(ROWS, [1, 24]),
}


@pytest.mark.parametrize("column", ARROW.values(), ids=ARROW)
def test_arrows_types_give_their_numbers_from_parquet_and_from_a_frame(column):
    from_frame = table_of(v=pd.arrays.ArrowExtensionArray(column))
    for table in (from_parquet(column), from_frame):
        assert unit_rows(table) == approx(UNIT, abs=1e-6)


def test_a_list_in_a_list_is_read_as_pandas_gives_it():
    assert unit_rows(table_of(v=ARROW["nested"].to_pandas())) == approx(UNIT, abs=1e-6)


def test_typed_vectors_keep_their_text():
    nested = from_parquet([[[0.5, 1.5, -2.5]]])
    assert (vector_columns(nested), nested.row(0)) == ({"v": 3}, ["[[0.5, 1.5, -2.5]]"])
    exact = from_parquet([[Decimal("0.50"), Decimal("1.5"), Decimal("-2.5")]])
    assert (vector_columns(exact), exact.row(0)) == ({"v": 3}, ['["0.5", "1.5", "-2.5"]'])


@pytest.mark.parametrize(
    ("cell", "says"),
    [
        (None, "is empty"),
        (ROWS[0, :9].tobytes(), "has 9 numbers"),
        (bytes(96), "is all zeros"),
        (ROWS[0].tobytes() + b"x", "is no list of numbers"),
    ],
)
def test_bad_bytes_are_named_by_their_row(cell, says):
    cells = [ROWS[0].tobytes(), cell, ROWS[1].tobytes()]
    for table in (table_of(v=cells), from_parquet(cells)):
        with pytest.raises(TableError, match=f"row 2 of “v” {says}"):
            unit_rows(table)


def digest(i, kind="sha256"):
    return hashlib.new(kind, str(i).encode()).digest()


ORDINARY = {
    "hash": lambda i: digest(i).hex(),
    "hash as bytea": lambda i: "\\x" + digest(i, "md5").hex(),
    "hash as bytes": digest,
    "digits as bytes": lambda i: f"{7**40 + i}"[-32:].encode(),
    "token": lambda i: base64.b64encode(digest(i, "sha512")).decode(),
    "uuid": lambda i: str(uuid.UUID(bytes=digest(i, "md5"))),
    "float64": lambda i: in_base64(ROWS[i % 6].astype("f8")),
    "float16": lambda i: in_base64(np.tile(ROWS[i % 6], 2).astype("f2")),
    "phone": lambda i: f"+33 1 23 45 67 {i + 10}",
    "phone in brackets": lambda i: f"(212) 555 {1000 + i}",
    "amount": lambda i: f"{i + 1},250,000",
    "address": lambda i: f"10.0.0.{i}",
    "date": lambda i: f"2024 03 {i + 1}",
    "ids": lambda i: f"{i}, 17, 204, 9",
    "ids in a list": lambda i: f"[{i}, 17, 204]",
    "token ids": lambda i: spelt(range(1000 + i, 1064 + i), " "),
    "place": lambda i: f"40.{i}1, -74.{i}2",
    "place in brackets": lambda i: f"[40.{i}1, -74.{i}2]",
    "place as a tuple": lambda i: (40.1 + i, -74.2),
    "box": lambda i: f"({i}.5, 30.1, 100.2, 50.7)",
    "matrix": lambda i: f"[[0.{i}, 0.2, 0.4], [0.3, 0.4, 0.1]]",
    "sentence": lambda i: f"{i} 1/2 cups of flour... sifted",
}


@pytest.mark.parametrize("make", ORDINARY.values(), ids=ORDINARY)
def test_ordinary_data_beside_prose_is_no_vector(make):
    table = table_of(x=[*map(make, range(20))], about=[f"a note on item {i}" for i in range(20)])
    assert vector_columns(table) == {}


def test_images_are_no_vectors():
    images = tensors(ROWS, [4, 6])
    assert from_parquet(images).without_lists.n_columns == 1
    assert table_of(v=pd.arrays.ArrowExtensionArray(images)).without_lists.n_columns == 1


LONG = np.random.default_rng(1).standard_normal((4, 7000)).astype(np.float32)


@pytest.mark.parametrize("n_cut", [1, 3, 4])
@pytest.mark.parametrize(
    "form", ["batch json", "tuple", "torch", "commas", "spaces", "base64", "bytea", "printed bytes"]
)
def test_vectors_that_excel_cut_off_are_refused(form, n_cut):
    texts = [*map(TEXTS[form], LONG)]
    texts[-n_cut:] = [text[:32_767] for text in texts[-n_cut:]]
    with pytest.raises(TableError, match=f"row {5 - n_cut} of “v” is cut off at 32,767"):
        unit_rows(table_of(v=texts))


def test_a_workbook_whose_every_vector_is_cut_off_is_refused():
    rows = [[i, json.dumps(x.tolist())[:32_767]] for i, x in enumerate(LONG)]
    with pytest.raises(TableError, match=r"row 1 of “v” is cut off.*without Excel"):
        unit_rows(read_table(workbook(a=[["id", "v"], *rows])))


def test_a_whole_vector_as_long_as_excels_limit_is_read_beside_longer_ones():
    numbers = "0.5 " * 8191
    table = table_of(v=[numbers + "0.5", numbers + "0.5625"])
    assert len(table.row(0)[0]) == 32_767
    assert unit_rows(table).shape == (2, 8192)

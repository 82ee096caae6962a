import io
import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hdcdash import Hybrid, Table, TableError, read_table
from hdcdash.values.vectors import vector_columns

ROWS = np.random.default_rng(0).standard_normal((6, 40)).astype(np.float32)


def as_file(cells, kind):
    frame = pd.DataFrame({"id": range(len(cells)), "v": cells})
    if kind == "frame":
        return Table.from_frame(frame)
    getattr(frame, f"to_{kind}")(buffer := io.BytesIO(), index=False)
    return read_table(buffer.getvalue())


@pytest.mark.parametrize(
    ("spell", "kind"),
    [
        (np.array, "frame"),
        (np.ndarray.tolist, "frame"),
        (np.array, "parquet"),
        (lambda x: json.dumps(x.tolist()), "csv"),
        (lambda x: "[" + ",".join(map(str, x)) + "]", "csv"),
        (lambda x: "{" + ",".join(map(str, x)) + "}", "csv"),
        (str, "csv"),
        (repr, "csv"),
        (lambda x: str(list(x)), "csv"),
    ],
)
def test_vectors_are_noticed_however_they_were_saved(spell, kind):
    table = as_file([*map(spell, ROWS)], kind)
    assert vector_columns(table) == {"v": 40}
    unit = ROWS / np.linalg.norm(ROWS, axis=1, keepdims=True)
    assert Hybrid.fit(table, filters=[]).vectors == approx(unit, abs=1e-6)


@pytest.mark.parametrize("kind", ["frame", "parquet", "csv"])
@pytest.mark.parametrize(
    ("cell", "says"),
    [
        ([1.0, 2.0], "has 2 numbers, where the others have 40"),
        ([], "is empty"),
        (None, "is empty"),
        ([0.0] * 40, "is all zeros"),
        ([float("nan")] + [1.0] * 39, "holds a number that is missing or not finite"),
        ([1e300] * 40, "holds a number that is missing or not finite"),
    ],
)
def test_a_bad_vector_is_named_by_its_row(cell, says, kind):
    with pytest.raises(TableError, match=f"row 3 of “v” {says}"):
        Hybrid.fit(as_file([*ROWS[:2].tolist(), cell, *ROWS[2:].tolist()], kind), "v")


@pytest.mark.parametrize(
    ("cells", "says"),
    [
        ([str(np.arange(1536.0) + i) for i in range(3)], "row 1 of “v” was cut short by “...”"),
        (["[1, 2, 3]", "[3, 2, 1]", "[1, 2"], "row 3 of “v” is cut off"),
        (["[1, 2, 3]", "[3, 2, 1]", "[1, x, 2]"], "row 3 of “v” holds something that is no number"),
    ],
)
def test_a_text_that_was_cut_off_is_named(cells, says):
    with pytest.raises(TableError, match=says):
        Hybrid.fit(as_file(cells, "csv"), "v")


def test_other_brackets_are_text():
    cells = {
        "cited": ["[1] Smith, 2020", "[2] Jones, 2021", "[3] Brown, 2022"],
        "ids": ["[1]", "[2, 3]", "[4, 5, 6]"],
        "json": ['{"a": 1}'] * 3,
    }
    assert vector_columns(Table.from_frame(pd.DataFrame(cells))) == {}


def test_lists_are_still_text_to_whoever_asks_for_text():
    table = as_file([[0.5, 1.0], [2.0, 3.0], [0.5, 1.0]], "parquet")
    assert table.to_frame().v.tolist() == ["[0.5, 1.0]", "[2.0, 3.0]", "[0.5, 1.0]"]
    assert table.fingerprint == Table.from_frame(table.to_frame()).fingerprint
    assert table.take(np.array([2, 1])).row(1) == ["1", "[2.0, 3.0]"]
    assert table.key != as_file([[0.5, 1.0], [2.0, 3.0], [0.5, 2.0]], "parquet").key

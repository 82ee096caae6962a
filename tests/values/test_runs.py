import io
import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hdcdash import Table, TableError, read_table
from hdcdash.values.runs import joined, with_joined_vectors
from hdcdash.values.vectors import fill_unit_rows, parse_vector
from tests.support import workbook

RNG = np.random.default_rng(0)
ROWS = RNG.standard_normal((5, 12)).round(4)
WIDE = RNG.standard_normal((70, 1536)).round(4)


def frame_of(rows, name="dim_{}", first=0):
    frame = pd.DataFrame(rows, columns=[name.format(first + j) for j in range(rows.shape[1])])
    frame.insert(0, "id", [f"doc{i}" for i in range(len(rows))])
    return frame


def from_csv(frame, **options):
    return read_table(frame.to_csv(index=False, **options).encode())


def numbers(table, name):
    return np.stack([*map(parse_vector, table.column(name).texts(slice(None)))])


@pytest.mark.parametrize(
    ("pattern", "first", "name"),
    [("{}", 0, "0..11"), ("V{}", 1, "V1..V12"), ("e[{:03}]", 0, "e[000]..e[011]")],
)
def test_a_run_becomes_one_column_on_request_only(pattern, first, name):
    frame = frame_of(ROWS, pattern, first)
    table = from_csv(frame)
    assert (table.columns, table.notes) == (tuple(frame.columns), ())
    assert with_joined_vectors(table).columns == ("id", name)
    assert numbers(with_joined_vectors(table), name) == approx(ROWS)


def test_columns_sorted_as_text_and_decimal_commas_give_the_same_vectors():
    table = from_csv(frame_of(ROWS).sort_index(axis=1), sep=";", decimal=",")
    assert numbers(with_joined_vectors(table), "dim_0..dim_11") == approx(ROWS)


@pytest.mark.parametrize("labels", [[*"abcde"], [7, 8, 9, 10, 11]])
def test_a_label_in_the_first_numbered_column_is_no_dimension(labels):
    table = from_csv(frame_of(ROWS, "V{}", 2).assign(V1=labels))
    assert with_joined_vectors(table).columns == ("id", "V2..V13", "V1")
    assert numbers(joined(table.take(np.array([3])), "V2..V13"), "V2..V13") == approx(ROWS[3:4])


@pytest.mark.parametrize(
    "frame",
    [
        frame_of(RNG.integers(1, 6, (40, 30)), "q{}", 1),
        frame_of(RNG.integers(-2, 3, (40, 30)), "V{}", 1),
        frame_of(RNG.standard_normal((40, 61)), "{}", 1960),
        frame_of(RNG.standard_normal((40, 52)), "week_{}", 1),
        frame_of(RNG.uniform(10, 900, (40, 12)), "m{}", 1),
        frame_of(ROWS[:, :3], "x{}", 1),
        frame_of(ROWS).drop(columns="dim_4"),
    ],
    ids=["survey", "scale", "years", "weeks", "sales", "point", "gap"],
)
def test_ordinary_numbered_columns_are_no_embedding(frame):
    table = from_csv(frame)
    assert with_joined_vectors(table) is table


def test_a_later_batch_is_joined_by_the_name_alone():
    batch = from_csv(frame_of(np.ones((1, 12), int)))
    assert with_joined_vectors(batch) is batch
    whole = joined(batch, "dim_0..dim_11")
    assert numbers(whole, "dim_0..dim_11").tolist() == [[1] * 12]
    assert joined(whole, "dim_0..dim_11") is whole
    longer = from_csv(frame_of(ROWS))
    assert joined(longer, "dim_0..dim_10") is longer


def test_a_missing_number_is_refused_by_its_row():
    frame = frame_of(ROWS)
    frame.loc[2, "dim_5"] = None
    table = with_joined_vectors(from_csv(frame))
    with pytest.raises(TableError, match=r"row 3 of “dim_0\.\.dim_11” holds a number that is miss"):
        fill_unit_rows(np.empty((5, 12), np.float32), table, "dim_0..dim_11")


READERS = {
    "csv": from_csv,
    "parquet": lambda frame: read_table(frame.to_parquet()),
    "workbook": lambda frame: read_table(workbook(a=[[*frame], *frame.to_numpy().tolist()])),
    "frame": Table.from_frame,
    "json lines": lambda frame: read_table(
        "\n".join(map(json.dumps, frame.to_dict("records"))).encode()
    ),
}


@pytest.mark.parametrize("kind", READERS)
def test_past_the_limit_a_run_is_folded_as_it_is_read(kind):
    rows = WIDE[:3] if kind == "workbook" else WIDE
    table = READERS[kind](frame_of(rows).copy().assign(label="x"))
    assert sorted(table.columns) == ["dim_0..dim_1535", "id", "label"]
    assert table.column("id").texts(slice(2)) == ["doc0", "doc1"]
    assert "Folded 1,536 numbered columns" in table.notes[0]
    assert numbers(table, "dim_0..dim_1535") == approx(rows)


def test_a_wide_matrix_with_no_header_is_read_once_that_is_said():
    np.savetxt(buffer := io.BytesIO(), WIDE[:4], delimiter=",")
    with pytest.raises(TableError, match=r"1,000 columns.*no header"):
        read_table(buffer.getvalue())
    table = read_table(buffer.getvalue(), header=None, drop_rows=[2])
    assert numbers(table, "column 1..column 1536") == approx(WIDE[[0, 2, 3]])


def test_a_wide_survey_is_not_folded():
    frame = frame_of(RNG.integers(1, 6, (5, 1200)), "V{}", 1)
    assert Table.from_frame(frame).n_columns == 1201
    for kind in ("csv", "parquet", "workbook", "json lines"):
        with pytest.raises(TableError, match="1,000 columns"):
            READERS[kind](frame)

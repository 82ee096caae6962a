import numpy as np
import pandas as pd
import pytest

from hdcdash import Table, TableError
from tests.support import cells, table_of


def test_cells_are_trimmed_normalised_text():
    table = table_of(a=[" 007 ", "NA", "e\u0301", "\u00e9", None, "x\r\ny"])
    assert table.to_frame()["a"].tolist() == ["007", "NA", "é", "é", "", "x\ny"]
    assert table.column("a").values[0] == "é"


def test_typed_columns_are_spelt_as_a_csv_would():
    table = table_of(
        n=[7, np.nan],
        f=np.array([0.1, 2.5], "f4"),
        big=pd.array([2**60 + 1, None], "Int64"),
        day=pd.to_datetime(["2020-01-02", None]),
    )
    assert cells(table)[1:] == [["7", "0.1", str(2**60 + 1), "2020-01-02"], ["", "2.5", "", ""]]


def test_blank_and_repeated_names_never_take_a_name_in_use():
    frame = pd.DataFrame([range(5)], columns=["a", "a", "a (2)", "", "column 4"])
    table = Table.from_frame(frame)
    assert table.columns == ("a", "a (3)", "a (2)", "column 4 (2)", "column 4")
    assert "“a (3)”" in table.notes[0]


@pytest.mark.parametrize("frame", [pd.DataFrame(), pd.DataFrame({"a": []})])
def test_an_empty_frame_is_refused(frame):
    with pytest.raises(TableError, match=r"no (columns|rows)"):
        Table.from_frame(frame)


def test_the_fingerprint_sees_any_one_cell(flights):
    frame = flights.to_frame()
    assert Table.from_frame(frame).fingerprint == flights.fingerprint
    frame.iloc[3777, 4] = frame.iloc[0, 4]
    assert Table.from_frame(frame).fingerprint != flights.fingerprint


def test_a_sample_is_seeded_and_keeps_its_row_numbers(flights):
    sample = flights.sample(100, seed=1)
    assert sample.fingerprint == flights.sample(100, seed=1).fingerprint
    assert sample.fingerprint != flights.sample(100, seed=2).fingerprint
    assert sample.row(42) == flights.row(sample.row_numbers[42] - 1)
    assert set(sample.values) == set(sample.to_frame().to_numpy().ravel())

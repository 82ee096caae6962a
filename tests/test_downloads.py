import pandas as pd

from hdcdash.downloads import csv_bytes, defused


def test_formulas_are_defused_and_numbers_are_not():
    texts = ["=1+1", "+A1", "-1+2", "@SUM(A1)", "-3", "-1.5e3", "+7", "-", "a=b"]
    frame = pd.DataFrame({"=h": texts, "n": -1})
    lines = csv_bytes(frame).decode("utf-8-sig").splitlines()
    assert lines[0] == "'=h,n"
    assert [line.removesuffix(",-1") for line in lines[1:]] == [
        *("'" + t for t in texts[:4]),
        *texts[4:],
    ]


def test_an_amount_with_thousands_stays_a_number():
    assert defused("-1,800.00") == "-1,800.00"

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


def test_an_amount_or_a_phone_number_stays_as_it_is():
    amounts = ["-1,800.00", "-7,36 €", "-€7.36", "-1 250,50 kr", "+12%", "-$5", "-45.-", "-5 EUR"]
    for text in (*amounts, "+32 470 12 34 56", "+1 (800) 555-0199", "+49 (0)30/123456"):
        assert defused(text) == text


def test_whatever_else_begins_like_a_formula_is_guarded():
    calls = ["-7,36 €+cmd|' /C calc'!A0", "+32 470 12 34 56&A1", "-SUM(1)", "-5\n=A1", "=5", "\t5"]
    for text in (*calls, "-A$1", "-USD5", "-inf", "+1+1", "-2*3", "@5 €"):
        assert defused(text) == "'" + text

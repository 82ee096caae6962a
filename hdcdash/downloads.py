"""CSV files that are safe to open in a spreadsheet."""

import re

import pandas as pd

from hdcdash.values.numbers import parse_number

_NUMBER = re.compile(r"[-+]?(\d[\d.,]*|\.\d+)([eE][-+]?\d+)?")
_PHONE = re.compile(r"\+ ?\(?(?:\d[-./() \u00a0]{0,3}){6,16}\d")
_REFERENCE = re.compile(r"[A-Za-z]\$?\d")  # -A$1 and -USD5 are amounts, but name cells too


def defused(text: str) -> str:
    """The text, with an apostrophe in front if a spreadsheet would run it as a formula.

    A number, an amount or a phone number can't call a function, and stays as it is.
    """
    if len(text) < 2 or text[0] not in "=+-@\t\r":
        return text
    if _NUMBER.fullmatch(text) or _PHONE.fullmatch(text) or _is_amount(text):
        return text
    return "'" + text


def _is_amount(text: str) -> bool:
    if text[0] not in "+-" or _REFERENCE.search(text) or not re.search(r"\d", text):
        return False
    return any(parse_number(text, decimal) is not None for decimal in ".,")


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """The frame as a CSV file, with its names and text cells `defused`.

    The file is UTF-8, with the byte-order mark that Excel needs in order to recognise that.
    """
    safe = frame.copy()
    for name in frame.columns:
        if pd.api.types.is_string_dtype(frame[name].dtype):
            safe[name] = frame[name].map(defused, na_action="ignore")
    header = [defused(name) for name in frame.columns]
    return safe.to_csv(index=False, header=header, lineterminator="\n").encode("utf-8-sig")

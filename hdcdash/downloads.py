"""CSV files that are safe to open in a spreadsheet."""

import re

import pandas as pd

_NUMBER = re.compile(r"[-+]?(\d[\d.,]*|\.\d+)([eE][-+]?\d+)?")


def defused(text: str) -> str:
    """An apostrophe before whatever a spreadsheet would run as a formula. Numbers stay numbers."""
    is_formula = len(text) > 1 and text[0] in "=+-@\t\r" and not _NUMBER.fullmatch(text)
    return "'" + text if is_formula else text


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """UTF-8, with the byte-order mark that Excel needs in order to know it."""
    safe = frame.copy()
    for name in frame.columns:
        if pd.api.types.is_string_dtype(frame[name].dtype):
            safe[name] = frame[name].map(defused, na_action="ignore")
    header = [defused(name) for name in frame.columns]
    return safe.to_csv(index=False, header=header, lineterminator="\n").encode("utf-8-sig")

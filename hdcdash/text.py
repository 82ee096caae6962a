"""What counts as a cell's text, and how cells and counts are written in sentences."""

import datetime as dt
import re
import unicodedata

import numpy as np
import pandas as pd

EMPTY = "(empty)"
_ACCENT = re.compile("[\u0300-\u036f\u064b-\u065f]")  # accents, and Arabic's optional vowels


def clean(text: str) -> str:
    """The standard spelling of a cell or name: trimmed, in NFC, with LF for a line break."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text).strip()


def folded(text: str) -> str:
    """The text without letter case or accents, for comparing loosely.

    Every script keeps its own letters.
    """
    if text.isascii():
        return text.lower()
    return unicodedata.normalize(
        "NFC", _ACCENT.sub("", unicodedata.normalize("NFKD", text.casefold()))
    )


def as_text(value: object) -> str:
    """A typed value as a CSV would spell it: missing is "", 7.0 is "7", midnight is a date."""
    if isinstance(value, str):
        return value
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else str(value).removesuffix(".0")
    if isinstance(value, dt.datetime):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, bytes):
        return value.decode("utf-8", "backslashreplace")
    return str(value)


def in_hours(span: dt.timedelta) -> str:
    """The duration as a spreadsheet shows it, such as 37:30:00."""
    hours, rest = divmod(abs(span), dt.timedelta(hours=1))
    sign = "-" if span < dt.timedelta() else ""
    return f"{sign}{hours}{str(rest)[1:]}"


def shown(value: str) -> str:
    """A value for display. The empty value reads (empty), so a real "(empty)" is put in quotes."""
    return f"“{value}”" if value == EMPTY else value or EMPTY


def shortened(text: str, width: int = 60) -> str:
    line = " ".join(text[: 4 * width].split())
    return line if len(line) <= width else line[: width - 1] + "…"


def quoted(text: str) -> str:
    return f"“{shortened(text)}”" if text else EMPTY


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def listed(items: list[str], most: int = 5) -> str:
    """The items as a phrase: `a, b and c`, or `a, b and 7 more` if there are over `most`."""
    if len(items) > most:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"


def duration(seconds: float) -> str:
    """A time in seconds, minutes or hours, rounded as coarsely as suits an estimate."""
    if seconds < 90:
        return f"{max(1, round(seconds) if seconds < 15 else 5 * round(seconds / 5))} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


def size(n_bytes: float) -> str:
    for unit, scale in (("GB", 1e9), ("MB", 1e6)):
        if n_bytes >= scale:
            return f"{n_bytes / scale:,.1f}".removesuffix(".0") + f" {unit}"
    return f"{max(1, n_bytes / 1e3):.0f} kB"


def rate(share: float) -> str:
    """A share written to three decimals. Only a perfect result may read 1.000."""
    return f"{share if share == 1 else min(share, 0.999):.3f}"

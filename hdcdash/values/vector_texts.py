"""The numbers that the text of one vector spells: as a list, as bare numbers, or as bytes."""

import ast
import base64
import re
import warnings
from contextlib import suppress
from typing import Literal, NamedTuple

import numpy as np

from hdcdash.table.dimensions import Matrix
from hdcdash.table.likeness import FEW, look_like_float32

# A "list" is in square or curly brackets, or is a printed array, and a "nested" one is in two
# pairs. Tuples and bare numbers are "loose", since so much else is written like them.
Form = Literal["list", "nested", "loose", "bytes"]

EXCEL_LIMIT = 32_767  # characters in a cell
CUT_BY_EXCEL = f"is cut off at {EXCEL_LIMIT:,} characters, the most that Excel keeps in a cell"

_NO_VECTOR = "is no list of numbers, nor float32 in base64 or hexadecimal"
_NO_NUMBER = "holds something that is no number"
_SHORTENED = "was cut short by “...” when it was printed. Save it whole, as a list"
_UNCLOSED = "is cut off: it has no closing bracket"

# What NumPy, PyTorch, TensorFlow, JAX, Spark, Julia, R and SQL print before the numbers.
_CALL = re.compile(
    r"(?i)[\[(]?(?:Parameter containing:\s*|<tf\.[^\[]{0,200}numpy=\s*)?"
    r"(?:[\w.]{0,40}(?:array|tensor|vector|matrix)\s*(?:\(\s*(?:'[fd]',\s*)?)?|float\d\d)(?=\[)"
    r"|c(?=\()"
)
_OPENING = re.compile(r"[\[{(][\[{(\s]*")
_CLOSING = re.compile(r"[\]})]")
_SUFFIX = re.compile(r"[\]})>,\s]*(?:(?<=[,\s])[a-z_]+(?:=.*)?|::\w+(?:\(\d+\)|\[\])?)?", re.DOTALL)
_SCALAR = re.compile(
    r"(?:(?:np|numpy)\.(?:float|u?int)\d+|Decimal|tensor)\(([^,()\[]*)(?:,[^()]*)?(?:\)|$)"
)
_START = re.compile(r"[\"']?[-+−]?(?:\.?\d|nan\b|inf)", re.IGNORECASE)
_DECIMAL_COMMAS = re.compile(r"[-+\deE]+(?:,[-+\deE]+)?(?:[;\s]+[-+\deE]+(?:,[-+\deE]+)?)+[;\s]*")
_HEX = re.compile(r"(?:\\{1,2}x|0x|x')?([0-9a-f]+)'?", re.IGNORECASE)
_BASE64 = re.compile(r"(?:[\w+/-]{60,}+\n)*[\w+/-]*+={0,2}", re.ASCII)


class Reading(NamedTuple):
    """What a text holds. With a `fault`, the numbers are those that come before it."""

    numbers: Matrix
    form: Form | None = None  # the form of the text, or None if it doesn't even begin as a vector
    fault: str | None = None  # what is wrong, as the rest of a sentence, such as "is empty"
    is_cut: bool = False  # whether the fault is that numbers are missing


_NOTHING = np.empty(0, np.float32)


def read_vector(text: str) -> Reading:
    text = text.strip()
    if not text:
        return Reading(_NOTHING, fault="is empty")
    if (raw := _bytes_of(text)) is not None:
        return _read_bytes(raw)
    call = _CALL.match(text)
    rest = text[call.end() :] if call else text
    if not (opening := _OPENING.match(rest)):
        return _read_numbers(rest, "loose") if _START.match(rest) else _no_vector()
    rest = rest[opening.end() :]
    if "(" in rest:
        rest = _SCALAR.sub(r"\1", rest)
    closing = _CLOSING.search(rest)
    inside = rest[: closing.start()] if closing else rest
    reading = _read_numbers(inside, _form(opening[0], inside, is_printed=bool(call)))
    if not closing and not reading.is_cut:
        return reading._replace(fault=_UNCLOSED, is_cut=True)
    if closing and not _SUFFIX.fullmatch(rest, closing.end()):
        return Reading(_NOTHING, fault="holds more than one list of numbers")
    return reading


def ends_at_excels_limit(text: str) -> bool:
    """Is the text as long as the most that Excel keeps in a cell?

    It may be one character shorter, since a cut text that ended in a space has been trimmed.
    """
    return EXCEL_LIMIT - 1 <= len(text) <= EXCEL_LIMIT


def _no_vector() -> Reading:
    return Reading(_NOTHING, fault=_NO_VECTOR)


def _form(opening: str, inside: str, *, is_printed: bool) -> Form:
    if opening.strip() == "(" or ";" in inside:
        return "loose"
    if is_printed:
        return "list"
    if inside.startswith(("'", '"')):
        return "nested"
    return "list" if len(opening.strip()) == 1 else "nested"


def _read_numbers(text: str, form: Form) -> Reading:
    text = text.replace("−", "-").replace('"', "").replace("'", "")
    if "," in text and "." not in text and _DECIMAL_COMMAS.fullmatch(text):
        text = text.replace(",", ".")
    words = text.replace(",", " ").replace(";", " ").split()
    with np.errstate(over="ignore"):
        if "_" not in text:  # Python would ignore an underscore in a number
            with suppress(ValueError):
                return Reading(np.array(words, np.float32), form)
        numbers = np.array(_leading_numbers(words), np.float32)
    is_shortened = "..." in text or "…" in text
    if is_shortened and _are_dots(words[len(numbers)]):
        return Reading(numbers, form if len(numbers) else None, _SHORTENED, is_cut=True)
    return Reading(numbers, form if len(numbers) >= FEW else None, _NO_NUMBER)


def _leading_numbers(words: list[str]) -> list[float]:
    numbers = []
    with suppress(ValueError):
        for word in words:
            numbers.append(float(word.replace("_", "?")))
    return numbers


def _are_dots(word: str) -> bool:
    return "..." in word or "…" in word


def _bytes_of(text: str) -> bytes | None:
    """The bytes that the text spells in hexadecimal, in base64 or as Python prints them."""
    if len(text) < 11:
        return None
    if text.startswith(("b'", 'b"')):
        with suppress(ValueError, SyntaxError), warnings.catch_warnings(action="ignore"):
            # Excel's cut takes the closing quote, and perhaps part of an escape.
            whole = text[:-4].rpartition("\\x")[0] or text[:-4]
            raw = ast.literal_eval(whole + text[1] if ends_at_excels_limit(text) else text)
            if isinstance(raw, bytes):
                return (_bytes_of(raw.decode()) if raw.isascii() else None) or raw
        return None
    if found := _HEX.fullmatch(text):
        return bytes.fromhex(found[1][: len(found[1]) // 2 * 2])
    if not _BASE64.fullmatch(text):
        return None
    digits = text.replace("\n", "").rstrip("=")
    if len(digits) % 4 == 1:
        digits = digits[:-1]
    return base64.urlsafe_b64decode(digits + "==")


def _read_bytes(raw: bytes) -> Reading:
    numbers = np.frombuffer(raw, "<f4", len(raw) // 4).astype(np.float32)
    form: Form | None = "bytes" if look_like_float32(raw) else None
    if len(raw) % 4:
        if not form:
            return _no_vector()
        return Reading(numbers, form, "is cut off in the middle of a number", is_cut=True)
    # A long vector that holds a NaN or is all zeros passes here, and is refused later for that.
    largest = abs(numbers[np.isfinite(numbers)]).max(initial=0)
    if form or (len(numbers) >= FEW and largest < 1e9):
        return Reading(numbers, form)
    return _no_vector()

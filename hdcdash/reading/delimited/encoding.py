"""Bytes in any supported encoding -> UTF-8."""

import codecs
import re
from contextlib import suppress
from itertools import compress

from hdcdash.reading.delimited.code_pages import (
    ENCODINGS,
    evidence,
    example,
    garbling,
    likely_code_pages,
)
from hdcdash.reading.kinds import other_kind
from hdcdash.table import TableError
from hdcdash.text import counted, quoted

_MARKS = {  # UTF-32 LE's mark starts with UTF-16 LE's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_CONTROL = re.compile(r"[\x02-\x08\x0e-\x19]")
_UNDECODED = re.compile(r"[\udc80-\udcff]")
_HEAD = 65536


def to_utf8(data: bytes, encoding: str | None) -> tuple[bytes, list[str]]:
    """The text as UTF-8 without a byte-order mark, and notes on how it was decoded."""
    if not encoding and data.isascii() and b"\0" not in data:
        _refuse_binary(data[:_HEAD].decode())
        return data.removesuffix(b"\x1a"), []
    notes = []
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding:
        text = _decode(data, encoding)
    elif encoding := marked or _unmarked_utf16(data[:_HEAD]):
        text = _decode(data, encoding)
        notes = [] if encoding == "utf-8" else [f"Read as {_title(encoding)}."]
    else:
        _refuse_binary(data[:_HEAD].decode("latin-1"))
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            text, notes = _guess(data)
    _refuse_binary(text[:_HEAD])
    if "\0" in text:
        notes.append(
            f"Removed {counted(text.count(chr(0)), 'NUL character')}, taking them for padding."
        )
        text = text.replace("\0", "")
    # Joined files each bring a byte-order mark, and DOS ended its files with Ctrl-Z.
    text = text.lstrip("\ufeff").replace("\n\ufeff", "\n").removesuffix("\x1a")
    return text.encode("utf-8", "replace"), notes


def _title(encoding: str) -> str:
    return ENCODINGS.get(encoding, encoding.upper())


def _line_at_end(text: str) -> int:
    return 1 + text.count("\n") + text.count("\r") - text.count("\r\n")


def _decode(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = _line_at_end(data[: error.start].decode(encoding, "replace"))
        raise TableError(
            f"Line {line:,} is not valid {_title(encoding)}. The file may be cut short or mix "
            "encodings. Choose another encoding, or save it again as UTF-8."
        ) from error
    except (LookupError, ValueError) as error:
        raise TableError(f"There is no text encoding called {quoted(encoding)}.") from error


def _refuse_binary(head: str) -> None:
    if len(_CONTROL.findall(head)) > max(2, len(head.replace("\0", "")) / 50):
        raise other_kind("a binary file")


def _unmarked_utf16(head: bytes) -> str | None:
    """The kind of UTF-16 that a file with no byte-order mark is in, or None if it isn't UTF-16.

    In UTF-16, line breaks and delimiters come with a zero byte, which other text lacks.
    """
    if b"\0" not in head:
        return None
    texts = {
        name: head.decode(name, "ignore").replace("\0", "") for name in ("utf-16-le", "utf-16-be")
    }
    n_ascii = {name: len(re.findall(r"[\t\n\r -~]", text)) for name, text in texts.items()}
    best = max(n_ascii, key=n_ascii.__getitem__)
    # Text that is only padded with NULs reads well without them, and hardly at all as UTF-16.
    is_padded = not re.search(
        "[\x01-\x08\x0e-\x19\ufffd]", head.replace(b"\0", b"")[:-3].decode("utf-8", "replace")
    )
    is_common = n_ascii[best] > max(1, len(texts[best]) / (2 if is_padded else 200))
    return best if is_common and not _CONTROL.search(texts[best]) else None


def _guess(data: bytes) -> tuple[str, list[str]]:
    if mixed := _as_mixed(data):
        return mixed
    lenient = evidence(data).decode("utf-8", "replace")
    if len(re.findall(r"[^\0-\x7f\ufffd]", lenient)) > 2 * lenient.count("\ufffd"):
        return _decode(data, "utf-8"), []  # damaged UTF-8: a code page would garble all of it
    for encoding in likely_code_pages(data):
        with suppress(UnicodeDecodeError):
            return data.decode(encoding), [
                f"The file isn't UTF-8, so it was read as {_title(encoding)}, which is a guess. "
                f"If {quoted(example(data, encoding))} looks wrong, choose another encoding."
            ]
    raise TableError("The file is in no encoding that we know. Save it again as UTF-8.")


def _as_mixed(data: bytes) -> tuple[str, list[str]] | None:
    """The text and a note, if some lines are in UTF-8 and the others in a code page. Else None.

    Such a mixture comes from joining files.
    """
    lines = data.splitlines(keepends=True)
    texts = [line.decode("utf-8", "surrogateescape") for line in lines]
    is_legacy = [bool(_UNDECODED.search(text)) for text in texts]
    modern = b"".join(
        x for x, old in zip(lines, is_legacy, strict=True) if not (old or x.isascii())
    )
    legacy = b"".join(compress(lines, is_legacy))
    if not modern or (
        is_legacy[-1] and not lines[-1].endswith((b"\n", b"\r")) and sum(is_legacy) == 1
    ):
        return None  # no line shows UTF-8, or the only bad line is a last one that was cut short
    lenient = evidence(legacy).decode("utf-8", "replace")
    if len(re.findall(r"[^\0-\x7f\ufffd]", lenient)) > lenient.count("\ufffd"):
        return None  # the lines that aren't valid UTF-8 are damaged UTF-8, and not a code page
    encoding, sample = likely_code_pages(legacy)[0], evidence(modern)
    # A short line in a code page can be valid UTF-8 by chance, but then looks more garbled as
    # UTF-8.
    doubts = [garbling(sample.decode(name, "replace"), name) for name in ("utf-8", encoding)]
    if (
        doubts[0] >= doubts[1]
        or garbling(evidence(legacy).decode(encoding, "replace"), encoding) > 0.5
    ):
        return None
    for i in compress(range(len(lines)), is_legacy):
        texts[i] = lines[i].decode(encoding, "replace")
    return "".join(texts), [
        f"The file mixes encodings: {counted(sum(is_legacy), 'line')} that can't be UTF-8, from "
        f"line {is_legacy.index(True) + 1:,}, were read as {_title(encoding)}, which is a guess. "
        f"Check {quoted(example(legacy, encoding))}."
    ]

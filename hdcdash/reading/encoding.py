"""Bytes in any supported encoding -> UTF-8."""

import codecs
import re
from itertools import islice

import chardet

from hdcdash.reading.kinds import other_kind
from hdcdash.table import TableError
from hdcdash.text import quoted

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16-le": "UTF-16 LE",
    "utf-16-be": "UTF-16 BE",
    "cp1252": "Windows-1252 (Western European)",
    "cp1250": "Windows-1250 (Central European)",
    "cp1251": "Windows-1251 (Cyrillic)",
    "cp932": "Shift-JIS (Japanese)",
    "gb18030": "GBK (Chinese)",
    "cp950": "Big5 (Chinese)",
    "cp949": "CP949 (Korean)",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp932", "gb18030"]  # those that we detect
_MARKS = {  # UTF-32 LE's mark starts with UTF-16 LE's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_WESTERN = ["àâæçéèêëîïôœùûü", "äöüßé", "áéíñóúü", "áâãàçéêíóôõú", "àèéìòù", "æøåäöé", "äöõüšž"]
_CENTRAL = ["ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"]
_CONTROL = re.compile(r"[\0-\x08\x0e-\x19]")
_HEAD = 65536


def to_utf8(data: bytes, encoding: str | None) -> tuple[bytes, list[str]]:
    """The text without its byte-order mark, and a note if it wasn't UTF-8."""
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
    # Files that were joined have a mark each, and DOS ended its files with Ctrl-Z.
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
    if len(_CONTROL.findall(head)) > max(2, len(head) / 50):
        raise other_kind("a binary file")


def _unmarked_utf16(head: bytes) -> str | None:
    """In UTF-16, line breaks and delimiters come with a zero byte, which other text lacks."""
    if b"\0" not in head:
        return None
    texts = {name: head.decode(name, "ignore") for name in ("utf-16-le", "utf-16-be")}
    n_ascii = {name: len(re.findall(r"[\t\n\r -~]", text)) for name, text in texts.items()}
    best = max(n_ascii, key=n_ascii.__getitem__)
    is_common = n_ascii[best] > max(1, len(texts[best]) / 200)
    return best if is_common and not _CONTROL.search(texts[best]) else None


def _guess(data: bytes) -> tuple[str, list[str]]:
    # The evidence is the text around the high bytes, which may be far into a file or a line.
    found = re.finditer(rb"[\x80-\xff][^\r\n]{0,2000}", data)
    leads = ((data[max(0, m.start() - 100) : m.start()], m[0]) for m in islice(found, 1000))
    evidence = b"\n".join(re.split(rb"[\r\n\x80-\xff]", lead)[-1] + rest for lead, rest in leads)
    lenient = evidence.decode("utf-8", "replace")
    if len(re.findall(r"[^\0-\x7f\ufffd]", lenient)) > 2 * lenient.count("\ufffd"):
        return _decode(data, "utf-8"), []  # damaged UTF-8: a code page would garble all of it

    guesses = chardet.detect_all(evidence, ignore_threshold=True, include_encodings=_CODE_PAGES)
    ranked = [codecs.lookup(guess["encoding"]).name for guess in guesses if guess["encoding"]]
    ranked = list(dict.fromkeys([*ranked, *_CODE_PAGES]))
    is_latin, is_cyrillic = _could_be_latin(evidence), _could_be_cyrillic(evidence)
    could_be = {"cp1252": is_latin, "cp1250": is_latin, "cp1251": is_cyrillic}
    ranked.sort(key=lambda name: not could_be.get(name, True))
    if ranked[0] == "cp1250" and not _is_central_european(evidence):
        ranked.insert(0, "cp1252")
    for encoding in ranked:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        return text, [
            f"The file isn't UTF-8, so it was read as {_title(encoding)}, which is a guess. "
            f"If {quoted(_example(text))} looks wrong, choose another encoding."
        ]
    raise TableError("The file is in no encoding that we know. Save it again as UTF-8.")


def _could_be_latin(evidence: bytes) -> bool:
    """Accents come one or two at a time. Most high bytes in longer runs mean another script."""
    runs = re.findall(rb"[\x80-\xff]+", evidence)
    return 2 * sum(len(run) for run in runs if len(run) > 3) < sum(map(len, runs))


def _could_be_cyrillic(evidence: bytes) -> bool:
    """Cyrillic comes in whole words, and nearly all of its letters lie from 0xC0 up."""
    in_words = sum(map(len, re.findall(rb"[\xa8\xb2\xb3\xb8\xba\xbf-\xff]{2,}", evidence)))
    return 2 * in_words > len(re.findall(rb"[\x80-\xff]", evidence))


def _is_central_european(evidence: bytes) -> bool:
    """chardet takes a list of Western names from several languages for Windows-1250."""
    western, central = (evidence.decode(name, "replace").lower() for name in ("cp1252", "cp1250"))
    if re.search(r"[a-z][³¹¿¾¥¯£ºþ\ufffd][a-z]|[£¯¥][a-z]{2}", western):
        return True

    def fit(text: str, alphabets: list[str]) -> float:
        words = "".join(re.findall(r"[^\W\d_]{3,}", text))  # a lone £ or m³ is no Polish
        letters = [c for c in words if not c.isascii()] or ["?"]
        return max(sum(c in alphabet for c in letters) for alphabet in alphabets) / len(letters)

    return fit(central, _CENTRAL) > max(0.85, fit(western, _WESTERN))


def _example(text: str) -> str:
    at = match.start() if (match := re.search(r"[^\0-\x7f]", text)) else 0
    before = re.split(r'[\r\n,;\t|"]', text[max(0, at - 20) : at])[-1]
    return before + re.split(r'[\r\n,;\t|"]', text[at : at + 20])[0]
